//! A search's progress: a live line on a terminal, and plain lines when piped.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::output::note;
use super::scheme;
use crate::Result;
use crate::base::text::{self, counted};
use crate::base::threads;
use crate::search::jobs::Activity;
use crate::search::provers::Step;
use crate::search::{Event, Observer, Problem, Progress, State};

/// Failed candidates that are reported one by one.
const FAILURES_SHOWN: u64 = 5;

/// A spinner, where standard error is a terminal.
fn spinner(message: &'static str) -> Option<ProgressBar> {
    io::stderr().is_terminal().then(|| {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
            .expect("the template is valid");
        let bar = ProgressBar::new_spinner().with_style(style).with_message(message);
        bar.enable_steady_tick(Duration::from_millis(200));
        bar.with_finish(indicatif::ProgressFinish::AndClear)
    })
}

/// The line that says what is going on. Where it cannot be live, a thread prints it now and then,
/// so that even a long phase says what it is doing.
pub struct Line {
    bar: ProgressBar,
    printer: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Line {
    pub fn new(message: &'static str) -> Self {
        if let Some(bar) = spinner(message) {
            return Self { bar, printer: None };
        }
        let bar = ProgressBar::hidden().with_message(message);
        let ((sender, receiver), held) = (mpsc::channel(), bar.clone());
        let printer = threads::spawn(move || {
            // A run of days should not fill its log.
            let wait =
                || (held.elapsed() / 10).clamp(Duration::from_secs(2), Duration::from_secs(600));
            while receiver.recv_timeout(wait()) == Err(RecvTimeoutError::Timeout) {
                note(held.message());
            }
        });
        Self { bar, printer: printer.ok().map(|thread| (sender, thread)) }
    }

    /// Prints a line that stays.
    pub fn say(&self, line: String) {
        self.bar.suspend(|| note(line));
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.printer.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

pub struct Display<'a> {
    problem: Problem<'a>,
    line: Line,
    started: Instant,
    /// The time and the evaluations of earlier runs.
    earlier_time: Duration,
    earlier_evaluations: u64,
    doing: String,
    has_had_a_round: bool,
}

impl<'a> Display<'a> {
    pub fn new(
        line: Line,
        problem: Problem<'a>,
        earlier_time: Duration,
        earlier_evaluations: u64,
    ) -> Self {
        let (started, doing) = (Instant::now(), String::new());
        Self {
            problem,
            line,
            started,
            earlier_time,
            earlier_evaluations,
            doing,
            has_had_a_round: false,
        }
    }

    /// The time until the nearer budget ends.
    fn time_left(&self, state: &State) -> Option<Duration> {
        let (elapsed, budget) = (self.started.elapsed(), &self.problem.search);
        let by_time = budget.max_time.map(|most| most.saturating_sub(self.earlier_time + elapsed));
        let pace = elapsed.as_secs_f64() / (state.evaluations - self.earlier_evaluations) as f64;
        let evaluations = budget.max_evaluations.map(|most| most.saturating_sub(state.evaluations));
        let by_count =
            evaluations.and_then(|left| Duration::try_from_secs_f64(pace * left as f64).ok());
        by_time.into_iter().chain(by_count).min()
    }

    fn text(&self, state: &State) -> String {
        let left = self
            .time_left(state)
            .map_or(String::new(), |left| format!(", at most {} left", HumanDuration(left)));
        format!("{}{left} ({})", Progress::of(state), self.doing)
    }
}

impl Observer for Display<'_> {
    fn notice(&mut self, event: Event, state: &State) -> Result<()> {
        match event {
            Event::Began(activity) => self.doing = in_words(activity),
            Event::Stepped(step) => self.line.say(step_in_words(step, state)),
            Event::Warning(warning) => self.line.say(format!("warning: {warning}")),
            Event::Failed(cause)
                if state.failures <= FAILURES_SHOWN || state.failures.is_power_of_two() =>
            {
                self.line.say(format!(
                    "warning: a candidate scores as the worst ({} so far): {cause}",
                    state.failures
                ));
            }
            Event::Round if self.line.printer.is_some() && !self.has_had_a_round => {
                self.has_had_a_round = true;
                note(self.text(state));
            }
            Event::Round | Event::Failed(_) => {}
        }
        self.line.bar.set_message(self.text(state));
        Ok(())
    }
}

fn in_words(activity: &Activity) -> String {
    match activity {
        Activity::Choosing => "choosing what to solve next".to_owned(),
        Activity::Building => "building the tables".to_owned(),
        Activity::Tuning { method, coins, patterns } => {
            format!(
                "{method}, {}, {}",
                counted(*coins as u64, "coin"),
                counted(*patterns, "pattern")
            )
        }
        Activity::Solving { frame, patterns } => {
            format!("box {frame}, {}", counted(*patterns, "pattern"))
        }
        Activity::Bounding(comparison) => format!("transfer matrices, {comparison}"),
        Activity::Pruning { attempts } => {
            format!("looking for a pruning, {}", counted(*attempts, "attempt"))
        }
        Activity::Finishing => "solving for lp_max".to_owned(),
    }
}

fn step_in_words(step: &Step, state: &State) -> String {
    match step {
        Step::Encoder(step) => format!(
            "step {:>2}: lp_min {} with {}, {} ({}){}",
            state.encoders.steps,
            text::stored_lower(step.claim()),
            counted(step.candidate.coin_count() as u64, "coin"),
            step.candidate.shape.window,
            counted(step.patterns, "pattern"),
            scheme::in_short(&step.candidate.shape.scheme)
        ),
        Step::Upper(bound) => format!(
            "upper bound {} on a box {} ({}){}",
            text::stored_upper(bound.value()),
            bound.frame,
            counted(bound.patterns(), "pattern"),
            scheme::in_short(&bound.frame.scheme)
        ),
        Step::Transfer(bound) => format!(
            "{} bound {:.*} from {} ({})",
            if bound.comparison.is_upper() { "upper" } else { "lower" },
            bound.places() as usize,
            bound.claim(),
            bound.comparison,
            counted(bound.states(), "state")
        ),
    }
}
