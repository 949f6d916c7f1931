//! What tuning one shape builds, and no checkpoint holds.

use super::{Candidate, Given};
use crate::anneal::Ascent;
use crate::base::memory::MemoryLimit;
use crate::bound::RhoObjective;
use crate::encoder::{Encoder, Logits};
use crate::window::{Plan, Tables};
use crate::{Result, Stop};

/// A candidate with its tables.
pub struct Prepared {
    pub encoder: Encoder,
    pub plan: Plan,
    pub tables: Tables,
    /// The counted work of one evaluation.
    pub work: f64,
    pub memory: MemoryLimit,
}

impl Prepared {
    /// Builds the tables, if they fit.
    pub fn new(
        candidate: &Candidate,
        given: &Given,
        memory: MemoryLimit,
        stop: &Stop,
    ) -> Result<Self> {
        Self::of(candidate.encoder(given)?, candidate, memory, stop)
    }

    /// As [`Prepared::new`], where the candidate's encoder is at hand.
    pub fn of(
        encoder: Encoder,
        candidate: &Candidate,
        memory: MemoryLimit,
        stop: &Stop,
    ) -> Result<Self> {
        let plan =
            Plan::within(memory, &encoder.contexts, &candidate.shape.window, &candidate.group)?;
        let tables = Tables::new(&encoder.contexts, &plan, stop)?;
        Ok(Self { encoder, tables, work: plan.work(), plan, memory })
    }
}

/// The tables of a tuner, and the vectors that its rounds work in.
pub struct Workspace<'a> {
    pub prepared: &'a Prepared,
    pub(super) logits: &'a Logits,
    /// Made at its first use, since only the gradient search needs one.
    ascent: Option<Ascent<RhoObjective<'a>>>,
}

impl<'a> Workspace<'a> {
    pub fn new(prepared: &'a Prepared, logits: &'a Logits) -> Self {
        Self { prepared, logits, ascent: None }
    }

    pub(super) fn ascent(&mut self) -> &mut Ascent<RhoObjective<'a>> {
        let objective = || RhoObjective::joint(&self.prepared.tables, self.logits);
        self.ascent.get_or_insert_with(|| Ascent::new(objective(), &Stop::default()))
    }

    /// The coins among the gradient search's variables.
    pub(super) fn encoder_at(&self, variables: &[f64]) -> Encoder {
        self.logits.encoder(&variables[self.prepared.tables.potentials()..])
    }
}
