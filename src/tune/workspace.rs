//! What tuning one shape builds, and no checkpoint holds.

use std::sync::OnceLock;

use super::{Candidate, Task};
use crate::anneal::Ascent;
use crate::bound::RhoObjective;
use crate::encoder::{Encoder, Logits};
use crate::window::{Plan, Tables};
use crate::{Result, Stop};

/// A candidate with its tables.
pub struct Prepared {
    pub encoder: Encoder,
    pub logits: Logits,
    pub plan: Plan,
    pub tables: Tables,
    /// The work of one evaluation.
    pub work: f64,
    /// Why sweeps had to take over from HiGHS, once they have.
    pub highs_failure: OnceLock<String>,
}

impl Prepared {
    /// Builds the tables, if they fit.
    pub fn new(candidate: &Candidate, &Task { given, limits, .. }: &Task) -> Result<Self> {
        let encoder = candidate.encoder(given, limits)?;
        let Candidate { shape, group, .. } = candidate;
        let plan = Plan::within(limits, &encoder.contexts, &shape.window, group)?;
        let tables = Tables::new(&encoder.contexts, &plan, limits)?;
        let (logits, highs_failure) = (Logits::new(&encoder, group), OnceLock::new());
        Ok(Self { encoder, logits, tables, work: plan.work(), plan, highs_failure })
    }
}

/// The tables of a tuner, and the vectors that its rounds work in.
pub struct Workspace<'a> {
    pub prepared: &'a Prepared,
    /// Made at its first use, since only the gradient search needs one.
    ascent: Option<Ascent<RhoObjective<'a>>>,
}

impl<'a> Workspace<'a> {
    pub fn new(prepared: &'a Prepared) -> Self {
        Self { prepared, ascent: None }
    }

    pub(super) fn ascent(&mut self) -> &mut Ascent<RhoObjective<'a>> {
        let objective = || RhoObjective::joint(&self.prepared.tables, &self.prepared.logits);
        self.ascent.get_or_insert_with(|| Ascent::new(objective(), &Stop::default()))
    }

    /// The coins among the gradient search's variables.
    pub(super) fn encoder_at(&self, variables: &[f64]) -> Encoder {
        self.prepared.logits.encoder(&variables[self.prepared.tables.potentials()..])
    }
}
