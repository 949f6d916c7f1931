//! The `[constraint]` table.

use super::reader::{Table, Value};
use crate::Result;
use crate::constraint::{self, Constraint, Description, Refusal, Symmetry};

/// The keys that list patterns.
const LISTS: [&str; 2] = ["forbidden", "allowed"];

pub fn read(value: Value) -> Result<Constraint> {
    let table = value.table("constraint")?;
    let dimension = table.read("dimension", |given| {
        let dimension = given.whole(0)?;
        given.checked(constraint::check_dimension(dimension)).map(|()| dimension)
    })?;
    let constraint = if let Some(tiles) = table.get("wang_tiles") {
        of_wang_tiles(tiles, &table, dimension)?
    } else if let Some(name) = table.get("name") {
        named(name, &table, dimension)?
    } else if LISTS.iter().any(|key| table.get(key).is_some()) {
        of_lists(value, &table, dimension)?
    } else {
        return value.refuse(
            "[constraint] needs a `name`, or `alphabet` and `forbidden` or `allowed`, or `wang_tiles`",
        );
    };
    match table.get("tile") {
        Some(tile) => tile.checked(constraint.with_tile(tile.text()?)),
        None => Ok(constraint),
    }
}

fn named(name: Value, table: &Table, dimension: Option<usize>) -> Result<Constraint> {
    if let Some(key) = LISTS.iter().find(|key| table.get(key).is_some()) {
        return name.refuse(format!("give a built-in `name` or your own `{key}`, not both"));
    }
    let named = name.checked(Constraint::named_in(name.text()?, dimension.unwrap_or(2)))?;
    require_alphabet(table, &named.title(), named.alphabet())?;
    let Some(listed) = table.get("symmetries") else { return Ok(named) };
    let with_images = listed.checked(Constraint::described(&Description {
        alphabet: named.alphabet(),
        forbidden: named.forbidden(),
        allowed: Vec::new(),
        symmetries: symmetries(listed)?,
        dimension,
    }))?;
    // The name stays only if it still stands for the same patterns.
    Ok(if with_images.is_same(&named) { named } else { with_images })
}

fn of_lists(whole: Value, table: &Table, dimension: Option<usize>) -> Result<Constraint> {
    let alphabet = table.read("alphabet", |size| {
        let alphabet = size.whole(0)?;
        size.checked(constraint::check_alphabet(alphabet)).map(|()| alphabet)
    })?;
    let description = Description {
        alphabet: alphabet.unwrap_or(2),
        forbidden: table.read("forbidden", pictures)?.unwrap_or_default(),
        allowed: table.read("allowed", pictures)?.unwrap_or_default(),
        symmetries: table.read("symmetries", symmetries)?.unwrap_or_default(),
        dimension,
    };
    if let Some(list) = table.get("allowed").filter(|_| description.allowed.is_empty()) {
        return list
            .refuse("`allowed` is empty, so it has no shape. List a pattern, or remove it.");
    }
    description.expanded().map_err(|Refusal { field, item, error }| {
        let value = table.get(field).unwrap_or(whole);
        let item = item.and_then(|index| value.list()?.nth(index));
        item.unwrap_or(value).blame(error)
    })
}

fn pictures(list: Value) -> Result<Vec<String>> {
    Ok(list.texts()?.into_iter().map(|(_, picture)| picture.to_owned()).collect())
}

fn symmetries(list: Value) -> Result<Vec<Symmetry>> {
    list.texts()?.into_iter().map(|(item, name)| item.checked(name.parse())).collect()
}

fn of_wang_tiles(list: Value, table: &Table, dimension: Option<usize>) -> Result<Constraint> {
    for key in ["name", "forbidden", "allowed", "symmetries"] {
        if let Some(other) = table.get(key) {
            return other.refuse(format!(
                "`wang_tiles` states a whole constraint, so list every tile there and remove `{key}`."
            ));
        }
    }
    let Some(tiles) = list.list() else { return list.expected(TILES_FORM) };
    let tiles = tiles.map(wang_tile).collect::<Result<Vec<_>>>()?;
    let flat = list.checked(Constraint::of_wang_tiles(&tiles))?;
    require_alphabet(table, "this set of tiles", flat.alphabet())?;
    flat.with_dimension(dimension.unwrap_or(2))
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
    let dimension = constraint.dimension();
    let is_flat =
        dimension > 2 && constraint.span().sides.layer == 1 && !constraint.patterns().is_empty();
    let name = constraint.name().filter(|_| is_flat)?;
    Some(format!("{name} has no {dimension}-D form, so each layer obeys it alone."))
}

impl Constraint {
    /// The `[constraint]` table that reads back as this constraint.
    pub fn to_toml(&self) -> String {
        // A count with a symbol outside depends on each picture's center.
        table(self, &self.centered().iter().map(ToString::to_string).collect::<Vec<_>>())
    }
}

/// The table of a saved file, whose pictures have no borders of dots.
pub fn written(constraint: &Constraint) -> String {
    table(constraint, &constraint.forbidden())
}

/// Pictures and contexts are symbols, dots, slashes and bars, which need no escapes.
pub fn quoted(texts: &[String]) -> String {
    let each: Vec<String> = texts.iter().map(|text| format!("\"{text}\"")).collect();
    format!("[{}]", each.join(", "))
}

fn table(constraint: &Constraint, pictures: &[String]) -> String {
    let body = match constraint.name() {
        Some(name) => format!("name = \"{name}\""),
        None => format!("alphabet = {}\nforbidden = {}", constraint.alphabet(), quoted(pictures)),
    };
    let tile = constraint.given_tile().map_or(String::new(), |tile| format!("tile = \"{tile}\"\n"));
    let dimension = match constraint.dimension() {
        2 => String::new(),
        dimension => format!("dimension = {dimension}\n"),
    };
    format!("[constraint]\n{body}\n{dimension}{tile}")
}
