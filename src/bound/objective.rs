//! The soft minimum of ρ as a function of the potentials and, in a search, the coins' logits.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use super::rho::{self, Side, Sweeper};
use crate::Result;
use crate::anneal::softmin::{self, SoftMin};
use crate::anneal::{Gradient, Objective, Round};
use crate::encoder::{Contexts, Encoder, Logits};
use crate::window::{Slot, Tables};

/// Free contexts in one parallel task.
const CONTEXTS_PER_TASK: usize = 256;

// Curvatures are estimated from weights. These constants were fitted on a dozen small LPs.
/// How much more the weight that arrives at a potential counts than the weight that leaves it.
const ARRIVING: f32 = 1.6;
/// Weight that is spread evenly over a front, and over the logits, so that no scale is infinite.
const SPREAD_OVER_FRONT: f64 = 0.1;
const SPREAD_OVER_LOGITS: f64 = 0.08;
/// A logit's curvature through the entropy fades with T, and that through the potentials does not.
const THROUGH_ENTROPY: f64 = 5.0;
const THROUGH_POTENTIALS: f64 = 0.06;

/// What one slot gives its logit.
#[derive(Clone, Copy, Default)]
struct Contribution {
    gradient: f64,
    weight: f64,
}

/// The function that the sweep solver climbs. Its variables are the potentials, then any logits.
pub struct RhoObjective<'a> {
    sweeper: Sweeper<'a>,
    logits: Option<&'a Logits>,
    /// For each logit, the weight of its contexts times its symbol's variance.
    coin_weights: Vec<f64>,
    slots: Vec<Slot>,
    by_slot: Vec<Contribution>,
    coin_gradient: Vec<f64>,
    sums: Vec<[f64; 2]>,
}

impl<'a> RhoObjective<'a> {
    /// The objective of one side of a fixed encoder's LP.
    pub fn fixed(tables: &'a Tables, encoder: &Encoder, side: Side) -> Self {
        Self::new(tables, None, rho::slots(encoder, side))
    }

    /// The objective of a search over the coins too.
    pub fn joint(tables: &'a Tables, logits: &'a Logits) -> Self {
        Self::new(tables, Some(logits), vec![Slot::default(); tables.contexts.slot_count()])
    }

    fn new(tables: &'a Tables, logits: Option<&'a Logits>, slots: Vec<Slot>) -> Self {
        let count = logits.map_or(0, Logits::count);
        Self {
            sweeper: Sweeper::new(tables, count),
            logits,
            coin_weights: vec![0.0; count],
            by_slot: vec![Contribution::default(); if count > 0 { slots.len() } else { 0 }],
            coin_gradient: vec![0.0; count],
            slots,
            sums: Vec::new(),
        }
    }

    fn tables(&self) -> &'a Tables {
        self.sweeper.tables
    }

    /// Sets each context's probabilities and reward from the logits' values.
    fn set_coins(&mut self, logits: &Logits, values: &[f64]) {
        let slot_bits = self.tables().contexts.slot_bits();
        for_each_context(&self.sweeper.tables.contexts, &mut self.slots, |first, slots| {
            let logs = log_weights(logits, values, first..first + slots.len());
            let largest = logs.clone().fold(f64::MIN, f64::max);
            for (slot, log) in slots.iter_mut().zip(logs.clone()) {
                slot.probability = if log == largest { 1.0 } else { libm::exp(log - largest) };
            }
            let total: f64 = slots.iter().map(|slot| slot.probability).sum();
            slots.iter_mut().for_each(|slot| slot.probability /= total);
            let mean: f64 =
                slots.iter().zip(logs).map(|(s, log)| s.probability * (largest - log)).sum();
            slots[0].reward = (libm::log(total) + mean) * LOG2_E;
            if let Some(bits) = slot_bits.get(first..first + slots.len()) {
                slots[0].reward +=
                    slots.iter().zip(bits).map(|(s, bits)| s.probability * bits).sum::<f64>();
            }
        });
    }

    /// Turns the forward sweep's tallies into the gradient in the logits, by the softmax's rule.
    fn differentiate_coins(&mut self, logits: &Logits, values: &[f64]) {
        let (slots, slot_bits, sweeper) =
            (&self.slots, self.tables().contexts.slot_bits(), &self.sweeper);
        for_each_context(&self.sweeper.tables.contexts, &mut self.by_slot, |first, out| {
            let tally = |at: usize| sweeper.tally(first + at);
            let weight = tally(0);
            let logs = log_weights(logits, values, first..first + out.len());
            let mut mean = 0.0;
            for ((at, entry), log) in out.iter_mut().enumerate().zip(logs) {
                let through_potentials = if at == 0 { 0.0 } else { tally(at) };
                entry.gradient = through_potentials - weight * log * LOG2_E;
                entry.gradient += slot_bits.get(first + at).map_or(0.0, |bits| weight * bits);
                mean += slots[first + at].probability * entry.gradient;
            }
            for (entry, Slot { probability, .. }) in out.iter_mut().zip(&slots[first..]) {
                entry.gradient = probability * (entry.gradient - mean);
                entry.weight = probability * (1.0 - probability) * weight;
            }
        });
        self.coin_gradient.fill(0.0);
        self.coin_weights.fill(0.0);
        for (&logit, entry) in logits.of_slot().iter().zip(&self.by_slot) {
            self.coin_gradient[logit as usize] += entry.gradient;
            self.coin_weights[logit as usize] += entry.weight;
        }
        let first_logit = self.tables().potentials();
        let out = &mut self.sweeper.arriving[first_logit..];
        for ((out, &gradient), &value) in out.iter_mut().zip(&self.coin_gradient).zip(values) {
            let is_clamped = Logits::log_weight(value) != value;
            *out = if is_clamped { 0.0 } else { gradient as f32 };
        }
    }

    /// The vectors and the coins of the last evaluation.
    pub fn last_sweep(&self) -> (&Sweeper<'a>, &[Slot]) {
        (&self.sweeper, &self.slots)
    }

    /// The weight of each free context in the last gradient that covered the coins.
    pub fn context_weights(&self) -> Vec<f64> {
        let contexts = &self.tables().contexts;
        let weight = |free| self.sweeper.tally(contexts.slots(free).start);
        (0..contexts.free_count()).map(weight).collect()
    }
}

