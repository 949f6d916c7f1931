//! The terms of an upper bound, as the annealer takes them.
//!
//! The annealer raises a minimum, so a term is minus the bound's sum at one orbit of patterns. Each
//! is a sum of *entries*, which lie in one vector in this order:
//!
//! | Entries | Value |
//! | --- | --- |
//! | One | 0, for a potential that its symmetry cancels |
//! | One for each potential | The potential |
//! | One for each potential | Minus the potential |
//! | One for each leaf of each run's coins | Minus its part of the surprises, and of the [bits](Variables::bits) |

use std::f64::consts::LN_2;

use rayon::prelude::*;

use super::tables::{Prepared, first_leaves};
use super::variables::Variables;
use crate::Result;
use crate::anneal::softmin::{self, SoftMin};
use crate::anneal::{Gradient, Objective, Round};
use crate::base::pages::zeros;
use crate::base::simd::CHUNK;
use crate::bound::rho::{MOST_POTENTIAL, largest};
use crate::constraint::MAX_SYMBOLS;

/// Weight that is spread evenly over the variables, so that no scale is infinite.
const SPREAD: f64 = 0.1;

/// The function that the annealer climbs.
pub struct Surprise<'a> {
    prepared: &'a Prepared,
    entries: Vec<f64>,
    /// One for each logit.
    probabilities: Vec<f32>,
    terms: Vec<f64>,
    weights: Vec<f32>,
    chunk_sums: Vec<[f64; 2]>,
    /// The weight that pulls each variable up, and that which pulls it down.
    pulls: [Vec<f32>; 2],
}

impl<'a> Surprise<'a> {
    pub fn new(prepared: &'a Prepared) -> Self {
        let Prepared { variables, sums, .. } = prepared;
        Self {
            prepared,
            entries: zeros(first_leaves(variables)[variables.coins.len()]),
            probabilities: zeros(variables.count() - variables.potentials),
            terms: zeros(sums.rows()),
            weights: zeros(sums.rows()),
            chunk_sums: Vec::new(),
            pulls: [(); 2].map(|()| zeros(variables.count())),
        }
    }

    /// The weight of each leaf of one run's coins, where the last value was taken.
    pub fn leaf_weights(&self, run: usize) -> Vec<f32> {
        let Prepared { variables, sums, .. } = self.prepared;
        let mut weights = zeros(variables.coins[run].leaves.size());
        sums.of_entries(&self.weights, first_leaves(variables)[run], &mut weights);
        weights
    }

    fn set_entries(&mut self, point: &[f64]) {
        let Prepared { variables, bits, .. } = self.prepared;
        let (plain, rest) = self.entries[1..].split_at_mut(variables.potentials);
        let (negated, mut leaves) = rest.split_at_mut(variables.potentials);
        let both = plain.par_iter_mut().zip(negated).zip(point).with_min_len(4 * CHUNK);
        both.for_each(|((plain, negated), &value)| (*plain, *negated) = (value, -value));

        let mut probabilities = &mut self.probabilities[..];
        for coins in &variables.coins {
            let (sums, kept);
            (sums, leaves) = leaves.split_at_mut(coins.leaves.size());
            (kept, probabilities) = probabilities.split_at_mut(coins.variables().len());
            coins.pull(point, &coins.factors, sums, kept);
        }
        let first = self.entries[1 + 2 * variables.potentials..].par_iter_mut().zip(bits);
        first.with_min_len(4 * CHUNK).for_each(|(entry, bits)| *entry -= bits);
    }
}

