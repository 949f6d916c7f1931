//! The keys of `[encoder]` that state a scheme: `scan`, `classes`, `cover` and `also_forbidden`.

use std::sync::Arc;

use super::cells::cells;
use super::cover;
use super::reader::{Table, Value};
use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::classes::Classes;
use crate::constraint::{Constraint, MAX_PATTERNS, Template};
use crate::encoder::Scheme;
use crate::grid::Scan;
use crate::tune::Stated;

pub fn stated(encoder: &Table) -> Stated {
    let has = |key| encoder.get(key).is_some();
    let cover = encoder.get("cover").is_some_and(|cover| cover.inner.as_bool() != Some(true));
    Stated { scan: has("scan"), classes: has("classes"), pruning: has("also_forbidden"), cover }
}

pub fn read(encoder: &Table, constraint: &Constraint) -> Result<Arc<Scheme>> {
    let classes = encoder.read("classes", |list| {
        let texts: Vec<&str> = list.texts()?.into_iter().map(|(_, text)| text).collect();
        list.checked(Classes::parse(&texts, constraint))
    })?;
    let classes = classes.unwrap_or_else(|| Classes::singletons(constraint));
    let mut scheme = match encoder.get("scan") {
        Some(steps) => steps.checked(Scheme::new(constraint, scan(steps, constraint)?, classes))?,
        None => Scheme::new(constraint, Scan::rows(), classes)?,
    };
    if let Some(table) = encoder.get("cover")
        && let Some(cover) = cover::read(table, constraint.dimension())?
    {
        scheme = table.checked(scheme.with_cover(cover, &Limits::at_hand()))?;
    }
    let Some(list) = encoder.get("also_forbidden") else { return Ok(scheme) };
    let mut patterns = Vec::new();
    for (item, text) in list.texts()? {
        let template = item.checked(Template::parse(text, scheme.working().alphabet()))?;
        patterns.extend(template.pattern().words().take(MAX_PATTERNS + 1));
        if patterns.len() > MAX_PATTERNS {
            break;
        }
    }
    list.checked(scheme.with_also_forbidden(&patterns))
}

pub fn scan(value: Value, constraint: &Constraint) -> Result<Scan> {
    let dimension = constraint.dimension();
    let steps = cells(value, dimension, "")?;
    if steps.len() != dimension {
        return value.expected(&format!("{dimension} steps, the step to the next cell last"));
    }
    value.checked(Scan::new(&steps))
}
