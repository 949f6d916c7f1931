//! Constraints as people state them, and their expansion to plain forbidden patterns.

use std::collections::BTreeSet;

use super::images::{Group, MAX_PICTURES, Symmetry};
use super::template::{Template, roughly};
use super::{Centered, Constraint, MAX_PATTERNS, allowed, check_alphabet};
use crate::base::error::bail;
use crate::grid::picture;
use crate::{Error, Result};

/// The most patterns that forbidden pictures may stand for, before repeats are dropped.
const MAX_WITH_REPEATS: f64 = 200_000.0;
const HOW_TO_SHORTEN: &str = "Write \".\" for a cell that may hold any symbol, or use smaller classes or fewer `symmetries`.";

/// A constraint in the terms of a config's `[constraint]` table, for [`Constraint::described`].
///
/// ```
/// use bitstuff::{Constraint, Description, Symmetry};
///
/// # fn main() -> bitstuff::Result<()> {
/// let mut description = Description::default();
/// description.allowed = vec!["00".into(), "01".into()];
/// description.symmetries = vec![Symmetry::Rotations];
/// assert_eq!(Constraint::described(&description)?.forbidden(), ["1/1", "11"]);
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// The number of symbols. By default 2.
    pub alphabet: usize,
    /// Patterns that may not occur, as [`Constraint::new`] takes them.
    pub forbidden: Vec<String>,
    /// Of each shape that is listed here, all other patterns are forbidden. A shape is the cells
    /// that a picture names, or those of a picture of its size that names them and more.
    pub allowed: Vec<String>,
    /// The images to add to both lists.
    pub symmetries: Vec<Symmetry>,
    /// By default, the highest that a pattern uses. Symmetries act on all of its axes.
    pub dimension: Option<usize>,
}

impl Default for Description {
    fn default() -> Self {
        Self {
            alphabet: 2,
            forbidden: Vec::new(),
            allowed: Vec::new(),
            symmetries: Vec::new(),
            dimension: None,
        }
    }
}

/// An error, and the part of a description that caused it.
pub struct Refusal {
    pub field: &'static str,
    /// The place in that field's list, if one item is at fault.
    pub item: Option<usize>,
    pub error: Error,
}

impl Refusal {
    fn of(field: &'static str) -> impl Fn(Error) -> Self {
        move |error| Self { field, item: None, error }
    }
}

type Checked<T> = std::result::Result<T, Refusal>;

impl Constraint {
    /// A constraint on the symbols `0..alphabet`, which are written 0 to 9 and then a to z.
    ///
    /// In a pattern, `/` starts a row, `|` a layer and `||` a block, `.` is any symbol, and a class
    /// such as `[4-7]` or `[^0]` is one cell. The dimension is the highest that a pattern uses.
    pub fn new(alphabet: usize, forbidden: &[impl AsRef<str>]) -> Result<Self> {
        let forbidden = forbidden.iter().map(|picture| picture.as_ref().to_owned()).collect();
        Self::described(&Description { alphabet, forbidden, ..Description::default() })
    }

    /// The constraint whose forbidden patterns a description expands to.
    pub fn described(description: &Description) -> Result<Self> {
        description.expanded().map_err(|refusal| refusal.error)
    }
}

impl Description {
    pub(crate) fn expanded(&self) -> Checked<Constraint> {
        check_alphabet(self.alphabet).map_err(Refusal::of("alphabet"))?;
        let forbidden = templates("forbidden", &self.forbidden, MAX_PATTERNS, |text| {
            forbidden_template(text, self.alphabet)
        })?;
        let allowed = templates("allowed", &self.allowed, MAX_PICTURES, |text| {
            Template::parse(text, self.alphabet)
        })?;
        let group = self.group().map_err(Refusal::of("dimension"))?;

        let listed = group.images(forbidden).and_then(|images| patterns_of(&images));
        let mut centered = listed.map_err(Refusal::of("forbidden"))?;
        let others = group.images(allowed).and_then(|all| allowed::others(&all, self.alphabet));
        centered.extend(others.map_err(Refusal::of("allowed"))?.into_iter().map(Centered::trimmed));

        let patterns = centered.iter().map(|found| found.pattern.clone()).collect();
        let mut constraint = Constraint::of_patterns(self.alphabet, group.dimension, patterns);
        let field = if self.allowed.is_empty() { "forbidden" } else { "allowed" };
        require_few(constraint.patterns().len()).map_err(Refusal::of(field))?;
        if centered.iter().any(|found| *found != Centered::trimmed(found.pattern.clone())) {
            constraint.centered = Some(centered.into_iter().collect());
        }
        Ok(constraint)
    }

    fn group(&self) -> Result<Group> {
        let pictures = self.forbidden.iter().chain(&self.allowed);
        let used = pictures.map(|text| picture::dimension(text)).fold(2, usize::max);
        let dimension = self.dimension.unwrap_or(used);
        super::check_dimension_holds(dimension, used)?;
        let symmetries = self.symmetries.iter().copied().collect();
        Ok(Group { symmetries, alphabet: self.alphabet, dimension })
    }
}

fn templates(
    field: &'static str,
    pictures: &[String],
    most: usize,
    parse: impl Fn(&str) -> Result<Template>,
) -> Checked<Vec<Template>> {
    if pictures.len() > most {
        let cause = format!("a constraint may have at most {most} {field} patterns");
        return Err(Refusal::of(field)(Error::TooLarge(cause)));
    }
    let parse_item = |(index, text): (usize, &String)| {
        parse(text).map_err(|error| Refusal { field, item: Some(index), error })
    };
    pictures.iter().enumerate().map(parse_item).collect()
}

fn forbidden_template(text: &str, alphabet: usize) -> Result<Template> {
    let template = Template::parse(text, alphabet)?;
    if template.count() > MAX_PATTERNS as f64 {
        bail!(
            TooLarge,
            "\"{}\" stands for {} patterns, and a constraint may have at most {MAX_PATTERNS}. {HOW_TO_SHORTEN}",
            picture::shown(text),
            roughly(template.count())
        );
    }
    Ok(template)
}

fn patterns_of(templates: &[Template]) -> Result<BTreeSet<Centered>> {
    let with_repeats: f64 = templates.iter().map(Template::count).sum();
    if with_repeats > MAX_WITH_REPEATS {
        bail!(
            TooLarge,
            "the forbidden pictures stand for {} patterns, repeats included, and a constraint may \
             have at most {MAX_PATTERNS}. {HOW_TO_SHORTEN}",
            roughly(with_repeats)
        );
    }
    Ok(templates.iter().flat_map(Template::patterns).collect())
}

fn require_few(patterns: usize) -> Result<()> {
    if patterns > MAX_PATTERNS {
        bail!(
            TooLarge,
            "the constraint expands to {} forbidden patterns, and may have at most {MAX_PATTERNS}. {HOW_TO_SHORTEN}",
            roughly(patterns as f64)
        );
    }
    Ok(())
}
