//! From allowed patterns to the forbidden ones: all the others of each shape.
//!
//! A shape is the cells that a picture names. A picture that names only some of the cells of
//! another of its size has that one's shape, and any symbol in the rest.

use std::cmp::Reverse;

use super::template::Template;
use super::{MAX_PATTERNS, Pattern, Site, SymbolSet, merging};
use crate::Result;
use crate::base::error::bail;
use crate::grid::picture;

const MAX_SHAPES: usize = 512;
/// The most pictures, counted once for each shape that they are of.
const MAX_USES: usize = 200_000;

/// The patterns that these allowed ones rule out.
pub fn others(allowed: &[Template], alphabet: usize) -> Result<Vec<Pattern>> {
    let shapes = shapes(allowed, alphabet)?;
    if shapes.iter().map(|shape| shape.allowed.len()).sum::<usize>() > MAX_USES {
        bail!(
            TooLarge,
            "the allowed pictures have too many shapes each. Remove those that others cover, or list \
             what is `forbidden`."
        );
    }
    let mut forbidden = Vec::new();
    for shape in &shapes {
        let others =
            shape.others(alphabet).filter(|own| forbidden.len() + own.len() <= MAX_PATTERNS);
        let Some(others) = others else {
            bail!(
                TooLarge,
                "with the shape \"{}\", the allowed patterns leave more forbidden than the {MAX_PATTERNS} \
                 that a constraint may have. Use smaller shapes, or list what is `forbidden`, with \
                 \".\" for any symbol.",
                shape.model.outline()
            );
        };
        forbidden.extend(others);
    }
    Ok(forbidden)
}

struct Shape<'a> {
    /// A picture that names all of its cells.
    model: &'a Template,
    allowed: Vec<&'a Template>,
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
                picture::name((alphabet - 1) as u8)
            );
        }
        if shapes.len() == MAX_SHAPES {
            bail!(
                TooLarge,
                "the allowed patterns may have at most {MAX_SHAPES} shapes. List fewer."
            );
        }
        shapes.push(Shape { model: template, allowed: vec![template] });
    }
    Ok(shapes)
}

impl Shape<'_> {
    fn holds(&self, template: &Template) -> bool {
        template.sides == self.model.sides
            && template.cells().all(|cell| self.model.symbols_at(cell).is_some())
    }

    /// `None` if they are too many.
    fn others(&self, alphabet: usize) -> Option<Vec<Pattern>> {
        let any = SymbolSet::all(alphabet);
        let filled = |template: &&Template| {
            let site = |cell| Site { cell, symbols: template.symbols_at(cell).unwrap_or(any) };
            Pattern::anchored(self.model.cells().map(site).collect())
        };
        let allowed: Vec<Pattern> = self.allowed.iter().map(filled).collect();
        merging::others(&allowed, &allowed[0].mapped(|_| any))
    }
}
