//! The gradient search: the annealer moves the potentials and the coins' logits together.
//!
//! The bound is the greatest, over potentials, of the least ρ. To maximize it over the coins too
//! is one problem of the same kind, with more variables.

use rand::Rng;

use super::{Allowance, Diagnosis, Spent, Task, Workspace, forecast, influence};
use crate::Result;
use crate::anneal::{Annealer, HOT, Objective};
use crate::base::limits::Limits;

/// The temperature at which a search starts from another shape's potentials. A warmer start
/// gains in searches of a few seconds, but can take more sweeps on a million patterns.
const WARM: f64 = 0.003;
/// A temperature draws the coins off, at a cost in T² that a rough search does not make up. So one
/// that is to tell small gains starts colder.
const WARMTH_PER_ROOT_TOLERANCE: f64 = 4.0;
/// A fresh start gives each symbol a hundredth of the likeliest one's weight, at least. Nearer to 0
/// the bound is so flat in the logits that the search would take it for converged.
const LEAST_FRESH_LOGIT: f64 = -4.6;
/// How far an island other than the first moves each logit of a fresh start.
const SHAKE: f64 = 0.5;
/// Contexts are weighed at this many times the last temperature, so that rare ones count too.
const WEIGHING_WARMTH: f64 = 10.0;

/// Where a tuner's starting coins come from.
pub enum Origin {
    /// Nothing has searched them.
    Fresh,
    /// An earlier search found them, and perhaps left potentials that suit this shape.
    Tuned { potentials: Option<Vec<f64>> },
}

pub fn start(task: &Task, workspace: &Workspace, origin: Origin, tolerance: f64) -> Annealer {
    let mut logits = workspace.prepared.logits.start();
    if matches!(origin, Origin::Fresh) {
        let mut generator = task.generator(0);
        let mut shake =
            || if task.island > 0 { generator.random_range(-SHAKE..SHAKE) } else { 0.0 };
        logits.iter_mut().for_each(|logit| *logit = logit.max(LEAST_FRESH_LOGIT) + shake());
    }
    let with_logits = |mut potentials: Vec<f64>| {
        potentials.reserve_exact(logits.len());
        potentials.extend(logits);
        potentials
    };
    match origin {
        Origin::Tuned { potentials: Some(near) } => {
            let temperature = WARM.min(WARMTH_PER_ROOT_TOLERANCE * tolerance.sqrt());
            Annealer::near(with_logits(near), temperature, tolerance)
        }
        _ => {
            let zeros = vec![0.0; workspace.prepared.tables.potentials()];
            Annealer::new(with_logits(zeros), HOT, tolerance)
        }
    }
}

pub fn round(
    annealer: &mut Annealer,
    workspace: &mut Workspace,
    allowance: Allowance,
) -> Result<Spent> {
    let ascent = workspace.ascent();
    ascent.allow(allowance.evaluations, allowance.stop);
    annealer.round(ascent)?;
    Ok(Spent { evaluations: ascent.evaluations, failures: Vec::new() })
}

/// How often the best encoder of a finished search meets each free context.
pub fn context_weights(annealer: &Annealer, workspace: &mut Workspace) -> Result<Vec<f64>> {
    let objective = &mut workspace.ascent().objective;
    objective.value(&annealer.best.variables, WEIGHING_WARMTH * annealer.temperature, true)?;
    objective.differentiate(&annealer.best.variables, true);
    Ok(objective.context_weights())
}

/// Why the bound of a finished search on a strip is no higher. `None` unless the search was rough.
pub fn diagnosis(
    annealer: &Annealer,
    workspace: &mut Workspace,
    limits: &Limits,
) -> Result<Option<Diagnosis>> {
    let Some(rough) = annealer.rough else { return Ok(None) };
    let (encoder, plan) = (workspace.encoder_at(&annealer.variables), &workspace.prepared.plan);
    let objective = workspace.ascent().finished();
    let total = objective.value(&annealer.variables, annealer.last_temperature(), true)?.total;
    objective.differentiate(&annealer.variables, true);
    let weights: Vec<f64> = objective.context_weights().iter().map(|sum| sum / total).collect();
    let mut influences = influence::of_neighbors(&encoder, &weights, &plan.group, limits)?;
    influences.extend(forecast::gains(objective, plan, total, limits)?);
    Ok(Some(Diagnosis { window_loss: rough.fall(), influences }))
}
