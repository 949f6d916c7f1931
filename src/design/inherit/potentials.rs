//! A new shape's potentials, from those of the shape that it is a move from.

use std::sync::Arc;

use super::averaged::Averaged;
use crate::Result;
use crate::base::limits::Limits;
use crate::bound::{Side, rho};
use crate::constraint::diagram::Diagram;
use crate::encoder::Encoder;
use crate::grid::Cell;
use crate::tune::Bounded;
use crate::window::orbits::Front;
use crate::window::{Form, Layout, Slot, Source, Tables};

/// The shift along a strip.
const ALONG: Cell = Cell::new(0, 1);

/// The most that averaging may move the potentials, in bits. A warm solve cannot make up for more.
const MOST_BLUR: f64 = 0.1;

/// The parent's potentials as functions of the new fronts, unless those lack a cell that matters much.
fn lifted(
    tables: &Tables,
    parent: &Bounded,
    layout: &Layout,
    limits: &Limits,
) -> Result<Option<Vec<f64>>> {
    let shape = &parent.candidate.shape;
    let (constraint, mut old_values) = (shape.scheme.working(), &parent.solution.variables[..]);
    let mut potentials = vec![0.0; tables.potentials()];
    for &shift in &layout.shifts {
        let cells = layout.front(shift);
        let diagram = Arc::new(Diagram::new(constraint, &cells, limits)?);
        let old = Front::new(&diagram, &parent.candidate.group, limits)?;
        for Term { shift, moved, sign } in terms(shift, layout, &tables.layout) {
            let Some(index) = tables.layout.place_of(shift) else { return Ok(None) };
            let front = &tables.fronts[index];
            let placed = |&cell: &Cell| Some((cell, front.diagram.position(cell + moved)?));
            let (held, places): (Vec<Cell>, Vec<usize>) = cells.iter().filter_map(placed).unzip();
            let averaged = (held != cells)
                .then(|| Averaged::new(&old, old_values, &held, constraint, limits))
                .transpose()?;
            let (old, old_values) = match &averaged {
                None => (&old, old_values),
                Some(averaged) if averaged.blur > MOST_BLUR => return Ok(None),
                Some(averaged) => (&averaged.front, &averaged.values[..]),
            };
            let lifted = front.diagram.map(limits, |symbols| {
                old_values[old.potential_of(places.iter().map(|&at| symbols[at]))]
            })?;
            let mut term = vec![0.0; front.potentials];
            lifted
                .into_iter()
                .enumerate()
                .for_each(|(at, value)| term[front.potential(at)] = sign * value);
            add(term, &mut potentials[tables.potentials_of(index)]);
        }
        old_values = &old_values[old.potentials..];
    }
    Ok(Some(potentials))
}

/// Potentials that give the new shape the parent's ρ, or nearly so where its fronts lack some of the old cells.
pub fn potentials(
    tables: &Tables,
    encoder: &Encoder,
    parent: &Bounded,
    limits: &Limits,
) -> Result<Option<Vec<f64>>> {
    let shape = &parent.candidate.shape;
    if shape.scheme != *tables.contexts.scheme() {
        return Ok(None);
    }
    let layout = Layout::new(&shape.neighbors, &shape.window)?;
    let Some(mut potentials) = lifted(tables, parent, &layout, limits)? else { return Ok(None) };
    let (old, new) = (layout.scored().len(), tables.layout.scored().len());
    if let (Form::Strip { .. }, Some(along), true) =
        (&shape.window.form, tables.layout.place_of(ALONG), old < new)
    {
        let carried =
            carried_entropy(tables, &rho::slots(encoder, Side::Min), along, [old, new], limits)?;
        add(carried, &mut potentials[tables.potentials_of(along)]);
    }
    Ok(Some(potentials))
}

fn add(more: Vec<f64>, to: &mut [f64]) {
    to.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
}

/// One use of an old shift's potentials, as those of a new shift.
struct Term {
    shift: Cell,
    /// How far the old front is moved.
    moved: Cell,
    sign: f64,
}

/// Under another skew, the old shift is the new one and a step along the strip, or a step back.
fn terms(shift: Cell, old: &Layout, new: &Layout) -> Vec<Term> {
    let term = |shift, moved, sign| Term { shift, moved, sign };
    let is_new = |shift| shift != ALONG && new.place_of(shift).is_some();
    match old.window.form {
        // A parallelogram's interior moves as its margins widen.
        Form::Parallelogram { .. } => vec![term(shift, new.interior[0] - old.interior[0], 1.0)],
        Form::Strip { .. } if !is_new(shift) && is_new(shift - ALONG) => {
            vec![term(shift - ALONG, ALONG, 1.0), term(ALONG, Cell::ORIGIN, 1.0)]
        }
        Form::Strip { .. } if !is_new(shift) && is_new(shift + ALONG) => {
            vec![term(shift + ALONG, -ALONG, 1.0), term(ALONG, -ALONG, -1.0)]
        }
        _ => vec![term(shift, Cell::ORIGIN, 1.0)],
    }
}

/// A longer strip shares the objective among `new` cells, where its parent had `old`. These
/// potentials of the shift along it give each cell its old share back, so that ρ stays as it was.
///
/// The expected entropy of a cell is a function of the front, and after the shift it is that of
/// the next cell. So as a potential, it carries a share from one cell to the next.
fn carried_entropy(
    tables: &Tables,
    slots: &[Slot],
    along: usize,
    [old, new]: [usize; 2],
    limits: &Limits,
) -> Result<Vec<f64>> {
    let surplus = |cells: usize| cells as f64 / new as f64 - cells.min(old) as f64 / old as f64;
    let mut cells = new;
    let mut values = Vec::new();
    for step in tables.chains[0].steps().rev() {
        limits.check()?;
        let share = if step.share > 0.0 { surplus(cells) } else { 0.0 };
        cells -= usize::from(step.share > 0.0);
        values.resize(step.targets(), 0.0);
        let mut earlier = vec![0.0; step.sources()];
        step.for_each(|Source { pattern, first_slot, successors, .. }| {
            earlier[pattern] = match first_slot.map(|first| &slots[first..]) {
                None => values[successors[0]],
                Some(own) => {
                    let each = own.iter().zip(successors);
                    share * own[0].reward
                        + each.map(|(slot, &to)| slot.probability * values[to]).sum::<f64>()
                }
            };
        });
        values = earlier;
    }
    // The way to the front only drops cells, on which these values do not depend.
    for step in tables.chains[2 * along + 1].steps() {
        let mut later = vec![0.0; step.targets()];
        step.for_each(|source| later[source.successors[0]] = values[source.pattern]);
        values = later;
    }
    Ok(values)
}
