//! Moving each variable to where the weights that pull it up and down would balance.
//!
//! Weights are exponential in the variables. So where a few terms hold nearly all of them, L-BFGS
//! sees a curvature that is true for only a temperature, and crawls. A step by the logarithm of the
//! two pulls' ratio, as in Sinkhorn's matrix scaling, covers any distance at once. It is poor near
//! the peak, so it only brings a start within reach of the climb.

use rayon::prelude::*;

use super::softmin::SoftMin;
use super::{Ascent, Gradient, Objective, Round};
use crate::Result;
use crate::base::simd::CHUNK;

/// The part of the logarithm that a step takes. Each term has several variables, which all move.
const DAMPING: f64 = 0.3;

/// The most steps that fill holes, and the depth in temperatures of one that is left to the climb.
const MOST_FILLS: usize = 4;
const SHALLOW: f64 = 0.5;
/// Filling ends after a step that makes up less than this part of the depth.
const SLOW: f64 = 0.3;
/// A pull counts if it is above this many times the mean pull outside the holes...
const ABOVE_THE_REST: f64 = 10.0;
/// ...and this many times the opposite one.
const LOPSIDED: f32 = 2.0;
/// Beside a hole deeper than this, the other weights are lost in rounding.
const DEEPEST: f64 = 30.0;

/// The steps that settle a start, and the part of each that the next one repeats.
const SETTLING_STEPS: usize = 9;
const MOMENTUM: f64 = 0.6;
/// The steps over which momentum would rise from 0 to 1.
const RUN_UP: f64 = 3.0;
/// In settling, a pull counts if it is above this part of the mean pull.
const FAINT: f64 = 0.01;

/// Raises the few terms that keep the soft minimum below what was `expected`. `here` is the last
/// value taken, and so is the result.
pub fn fill_holes(
    ascent: &mut Ascent<impl Objective>,
    mut here: SoftMin,
    expected: f64,
    round: Round,
) -> Result<SoftMin> {
    let depth_at = |at: SoftMin| (expected - at.value) / round.temperature;
    for _ in 0..MOST_FILLS {
        let depth = depth_at(here);
        if depth < SHALLOW {
            break;
        }
        let outside_holes = here.total * libm::exp(-depth.min(DEEPEST));
        ascent.objective.differentiate(&ascent.point, false);
        balance(ascent, round, ABOVE_THE_REST * outside_holes, LOPSIDED);
        here = ascent.value(round.temperature, round.moves_all)?;
        if depth - depth_at(here) < SLOW * depth {
            break;
        }
    }
    Ok(here)
}

/// Brings a start that suits another temperature near to this one's peak. `here` is the last value
/// taken, and so is the result.
pub fn settle(
    ascent: &mut Ascent<impl Objective>,
    mut here: SoftMin,
    round: Round,
) -> Result<SoftMin> {
    let mut earlier = ascent.point.clone();
    for step in 0..SETTLING_STEPS {
        let momentum = MOMENTUM.min(step as f64 / RUN_UP);
        ascent.objective.differentiate(&ascent.point, false);
        let points = ascent.point.par_iter_mut().zip(&mut earlier).with_min_len(CHUNK);
        points.for_each(|(now, earlier)| {
            *now += momentum * (*now - std::mem::replace(earlier, *now));
        });
        balance(ascent, round, FAINT * here.total, 1.0);
        here = ascent.value(round.temperature, round.moves_all)?;
    }
    Ok(here)
}

/// One step, from the last gradient. Both pulls get an even share of the `background` weight, so
/// that faint ones move nothing.
fn balance(ascent: &mut Ascent<impl Objective>, round: Round, background: f64, lopsided: f32) {
    let Gradient { plus, minus } = ascent.objective.gradient();
    let share = (background / plus.len() as f64) as f32;
    let pulls = plus.par_iter().zip(minus);
    ascent.point.par_iter_mut().zip(pulls).with_min_len(CHUNK).for_each(
        |(variable, (plus, minus))| {
            let (up, down) = (plus + share, minus + share);
            // Held variables have no pull downward, and stay.
            if *minus > 0.0 && (up > lopsided * down || down > lopsided * up) {
                *variable += DAMPING * round.temperature * f64::from(libm::logf(up / down));
            }
        },
    );
}
