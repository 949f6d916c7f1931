//! Starting a larger shape from a smaller one's coins and potentials.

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
    use crate::tune::{Bounded, Candidate, Shape};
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