/// The terms are ρ's entries, and the held variables are the logits.
impl Objective for RhoObjective<'_> {
    fn variables(&self) -> usize {
        self.sweeper.arriving.len()
    }

    fn terms(&self) -> usize {
        self.tables().swept()
    }

    fn held_variables(&self) -> usize {
        self.logits.map_or(0, Logits::count)
    }

    fn value(&mut self, point: &[f64], temperature: f64, moves_all: bool) -> Result<SoftMin> {
        let (potentials, values) = point.split_at(self.tables().potentials());
        if let Some(logits) = self.logits {
            self.set_coins(logits, values);
        }
        self.sweeper.backward(&self.slots, potentials, moves_all);
        softmin::soften(&self.sweeper.rho, temperature, &mut self.sweeper.weights, &mut self.sums)
    }

    fn differentiate(&mut self, point: &[f64], moves_all: bool) {
        self.sweeper.forward(&self.slots, moves_all);
        if let Some(logits) = self.logits.filter(|_| moves_all) {
            self.differentiate_coins(logits, &point[self.tables().potentials()..]);
        }
    }

    fn gradient(&self) -> Gradient<'_> {
        Gradient { plus: &self.sweeper.arriving, minus: &self.sweeper.leaving }
    }

    fn curvatures(&self, here: SoftMin, round: Round) -> impl Fn(usize) -> f64 + Sync {
        let Sweeper { arriving, leaving, tables, .. } = &self.sweeper;
        let per_logit_weight = THROUGH_ENTROPY * round.temperature + THROUGH_POTENTIALS;
        move |variable| {
            let mut rest = variable;
            for front in &tables.fronts {
                if rest < front.potentials {
                    let weight = f64::from(ARRIVING * arriving[variable] + leaving[variable]);
                    return weight / here.total + SPREAD_OVER_FRONT / front.potentials as f64;
                }
                rest -= front.potentials;
            }
            if !round.moves_all {
                return f64::INFINITY;
            }
            let weight = self.coin_weights[rest] / here.total;
            (weight + SPREAD_OVER_LOGITS / self.coin_weights.len() as f64) * per_logit_weight
        }
    }

    fn rounding_allowance(&self, point: &[f64]) -> f64 {
        rho::rounding_allowance(self.tables(), point)
    }
}

fn log_weights(
    logits: &Logits,
    values: &[f64],
    slots: Range<usize>,
) -> impl Iterator<Item = f64> + Clone {
    logits.of_slot()[slots].iter().map(|&logit| Logits::log_weight(values[logit as usize]))
}

