//! The job of bounding the eigenvalues of one comparison's sections, one in each round.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::rounds::{Activity, Allowance, Context, Errand, Found, Round, Rounds};
use crate::encoder::Scheme;
use crate::search::cost;
use crate::transfer::{Compared, Family};
use crate::{Error, Result};

#[derive(Clone, Serialize, Deserialize)]
pub struct Bounding {
    pub errand: Errand<Family>,
    /// With the evidence so far.
    pub compared: Compared,
}

impl Rounds for Bounding {
    type Tables = Arc<Scheme>;
    type Workspace<'t> = &'t Scheme;
    type Outcome = Self;

    fn build(&self, context: Context) -> Result<Arc<Scheme>> {
        self.compared.comparison.scheme(&context.problem.given.constraint)
    }

    fn workspace<'t>(&self, scheme: &'t Arc<Scheme>) -> (&'t Scheme, Activity) {
        (scheme, Activity::Bounding(self.compared.comparison.clone()))
    }

    fn is_over(&self) -> bool {
        self.compared.is_complete()
    }

    fn round(
        &mut self,
        scheme: &mut &Scheme,
        context: Context,
        allowance: &Allowance,
    ) -> Result<Round> {
        let Compared { comparison, evidence, tolerance, .. } = &mut self.compared;
        // Its size was predicted to be within the limit, and may prove a little more.
        let most_states = 2.0 * context.problem.most_patterns();
        let solved =
            comparison.solve(evidence.len(), scheme, *tolerance, most_states, context.limits)?;
        let evaluations = solved.products * cost::evaluations_per_sweep(solved.evidence.states);
        if evaluations > allowance.evaluations {
            return Err(Error::Stopped);
        }
        evidence.push(solved.evidence);
        self.errand.note(solved.work, None);
        let found = self.is_over().then(|| Found::Transfer(self.compared.clone()));
        Ok(Round {
            evaluations,
            work: solved.work,
            found: Vec::from_iter(found),
            ..Round::default()
        })
    }

    fn outcome(&self, _: &mut &Scheme, _: Context) -> Result<Self> {
        Ok(self.clone())
    }
}
