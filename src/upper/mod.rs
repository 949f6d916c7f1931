//! Upper bounds on capacity, for any constraint.
//!
//! A *test coin* guesses the symbol of one cell of a box from the cells before it. No measure on
//! legal arrays has more entropy than the coin's mean surprise, or than a mean over several such
//! tests. Adding differences of potentials, and averaging over the constraint's symmetries, leaves
//! that mean as it is. So the greatest value of the sum, over the box's legal patterns, bounds the
//! capacity. That is convex in the potentials and the coins' logits, and the annealer minimizes it.
//! `docs/upper.md` has the proof.
//!
//! | File | Job |
//! | --- | --- |
//! | `frame`, `cost` | The box and its tested cells, and what they cost |
//! | `group` | The symmetries of a constraint on a box, and the orders of its cells |
//! | `variables`, `potentials`, `coins` | Which potential and which logits each pattern has |
//! | `tosses`, `series` | From logits to surprises, and back |
//! | `tables`, `sums`, `objective` | The terms, one for each orbit of patterns, and their gradient |
//! | `information`, `shares` | What each tested cell learns from the box's ends, and how much it counts |
//! | `inherit` | Starting a longer box from a shorter one's solution |
//! | `first`, `boxes` | The first boxes, and the moves that the strategies take from them |

mod boxes;
pub mod coins;
mod cost;
pub mod first;
pub mod frame;
pub mod group;
pub mod information;
pub mod inherit;
mod objective;
pub mod potentials;
mod series;
pub mod shares;
mod sums;
mod tables;
mod tosses;
pub mod variables;

pub use boxes::{BoxSettings, Boxes, Move};
pub use frame::{Frame, GivenFrame, Run};
pub use objective::Surprise;
pub use tables::Prepared;

use crate::anneal::Solution;
use crate::base::rounding::{STORED_PLACES, round_up};
use crate::bound::claim::UNIT;
use crate::constraint::Constraint;

/// An upper bound on a constraint's capacity or pressure, with the test coins and the potentials that give it.
#[derive(Clone, Debug)]
pub struct UpperBound {
    pub(crate) frame: Frame,
    /// The annealer maximizes, so its value is minus the bound.
    pub(crate) solution: Solution,
    pub(crate) patterns: u64,
    /// The work of one evaluation.
    pub(crate) work: f64,
    /// For each run. It is empty unless growth is to go on from it.
    pub(crate) information: Vec<information::Information>,
}

impl UpperBound {
    /// The bound in bits per cell. It is the figure that its certificate proves.
    pub fn value(&self) -> f64 {
        // The checker rounds up a dozen times at most, twice for each weight, and for each share of a test.
        let weights = self.constraint().merged_weights();
        let shares = 2 * self.frame.runs.iter().map(|run| run.shares.len()).sum::<usize>();
        let rounding = (16 + 2 * weights.most_at_once() + shares) as f64 * UNIT;
        round_up((rounding - self.solution.value).max(weights.floor()), STORED_PLACES)
    }

    /// The constraint whose capacity is bounded.
    pub fn constraint(&self) -> &Constraint {
        self.frame.scheme.constraint()
    }

    /// The step along each axis of its box, as in [`Encoder::scan`](crate::Encoder::scan).
    pub fn scan(&self) -> Vec<Vec<i32>> {
        self.frame.scheme.steps()
    }

    /// The sides of its box, the columns last.
    pub fn size(&self) -> Vec<i32> {
        self.frame.size.sides.coordinates(self.frame.dimension())
    }

    /// The number of legal patterns on that box.
    pub fn patterns(&self) -> u64 {
        self.patterns
    }

    /// The bound before it is rounded or kept from going below the floor.
    pub(crate) fn height(&self) -> f64 {
        -self.solution.value
    }
}
