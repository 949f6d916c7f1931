//! The paper's loop: propose coins, solve the LP for each proposal, and keep the best.

use super::nelder_mead::Simplexes;
use super::scorer::{Scored, Scorer};
use super::space::{Space, is_point};
use super::swarm::Swarm;
use super::{Allowance, Spent};
use crate::Result;
use crate::bound::Evaluator;

/// What chooses the next coins to try, from the scores so far.
#[derive(Clone)]
pub enum Proposer {
    NelderMead(Simplexes),
    Swarm(Swarm),
}

/// The loop, between two rounds.
#[derive(Clone)]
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
        let score = |point: &[f64]| scorer.score(point);

        // Propose. It is done on a copy, so that a round that is stopped changes nothing.
        let mut proposer = self.proposer.clone();
        match &mut proposer {
            // The first round scores the starting coins alone, for the scorer to remember.
            _ if !self.started => drop(score(&space.start())),
            Proposer::NelderMead(simplexes) => simplexes.round(&score)?,
            Proposer::Swarm(swarm) => {
                swarm.round(&score, self.best.as_ref().map(Scored::sample))?
            }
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

    /// Whether a search that was read from a file has points and potentials of the right sizes.
    pub fn fits(&self, dimensions: usize, potentials: usize) -> bool {
        let whole = |best: &Scored| {
            is_point(&best.point, dimensions) && best.solution.variables.len() == potentials
        };
        dimensions > 0
            && self.best.as_ref().is_none_or(whole)
            && match &self.proposer {
                Proposer::NelderMead(simplexes) => simplexes.fit(dimensions),
                Proposer::Swarm(swarm) => swarm.fits(dimensions),
            }
    }

    pub fn done(&self) -> bool {
        match &self.proposer {
            Proposer::NelderMead(simplexes) => simplexes.done(),
            Proposer::Swarm(swarm) => swarm.done(),
        }
    }
}
