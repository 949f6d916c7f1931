//! What a search tells the world, and what it may be offered.

use std::fmt;

use super::State;
use super::jobs::Activity;
use super::provers::Step;
use crate::Result;
use crate::base::{rounding, text};
use crate::encoder::Encoder;
use crate::tune::Bounded;
use crate::window::Outline;

/// Something that a search has done.
pub enum Event<'a> {
    /// It has begun on something that may take long.
    Began(&'a Activity),
    /// A round is whole, so the state is worth saving.
    Round,
    /// Growth has moved on.
    Stepped(&'a Step),
    /// Something that the user should know. It is among the findings too.
    Warning(&'a str),
    /// A candidate's LP failed, and it scored as the worst.
    Failed(&'a str),
}

/// An encoder from another island, and the bound that its file claims.
pub struct Migrant {
    pub encoder: Encoder,
    pub window: Outline,
    pub claimed: f64,
}

/// What a search reports to.
pub trait Observer {
    fn notice(&mut self, event: Event, state: &State) -> Result<()>;

    /// An encoder whose bound is above `floor`, for the search to go on from. `idle` says that
    /// the search has nothing in hand to lose.
    fn migrant(&mut self, _floor: f64, _idle: bool) -> Option<Migrant> {
        None
    }
}

impl Observer for () {
    fn notice(&mut self, _: Event, _: &State) -> Result<()> {
        Ok(())
    }
}

/// How far a search has come. Its `Display` is one line, with the bounds rounded outward.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The best encoder's lower bound so far.
    pub lp_min: Option<f64>,
    /// The best lower bound on the capacity so far, by any method.
    pub lower_bound: Option<f64>,
    /// The best upper bound on the capacity so far.
    pub upper_bound: Option<f64>,
    /// LP solves and sweeps, over all resumes.
    pub evaluations: u64,
}

impl Progress {
    pub(crate) fn of(state: &State) -> Self {
        Self {
            lp_min: state.encoders.best.as_ref().map(Bounded::claim),
            lower_bound: state.lower_bound(),
            upper_bound: state.upper_bound(),
            evaluations: state.evaluations,
        }
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let bounds = rounding::bounds(self.lp_min, self.lower_bound, self.upper_bound);
        let evaluations = text::counted(self.evaluations, "evaluation");
        write!(out, "{} after {evaluations}", bounds.as_deref().unwrap_or("no bound"))
    }
}

/// The observer that hands the progress to a function.
pub struct Watcher<F>(pub F);

impl<F: FnMut(Progress)> Observer for Watcher<F> {
    fn notice(&mut self, event: Event, state: &State) -> Result<()> {
        let Self(watch) = self;
        if matches!(event, Event::Round) {
            watch(Progress::of(state));
        }
        Ok(())
    }
}
