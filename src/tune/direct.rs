//! The paper's loop: propose coins, solve the LP for each proposal, and keep the best.

use serde::{Deserialize, Serialize};

use super::nelder_mead::Simplexes;
use super::scorer::{Scored, Scorer};
use super::space::Space;
use super::swarm::Swarm;
use super::{Allowance, Spent};
use crate::Result;
use crate::bound::Evaluator;

/// What chooses the next coins to try, from the scores so far.
#[derive(Clone, Serialize, Deserialize)]
pub enum Proposer {
    NelderMead(Simplexes),
    Swarm(Box<Swarm>),
}

/// The loop, between two rounds.
#[derive(Clone, Serialize, Deserialize)]
pub struct DirectSearch {
    pub proposer: Proposer,
    pub best: Option<Scored>,
    /// Whether the starting coins have been scored.
    pub started: bool,
}

impl DirectSearch {
    pub fn new(proposer: Proposer) -> Self {
        Self { proposer, best: None, started: false }
    }

    /// One turn of the loop. The search calls it until the proposer is done.
    pub fn round(&mut self, space: &Space, lp: Evaluator, allowance: Allowance) -> Result<Spent> {
        // The scorer solves one LP for each point that it is given, and remembers the best.
        let scorer = Scorer::new(space, lp, self.best.as_ref(), allowance);

        // Propose. It is done on a copy, so that a round that is stopped changes nothing.
        let mut proposer = self.proposer.clone();
        match &mut proposer {
            _ if !self.started => drop(scorer.score(&space.start())),
            Proposer::NelderMead(simplexes) => simplexes.round(&scorer)?,
            Proposer::Swarm(swarm) => swarm.round(&scorer, self.best.as_ref())?,
        }
        let tally = scorer.finish()?;

        // Keep the best.
        if let Some(challenger) = tally.best
            && self.best.as_ref().is_none_or(|best| challenger.beats(best))
        {
            self.best = Some(challenger);
        }
        self.proposer = proposer;
        self.started = true;
        Ok(tally.spent)
    }

    pub fn done(&self) -> bool {
        match &self.proposer {
            Proposer::NelderMead(simplexes) => simplexes.done(),
            Proposer::Swarm(swarm) => swarm.done(),
        }
    }
}
