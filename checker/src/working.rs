//! The checkers' own way from the theorem's constraint to the one that the evidence is about.

use std::collections::BTreeSet;

use crate::format::Premises;
use crate::patterns::{Cell, Marks, anchored, cells, marks};
use crate::refusal::{Refusal, ensure};
use crate::theorem::Constraint;

/// The patterns in scan coordinates and on classes, and the extra ones.
pub struct Working {
    pub forbidden: Vec<Marks>,
    /// For each class, the number of its symbols.
    pub sizes: Vec<u64>,
}

impl Working {
    pub fn of(premises: &Premises, constraint: &Constraint) -> Result<Self, Refusal> {
        let (given, dimension) = (&constraint.forbidden, constraint.dimension);
        let classes = classes(premises, given)?;
        let class_of = |symbol| classes.iter().take_while(|class| !class.contains(&symbol)).count();
        let steps = steps(premises)?;

        let mut forbidden = BTreeSet::new();
        for pattern in given {
            let rewritten = |&(cell, symbol)| Ok((scanned(steps, cell)?, class_of(symbol) as u8));
            forbidden.insert(anchored(pattern.iter().map(rewritten).collect::<Result<_, _>>()?));
        }
        ensure!(premises.also_forbidden.len() <= 10_000, "there are over 10,000 extra patterns");
        for picture in premises.also_forbidden {
            forbidden.insert(marks(picture, classes.len() as u8, dimension)?);
        }
        ensure!(forbidden.iter().all(|pattern| pattern.len() <= 64), "a pattern has over 64 cells");
        let sizes = classes.iter().map(|class| class.len() as u64).collect();
        Ok(Self { forbidden: forbidden.into_iter().collect(), sizes })
    }
}

/// The classes, once they are seen to be a partition into alike symbols.
fn classes(premises: &Premises, given: &BTreeSet<Marks>) -> Result<Vec<Vec<u8>>, Refusal> {
    let symbols = 0..premises.alphabet;
    let Some(texts) = premises.classes else { return Ok(symbols.map(|s| vec![s]).collect()) };
    let symbol = |mark: char| mark.to_digit(36).map_or(u8::MAX, |symbol| symbol as u8);
    let classes: Vec<Vec<u8>> =
        texts.iter().map(|text| text.chars().map(symbol).collect()).collect();
    let mut listed = classes.concat();
    listed.sort();
    ensure!(
        listed.into_iter().eq(symbols) && classes.len() > 1 && !classes.contains(&Vec::new()),
        "the classes are no partition of the alphabet into two or more"
    );
    for pattern in given {
        for (at, (cell, symbol)) in pattern.iter().enumerate() {
            for &other in classes.iter().filter(|class| class.contains(symbol)).flatten() {
                let swapped = [&pattern[..at], &[(*cell, other)], &pattern[at + 1..]].concat();
                ensure!(given.contains(&swapped), "the symbols of a class are not alike");
            }
        }
    }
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
        ensure!(part % whole == 0, "the scan misses a cell of a forbidden pattern");
        ensure!((part / whole).abs() <= 128, "a forbidden pattern is too large in this scan");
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
