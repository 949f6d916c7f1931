//! Making sure of a tolerance.
//!
//! A solve ends when the weighted mean of the terms is near their minimum. That mean is above the
//! optimum only at an exact peak. A direction in which the climb was too slow lowers both alike,
//! and no colder stage shows it. So the solve is warmed and cooled again, to a stricter standard
//! each time, until that gains next to nothing.

use super::{Annealer, Ascent, Objective, Solution};
use crate::Result;

/// The temperature to warm to, and the most times that this is done.
const WARM: f64 = 1e-3;
const MOST_TIMES: i32 = 4;
/// Each time, a round must gain this part as much to go on.
const STRICTER: f64 = 0.2;
/// What is left to gain is taken to be up to this many times the last gain.
const LEFT_PER_GAIN: f64 = 3.0;

/// The solution, improved until its estimated error is within the tolerance or that is given up.
pub fn confirmed(
    mut best: Solution,
    tolerance: f64,
    ascent: &mut Ascent<impl Objective>,
) -> Result<Solution> {
    for time in 1..=MOST_TIMES {
        let before = best.value;
        let start = Annealer::near(best.variables.to_vec(), WARM, tolerance);
        best = Annealer { best, strictness: libm::pow(STRICTER, time.into()), ..start }
            .solve(ascent)?;
        let left = LEFT_PER_GAIN * (best.value - before);
        best.error = best.error.map(|gap| gap + left);
        if best.error.is_some_and(|error| error <= tolerance) {
            break;
        }
    }
    Ok(best)
}
