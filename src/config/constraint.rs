//! Reading the `[constraint]` table.

use super::reader::{Table, Value};
use super::weights;
use crate::Result;
use crate::constraint::graph::{Edge, LINES};
use crate::constraint::{
    self, At, Constraint, Description, MAX_ALPHABET, Refusal, SymbolSet, Symmetry, builtin,
};
use crate::grid::{AXES, picture};

/// The keys that list patterns.
const LISTS: [&str; 2] = ["forbidden", "allowed"];

pub fn read(value: Value) -> Result<Constraint> {
    let table = value.table("constraint")?;
    let dimension = table.read("dimension", |given| {
        let dimension = given.whole(0)?;
        given.checked(constraint::check_dimension(dimension)).map(|()| dimension)
    })?;
    let has_rules = LISTS
        .iter()
        .chain(&LINES)
        .chain(&["graph", "at", "weights"])
        .any(|key| table.get(key).is_some());
    let mut description = if let Some(tiles) = table.get("wang_tiles") {
        of_wang_tiles(tiles, &table)?
    } else if let Some(name) = table.get("name") {
        named(name, &table, dimension.unwrap_or(2))?
    } else if has_rules || table.get("labels").is_some() {
        of_lists(&table)?
    } else {
        return value.refuse(
            "[constraint] needs a `name`, or `alphabet` and `forbidden` or `allowed`, or `wang_tiles`, or a `graph`",
        );
    };
    description.dimension = dimension.or(description.dimension);
    add_other_rules(&mut description, &table)?;

    let mut constraint = description.expanded().map_err(|Refusal { field, item, error }| {
        let value = table.get(field).or(table.get("name")).unwrap_or(value);
        let entry = |index| Some(value.entries()?.nth(index)?.1);
        let item = item.and_then(|index| entry(index).or_else(|| value.list()?.nth(index)));
        item.unwrap_or(value).blame(error)
    })?;
    if let Some(name) = table.get("name") {
        constraint =
            constraint.named_like(Constraint::named_in(name.text()?, dimension.unwrap_or(2))?);
    }
    match table.get("tile") {
        Some(tile) => tile.checked(constraint.with_tile(tile.text()?)),
        None => Ok(constraint),
    }
}

fn named(name: Value, table: &Table, dimension: usize) -> Result<Description> {
    if let Some(key) = LISTS.iter().find(|key| table.get(key).is_some()) {
        return name.refuse(format!("give a built-in `name` or your own `{key}`, not both"));
    }
    let builtin = name.checked(builtin::find(name.text()?, dimension))?;
    let own = &builtin.description;
    require_alphabet(table, &builtin.name, own.alphabet)?;
    let graphs = LINES.iter().chain(&["graph"]).filter(|_| !own.graph.is_empty());
    let mut stated = graphs.chain(["period", "at"].iter().filter(|_| !own.period.is_empty()));
    match stated.find_map(|key| Some((key, table.get(key)?))) {
        Some((key, value)) => {
            value.refuse(format!("{} has its own, so remove `{key}` or `name`", builtin.name))
        }
        None => Ok(builtin.description),
    }
}

fn of_lists(table: &Table) -> Result<Description> {
    let description = Description {
        alphabet: table.read("alphabet", |size| size.whole(0))?.unwrap_or(2),
        forbidden: table.read("forbidden", pictures)?.unwrap_or_default(),
        allowed: table.read("allowed", pictures)?.unwrap_or_default(),
        ..Description::default()
    };
    match table.get("allowed").filter(|_| description.allowed.is_empty()) {
        Some(list) => {
            list.refuse("`allowed` is empty, so it has no shape. List a pattern, or remove it.")
        }
        None => Ok(description),
    }
}

/// Those that may stand beside a name, patterns or tiles.
fn add_other_rules(description: &mut Description, table: &Table) -> Result<()> {
    description.title = table.read("title", |title| title.text().map(str::to_owned))?;
    description.labels = table.read("labels", labels)?.unwrap_or_default();
    description.graph.extend(table.read("graph", edges)?.unwrap_or_default());
    for (key, own) in LINES.into_iter().zip(description.lines_mut()) {
        *own = table.read(key, edges)?.unwrap_or_default();
    }
    description.period.extend(table.read("period", numbers)?.unwrap_or_default());
    description.at.extend(table.read("at", rules_at)?.unwrap_or_default());
    description.weights = table.read("weights", weights::read)?.unwrap_or_default();
    if let Some(list) = table.get("symmetries") {
        let Description { forbidden, allowed, weights, .. } = &description;
        let has_patterns = forbidden.len() + allowed.len() + weights.len() > 0;
        let has_others = description.graph_key().is_some() || !description.at.is_empty();
        if !has_patterns && (has_others || !description.wang_tiles.is_empty()) {
            return list.refuse(
                "`symmetries` adds images of `forbidden`, `allowed` and `weights` alone, and there are none. \
                 Remove it, and state each graph, tile or rule of a period in full.",
            );
        }
        description.symmetries.extend(symmetries(list)?);
    }
    // Labels and edges show how many symbols there are.
    if ["alphabet", "name", "wang_tiles"].iter().all(|key| table.get(key).is_none()) {
        let edges = description.lines().into_iter().chain([&description.graph]).flatten();
        let on_edges = edges.map(|(_, symbol, _)| usize::from(*symbol) + 1).fold(2, usize::max);
        description.alphabet = on_edges.max(description.labels.len());
    }
    Ok(())
}

