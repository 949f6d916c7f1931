//! How a search ended, and what it found.

use super::{Problem, Side};
use crate::bound::LowerBound;
use crate::certificate::{AnyCertificate, Certificate, UpperCertificate};
use crate::transfer::TransferBound;
use crate::upper::UpperBound;
use crate::{Error, Result};

/// Why a search stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// No further step gains more than the tolerance.
    Converged,
    /// The next round would pass `max_evaluations`.
    MaxEvaluations,
    /// `max_time` has passed.
    MaxTime,
    /// Every step that could gain passes `max_patterns`, or a stated limit.
    MaxPatterns,
    /// The next window needs more than the memory at hand.
    Memory,
    /// A [`Stop`](crate::Stop) asked for it.
    Interrupted,
    /// The proved interval is as narrow as `gap` asks.
    GapMet,
}

impl Reason {
    /// "converged", "interrupted" or "budget", as in the command line's JSON.
    pub fn status(self) -> &'static str {
        match self {
            Self::Converged | Self::GapMet => "converged",
            Self::Interrupted => "interrupted",
            Self::MaxEvaluations | Self::MaxTime | Self::MaxPatterns | Self::Memory => "budget",
        }
    }
}

/// The end of a search for an encoder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best encoder, with its window and its `lp_min`.
    pub best: LowerBound,
    /// An upper bound on the best encoder's rate, unless the search was interrupted first.
    pub lp_max: Option<f64>,
    /// LP solves, or sweeps for the gradient search.
    pub evaluations: u64,
    /// Why the search stopped.
    pub reason: Reason,
}

/// The end of a search of either side, or both.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The best encoder, with its window and its `lp_min`, if one was looked for and found.
    pub lower: Option<LowerBound>,
    /// An upper bound on that encoder's rate, unless the search was interrupted first.
    pub lp_max: Option<f64>,
    /// Whether a budget ended the solve for `lp_max`. It is then true, and may be far too high.
    pub lp_max_is_cut_short: bool,
    /// The best test coin's upper bound on the capacity, if that side has had a round.
    pub upper: Option<UpperBound>,
    /// The best lower bound from transfer matrices, if the constraint has a mirror.
    pub transfer_lower: Option<TransferBound>,
    /// The same from above.
    pub transfer_upper: Option<TransferBound>,
    /// Whether the proved interval is as narrow as `gap` asks, if that was given.
    pub gap_met: Option<bool>,
    /// LP solves and sweeps, on both sides.
    pub evaluations: u64,
    /// Why the search stopped.
    pub reason: Reason,
    /// Why `lp_min` is 0, if it is and more time is not the plain answer.
    pub why_zero: Option<String>,
    /// What the user should know, such as that memory ruled out a move, or what
    /// [`Config::find_in`](crate::Config::find_in) found amiss in its folder.
    pub warnings: Vec<String>,
}

impl Findings {
    /// The best lower bound on the capacity, by any method.
    pub fn lower_bound(&self) -> Option<f64> {
        self.leading_strips()
            .map(TransferBound::value)
            .or(self.lower.as_ref().map(LowerBound::claim))
    }

    /// The best upper bound on it.
    pub fn upper_bound(&self) -> Option<f64> {
        self.leading_cylinder()
            .map(TransferBound::value)
            .or(self.upper.as_ref().map(UpperBound::value))
    }

