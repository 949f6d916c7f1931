//! From the hidden form of a constraint to the one that the evidence is about.

use std::collections::BTreeSet;

use crate::constraint::Constraint;
use crate::format::Premises;
use crate::hidden::Hidden;
use crate::patterns::{Cell, Marks, Set, anchored, below, cells, is_among, mapped, word};
use crate::refusal::{Refusal, ensure};
use crate::weights::Weights;

/// The hidden form's patterns in scan coordinates and on classes.
pub struct Working {
    pub forbidden: BTreeSet<Marks>,
    pub weights: Weights,
    /// For each class, a bit for each of its labels.
    pub labels: Vec<u64>,
}

impl Working {
    pub fn of(premises: &Premises, constraint: &Constraint) -> Result<Self, Refusal> {
        let hidden = Hidden::of(constraint)?;
        let (classes, steps) = (classes(premises, &hidden)?, steps(premises)?);
        let class_of = |symbol| classes.iter().take_while(|class| !class.contains(&symbol)).count();
        let class_of: Vec<u8> = below(hidden.labels.len()).map(|s| class_of(s) as u8).collect();
        let on_classes = |set: Set| Set::of(set.symbols().map(|s| class_of[usize::from(s)]));
        let members = |class: u8| classes[usize::from(class)].iter().copied();
        let widened =
            |pattern: &Marks| mapped(pattern, |set| Set::of(set.symbols().flat_map(members)));
        let in_scan = |pattern: &Marks| {
            let marks = pattern.iter().map(|&(cell, set)| Ok((scanned(steps, cell)?, set)));
            marks.collect::<Result<Marks, Refusal>>().map(anchored)
        };

        let patterns =
            BTreeSet::from_iter(hidden.forbidden.iter().map(|one| mapped(one, on_classes)));
        let mut forbidden = BTreeSet::new();
        for pattern in patterns {
            ensure!(pattern.len() <= 64, "a pattern has over 64 cells");
            let are_alike = is_among(&widened(&pattern), &hidden.forbidden)?;
            ensure!(are_alike, "the symbols of a class are not alike");
            forbidden.insert(in_scan(&pattern)?);
        }
        let mut weights = Weights::default();
        for (pattern, weight) in hidden.weights.patterns() {
            let rewritten = mapped(pattern, on_classes);
            ensure!(widened(&rewritten) == *pattern, "the symbols of a class do not weigh alike");
            weights.extend([(in_scan(&rewritten)?, weight)]);
        }
        let labels =
            |class| members(class).fold(0, |all, s| all | 1 << hidden.labels[usize::from(s)]);
        Ok(Self { forbidden, weights, labels: below(classes.len()).map(labels).collect() })
    }
}

/// The classes, once they are seen to be a partition.
fn classes(premises: &Premises, hidden: &Hidden) -> Result<Vec<Vec<u8>>, Refusal> {
    let symbols = below(hidden.labels.len());
    let Some(texts) = premises.classes else { return Ok(symbols.map(|s| vec![s]).collect()) };
    let classes: Vec<Vec<u8>> =
        texts.iter().map(|text| word(text, 256).unwrap_or_default()).collect();
    let mut listed = classes.concat();
    listed.sort();
    ensure!(
        listed.into_iter().eq(symbols) && classes.len() > 1 && !classes.contains(&Vec::new()),
        "the classes are no partition of the alphabet into two or more"
    );
    Ok(classes)
}

/// The scan's steps, which are independent. The axes that a dimension lacks keep their unit steps.
fn steps(premises: &Premises) -> Result<[Cell; 4], Refusal> {
    let dimension = usize::from(premises.dimension);
    let mut steps = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]];
    if let Some(scan) = premises.scan {
        ensure!(scan.len() == dimension, "the scan needs a step for each axis");
        steps[4 - dimension..].copy_from_slice(&cells(scan, dimension, dimension)?);
    }
    ensure!(determinant(&steps, &[0, 1, 2, 3]) != 0, "the scan is singular");
    Ok(steps)
}

/// A cell's scan coordinates, by Cramer's rule.
fn scanned(steps: [Cell; 4], cell: Cell) -> Result<Cell, Refusal> {
    let whole = determinant(&steps, &[0, 1, 2, 3]);
    let mut coordinates = [0; 4];
    for axis in 0..4 {
        let mut replaced = steps;
        replaced[axis] = cell;
        let part = determinant(&replaced, &[0, 1, 2, 3]);
        ensure!(part % whole == 0, "the scan misses a cell of a forbidden or weighted pattern");
        ensure!((part / whole).abs() <= 128, "a pattern is too large in this scan");
        coordinates[axis] = (part / whole) as i32;
    }
    Ok(coordinates)
}

fn determinant(rows: &[Cell], axes: &[usize]) -> i128 {
    let Some((first, rest)) = rows.split_first() else { return 1 };
    let term = |(at, sign): (usize, i128)| match first[axes[at]] {
        0 => 0,
        entry => {
            sign * i128::from(entry) * determinant(rest, &[&axes[..at], &axes[at + 1..]].concat())
        }
    };
    (0..axes.len()).zip([1, -1, 1, -1]).map(term).sum()
}