fn pictures(list: Value) -> Result<Vec<String>> {
    Ok(list.texts()?.into_iter().map(|(_, picture)| picture.to_owned()).collect())
}

fn symmetries(list: Value) -> Result<Vec<Symmetry>> {
    list.texts()?.into_iter().map(|(item, name)| item.checked(name.parse())).collect()
}

fn numbers(list: Value) -> Result<Vec<usize>> {
    match list.list().filter(|items| items.len() > 0) {
        Some(items) => items.map(|item| item.whole(0)).collect(),
        None => list.expected("a list with a whole number for each axis, such as [2, 2]"),
    }
}

/// A symbol as a picture writes it, or as its number; or a class of them.
fn symbols(value: Value) -> Result<SymbolSet> {
    let text = value.numeral()?;
    let text = if value.inner.is_integer() { format!("{{{text}}}") } else { text };
    SymbolSet::parse(text.trim(), MAX_ALPHABET).or_else(|_| {
        value.refuse("write one symbol here: 0 to 9, a to z, or a whole number up to 35")
    })
}

fn labels(value: Value) -> Result<Vec<u8>> {
    const FORM: &str = "text with a symbol for each hidden one, such as \"011\"";
    let one = |item| symbols(item).map(|set| set.symbols().next().filter(|_| set.count() == 1));
    let labels = match (value.list(), value.inner.as_str()) {
        (Some(items), _) => items.map(one).collect::<Result<Option<Vec<u8>>>>()?,
        (_, Some(text)) => {
            picture::symbols_in(&text.replace(char::is_whitespace, ""), MAX_ALPHABET).ok()
        }
        (None, None) => None,
    };
    labels.filter(|labels| !labels.is_empty()).map_or_else(|| value.expected(FORM), Ok)
}

fn edges(list: Value) -> Result<Vec<Edge>> {
    const FORM: &str =
        "a list of one or more edges, each as from, symbol, to: [\"a\", \"0\", \"b\"]";
    let Some(items) = list.list().filter(|items| items.len() > 0) else {
        return list.expected(FORM);
    };
    let mut edges = Vec::new();
    for item in items {
        let parts: Vec<Value> = item.list().into_iter().flatten().collect();
        let [from, symbol, to] = parts[..] else { return item.expected(FORM) };
        let (Ok(from), Ok(to)) = (from.numeral(), to.numeral()) else { return item.expected(FORM) };
        edges.extend(symbols(symbol)?.symbols().map(|symbol| (from.clone(), symbol, to.clone())));
    }
    Ok(edges)
}

fn rules_at(list: Value) -> Result<Vec<At>> {
    let Some(items) = list.list() else {
        return list.expected("a list of tables, each under the header [[constraint.at]]");
    };
    let phases = |list: Value| match list.list() {
        Some(items) if list.list().into_iter().flatten().all(|item| item.list().is_some()) => {
            items.map(numbers).collect::<Result<Vec<_>>>()
        }
        _ => list.expected("a list of phases, such as [[0, 0], [1, 1]]"),
    };
    let rule = |item: Value| {
        let table = item.table("[constraint.at]")?;
        let forbidden = table.read("forbidden", pictures)?.unwrap_or_default();
        Ok(At::new(&table.read("phases", phases)?.unwrap_or_default(), &forbidden))
    };
    items.map(rule).collect()
}

fn of_wang_tiles(list: Value, table: &Table) -> Result<Description> {
    for key in ["name", "forbidden", "allowed", "symmetries"] {
        if let Some(other) = table.get(key) {
            return other.refuse(format!(
                "`wang_tiles` states a whole constraint, so list every tile there and remove `{key}`."
            ));
        }
    }
    let Some(tiles) = list.list() else { return list.expected(TILES_FORM) };
    let wang_tiles = tiles.map(wang_tile).collect::<Result<Vec<_>>>()?;
    list.checked(constraint::require_tiles(wang_tiles.len(), table.get("labels").is_some()))?;
    require_alphabet(table, "this set of tiles", wang_tiles.len())?;
    Ok(Description { alphabet: wang_tiles.len(), wang_tiles, ..Description::default() })
}

const TILES_FORM: &str = "a list of tiles, each with four colors, which are words or numbers: \
                          north, east, south and west, as in [\"r\", \"g\", \"b\", \"g\"]";

fn wang_tile(tile: Value) -> Result<[String; 4]> {
    let colors = tile.list().into_iter().flatten().map(|color| color.numeral().ok());
    let colors: Option<Vec<String>> = colors.collect();
    match colors.and_then(|colors| colors.try_into().ok()) {
        Some(colors) => Ok(colors),
        None => tile.expected(TILES_FORM),
    }
}

/// Where something else sets the number of symbols, `alphabet` may only repeat it.
fn require_alphabet(table: &Table, source: &str, symbols: usize) -> Result<()> {
    match table.get("alphabet") {
        Some(size) if size.whole::<usize>(0)? != symbols => {
            size.refuse(format!("{source} has {symbols} symbols. Remove `alphabet`."))
        }
        _ => Ok(()),
    }
}

pub fn warn_of_layers(constraint: &Constraint) -> Option<String> {
    let (dimension, patterns) = (constraint.dimension(), constraint.everywhere());
    let has_flat_patterns = patterns.span().sides.layer == 1 && !patterns.patterns().is_empty();
    let is_flat = dimension > 2 && has_flat_patterns && constraint.graphs()[AXES - 3].is_none();
    let name = constraint.name().filter(|_| is_flat)?;
    Some(format!("{name} has no {dimension}-D form, so each layer obeys it alone."))
}
