//! The `[constraint]` table.

use super::reader::Value;
use super::write::quoted;
use crate::Result;
use crate::constraint::{self, Constraint, Pattern};

pub const KEYS: &[&str] = &["name", "alphabet", "forbidden", "dimension", "tile"];

pub fn read(value: Value) -> Result<Constraint> {
    let table = value.table("constraint")?;
    let dimension = table.read("dimension", |given| {
        let dimension = given.whole(0)?;
        given.checked(constraint::check_dimension(dimension)).map(|()| dimension)
    })?;
    let mut constraint = match (table.get("name"), table.get("forbidden")) {
        (Some(name), None) => {
            let named = name.checked(Constraint::named_in(name.text()?, dimension.unwrap_or(2)))?;
            match table.get("alphabet") {
                Some(size) if size.whole::<usize>(0)? != named.alphabet() => {
                    return size.refuse(format!(
                        "{} has {} symbols. Remove `alphabet`.",
                        named.title(),
                        named.alphabet()
                    ));
                }
                _ => named,
            }
        }
        (None, Some(list)) => {
            let alphabet = table.read("alphabet", |size| {
                let alphabet = size.whole(0)?;
                size.checked(constraint::check_alphabet(alphabet)).map(|()| alphabet)
            })?;
            let (alphabet, pictures) = (alphabet.unwrap_or(2), list.texts()?);
            for (item, picture) in pictures.iter().take(constraint::MAX_PATTERNS) {
                item.checked(Pattern::parse(picture, alphabet))?;
            }
            list.checked(Constraint::new(
                alphabet,
                &pictures.iter().map(|&(_, picture)| picture).collect::<Vec<_>>(),
            ))?
        }
        (Some(name), Some(_)) => {
            return name.refuse("give a built-in `name` or your own `forbidden`, not both");
        }
        (None, None) => {
            return value.refuse("[constraint] needs a `name`, or `alphabet` and `forbidden`");
        }
    };
    if let (Some(given), Some(dimension)) = (table.get("dimension"), dimension) {
        constraint = given.checked(constraint.with_dimension(dimension))?;
    }
    match table.get("tile") {
        Some(tile) => tile.checked(constraint.with_tile(tile.text()?)),
        None => Ok(constraint),
    }
}

pub fn warn_of_layers(constraint: &Constraint) -> Option<String> {
    let dimension = constraint.dimension();
    let is_flat =
        dimension > 2 && constraint.span().sides.layer == 1 && !constraint.patterns().is_empty();
    let name = constraint.name().filter(|_| is_flat)?;
    Some(format!("{name} has no {dimension}-D form, so each layer obeys it alone."))
}

/// The table that reads back as this constraint.
pub fn written(constraint: &Constraint) -> String {
    let body = match constraint.name() {
        Some(name) => format!("name = \"{name}\""),
        None => format!(
            "alphabet = {}\nforbidden = {}",
            constraint.alphabet(),
            quoted(&constraint.forbidden())
        ),
    };
    let tile = constraint.given_tile().map_or(String::new(), |tile| format!("tile = \"{tile}\"\n"));
    let dimension = match constraint.dimension() {
        2 => String::new(),
        dimension => format!("dimension = {dimension}\n"),
    };
    format!("[constraint]\n{body}\n{dimension}{tile}")
}
