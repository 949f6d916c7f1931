//! Starting a larger shape from a smaller one's coins and potentials.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::base::limits::Limits;
use crate::bound::{Side, rho};
use crate::constraint::diagram::Diagram;
use crate::constraint::symbols;
use crate::encoder::{Contexts, Encoder};
use crate::grid::{Cell, Packing};
use crate::tune::{Bounded, Given};
use crate::window::orbits::Front;
use crate::window::{Form, Layout, Slot, Source, Tables};

/// The shift along a strip.
const ALONG: Cell = Cell::new(0, 1);

/// The encoder on `contexts` that behaves as `parent` does, as far as their neighbors are the same.
pub fn coins(given: &Given, contexts: &Arc<Contexts>, parent: &Encoder) -> Result<Encoder> {
    let mut child = given.coins_on(contexts)?;
    if contexts.scheme() != parent.contexts.scheme() {
        return Ok(on_more_levels(child, parent));
    }
    let packing = Packing::new(contexts.alphabet());
    let shared = |own: &Contexts, other: &Contexts| -> Vec<u128> {
        let is_shared = |&place: &usize| other.neighbors().contains(&own.neighbors()[place]);
        let places: Vec<usize> = (0..own.neighbors().len()).filter(is_shared).collect();
        let seen = |free| packing.pack(places.iter().map(|&at| packing.read(own.packed(free), at)));
        (0..own.free_count()).map(seen).collect()
    };
    let olds: FxHashMap<u128, usize> = shared(&parent.contexts, contexts)
        .into_iter()
        .enumerate()
        .rev()
        .map(|(free, seen)| (seen, free))
        .collect();
    for (seen, &toss) in shared(contexts, &parent.contexts).iter().zip(&child.coins.tosses) {
        let Some(&old) = olds.get(seen) else { continue };
        for symbol in symbols(contexts.alphabet()) {
            let weight =
                parent.coins.weights[parent.coins.tosses[old].index(symbol, contexts.alphabet())];
            child.coins.weights[toss.index(symbol, contexts.alphabet())] = weight;
        }
    }
    Ok(child)
}

/// The encoder with each coin's later symbols favored: the last over the first by e to the power `tilt`.
pub fn tilted(mut encoder: Encoder, tilt: f64) -> Encoder {
    for coin in encoder.coins.weights.chunks_mut(encoder.contexts.alphabet()) {
        let mut ways = Vec::from_iter(coin.iter_mut().filter(|weight| **weight > 0.0));
        let last = (ways.len() as f64 - 1.0).max(1.0);
        for (place, weight) in ways.iter_mut().enumerate() {
            **weight *= libm::exp(tilt * (place as f64 / last - 1.0));
        }
    }
    encoder
}

/// A child whose neighbors are its parent's, and whose states are more heights. A context takes the coin
/// of one that lies as far from the nearer of the floor and the ceiling, if that has the same choice.
fn on_more_levels(mut child: Encoder, parent: &Encoder) -> Encoder {
    let (contexts, states) = (Arc::clone(&child.contexts), child.contexts.alphabet());
    let added = states.saturating_sub(parent.contexts.alphabet()) as u8;
    for (free, toss) in child.coins.tosses.iter().enumerate() {
        let (context, allowed) = (contexts.symbols(free), contexts.allowed(free));
        let lowered = |by: u8| {
            let lower = |state: &u8| {
                state.checked_sub(by).filter(|&own| usize::from(own) < parent.contexts.alphabet())
            };
            let old = parent
                .contexts
                .free_number(context.iter().map(lower).collect::<Option<Vec<u8>>>()?)?;
            parent
                .contexts
                .allowed(old)
                .iter()
                .copied()
                .map(Some)
                .eq(allowed.iter().map(lower))
                .then_some(old)
        };
        let is_high = 2 * context.iter().map(|&state| usize::from(state)).sum::<usize>()
            >= states * context.len();
        let order = if is_high { [added, 0] } else { [0, added] };
        let Some(old) = order.into_iter().find_map(lowered) else { continue };
        for (&state, p) in allowed.iter().zip(parent.probabilities_in(old)) {
            child.coins.weights[toss.index(state, states)] = p;
        }
    }
    child
}

/// The parent's potentials as functions of the new fronts, if those hold the old ones.
fn lifted(
    tables: &Tables,
    parent: &Bounded,
    layout: &Layout,
    limits: &Limits,
) -> Result<Option<Vec<f64>>> {
    let shape = &parent.candidate.shape;
    let mut old_values = &parent.solution.variables[..];
    let mut potentials = vec![0.0; tables.potentials()];
    for &shift in &layout.shifts {
        let cells = layout.front(shift);
        let diagram = Arc::new(Diagram::new(shape.scheme.working(), &cells, limits)?);
        let old = Front::new(&diagram, &parent.candidate.group, limits)?;
        for Term { shift, moved, sign } in terms(shift, layout, &tables.layout) {
            let Some(index) = tables.layout.place_of(shift) else { return Ok(None) };
            let front = &tables.fronts[index];
            let places = cells.iter().map(|&cell| front.diagram.position(cell + moved));
            let Some(places) = places.collect::<Option<Vec<usize>>>() else { return Ok(None) };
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

/// Potentials that give the new shape the parent's ρ, if the new fronts hold the old ones.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tune::{Candidate, Shape};
    use crate::{Config, Lp, LpSettings, Window};

    #[test]
    fn a_child_starts_with_its_parents_behavior_and_bound() {
        let config: Config = "constraint.name = 'hard-square'".parse().unwrap();
        let (given, window) = (&config.given, Window::Strip { length: 1, skew: 1 });
        let parent =
            Encoder::with_one_coin(&given.constraint, &[(-1, 0), (0, -1)], &[0.7, 0.3]).unwrap();
        let bound = Lp::new(&parent, window, &LpSettings::default()).unwrap().lower().unwrap();

        let more = [Cell::new(-1, 0), Cell::new(-1, 1), Cell::new(0, -1)];
        let contexts = Arc::new(Contexts::new(&given.scheme, &more, &Limits::none()).unwrap());
        let child = coins(given, &contexts, &parent).unwrap();
        assert_eq!(child.coin_count(), 2);
        assert_eq!(child.distribution(&[0, 1, 0]), parent.distribution(&[0, 0]));

        let shape = Shape::of(&parent, window.try_into().unwrap());
        let candidate = Candidate { shape, coins: parent.coins, group: Vec::new() };
        let parent = Bounded {
            candidate,
            solution: bound.solution,
            patterns: 0,
            work: 0.0,
            diagnosis: None,
        };
        for (length, skew) in [(1, 1), (2, 1), (5, 1), (3, 2)] {
            let window = Window::Strip { length, skew };
            let tables = Lp::new(&child, window, &LpSettings::default()).unwrap().tables;
            let lifted = potentials(&tables, &child, &parent, &Limits::none()).unwrap().unwrap();
            let slots = rho::slots(&child, Side::Min);
            let inherited = rho::bound_from(&tables, &slots, lifted).unwrap();
            assert!(parent.value() > 0.2 && inherited.value > parent.value() - 1e-9, "{length}");
        }
    }
}
