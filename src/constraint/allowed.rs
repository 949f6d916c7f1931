//! From allowed patterns to the forbidden ones: all the others of each shape.
//!
//! A shape is the cells that a picture names. A picture that names only some of the cells of
//! another of its size has that one's shape, and any symbol in the rest.

use std::cmp::Reverse;

use super::symbol_set::SymbolSet;
use super::template::{Template, roughly};
use super::{MAX_PATTERNS, Pattern};
use crate::Result;
use crate::base::error::bail;
use crate::base::text::count;
use crate::grid::{Mark, picture};

const MAX_SHAPES: usize = 512;
/// The most patterns that a shape may have, allowed or not.
const MAX_OF_A_SHAPE: f64 = 4e6;
/// The most patterns to go through, over all shapes and pictures. It takes under a second.
const MAX_WORK: f64 = 1e8;

/// The patterns that these allowed ones rule out.
pub fn others(allowed: &[Template], alphabet: usize) -> Result<Vec<Pattern>> {
    let shapes = shapes(allowed, alphabet)?;
    shapes.iter().try_for_each(Shape::require_few_patterns)?;
    if shapes.iter().map(|shape| shape.total() + shape.listed()).sum::<f64>() > MAX_WORK {
        bail!(
            TooLarge,
            "the allowed pictures stand for more than {} patterns, repeats included. Remove those \
             that others cover, or list what is `forbidden`.",
            count(MAX_WORK as u64)
        );
    }
    let mut forbidden = Vec::new();
    for shape in &shapes {
        let numbers = shape.numbers_left();
        if forbidden.len() + numbers.len() > MAX_PATTERNS {
            return shape.refuse((forbidden.len() + numbers.len()) as f64);
        }
        forbidden.extend(numbers.into_iter().map(|number| shape.pattern(number)));
    }
    Ok(forbidden)
}

/// A shape, whose patterns are numbered with a digit for each cell, the first cell highest.
struct Shape<'a> {
    /// A picture that names all of its cells.
    model: &'a Template,
    allowed: Vec<&'a Template>,
    alphabet: usize,
}

fn shapes(allowed: &[Template], alphabet: usize) -> Result<Vec<Shape<'_>>> {
    let mut fullest_first: Vec<&Template> = allowed.iter().collect();
    fullest_first.sort_by_key(|template| Reverse(template.cells().len()));
    let mut shapes: Vec<Shape> = Vec::new();
    for template in fullest_first {
        let mut has_shape = false;
        for shape in shapes.iter_mut().filter(|shape| shape.holds(template)) {
            shape.allowed.push(template);
            has_shape = true;
        }
        if has_shape {
            continue;
        }
        // Its dots may be any symbol, or no part of the shape, and the two differ.
        if template.has_border() {
            bail!(
                Constraint,
                "an allowed picture of the form \"{}\" has a border of dots, so its shape is unclear. \
                 Remove the border, or write [0-{}] for a cell of the shape that may hold any symbol.",
                template.outline(),
                picture::digit(alphabet as u8 - 1)
            );
        }
        if shapes.len() == MAX_SHAPES {
            bail!(
                TooLarge,
                "the allowed patterns may have at most {MAX_SHAPES} shapes. List fewer."
            );
        }
        shapes.push(Shape { model: template, allowed: vec![template], alphabet });
    }
    Ok(shapes)
}

impl Shape<'_> {
    fn holds(&self, template: &Template) -> bool {
        template.sides == self.model.sides
            && template.cells().all(|cell| self.model.symbols_at(cell).is_some())
    }

    /// The number of its patterns, allowed or not.
    fn total(&self) -> f64 {
        self.model.cells().map(|_| self.alphabet as f64).product()
    }

    /// The number that are allowed, with repeats.
    fn listed(&self) -> f64 {
        let count = |template: &&Template| -> f64 {
            self.sets(template).map(|set| f64::from(set.count())).product()
        };
        self.allowed.iter().map(count).sum()
    }

    /// What a picture allows in each cell of the shape.
    fn sets(&self, template: &Template) -> impl Iterator<Item = SymbolSet> {
        let any = SymbolSet::all(self.alphabet);
        self.model.cells().map(move |cell| template.symbols_at(cell).unwrap_or(any))
    }

    fn require_few_patterns(&self) -> Result<()> {
        let least_left = self.total() - self.listed();
        if least_left > MAX_PATTERNS as f64 {
            return self.refuse(least_left);
        }
        if self.total() > MAX_OF_A_SHAPE {
            bail!(
                TooLarge,
                "the shape \"{}\" has {} patterns, and an allowed shape may have at most {}. Use \
                 smaller shapes, or list what is `forbidden`.",
                self.model.outline(),
                roughly(self.total()),
                count(MAX_OF_A_SHAPE as u64)
            );
        }
        Ok(())
    }

    fn refuse<T>(&self, least_forbidden: f64) -> Result<T> {
        bail!(
            TooLarge,
            "with the shape \"{}\", the allowed patterns leave {} or more forbidden, and a constraint \
             may have at most {MAX_PATTERNS}. Use smaller shapes, or list what is `forbidden`, with \
             \".\" for any symbol.",
            self.model.outline(),
            roughly(least_forbidden)
        )
    }

    /// The numbers of the patterns that no picture allows.
    fn numbers_left(&self) -> Vec<usize> {
        let mut is_allowed = vec![false; self.total() as usize];
        for template in &self.allowed {
            let mut numbers = vec![0];
            for set in self.sets(template) {
                let symbols: Vec<usize> = set.symbols().map(usize::from).collect();
                let extended = |number| symbols.iter().map(move |symbol| number + symbol);
                numbers =
                    numbers.iter().map(|high| high * self.alphabet).flat_map(extended).collect();
            }
            numbers.into_iter().for_each(|number| is_allowed[number] = true);
        }
        (0..is_allowed.len()).filter(|&number| !is_allowed[number]).collect()
    }

    fn pattern(&self, number: usize) -> Pattern {
        let mut place = self.total() as usize;
        let mark = |cell| {
            place /= self.alphabet;
            Mark { cell, symbol: (number / place % self.alphabet) as u8 }
        };
        Pattern::anchored(self.model.cells().map(mark).collect())
    }
}
