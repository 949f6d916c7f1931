//! Starting a larger shape from a smaller one's coins and potentials.

use std::sync::Arc;

use crate::Result;
use crate::constraint::diagram::Diagram;
use crate::encoder::{Contexts, Encoder};
use crate::grid::Cell;
use crate::tune::{Bounded, Given};
use crate::window::orbits::Front;
use crate::window::{Form, Layout, Tables};

/// The encoder on `contexts` that behaves as `parent` does, whose neighbors are among its own.
pub fn coins(given: &Given, contexts: &Arc<Contexts>, parent: &Encoder) -> Result<Encoder> {
    let mut child = given.coins_on(contexts)?;
    let places = |cell: &Cell| contexts.neighbors().binary_search(cell).ok();
    let places: Vec<usize> = parent.contexts.neighbors().iter().filter_map(places).collect();
    for (free, &toss) in child.coins.tosses.iter().enumerate() {
        let symbols = contexts.symbols(free);
        let Some(old) = parent.contexts.free_number(places.iter().map(|&at| symbols[at])) else {
            continue;
        };
        for symbol in 0..contexts.alphabet() as u8 {
            let weight =
                parent.coins.weights[parent.coins.tosses[old].index(symbol, contexts.alphabet())];
            child.coins.weights[toss.index(symbol, contexts.alphabet())] = weight;
        }
    }
    Ok(child)
}

/// The parent's potentials as functions of the new fronts, if those hold the old ones.
pub fn potentials(tables: &Tables, parent: &Bounded) -> Result<Option<Vec<f64>>> {
    let shape = &parent.candidate.shape;
    let layout = Layout::new(&shape.neighbors, &shape.window)?;
    // A parallelogram's interior moves as its margins widen.
    let moved = match shape.window.form {
        Form::Parallelogram { .. } => tables.layout.interior[0] - layout.interior[0],
        _ => Cell::ORIGIN,
    };
    let mut old_values = &parent.solution.variables[..];
    let mut potentials = vec![0.0; tables.potentials()];
    for &shift in &layout.shifts {
        let Some(index) = tables.layout.shifts.iter().position(|&new| new == shift) else {
            return Ok(None);
        };
        let front = &tables.fronts[index];
        let cells = layout.front(shift);
        let places = cells.iter().map(|&cell| front.diagram.position(cell + moved));
        let Some(places) = places.collect::<Option<Vec<usize>>>() else { return Ok(None) };
        let old = Front::new(
            &Arc::new(Diagram::new(shape.scheme.working(), &cells)?),
            &parent.candidate.group,
        );
        let lifted = front
            .diagram
            .map(|symbols| old_values[old.potential_of(places.iter().map(|&at| symbols[at]))]);
        let own = &mut potentials[tables.potentials_of(index)];
        for (pattern, value) in lifted.into_iter().enumerate() {
            own[front.potential(pattern)] = value;
        }
        old_values = &old_values[old.potentials..];
    }
    Ok(Some(potentials))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bound::{Side, rho};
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
        let contexts = Arc::new(Contexts::new(&given.scheme, &more).unwrap());
        let child = coins(given, &contexts, &parent).unwrap();
        assert_eq!(child.coin_count(), 2);
        assert_eq!(child.distribution(&[0, 1, 0]), parent.distribution(&[0, 0]));

        let shape = Shape::of(&parent, window.try_into().unwrap());
        let candidate = Candidate { shape, coins: parent.coins, group: Vec::new() };
        let parent = Bounded { candidate, solution: bound.solution, patterns: 0, work: 0.0 };
        let tables = Lp::new(&child, window, &LpSettings::default()).unwrap().tables;
        let lifted = potentials(&tables, &parent).unwrap().unwrap();
        let inherited = rho::bound_from(&tables, &rho::slots(&child, Side::Min), lifted).unwrap();
        assert!(parent.value() > 0.2 && inherited.value > parent.value() - 1e-9);
    }
}
