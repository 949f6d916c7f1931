//! The LP as a function of the coins, for an optimizer of the user's own.

use rayon::prelude::*;

use super::{LowerBound, Lp, LpSettings, RhoObjective, Side};
use crate::anneal::{Annealer, Ascent, Gradient, HOT, Objective};
use crate::encoder::{Encoder, Logits};
use crate::window::Outline;
use crate::{Result, Stop};

/// Past this many patterns one solve keeps the threads busy, and several would multiply its memory.
const MOST_PATTERNS_SIDE_BY_SIDE: u64 = 500_000;
/// A gradient needs the soft minimum's weights, which settle far later than its value does.
const STRICTNESS: f64 = 0.01;

/// The linear program of some neighbors on one window, for any coins. Its tables are built once.
///
/// Each method takes the coins `p` as [`Encoder::with_coins`] does.
///
/// ```
/// # fn main() -> bitstuff::Result<()> {
/// let text = "constraint.name = 'kings'
///             encoder.neighbors = '.###/##o.'
///             window = { r = 4, s = 5, t = 1 }";
/// let lp = text.parse::<bitstuff::Config>()?.coin_lp()?;
/// let bound = lp.lower(&[0.258132, 0.312231], &bitstuff::Stop::default())?;
/// assert!((bound.value() - 0.42430953).abs() < 2e-7);
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct CoinLp {
    lp: Lp,
}

impl CoinLp {
    /// The LP of an encoder's scheme and neighbors. Its coins play no part.
    pub fn new(template: &Encoder, window: &Outline, settings: &LpSettings) -> Result<Self> {
        Lp::with_symmetry(template, window, settings, false).map(|lp| Self { lp })
    }

    /// The encoder that it was made from, whose `with_coins` gives any other.
    pub fn template(&self) -> &Encoder {
        &self.lp.encoder
    }

    /// The window.
    pub fn outline(&self) -> &Outline {
        &self.lp.tables.layout.window
    }

    /// The legal patterns of the window's boundary.
    pub fn patterns(&self) -> u64 {
        self.lp.patterns()
    }

    /// As [`Lp::highs_failure`].
    pub fn highs_failure(&self) -> Option<&str> {
        self.lp.highs_failure()
    }

    /// Solves for `lp_min`.
    pub fn lower(&self, p: &[f64], stop: &Stop) -> Result<LowerBound> {
        self.lp.lower_of(&self.template().with_coins(p)?, stop)
    }

    /// Solves for `lp_max`.
    pub fn upper(&self, p: &[f64], stop: &Stop) -> Result<f64> {
        self.lp.upper_of(&self.template().with_coins(p)?, stop)
    }

    /// The [claim](LowerBound::claim) of `lower` for each set of coins, solved in parallel.
    pub fn lp_min_of_each(&self, batch: &[Vec<f64>], stop: &Stop) -> Result<Vec<f64>> {
        let score = |p: &Vec<f64>| Ok(self.lower(p, stop)?.claim());
        match self.patterns() <= MOST_PATTERNS_SIDE_BY_SIDE {
            true => batch.par_iter().with_max_len(1).map(score).collect(),
            false => batch.iter().map(score).collect(),
        }
    }

    /// The slope of `lp_min` in each entry of `p`. It is an estimate, from the last soft minimum of
    /// a sweep solve. At a corner of `lp_min` it lies between the slopes on either side.
    pub fn gradient(&self, p: &[f64], stop: &Stop) -> Result<Vec<f64>> {
        let logits = Logits::new(&self.template().with_coins(p)?, &[]);
        let values = logits.start();
        // These differ from the given coins only near 0, where the true slope has no bound.
        let encoder = logits.encoder(&values);
        let in_logits = self.gradient_in_logits(&encoder, &logits, &values, stop)?;

        let (contexts, alphabet) = (&encoder.contexts, encoder.contexts.alphabet());
        let mut slopes = vec![0.0; p.len()];
        for free in 0..contexts.free_count() {
            let in_weights = contexts.slots(free).zip(encoder.probabilities_in(free));
            let in_weights = in_weights
                .map(|(slot, weight)| in_logits[logits.of_slot()[slot] as usize] / weight);
            let allowed = contexts.allowed(free).iter().map(|&symbol| usize::from(symbol));
            if alphabet == 2 {
                slopes[free] = in_weights.zip([-1.0, 1.0]).map(|(slope, sign)| sign * slope).sum();
                continue;
            }
            let own = |symbol| free * alphabet + symbol;
            let total: f64 = allowed.clone().map(|symbol| p[own(symbol)]).sum();
            for (symbol, slope) in allowed.zip(in_weights) {
                slopes[own(symbol)] = slope / total;
            }
        }
        Ok(slopes)
    }

    /// At a peak the potentials' own slopes are 0, so they can be held while the coins move.
    fn gradient_in_logits(
        &self,
        encoder: &Encoder,
        logits: &Logits,
        values: &[f64],
        stop: &Stop,
    ) -> Result<Vec<f64>> {
        let tables = &self.lp.tables;
        let mut annealer = Annealer::new(Vec::new(), HOT, self.lp.tolerance);
        annealer.strictness = STRICTNESS;
        let mut ascent = Ascent::new(RhoObjective::fixed(tables, encoder, Side::Min), stop);
        while !annealer.done {
            annealer.round(&mut ascent)?;
        }
        drop(ascent);

        let point = [&annealer.variables[..], values].concat();
        let mut joint = RhoObjective::joint(tables, logits);
        let soft = joint.value(&point, annealer.last_temperature(), true)?;
        joint.differentiate(&point, true);
        let Gradient { plus, minus } = joint.gradient();
        let sides = plus.iter().zip(minus).skip(tables.potentials());
        Ok(sides.map(|(plus, minus)| f64::from(plus - minus) / soft.total).collect())
    }
}