/// Visits each free context's first slot and its entries, in parallel.
fn for_each_context<T: Send>(
    contexts: &Contexts,
    entries: &mut [T],
    visit: impl Fn(usize, &mut [T]) + Sync,
) {
    fn split<T: Send>(
        contexts: &Contexts,
        range: Range<usize>,
        mut entries: &mut [T],
        visit: &(impl Fn(usize, &mut [T]) + Sync),
    ) {
        if range.len() <= CONTEXTS_PER_TASK {
            for slots in range.map(|free| contexts.slots(free)) {
                let own;
                (own, entries) = entries.split_at_mut(slots.len());
                visit(slots.start, own);
            }
            return;
        }
        let half = range.start + range.len() / 2;
        let (left, right) =
            entries.split_at_mut(contexts.slots(half).start - contexts.slots(range.start).start);
        rayon::join(
            || split(contexts, range.start..half, left, visit),
            || split(contexts, half..range.end, right, visit),
        );
    }
    split(contexts, 0..contexts.free_count(), entries, &visit);
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::Config;
    use crate::base::limits::Limits;
    use crate::window::Plan;

    #[test]
    fn gradients_match_finite_differences() {
        let cases = [
            ("kings", ".###/##o.", "r = 4, s = 5", ""),
            ("rll(2,inf)", "..###/..###/##o..", "strip = 9", ""),
            ("nib", "..#./.###/##o.", "strip = 3", ""),
            (
                "nib",
                "..#./.###/##o.",
                "r = 4, s = 4",
                "{ contexts = ['....01'], flipped = ['....10'] }",
            ),
            ("coloring(4)", ".##/#o.", "strip = 3", ""),
            (
                "kings",
                "###/#o.",
                "interior = [[0, 0], [0, 1], [1, -1]], shifts = [[0, 1], [1, -1], [1, -2]]",
                "",
            ),
            ("coloring(5)", ".#/#o", "r = 3, s = 3", "{ p = [0.1, 0.2, 0.3, 0.25, 0.15] }"),
        ];
        let named = cases.map(|(name, neighbors, window, coins)| {
            format!(
                "constraint.name = '{name}'\nwindow = {{ {window} }}\nencoder = {{ neighbors = '{neighbors}', coins = [{coins}] }}"
            )
        });
        // Some of its contexts allow only the class of three symbols.
        let in_classes = "constraint = { alphabet = 6, forbidden = ['[3-5][3-5]', '[45]/3'] }\n\
                          encoder = { neighbors = '.##/#o.', classes = ['012', '3', '45'] }\n\
                          window.strip = 3";
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        // Some forced contexts of these complete a weighted pattern.
        let weighted = ["11", "1/1", "00", "1[12]"].map(|forbidden| {
            let [a, b, c] = [(); 3].map(|()| generator.random_range(0.4..2.5));
            format!(
                "constraint = {{ alphabet = {}, forbidden = ['{forbidden}'], weights = {{ 0 = {a}, '.1/0.' = {b}, '1./10' = {c} }} }}\n\
                 encoder.neighbors = '###/#o.'\nwindow.strip = 3",
                forbidden.len().clamp(2, 3)
            )
        });
        for text in named.iter().chain(&weighted).map(String::as_str).chain([in_classes]) {
            let config: Config = text.parse().unwrap();
            let contexts = config.given.contexts.as_ref().unwrap();
            let encoder = crate::encoder::rules::apply(contexts, &config.given.rules)
                .map_err(crate::Error::from)
                .unwrap();
            let group = encoder.symmetries(&Limits::none()).unwrap();
            let plan = Plan::within(&Limits::none(), contexts, &config.outline().unwrap(), &group)
                .unwrap();
            let (tables, logits) = (
                Tables::new(contexts, &plan, &Limits::none()).unwrap(),
                Logits::new(&encoder, &group),
            );
            let mut objective = RhoObjective::joint(&tables, &logits);
            let (potentials, all) = (tables.potentials(), tables.potentials() + logits.count());
            let point: Vec<f64> = (0..all).map(|_| generator.random_range(-0.3..0.3)).collect();
            let total = objective.value(&point, 0.2, true).unwrap().total;
            objective.differentiate(&point, true);
            let sides = objective.sweeper.arriving.iter().zip(&objective.sweeper.leaving);
            let gradient: Vec<f64> =
                sides.map(|(plus, minus)| f64::from(plus - minus) / total).collect();
            for moved in [0..potentials, potentials..all] {
                // Uphill in each variable, by random amounts, so that no error can cancel.
                let mut direction = vec![0.0; all];
                moved.for_each(|at| {
                    direction[at] = gradient[at].signum() * generator.random::<f64>()
                });
                let mut value = |step: f64| {
                    let there: Vec<f64> =
                        point.iter().zip(&direction).map(|(x, d)| x + step * d).collect();
                    objective.value(&there, 0.2, false).unwrap().value
                };
                let measured = (value(2e-3) - value(-2e-3)) / 4e-3;
                let claimed: f64 = gradient.iter().zip(&direction).map(|(g, d)| g * d).sum();
                assert!(
                    (measured / claimed - 1.0).abs() < 2e-3,
                    "{text}: {claimed} for {measured}"
                );
            }
        }
    }
}
