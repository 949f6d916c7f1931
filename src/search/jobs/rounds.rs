//! What all jobs have in common, and the one function that runs their rounds.

use serde::{Deserialize, Serialize};

use crate::base::limits::Limits;
use crate::design::pruning::Rated;
use crate::search::Problem;
use crate::strategy::{Ticket, Verdict};
use crate::transfer::{Compared, Comparison};
use crate::tune::{Bounded, Method, Task};
use crate::upper::{Frame, UpperBound};
use crate::{Result, Stop};

/// The problem that a job belongs to, and the limits that it keeps to.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub problem: &'a Problem<'a>,
    pub limits: &'a Limits,
}

impl<'a> Context<'a> {
    pub fn task(self) -> Task<'a> {
        self.problem.task(self.limits)
    }
}

/// Work that goes a round at a time. Between rounds, the job itself is all that a checkpoint needs.
pub trait Rounds {
    /// What is built once, and read by every round.
    type Tables;
    /// The vectors that rounds work in.
    type Workspace<'t>;
    type Outcome;

    fn build(&self, context: Context) -> Result<Self::Tables>;

    fn workspace<'t>(&self, tables: &'t Self::Tables) -> (Self::Workspace<'t>, Activity);

    fn is_over(&self) -> bool;

    /// A round that is stopped, or would pass its allowance, makes no progress.
    fn round(
        &mut self,
        workspace: &mut Self::Workspace<'_>,
        context: Context,
        allowance: &Allowance,
    ) -> Result<Round>;

    fn outcome(
        &self,
        workspace: &mut Self::Workspace<'_>,
        context: Context,
    ) -> Result<Self::Outcome>;
}

/// Runs a job to its end. `listen` is told of its progress, and gives the allowance for each next
/// round, or `None` to set the job aside.
pub fn run<J: Rounds>(
    job: &mut J,
    context: Context,
    mut listen: impl FnMut(&J, Report) -> Result<Option<Allowance>>,
) -> Result<Option<J::Outcome>> {
    let tables = job.build(context)?;
    let (mut workspace, activity) = job.workspace(&tables);
    let mut report = Report::Began(activity);
    loop {
        let Some(allowance) = listen(job, report)? else { return Ok(None) };
        let limits = &context.limits.until(allowance.stop.clone());
        let context = Context { limits, ..context };
        if job.is_over() {
            return job.outcome(&mut workspace, context).map(Some);
        }
        report = Report::Round(job.round(&mut workspace, context, &allowance)?);
    }
}

/// What a round may spend.
#[derive(Clone)]
pub struct Allowance {
    pub evaluations: u64,
    pub stop: Stop,
    /// An encoder whose bound is no higher than this need not be reported.
    pub floor: f64,
}

pub enum Report {
    /// The tables are built.
    Began(Activity),
    Round(Round),
}

/// What a search is doing.
#[derive(Clone)]
pub enum Activity {
    /// Sizing the moves that it could make next.
    Choosing,
    /// Building a job's tables.
    Building,
    Tuning {
        method: Method,
        coins: usize,
        patterns: u64,
    },
    Solving {
        frame: Frame,
        patterns: u64,
    },
    Bounding(Comparison),
    Pruning {
        attempts: u64,
    },
    /// Solving for the best encoder's `lp_max`.
    Finishing,
}

/// What a round spent and found.
#[derive(Default)]
pub struct Round {
    /// What it takes from the budget of evaluations.
    pub evaluations: u64,
    pub work: f64,
    /// Why each candidate whose LP failed did.
    pub failures: Vec<String>,
    pub warning: Option<String>,
    pub found: Vec<Found>,
}

pub enum Found {
    Encoder(Bounded),
    Upper(UpperBound),
    Transfer(Compared),
    /// An attempt at pruning, with its work.
    Attempt {
        rated: Option<Rated>,
        work: f64,
    },
}

/// Why a shape is being solved.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Purpose<M> {
    /// A race asked for it.
    Race(Ticket<M>),
    /// It is the best, and has been solved only roughly.
    Polish,
    /// The same, where there is no time for more than a short solve.
    QuickPolish,
    /// It is the best box with better shares, and growth goes on from it if it gains.
    Balance,
    /// Growth is to go on from it alone.
    Adopt,
    /// It is the best of a search whose notes have been dropped, and is to join the new race.
    Join,
    /// The notes that said why have been dropped. It can still improve on the best.
    Unclaimed,
}

/// What a strategy needs to know of a solve that it asked for.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Errand<M> {
    pub purpose: Purpose<M>,
    /// The work so far.
    pub spent: f64,
    /// The score that it would not have passed, once it has been given up.
    pub given_up_at: Option<f64>,
}

impl<M> Errand<M> {
    pub fn new(purpose: Purpose<M>) -> Self {
        Self { purpose, spent: 0.0, given_up_at: None }
    }

    pub fn ticket(&self) -> Option<&Ticket<M>> {
        if let Purpose::Race(ticket) = &self.purpose { Some(ticket) } else { None }
    }

    pub fn is_move(&self) -> bool {
        self.ticket().is_some_and(|ticket| ticket.measure.is_some())
    }

    /// Takes in a round, after which the score is unlikely to pass `ceiling`.
    pub fn note(&mut self, work: f64, ceiling: Option<f64>) {
        self.spent += work;
        let bar =
            self.ticket().and_then(|ticket| ticket.measure.as_ref()).map(|measure| measure.bar);
        self.given_up_at = ceiling.filter(|&ceiling| Some(ceiling) < bar);
    }

    /// The verdict on a solve that is over.
    pub fn verdict<R>(&self, result: impl FnOnce() -> Result<R>) -> Result<Verdict<R>> {
        match self.given_up_at {
            Some(ceiling) => Ok(Verdict::GivenUp { ceiling }),
            None => result().map(Verdict::Solved),
        }
    }
}
