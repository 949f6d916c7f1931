//! A search's progress: a live line on a terminal, and plain lines when piped.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::output::note;
use super::scheme;
use crate::Result;
use crate::base::text::{self, counted};
use crate::search::{Event, Observer, Problem, Progress, State};
use crate::upper::Prepared;

/// Failed candidates that are reported one by one.
const FAILURES_SHOWN: u64 = 5;

pub struct Display<'a> {
    problem: Problem<'a>,
    bar: Option<ProgressBar>,
    started: Instant,
    /// The time and the evaluations of earlier runs.
    earlier_time: Duration,
    earlier_evaluations: u64,
    next_line: Duration,
    doing: String,
}

/// A spinner, where standard error is a terminal.
pub fn spinner(message: &'static str) -> Option<ProgressBar> {
    io::stderr().is_terminal().then(|| {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
            .expect("the template is valid");
        let bar = ProgressBar::new_spinner().with_style(style).with_message(message);
        bar.enable_steady_tick(Duration::from_millis(200));
        bar.with_finish(indicatif::ProgressFinish::AndClear)
    })
}

impl<'a> Display<'a> {
    pub fn new(problem: Problem<'a>, earlier_time: Duration, earlier_evaluations: u64) -> Self {
        let bar = spinner("building the tables");
        Self {
            problem,
            bar,
            started: Instant::now(),
            earlier_time,
            earlier_evaluations,
            next_line: Duration::ZERO,
            doing: String::new(),
        }
    }

    fn say(&self, line: String) {
        match &self.bar {
            Some(bar) => bar.suspend(|| note(line)),
            None => note(line),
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

    fn line(&self, state: &State) -> String {
        let left = self
            .time_left(state)
            .map_or(String::new(), |left| format!(", at most {} left", HumanDuration(left)));
        format!("{}{left} ({})", Progress::of(state), self.doing)
    }
}

impl Observer for Display<'_> {
    fn notice(&mut self, event: Event, state: &State) -> Result<()> {
        match event {
            Event::Began { method, coins, patterns } => {
                self.doing = format!(
                    "{method}, {}, {}",
                    counted(coins as u64, "coin"),
                    counted(patterns, "pattern")
                );
            }
            Event::BeganBox(Prepared { frame, patterns, .. }) => {
                self.doing = format!("box {frame}, {}", counted(*patterns, "pattern"));
            }
            Event::EndedBox(Prepared { frame, patterns, .. }) => {
                if let Some(best) = state.upper().filter(|best| best.frame == *frame) {
                    self.say(format!(
                        "upper bound {} on a box {frame} ({}){}",
                        text::stored_upper(best.value()),
                        counted(*patterns, "pattern"),
                        scheme::in_short(&frame.scheme)
                    ));
                }
            }
            Event::Pruning => {
                let attempts = state.pool().map_or(0, |pool| pool.attempts);
                self.doing = format!("looking for a pruning, {}", counted(attempts, "attempt"));
            }
            Event::Finishing => self.doing = "solving for lp_max".to_owned(),
            Event::Stepped(step) => self.say(format!(
                "step {:>2}: lp_min {} with {}, {} ({}){}",
                state.steps,
                text::stored_lower(step.claim()),
                counted(step.candidate.coin_count() as u64, "coin"),
                step.candidate.shape.window,
                counted(step.patterns, "pattern"),
                scheme::in_short(&step.candidate.shape.scheme)
            )),
            Event::Failed(cause)
                if state.failures <= FAILURES_SHOWN || state.failures.is_power_of_two() =>
            {
                self.say(format!(
                    "warning: a candidate scores as the worst ({} so far): {cause}",
                    state.failures
                ));
            }
            Event::Round if self.bar.is_none() && self.started.elapsed() >= self.next_line => {
                note(self.line(state));
                // A run of days should not fill its log.
                let elapsed = self.started.elapsed();
                self.next_line = elapsed
                    + (elapsed / 10).clamp(Duration::from_secs(2), Duration::from_secs(600));
            }
            Event::Round | Event::Failed(_) => {}
        }
        if let Some(bar) = &self.bar {
            bar.set_message(self.line(state));
        }
        Ok(())
    }
}
