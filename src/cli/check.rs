//! `bitstuff check`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::names::Names;
use super::output::{Output, note};
use super::{FAILED, inputs, pages};
use crate::base::text::counted;
use crate::codec::formats::{Contents, Reading, WHY_INVERTED};
use crate::codec::pages::{Slot, Stored, in_order};
use crate::constraint::graph::LINES;
use crate::{Array, Constraint, Error, Result, Stop, Violation};

/// Violations that the JSON lists, and that the text does.
const LISTED: usize = 10_000;
const SHOWN: usize = 50;

/// List where an array, or a page, breaks a constraint
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff check kings array.png")]
pub struct Check {
    /// A built-in name, a config or a saved encoder
    #[arg(value_name = "CONSTRAINT", value_parser = inputs::source())]
    file: PathBuf,
    #[command(flatten)]
    names: Names,
    /// The array: text, CSV, .npy or an image. Or pages, in a .npy or a folder
    #[arg(value_parser = inputs::source())]
    array: PathBuf,
}

/// The violations of an array, or of some pages.
#[derive(Default)]
struct Found {
    /// The first of them, each with its page if there are pages.
    listed: Vec<(Option<u64>, Violation)>,
    total: usize,
}

impl Check {
    pub fn run(self) -> Result<Output> {
        let constraint = self.names.constraint(&self.file)?;
        let in_file = |error: Error| error.in_file(&self.array);
        match inputs::stored(&self.array, &constraint)? {
            Stored::One(Some(contents)) => {
                let array = &contents.readings[0].array;
                let found = Found::of(array, None, &constraint).map_err(in_file)?;
                warnings(&contents, &constraint, found.total == 0)
                    .for_each(|line| note(format!("warning: {line}")));
                let legal = format!("The {} array is legal: it has no violation.", array.size());
                Ok(found.output(&constraint, legal, None))
            }
            stored => {
                let (found, pages) = of_pages(stored, &constraint).map_err(in_file)?;
                let legal = format!(
                    "Every page is legal: there is no violation in {}.",
                    counted(pages, "page")
                );
                Ok(found.output(&constraint, legal, Some(pages)))
            }
        }
    }
}

/// What some pages have, and how many they are. Only the first page's warnings are shown.
fn of_pages(stored: Stored, constraint: &Constraint) -> Result<(Found, u64)> {
    let (cells, all, mut progress) = (stored.cells(), stored.pages(), pages::bar());
    let (mut found, mut done) = (Found::default(), 0);
    let of_page = |(slot, page): (Slot, u64)| {
        let on_page = |error: Error| error.reworded(|cause| format!("page {page}: {cause}"));
        let contents = slot.contents(constraint).map_err(on_page)?;
        let own =
            Found::of(&contents.readings[0].array, Some(page), constraint).map_err(on_page)?;
        if page == 0 {
            warnings(&contents, constraint, own.total == 0)
                .for_each(|line| note(format!("warning: page 0: {line}")));
        }
        Ok(own)
    };
    let slots = stored.zip(0..).map(|(slot, page)| Ok((slot?, page)));
    in_order(slots, cells, &Stop::default(), of_page, |own| {
        found.listed.extend(own.listed.into_iter().take(LISTED - found.listed.len()));
        found.total += own.total;
        done += 1;
        progress(done, all);
        Ok(())
    })?;
    Ok((found, done))
}

impl Found {
    fn of(array: &Array, page: Option<u64>, constraint: &Constraint) -> Result<Self> {
        let mut violations = array.violations(constraint)?;
        let listed = Vec::from_iter(violations.by_ref().take(LISTED).map(|own| (page, own)));
        Ok(Self { total: listed.len() + violations.count(), listed })
    }

    /// `legal` is what to say if there is none.
    fn output(&self, constraint: &Constraint, legal: String, pages: Option<u64>) -> Output {
        let has_layers = constraint.dimension() > 2;
        let place = |(page, found): &(Option<u64>, Violation)| {
            let layer = has_layers.then_some(found.layer as u64);
            let all = [
                ("page", *page),
                ("layer", layer),
                ("row", Some(found.row as u64)),
                ("column", Some(found.column as u64)),
            ];
            all.into_iter().filter_map(|(axis, at)| Some((axis, at?)))
        };
        let line = |own| {
            let place = Vec::from_iter(place(own).map(|(axis, at)| format!("{axis} {at}")));
            let is_line = LINES.contains(&&*own.1.pattern) && constraint.has_graphs();
            let fault = if is_line { " (no walk of their graph goes on to this cell)" } else { "" };
            format!("{}: {}{fault}\n", place.join(", "), own.1.pattern)
        };
        let lines: String = self.listed.iter().take(SHOWN).map(line).collect();
        let total = counted(self.total as u64, "violation");
        let verdict = match self.total {
            0 => legal,
            _ if constraint.labels().is_some() => {
                "No legal array of hidden symbols has these labels. \
                Every try fails by this cell, counted from 0."
                    .to_owned()
            }
            _ if constraint.has_graphs() => format!(
                "{total} in all, counted from 0. A pattern is given by its top left corner, and a line by \
                 the cell at which it stops being a walk."
            ),
            _ => format!("{total} in all. Each is given by its top left corner, counted from 0."),
        };
        let entry = |own| {
            let mut entry = Value::from_iter(place(own));
            entry["pattern"] = own.1.pattern.clone().into();
            entry
        };
        let mut json = json!({ "count": self.total, "violations": self.listed.iter().map(entry).collect::<Vec<_>>() });
        if let Some(pages) = pages {
            json["pages"] = pages.into();
        }
        Output::new(lines + &verdict, json).with_code(if self.total == 0 { 0 } else { FAILED })
    }
}

/// The ways in which the file may have been misread.
fn warnings(
    contents: &Contents,
    constraint: &Constraint,
    is_legal: bool,
) -> impl Iterator<Item = String> {
    let has_no_violation =
        |array: &Array| array.violations(constraint).is_ok_and(|mut found| found.next().is_none());
    let first = &contents.readings[0];
    let others = contents.readings[1..].iter().map(move |Reading { array, how }| {
        format!(
            "this takes {}. With {how}, the array would be {}, and {}.",
            first.how,
            array.size(),
            if has_no_violation(array) { "legal" } else { "illegal" }
        )
    });
    let is_inverted = !is_legal
        && contents.is_image
        && has_no_violation(&first.array.inverted(constraint.alphabet()));
    let inverted = is_inverted
        .then(|| format!("the image may be inverted, since its inverse is legal. {WHY_INVERTED}"));
    contents.warnings.iter().cloned().chain(others).chain(inverted)
}