    /// Where that is from: "test-coin", or for transfer matrices "calkin-wilf".
    pub fn upper_method(&self) -> Option<&'static str> {
        self.leading_cylinder().map(|_| "calkin-wilf").or(self.upper.as_ref().map(|_| "test-coin"))
    }

    /// The certificate of [`Findings::lower_bound`].
    pub fn lower_certificate(&self) -> Result<Option<AnyCertificate>> {
        let by_encoder = |bound| Certificate::new(bound).map(AnyCertificate::Lower);
        let by_transfer = self.leading_strips().map(AnyCertificate::of_transfer);
        by_transfer.or_else(|| self.lower.as_ref().map(by_encoder)).transpose()
    }

    /// The certificate of [`Findings::upper_bound`].
    pub fn upper_certificate(&self) -> Result<Option<AnyCertificate>> {
        let by_box = |bound| UpperCertificate::new(bound).map(AnyCertificate::Upper);
        let by_transfer = self.leading_cylinder().map(AnyCertificate::of_transfer);
        by_transfer.or_else(|| self.upper.as_ref().map(by_box)).transpose()
    }

    /// The lower bound from transfer matrices, if it beats the encoder's.
    pub(crate) fn leading_strips(&self) -> Option<&TransferBound> {
        self.transfer_lower
            .as_ref()
            .filter(|own| self.lower.iter().all(|other| own.value() > other.claim()))
    }

    /// The upper one, if it beats the test coin's.
    pub(crate) fn leading_cylinder(&self) -> Option<&TransferBound> {
        self.transfer_upper
            .as_ref()
            .filter(|own| self.upper.iter().all(|other| own.value() < other.value()))
    }

    /// The outcome of the lower side, which fails if that has no encoder.
    pub(crate) fn outcome(self) -> Result<Outcome> {
        let Self { lp_max, evaluations, reason, .. } = self;
        let best = self.lower.ok_or_else(|| no_bound(reason, self.why_zero.is_some()))?;
        Ok(Outcome { best, lp_max, evaluations, reason })
    }

    /// The same with `why_zero`. It fails unless one of the sides that were asked for has a bound.
    /// `lacks_pruning` says that the search looked for a pruning, and found none with a bound.
    pub(super) fn explained(self, problem: &Problem, lacks_pruning: bool) -> Result<Self> {
        let side = problem.search.side;
        let has_bound = side.has(Side::Lower) && self.lower.is_some()
            || side.has(Side::Upper) && self.upper_bound().is_some();
        if !has_bound {
            return Err(no_bound(self.reason, lacks_pruning && side.has(Side::Lower)));
        }
        Ok(Self { why_zero: self.explain_zero(problem, lacks_pruning), ..self })
    }

    fn explain_zero(
        &self,
        Problem { given, lp, .. }: &Problem,
        lacks_pruning: bool,
    ) -> Option<String> {
        let floor = given.constraint.floor();
        let is_capacity_zero =
            self.upper_bound().is_some_and(|upper| upper <= floor + lp.tolerance);
        match self.reason {
            Reason::Interrupted | Reason::GapMet => None,
            Reason::Converged if is_capacity_zero => None,
            _ if lacks_pruning => Some(format!("lp_min is {floor}. {NO_PRUNING}")),
            Reason::Converged | Reason::MaxPatterns => {
                self.lower.as_ref()?.why_zero().map(Into::into)
            }
            _ => None,
        }
    }
}

fn no_bound(reason: Reason, lacks_pruning: bool) -> Error {
    let cause = match reason {
        Reason::Interrupted => return Error::Stopped,
        _ if lacks_pruning => format!("no encoder was found, so there is no bound. {NO_PRUNING}"),
        Reason::MaxEvaluations | Reason::MaxTime => {
            "the budget ended before the first round, so there is no bound. Raise it, and resume."
                .to_owned()
        }
        _ => "no shape fits the limits, so there is no bound. Give more memory, and use --restart."
            .to_owned(),
    };
    Error::Failed(cause)
}

/// What to tell a user whose search needed a pruning, and found none.
const NO_PRUNING: &str = "Bit stuffing meets a dead end or freezes in this constraint, and no stricter one \
    that mends that turned up within the budget. That does not show that the capacity is 0.\nTo try further:\n  \
    - see if `bitstuff capacity` leaves room for a positive capacity;\n  \
    - resume with a larger budget, such as --max-time 10m, or try another `seed`;\n  \
    - leave `neighbors`, `scan` and [window] out, if they are given;\n  \
    - if you know a family of legal arrays with free choices, forbid the rest with `also_forbidden`.";
