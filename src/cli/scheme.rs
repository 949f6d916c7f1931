//! An encoder's scan, classes, states and extra patterns, in words and pictures.

use crate::base::text::{count, counted, excerpt};
use crate::encoder::Scheme;
use crate::grid::{Cell, picture};

const PATTERNS_DRAWN: usize = 24;
const STATES_LISTED: usize = 24;
const LINE_WIDTH: usize = 100;
/// For each axis from the last, the mark of its step and what that leads to.
const STEPS: [(char, &str); 4] = [('c', "cell"), ('l', "line"), ('y', "layer"), ('b', "block")];

/// A paragraph for each part that is not at its default.
pub fn describe(scheme: &Scheme) -> String {
    let paragraphs = [
        (!scheme.scan().is_rows()).then(|| scan(scheme)),
        scheme.has_states().then(|| states(scheme)),
        (!scheme.has_states() && !scheme.classes().are_singletons()).then(|| classes(scheme)),
        scheme.is_pruned().then(|| extra_patterns(scheme)),
    ];
    paragraphs.into_iter().flatten().map(|paragraph| paragraph + "\n\n").collect()
}

/// What sets a scheme apart, to follow a line about its encoder.
pub fn in_short(scheme: &Scheme) -> String {
    let extra = counted(scheme.also_forbidden().len() as u64, "extra pattern");
    let parts = [
        (!scheme.scan().is_rows()).then(|| format!(", scan {}", steps(scheme))),
        scheme.cover().map(|cover| format!(", {} states", cover.meanings.len())),
        scheme.is_pruned().then(|| format!(", {extra}")),
    ];
    parts.into_iter().flatten().collect()
}

fn steps(scheme: &Scheme) -> String {
    scheme.scan().written(scheme.working().dimension())
}

fn scan(scheme: &Scheme) -> String {
    let each = scheme.scan().steps(scheme.working().dimension()).iter().rev().zip(STEPS);
    let named: Vec<String> = each.clone().map(|(_, (mark, to))| format!("{to} ({mark})")).collect();
    let marks = each.map(|(&step, (mark, _))| (step, mark)).chain([(Cell::ORIGIN, 'o')]);
    let copies = match scheme.scan().copies() {
        1 => String::new(),
        copies => format!("The array is {} interleaved copies of this scan. ", count(copies)),
    };
    format!(
        "Scan {}, with the steps in the array from o to the next {}:\n{}\n{copies}The pictures \
         below have the scan's lines as their rows.",
        steps(scheme),
        named.join(" and "),
        picture::draw(marks),
    )
}

fn classes(scheme: &Scheme) -> String {
    let each = (0..).zip(scheme.classes().written());
    let each: Vec<String> =
        each.map(|(class, symbols)| format!("{} for {symbols}", picture::name(class))).collect();
    format!("Alike symbols are drawn uniformly from their class. Below, {}.", each.join(", "))
}

fn states(scheme: &Scheme) -> String {
    let meanings = scheme.meanings();
    let line = |(meaning, state): (&String, u8)| {
        format!("\n    {}  {}", picture::name(state), excerpt(meaning))
    };
    let lines: String = meanings.iter().take(STATES_LISTED).zip(0..).map(line).collect();
    let rest = match meanings.len().saturating_sub(STATES_LISTED) {
        0 => String::new(),
        more => format!("\n    and {more} more, which `--json` and the report list"),
    };
    let shown = match scheme.block() {
        [_] => "The array shows the symbol that each stands for.".to_owned(),
        block => {
            let marks =
                block.iter().map(|&cell| (cell, if cell == Cell::ORIGIN { 'o' } else { '#' }));
            format!(
                "The array's symbol at o is read from the states there and at #:\n{}",
                picture::draw(marks)
            )
        }
    };
    format!(
        "The encoder writes {} states, which the pictures below hold:{lines}{rest}\n{shown}",
        meanings.len()
    )
}

fn extra_patterns(scheme: &Scheme) -> String {
    let patterns = scheme.also_forbidden();
    let drawn = patterns.iter().take(PATTERNS_DRAWN).map(|one| picture::draw(one.picture()));
    let rest = match patterns.len().saturating_sub(PATTERNS_DRAWN) {
        0 => String::new(),
        more => format!("\n    and {} more, which the saved encoder lists", count(more as u64)),
    };
    format!(
        "The encoder also avoids {}. The bound holds for the constraint without them:\n{}{rest}",
        counted(patterns.len() as u64, "extra pattern"),
        side_by_side(drawn)
    )
}

/// Drawings in bands that fit on a line.
fn side_by_side(drawings: impl Iterator<Item = String>) -> String {
    let width = |lines: &[String]| lines.iter().map(String::len).max().unwrap_or(0);
    let mut bands: Vec<Vec<String>> = Vec::new();
    for drawing in drawings {
        let lines: Vec<String> = drawing.lines().map(str::to_owned).collect();
        match bands.last_mut().filter(|band| width(band) + 2 + width(&lines) <= LINE_WIDTH) {
            Some(band) => {
                let margin = width(band) + 2;
                band.resize(band.len().max(lines.len()), String::new());
                band.iter_mut()
                    .zip(lines)
                    .for_each(|(left, right)| *left = format!("{left:margin$}{right}"));
            }
            None => bands.push(lines),
        }
    }
    bands.iter().map(|band| band.join("\n")).collect::<Vec<_>>().join("\n\n")
}
