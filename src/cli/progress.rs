//! A search's progress in words: a line for each step, and the news between them.

use std::time::{Duration, Instant};

use super::line::{Line, News};
use crate::Result;
use crate::base::rounding;
use crate::base::text::counted;
use crate::run::Earlier;
use crate::search::jobs::Activity;
use crate::search::provers::Step;
use crate::search::{Event, Observer, Problem, Progress, State};

/// Failed candidates that are reported one by one.
const FAILURES_SHOWN: u64 = 5;
const KEY: &str = "\
Each line is a bound in bits per cell, and what proves it. A proof goes through \
every legal pattern of some cells: more take longer, and give a closer bound.";

pub struct Display<'a> {
    problem: Problem<'a>,
    line: Line,
    started: Instant,
    /// The time and the evaluations of earlier runs.
    earlier_time: Duration,
    earlier_evaluations: u64,
    doing: Vec<String>,
    has_had_a_round: bool,
    /// What to say before the first step.
    key: Option<&'static str>,
    /// The best lower bound that a step has shown, and the best upper one.
    shown: [f64; 2],
}

impl<'a> Display<'a> {
    pub fn new(line: Line, problem: Problem<'a>, earlier: &Earlier, explains: bool) -> Self {
        Self {
            problem,
            line,
            started: Instant::now(),
            earlier_time: earlier.spent,
            earlier_evaluations: earlier.state.evaluations,
            doing: Vec::new(),
            has_had_a_round: false,
            key: explains.then_some(KEY),
            shown: [f64::MIN, f64::MAX],
        }
    }

    /// When the nearer budget ends.
    fn deadline(&self, state: &State) -> Option<Instant> {
        let (elapsed, budget) = (self.started.elapsed(), &self.problem.search);
        let by_time = budget.max_time.map(|most| most.saturating_sub(self.earlier_time + elapsed));
        let pace = elapsed.as_secs_f64() / (state.evaluations - self.earlier_evaluations) as f64;
        let evaluations = budget.max_evaluations.map(|most| most.saturating_sub(state.evaluations));
        let by_count =
            evaluations.and_then(|left| Duration::try_from_secs_f64(pace * left as f64).ok());
        Instant::now().checked_add(by_time.into_iter().chain(by_count).min()?)
    }

    fn quantity(&self) -> &'static str {
        self.problem.given.constraint.quantity()
    }

    /// Several methods work on a side, so a step that is behind another says nothing. But an encoder's still bounds its rate.
    fn step_in_words(&mut self, step: &Step, state: &State) -> Option<String> {
        let (is_upper, bound, source) = match step {
            Step::Encoder(step) => {
                let coins = counted(step.candidate.coin_count() as u64, "biased coin");
                let (number, patterns) = (state.encoders.steps, counted(step.patterns, "pattern"));
                (false, step.claim(), format!("encoder {number}, with {coins} ({patterns})"))
            }
            Step::Upper(bound) => {
                let patterns = counted(bound.patterns(), "pattern");
                (true, bound.value(), format!("a box of {} cells ({patterns})", bound.frame))
            }
            Step::Transfer(bound) => {
                let source = format!("{} ({})", bound.comparison, counted(bound.states(), "state"));
                (bound.comparison.is_upper(), bound.claim(), source)
            }
        };
        let [lower, upper] = self.shown;
        let leads = if is_upper { bound < upper } else { bound >= lower };
        if leads {
            self.shown[usize::from(is_upper)] = bound;
        }
        let quantity = match step {
            _ if leads => self.quantity(),
            Step::Encoder(_) => self.problem.given.constraint.encoders_quantity(),
            _ => return None,
        };
        let (relation, printed) = match step {
            Step::Transfer(own) => {
                (if is_upper { "<=" } else { ">=" }, format!("{bound:.*}", own.places() as usize))
            }
            Step::Upper(_) => ("<=", rounding::stored_upper(bound)),
            Step::Encoder(_) => (">=", rounding::stored_lower(bound)),
        };
        Some(format!("{quantity} {relation} {printed} by {source}"))
    }

    fn news(&self, state: &State) -> News {
        let Progress { lower_bound, upper_bound, evaluations, .. } = Progress::of(state);
        let bounds = match rounding::sides_known(lower_bound, upper_bound) {
            [Some(least), Some(most)] => format!("[{least}, {most}]"),
            [Some(least), None] => format!("{} >= {least}", self.quantity()),
            [None, Some(most)] => format!("{} <= {most}", self.quantity()),
            [None, None] => "no bound yet".to_owned(),
        };
        let width = lower_bound.zip(upper_bound).map(|(least, most)| most - least);
        let width = width.map(|width| format!("{width:.1e} wide"));
        News {
            results: [bounds].into_iter().chain(width).collect(),
            doing: [&self.doing[..], &[counted(evaluations, "evaluation")]].concat(),
            deadline: self.deadline(state),
        }
    }
}

impl Observer for Display<'_> {
    fn notice(&mut self, event: Event, state: &State) -> Result<()> {
        let is_first_round = matches!(event, Event::Round) && !self.has_had_a_round;
        match event {
            Event::Began(activity) => self.doing = in_words(activity),
            Event::Stepped(step) => {
                let words = self.step_in_words(step, state);
                self.key
                    .take()
                    .map(str::to_owned)
                    .into_iter()
                    .chain(words)
                    .for_each(|line| self.line.say(line));
            }
            Event::Warning(warning) => self.line.say(format!("warning: {warning}")),
            Event::Failed(cause)
                if state.failures <= FAILURES_SHOWN || state.failures.is_power_of_two() =>
            {
                self.line.say(format!(
                    "warning: a candidate scores as the worst ({} so far): {cause}",
                    state.failures
                ));
            }
            Event::Round | Event::Failed(_) => {}
        }
        self.line.show(self.news(state));
        if is_first_round {
            self.has_had_a_round = true;
            self.line.log();
        }
        Ok(())
    }
}

/// What is being done, and then its details.
fn in_words(activity: &Activity) -> Vec<String> {
    match activity {
        Activity::Choosing => vec!["choosing a step".to_owned()],
        Activity::Building => vec!["building tables".to_owned()],
        Activity::Tuning { method, coins, patterns } => vec![
            format!("tuning {}", counted(*coins as u64, "coin")),
            counted(*patterns, "pattern"),
            format!("method {method}"),
        ],
        Activity::Solving { frame, patterns } => {
            vec![format!("solving a {frame} box"), counted(*patterns, "pattern")]
        }
        Activity::Bounding(comparison) => {
            vec!["transfer matrices".to_owned(), comparison.to_string()]
        }
        Activity::Pruning { attempts } => {
            vec!["avoiding dead ends".to_owned(), counted(*attempts, "attempt")]
        }
        Activity::Finishing => vec!["bounding the encoder's rate from above".to_owned()],
    }
}
