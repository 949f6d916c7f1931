//! Turning a floating-point bound into a statement in integers.

use std::sync::Arc;

use bitstuff_checker::format::{Cover, FORMAT, PROBABILITY_BITS, Side, Statement, VALUE_BITS};
use bitstuff_checker::{Certificate as Stored, v1};

use super::premises::Premises;
use crate::Result;
use crate::base::limits::Limits;
use crate::base::rounding::STORED_PLACES;
use crate::bound::LowerBound;
use crate::constraint::diagram::Diagram;
use crate::constraint::symmetry::Motion;
use crate::encoder::Encoder;
use crate::grid::{Cell, picture};
use crate::window::orbits::Front;
use crate::window::{Layout, Window};

/// The statement in the lowest version that holds it, which the most checkers can read.
pub fn stored(bound: &LowerBound) -> Result<Stored> {
    let full = statement(bound)?;
    let shape = match bound.window.plain() {
        _ if full.dimension > 2
            || full.version > 2
            || !bound.encoder.contexts.scheme().is_of_version_1() =>
        {
            return Ok(Stored::Lower(full));
        }
        Window::Other => return Ok(Stored::Lower(full)),
        Window::Parallelogram { rows, columns, skew } => {
            v1::Shape::Parallelogram { r: rows as u8, s: columns as u8, t: skew as u16 }
        }
        Window::Strip { length, skew } => v1::Shape::Strip { length: length as u8, t: skew as u16 },
    };
    Ok(Stored::Short(shortened(full, shape)))
}

/// The short form of a statement whose window is `shape`.
fn shortened(full: Statement, shape: v1::Shape) -> v1::Statement {
    let mut potentials = full.potentials.into_iter();
    v1::Statement {
        format: full.format,
        version: 1,
        claim: full.claim,
        alphabet: full.alphabet as u8,
        forbidden: full.forbidden,
        tile: full.tile,
        neighbors: full.neighbors.iter().map(|cell| [cell[0] as i8, cell[1] as i8]).collect(),
        window: shape,
        scored: full.scored.len() as u8,
        coins: full.coins,
        potentials: std::array::from_fn(|_| potentials.next().unwrap_or_default()),
    }
}

fn statement(bound: &LowerBound) -> Result<Statement> {
    let (encoder, contexts) = (&bound.encoder, &bound.encoder.contexts);
    let dimension = encoder.constraint().dimension();
    let scheme = contexts.scheme();
    let layout = Layout::new(contexts.neighbors(), &bound.window)?;
    let listed = |cells: &[Cell]| cells.iter().map(|cell| cell.coordinates(dimension)).collect();
    let Premises { version, alphabet, forbidden, graphs, period, at, labels, weights, .. } =
        Premises::of(encoder.constraint());
    let cover = scheme.cover().map(|cover| Cover {
        states: cover.states.alphabet() as u16,
        block: listed(&cover.block),
        reads: cover.written_reads(),
    });
    // The checker knows no pattern of a cover's states but those that are listed.
    let of_states = scheme.cover().into_iter().flat_map(|cover| cover.states.patterns());
    Ok(Statement {
        format: FORMAT.to_owned(),
        version: if cover.is_some() { 3 } else { version },
        side: Side::Lower,
        claim: format!("{:.*}", STORED_PLACES as usize, bound.claim()),
        dimension: dimension as u8,
        alphabet,
        forbidden,
        graphs,
        period,
        at,
        labels,
        weights,
        scan: (!scheme.scan().is_rows()).then(|| encoder.scan()),
        classes: (!scheme.classes().are_singletons()).then(|| scheme.classes().written()),
        cover,
        also_forbidden: of_states
            .map(ToString::to_string)
            .chain(encoder.also_forbidden())
            .collect(),
        tile: contexts.tile().to_string(),
        neighbors: listed(contexts.neighbors()),
        interior: listed(&layout.interior),
        boundary: listed(&layout.boundary),
        shifts: listed(&layout.shifts),
        scored: listed(&layout.scored()),
        coins: (0..contexts.free_count()).map(|free| coin(encoder, free)).collect(),
        potentials: potentials(bound, &layout)?,
    })
}

/// For each shift, the potential of every pattern of its front, in whole units.
fn potentials(bound: &LowerBound, layout: &Layout) -> Result<Vec<Vec<i64>>> {
    // The floor needs no potentials, and has none if nothing was solved.
    let is_floor = bound.claim() == bound.encoder.constraint().floor();
    let limits = &Limits::none();
    let mut first = 0;
    let mut lists = Vec::new();
    for &shift in &layout.shifts {
        let diagram = Arc::new(Diagram::new(
            bound.encoder.contexts.constraint(),
            &layout.front(shift),
            limits,
        )?);
        let front = Front::new(&diagram, &bound.group, limits)?;
        let units = |pattern| match is_floor {
            true => 0,
            false => in_units(bound.solution.variables[first + front.potential(pattern)]),
        };
        lists.push((0..diagram.size()).map(units).collect());
        first += front.potentials;
    }
    Ok(lists)
}

/// A context's distribution in whole units.
fn coin(encoder: &Encoder, free: usize) -> (String, Vec<u64>) {
    let whole = 1u64 << PROBABILITY_BITS;
    let in_units = |p: f64| (p * whole as f64).round() as u64;
    let mut units: Vec<u64> = encoder.by_class(free).into_iter().map(in_units).collect();
    settle(&mut units);
    (picture::spelled(encoder.contexts.symbols(free)), units)
}

/// Makes rounded probabilities sum to 1, by changing the likeliest.
pub fn settle(units: &mut [u64]) {
    let total: u64 = units.iter().sum();
    if let Some(likeliest) = units.iter_mut().max() {
        *likeliest = *likeliest + (1 << PROBABILITY_BITS) - total;
    }
}

/// A potential in whole units.
pub fn in_units(bits: f64) -> i64 {
    (bits * (1u64 << VALUE_BITS) as f64).round() as i64
}

/// A symmetry, with its axes counted from 1 and negated where they are reflected.
pub fn generator(
    Motion { order, flips, names }: &Motion,
    dimension: usize,
) -> bitstuff_checker::format::Generator {
    let first = crate::grid::AXES - dimension;
    let signed = |axis: usize| {
        let number = (order[axis] + 1 - first) as i8;
        if flips[axis] { -number } else { number }
    };
    bitstuff_checker::format::Generator {
        axes: (first..crate::grid::AXES).map(signed).collect(),
        symbols: names.clone(),
    }
}
