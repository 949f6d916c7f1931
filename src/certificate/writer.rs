//! Turning a floating-point bound into a statement in integers.

use std::sync::Arc;

use super::format::{FORMAT, PROBABILITY_BITS, Shape, Statement, VALUE_BITS, VERSION};
use crate::Result;
use crate::base::text::STORED_PLACES;
use crate::bound::LowerBound;
use crate::constraint::diagram::Diagram;
use crate::encoder::Encoder;
use crate::grid::picture;
use crate::window::orbits::Front;
use crate::window::{Layout, Window};

pub fn statement(bound: &LowerBound) -> Result<Statement> {
    let (encoder, contexts) = (&bound.encoder, &bound.encoder.contexts);
    let layout = Layout::new(contexts.neighbors(), bound.window)?;
    let unit = 1.0 / (1u64 << VALUE_BITS) as f64;
    let claim = bound.claim();
    // A bound of 0 needs no potentials, and has none if nothing was solved.
    let useful = claim > 0.0;
    let (mut values, mut potentials) = (&bound.solution.variables[..], [Vec::new(), Vec::new()]);
    for (shift, out) in layout.shifts().into_iter().zip(&mut potentials) {
        let diagram = Arc::new(Diagram::new(encoder.constraint(), &layout.front(shift))?);
        let front = Front::new(&diagram, &bound.group);
        out.resize(diagram.size(), 0);
        if useful {
            for (pattern, out) in out.iter_mut().enumerate() {
                *out = (values[front.potential(pattern)] / unit).round() as i64;
            }
            values = &values[front.potentials..];
        }
    }
    let window = match bound.window {
        Window::Parallelogram { rows, columns, skew } => {
            Shape::Parallelogram { r: rows as u8, s: columns as u8, t: skew as u16 }
        }
        Window::Strip { length, skew } => Shape::Strip { length: length as u8, t: skew as u16 },
    };
    Ok(Statement {
        format: FORMAT.to_owned(),
        version: VERSION,
        claim: format!("{:.*}", STORED_PLACES as usize, claim),
        alphabet: contexts.alphabet() as u8,
        forbidden: encoder.constraint().forbidden(),
        tile: contexts.tile().to_string(),
        neighbors: contexts
            .neighbors()
            .iter()
            .map(|cell| (cell.row as i8, cell.column as i8))
            .collect(),
        window,
        scored: layout.scored() as u8,
        coins: (0..contexts.free_count()).map(|free| coin(encoder, free)).collect(),
        potentials,
    })
}

/// A context's distribution in whole units, with the rounding's remainder on its likeliest symbol.
fn coin(encoder: &Encoder, free: usize) -> (String, Vec<u64>) {
    let whole = 1u64 << PROBABILITY_BITS;
    let mut units = vec![0; encoder.contexts.alphabet()];
    for (&symbol, p) in encoder.contexts.allowed(free).iter().zip(encoder.probabilities_in(free)) {
        units[symbol as usize] = (p * whole as f64).round() as u64;
    }
    let total: u64 = units.iter().sum();
    if let Some(likeliest) = units.iter_mut().max() {
        *likeliest = *likeliest + whole - total;
    }
    (encoder.contexts.symbols(free).into_iter().map(picture::digit).collect(), units)
}