impl Objective for Surprise<'_> {
    /// The hot stages' mean is far from the optimum, so its fall is no guide.
    const ROUGH_ERROR: f64 = 0.0;

    fn variables(&self) -> usize {
        self.prepared.variables.count()
    }

    fn terms(&self) -> usize {
        self.terms.len()
    }

    fn held_variables(&self) -> usize {
        0
    }

    fn value(&mut self, point: &[f64], temperature: f64, _: bool) -> Result<SoftMin> {
        self.set_entries(point);
        self.prepared.sums.of_rows(&self.entries, &mut self.terms);
        softmin::soften(&self.terms, temperature, &mut self.weights, &mut self.chunk_sums)
    }

    fn differentiate(&mut self, _: &[f64], _: bool) {
        let Prepared { variables, sums, .. } = self.prepared;
        let (potentials, weights) = (variables.potentials, &self.weights);
        for (pulls, first) in self.pulls.iter_mut().zip([1, 1 + potentials]) {
            sums.of_entries(weights, first, &mut pulls[..potentials]);
        }
        for (coins, first) in variables.coins.iter().zip(first_leaves(variables)) {
            let weigh = |leaf, out: &mut [f32]| sums.of_some_entries(weights, first + leaf, out);
            let probabilities = &self.probabilities[coins.variables().start - potentials..];
            let pulls = self.pulls.each_mut().map(|all| &mut all[coins.variables()]);
            coins.push(weigh, probabilities, pulls);
        }
    }

    fn gradient(&self) -> Gradient<'_> {
        Gradient { plus: &self.pulls[0], minus: &self.pulls[1] }
    }

    fn curvatures(&self, here: SoftMin, round: Round) -> impl Fn(usize) -> f64 + Sync {
        let Gradient { plus, minus } = self.gradient();
        let variables = &self.prepared.variables;
        // For each kind of variable: its end, its curvature for each unit of weight, and its spread weight.
        let mut kinds = vec![(variables.potentials, 1.0, SPREAD / variables.potentials as f64)];
        for coins in &variables.coins {
            for (test, (factor, unit)) in coins.factors.iter().zip(&coins.units).enumerate() {
                let (own, slope) = (coins.variables_of(test), factor / unit);
                // A logit has a curvature of its own, beside that through the terms.
                let curvature = slope + LN_2 * round.temperature / unit;
                let spread = slope * SPREAD / own.len() as f64;
                kinds.push((
                    own.end,
                    if coins.is_binary { 0.5 * curvature } else { curvature },
                    spread,
                ));
            }
        }
        move |variable| {
            let (_, curvature, spread) = kinds[kinds.partition_point(|kind| kind.0 <= variable)];
            curvature * (f64::from(plus[variable] + minus[variable]) / here.total + spread)
        }
    }

    fn rounding_allowance(&self, point: &[f64]) -> f64 {
        /// Units in the last place by which one part can err, with room to spare.
        const ERROR_PER_PART: f64 = 64.0 * f64::EPSILON;
        /// No class has more bits, and no context more symbols than 2 to this.
        const MOST_BITS: f64 = MAX_SYMBOLS.ilog2() as f64;
        let Variables { group, overlaps, coins, .. } = &self.prepared.variables;
        let largest = largest(point);
        if largest >= MOST_POTENTIAL {
            return f64::INFINITY;
        }
        let working = self.prepared.frame.scheme.working();
        let surprises = group.len() * coins.iter().map(|own| own.tests()).sum::<usize>();
        let parts = (2 * overlaps.len() + surprises + working.alphabet()) as f64;
        parts * ERROR_PER_PART * (largest + MOST_BITS + working.weights().error_scale())
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::Constraint;
    use crate::base::limits::Limits;
    use crate::constraint::classes::Classes;
    use crate::encoder::Scheme;
    use crate::grid::{Cuboid, Scan};
    use crate::upper::Frame;
    use crate::upper::frame::Run;

    #[test]
    fn the_gradient_agrees_with_finite_differences() {
        const TEMPERATURE: f64 = 0.3;
        const STEP: f64 = 5e-4;
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let weighted = "constraint = { forbidden = ['11'], weights = { 0 = 0.7, '1/0' = 1.9 } }";
        let cases: [(Constraint, &[usize]); 6] = [
            (weighted.parse::<crate::Config>().unwrap().constraint().clone(), &[2, 3]),
            (Constraint::named("hard-square").unwrap(), &[3, 3]),
            (Constraint::named("coloring(4)").unwrap(), &[2, 3]),
            (Constraint::new(2, &["10/.1"]).unwrap(), &[2, 3]),
            (Constraint::new(5, &["40", "4/[0-3]"]).unwrap(), &[2, 2]),
            (Constraint::named_in("hard-square", 3).unwrap(), &[2, 2, 2]),
        ];
        let all_shares: [&[u16]; 3] = [&[], &[1], &[5, 2]];
        for ((constraint, sides), shares) in
            cases.iter().flat_map(|own| all_shares.map(|s| (own, s)))
        {
            let scheme = Scheme::new(constraint, Scan::rows(), Classes::coarsest(constraint));
            let size = Cuboid::new(sides);
            let runs = vec![Run::plain(Frame::usual_cell(size, sides.len()))];
            let mut frame = Frame { scheme: scheme.unwrap(), size, runs };
            if !shares.is_empty() {
                frame = frame.in_all_orders(&Limits::none()).unwrap();
                frame.runs.iter_mut().for_each(|run| run.shares = shares.to_vec());
            }
            let prepared = Prepared::new(&frame, &Limits::none()).unwrap();
            let mut surprise = Surprise::new(&prepared);
            let point: Vec<f64> =
                (0..surprise.variables()).map(|_| generator.random_range(-0.3..0.3)).collect();
            let total = surprise.value(&point, TEMPERATURE, false).unwrap().total;
            surprise.differentiate(&point, false);
            let Gradient { plus, minus } = surprise.gradient();
            let slopes: Vec<f64> =
                plus.iter().zip(minus).map(|(up, down)| f64::from(up - down) / total).collect();
            assert!(slopes.iter().any(|slope| slope.abs() > 3e-3));
            for (variable, slope) in slopes.into_iter().enumerate() {
                let mut at = |step: f64| {
                    let mut moved = point.clone();
                    moved[variable] += step;
                    surprise.value(&moved, TEMPERATURE, false).unwrap().value
                };
                // A logit's unit may be only a few steps, so this is of the fourth order.
                let [near, far] = [STEP, 2.0 * STEP].map(|step| at(step) - at(-step));
                let difference = (8.0 * near - far) / (12.0 * STEP);
                assert!(
                    (difference - slope).abs() < 1e-4,
                    "{frame}, {variable}: {slope}, {difference}"
                );
            }
        }
    }
}
