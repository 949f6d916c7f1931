//! Maximizing the minimum of many smooth terms. It knows nothing of constraints.
//!
//! A minimum has corners, where a gradient says little. The *soft minimum* at a temperature T,
//! −T · ln mean exp(−term / T), has none, and is within T · ln(terms) of the minimum. So the
//! [`Annealer`] climbs the soft minimum, cools, and climbs again from where it stood:
//!
//! | File | Job |
//! | --- | --- |
//! | `objective` | What is annealed |
//! | `cooling` | The stages: when to cool, where to start each, and when to end |
//! | `schedule` | How fast to cool, and how well to climb each stage |
//! | `reheating` | Annealing again, to see that a solve has met its tolerance |
//! | `balancing` | Bringing a poor start within reach of a climb |
//! | `ascent` | One round of climbing, at one temperature |
//! | `lbfgs`, `history` | The direction of each step of a round, and the vectors that it comes from |
//! | `softmin` | The soft minimum of a vector, and the weight that it gives each term |
//!
//! To anneal something new, implement [`Objective`].

mod ascent;
mod balancing;
mod cooling;
mod history;
mod lbfgs;
mod objective;
mod reheating;
mod schedule;
pub mod softmin;

use std::sync::Arc;

pub use ascent::Ascent;
pub use cooling::{Annealer, CAREFUL_BELOW, Rough};
#[cfg(feature = "highs")]
pub use history::MEMORY;
#[cfg(feature = "highs")]
pub use objective::Patience;
pub use objective::{Gradient, Objective, Round};
pub use reheating::confirmed;
pub use schedule::HOT;

/// A point, and a true lower bound on the least term there.
#[derive(Clone, Debug)]
pub struct Solution {
    pub value: f64,
    pub variables: Arc<Vec<f64>>,
    /// About how far the optimum is above it, if the solver can tell.
    pub error: Option<f64>,
}

impl Solution {
    /// What any solution improves on.
    pub fn none() -> Self {
        Self { value: f64::MIN, variables: Arc::default(), error: None }
    }

    pub fn is_none(&self) -> bool {
        self.value == f64::MIN
    }
}

#[cfg(test)]
mod tests {
    use super::softmin::SoftMin;
    use super::*;
    use crate::{Error, Result, Stop};

    /// The terms 1 + x, 2 + y and 6 − x − y. Their mean is 3, so their minimum is at most that.
    #[derive(Default)]
    struct Planes {
        weights: [f32; 3],
        falling: [f32; 2],
    }

    impl Objective for Planes {
        fn variables(&self) -> usize {
            2
        }
        fn terms(&self) -> usize {
            3
        }
        fn held_variables(&self) -> usize {
            0
        }
        fn value(&mut self, point: &[f64], temperature: f64, _: bool) -> Result<SoftMin> {
            let terms = [1.0 + point[0], 2.0 + point[1], 6.0 - point[0] - point[1]];
            softmin::soften(&terms, temperature, &mut self.weights, &mut Vec::new())
        }
        fn differentiate(&mut self, _: &[f64], _: bool) {
            self.falling = [self.weights[2]; 2];
        }
        fn gradient(&self) -> Gradient<'_> {
            Gradient { plus: &self.weights[..2], minus: &self.falling }
        }
        fn curvatures(&self, _: SoftMin, _: Round) -> impl Fn(usize) -> f64 + Sync {
            |_| 1.0
        }
        fn rounding_allowance(&self, _: &[f64]) -> f64 {
            1e-14
        }
    }

    fn ascent() -> Ascent<Planes> {
        Ascent::new(Planes::default(), &Stop::default())
    }

    #[test]
    fn it_finds_the_peak_of_three_planes_from_below() {
        let solution = Annealer::new(Vec::new(), HOT, 1e-6).solve(&mut ascent()).unwrap();
        assert!((3.0 - 1e-6..=3.0).contains(&solution.value), "{solution:?}");
        assert!((solution.variables[0] - 2.0).abs() < 1e-5, "{solution:?}");
    }

    #[test]
    fn it_finds_a_peak_that_is_thousands_of_temperatures_away() {
        let solution = Annealer::new(vec![-300.0, 1.0], HOT, 1e-6).solve(&mut ascent()).unwrap();
        assert!((3.0 - 1e-6..=3.0).contains(&solution.value), "{solution:?}");
    }

    #[test]
    fn a_round_that_is_stopped_changes_nothing() {
        let mut annealer = Annealer::new(vec![0.5, 0.5], HOT, 1e-6);
        let calm = annealer.clone().solve(&mut ascent()).unwrap();
        let mut short = ascent();
        short.most_evaluations = 3;
        assert!(matches!(annealer.round(&mut short), Err(Error::Stopped)));
        assert_eq!(annealer.solve(&mut ascent()).unwrap().variables, calm.variables);
    }
}
