//! Starting a shape from the coins and potentials of the one that it is a move from.

mod averaged;
mod coins;
mod potentials;

pub use coins::{coins, tilted};
pub use potentials::potentials;

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::base::limits::Limits;
    use crate::bound::{Side, rho};
    use crate::encoder::{Contexts, Encoder};
    use crate::grid::Cell;
    use crate::tune::{Bounded, Candidate, Given, Shape};
    use crate::{Config, Lp, LpSettings, Window};

    const NEAREST: [(i32, i32); 2] = [(-1, 0), (0, -1)];

    /// One coin for hard-square, with its LP solved.
    fn solved(given: &Given, neighbors: &[(i32, i32)], window: Window) -> (Encoder, Bounded) {
        let encoder = Encoder::with_one_coin(&given.constraint, neighbors, &[0.7, 0.3]).unwrap();
        let bound = Lp::new(&encoder, window, &LpSettings::default()).unwrap().lower().unwrap();
        let shape = Shape::of(&encoder, window.try_into().unwrap());
        let candidate = Candidate { shape, coins: encoder.coins.clone(), group: Vec::new() };
        let solution = bound.solution;
        (encoder, Bounded { candidate, solution, patterns: 0, work: 0.0, diagnosis: None })
    }

    #[test]
    fn a_front_that_lacks_old_cells_inherits_unless_they_matter_much() {
        let config: Config = "constraint.name = 'hard-square'".parse().unwrap();
        let strip = |skew| Window::Strip { length: 8, skew };
        let (_, wider) = solved(&config.given, &[(-1, 0), (0, -2), (0, -1)], strip(1));
        let (encoder, parent) = solved(&config.given, &NEAREST, strip(1));
        let tables = |skew| Lp::new(&encoder, strip(skew), &LpSettings::default()).unwrap().tables;
        let inherited = |skew, parent| potentials(&tables(skew), &encoder, parent, &Limits::none());

        let slots = rho::slots(&encoder, Side::Min);
        let gap =
            |start| parent.value() - rho::bound_from(&tables(1), &slots, start).unwrap().value;
        let from_wider = gap(inherited(1, &wider).unwrap().unwrap());
        let from_nothing = gap(vec![0.0; tables(1).potentials()]);
        assert!(from_wider < 0.3 * from_nothing, "{from_wider} and {from_nothing}");
        assert!(inherited(0, &parent).unwrap().is_none());
    }

    #[test]
    fn a_child_starts_with_its_parents_behavior_and_bound() {
        let config: Config = "constraint.name = 'hard-square'".parse().unwrap();
        let given = &config.given;
        let (encoder, parent) = solved(given, &NEAREST, Window::Strip { length: 1, skew: 1 });

        let more = [Cell::new(-1, 0), Cell::new(-1, 1), Cell::new(0, -1)];
        let contexts = Arc::new(Contexts::new(&given.scheme, &more, &Limits::none()).unwrap());
        let child = coins(given, &contexts, &encoder).unwrap();
        assert_eq!(child.coin_count(), 2);
        assert_eq!(child.distribution(&[0, 1, 0]), encoder.distribution(&[0, 0]));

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
