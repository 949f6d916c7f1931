//! The line that says what is going on: live on a terminal, and printed now and then otherwise.

use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::output::note;
use crate::base::threads::Ticker;

const SEPARATOR: &str = ", ";
/// The spinner and its space, and a last column in which some terminals wrap.
const MARGIN: usize = 3;

/// What the line says.
#[derive(Default)]
pub struct News {
    /// The clauses before the time, and those after it. The earlier ones matter more.
    pub results: Vec<String>,
    pub doing: Vec<String>,
    /// When a budget will be spent.
    pub deadline: Option<Instant>,
}

impl News {
    /// The time is read here, so that it moves during a long step.
    fn clauses(&self, elapsed: Duration) -> Vec<String> {
        let left = self.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let time = match left {
            Some(left) => format!("up to {:#} left", HumanDuration(left)),
            None => format!("{:#} so far", HumanDuration(elapsed)),
        };
        [&self.results[..], &[time], &self.doing].concat()
    }
}

/// As many of the first clauses as fit, whole. A number that is cut short would read as another.
fn fitted(clauses: &[String], columns: usize) -> String {
    let lines = (1..=clauses.len()).rev().map(|count| clauses[..count].join(SEPARATOR));
    lines.into_iter().find(|line| line.chars().count() <= columns).unwrap_or_default()
}

/// With a break before each word that would pass the edge, where the terminal would split it.
fn wrapped(text: &str, columns: usize) -> String {
    let (mut lines, mut used) = (String::new(), 0);
    for word in text.split_inclusive([' ', '\n']) {
        if used > 0 && used + word.trim_end().chars().count() >= columns {
            lines = lines.trim_end().to_owned() + "\n  ";
            used = 2;
        }
        lines += word;
        used = if word.ends_with('\n') { 0 } else { used + word.chars().count() };
    }
    lines
}

fn columns() -> usize {
    console::Term::stderr().size().1.into()
}

fn locked(news: &Mutex<News>) -> MutexGuard<'_, News> {
    news.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Line {
    news: Arc<Mutex<News>>,
    bar: ProgressBar,
    printer: Option<Ticker>,
}

impl Line {
    pub fn new(message: &str) -> Self {
        let news =
            Arc::new(Mutex::new(News { results: vec![message.to_owned()], ..News::default() }));
        match io::stderr().is_terminal() {
            true => Self { bar: spinner(Arc::clone(&news)), printer: None, news },
            false => {
                Self { bar: ProgressBar::hidden(), printer: Some(printer(Arc::clone(&news))), news }
            }
        }
    }

    pub fn show(&self, news: News) {
        *locked(&self.news) = news;
    }

    /// Prints a line that stays.
    pub fn say(&self, line: String) {
        let line = if self.printer.is_none() { wrapped(&line, columns()) } else { line };
        self.bar.suspend(|| note(line));
    }

    /// Prints the news now, unless it is live.
    pub fn log(&self) {
        if self.printer.is_some() {
            note(locked(&self.news).clauses(self.bar.elapsed()).join(SEPARATOR));
        }
    }
}

fn spinner(news: Arc<Mutex<News>>) -> ProgressBar {
    let write = move |state: &ProgressState, out: &mut dyn Write| {
        let room = columns().saturating_sub(MARGIN);
        let _ = out.write_str(&fitted(&locked(&news).clauses(state.elapsed()), room));
    };
    let style = ProgressStyle::with_template("{spinner} {news}").expect("the template is valid");
    let bar = ProgressBar::new_spinner().with_style(style.with_key("news", write));
    bar.enable_steady_tick(Duration::from_millis(200));
    bar.with_finish(ProgressFinish::AndClear)
}

/// A thread that prints the news, so that even a long phase says what it is doing.
fn printer(news: Arc<Mutex<News>>) -> Ticker {
    let began = Instant::now();
    // A run of days should not fill its log.
    let wait =
        move || (began.elapsed() / 10).clamp(Duration::from_secs(2), Duration::from_secs(600));
    Ticker::start(wait, move || note(locked(&news).clauses(began.elapsed()).join(SEPARATOR)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_stays_breaks_between_words() {
        assert_eq!(wrapped("at least 0.25 by a box", 14), "at least 0.25\n  by a box");
        assert_eq!(wrapped("at least 0.25 by a box", 23), "at least 0.25 by a box");
    }

    #[test]
    fn a_narrow_window_drops_the_last_clauses_and_cuts_none() {
        let clauses = ["at least 0.25", "3s so far", "a box"].map(String::from);
        let lines = [31, 30, 24, 23, 13, 12].map(|columns| fitted(&clauses, columns));
        let (all, two) = ("at least 0.25, 3s so far, a box", "at least 0.25, 3s so far");
        assert_eq!(lines, [all, two, two, "at least 0.25", "at least 0.25", ""]);
    }
}
