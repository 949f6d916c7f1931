//! The observer that keeps a search's work on disk, and decides when to save it.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use super::Run;
use super::checkpoint::Checkpoint;
use super::history::{History, Occasion};
use super::migration::Migration;
use super::results::Results;
use super::status::{Activity, Heartbeat};
use crate::Result;
use crate::search::provers::Step;
use crate::search::{Event, Migrant, Observer, State};

/// Work between two saves, as a multiple of what the last one took. It keeps them under 4%.
const WORK_PER_SAVE: u32 = 30;
/// Cheap saves come at least this often...
const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// ...and this many times over the age of a young run.
const SAVES_PER_AGE: u32 = 10;

pub struct Recorder<'a> {
    run: &'a Run<'a>,
    display: &'a mut dyn Observer,
    heartbeat: Heartbeat,
    results: Results<'a>,
    migration: Option<Migration<'a>>,
    history: History,
    /// The time that earlier runs spent, and when this one began.
    earlier: Duration,
    started: Instant,
    next_save: Instant,
    /// Whether a migrant has been handed over, and not yet entered in the history.
    adopting: bool,
}

impl<'a> Recorder<'a> {
    pub fn new(
        run: &'a Run,
        display: &'a mut dyn Observer,
        heartbeat: Heartbeat,
        history: History,
        earlier: Duration,
    ) -> Self {
        Self {
            run,
            display,
            heartbeat,
            results: Results::new(run.config, &run.folder),
            migration: Migration::of(run),
            history,
            earlier,
            started: Instant::now(),
            next_save: Instant::now(),
            adopting: false,
        }
    }

    pub fn spent(&self) -> Duration {
        self.earlier + self.started.elapsed()
    }

    /// Saves, with the best encoder's `lp_max` and evaluations brought up to date.
    pub fn finish(&mut self, state: &State, activity: Activity) -> Result<()> {
        self.write(state, true)?;
        self.heartbeat.update(|status| status.status = activity);
        self.heartbeat.write()
    }

    pub fn save(&mut self, state: &State) -> Result<()> {
        let began = Instant::now();
        self.write(state, self.results.is_stale(state))?;
        self.heartbeat.write()?;
        let by_age = (self.started.elapsed() / SAVES_PER_AGE).min(LONGEST_WAIT);
        self.next_save = Instant::now() + by_age.max(began.elapsed() * WORK_PER_SAVE);
        Ok(())
    }

    /// The checkpoint goes first: it is the work, and the other files can be written from it.
    fn write(&mut self, state: &State, with_results: bool) -> Result<()> {
        let checkpoint = Checkpoint {
            fingerprint: self.run.fingerprint.clone(),
            island: self.run.island,
            spent: self.spent(),
            history: Cow::Borrowed(&self.history),
            state: Cow::Borrowed(state),
        };
        checkpoint.save(&self.run.folder)?;
        if with_results {
            self.results.publish(state)?;
        }
        self.results.publish_upper(state)?;
        self.results.publish_lower(state)?;
        self.history.write(&self.run.folder.path)?;
        self.heartbeat.update(|status| status.saved_rounds = state.rounds);
        self.update_status(state);
        Ok(())
    }

    fn update_status(&self, state: &State) {
        let adoptions = self.history.lower.iter().filter(|entry| entry.event == Occasion::Adopted);
        self.heartbeat.update(|status| {
            status.evaluations = state.evaluations;
            status.seconds = self.spent().as_secs_f64();
            status.adoptions = adoptions.count();
            status.lp_max_is_cut_short = state.encoders.lp_max.is_cut_short();
        });
    }
}

impl Observer for Recorder<'_> {
    fn notice(&mut self, event: Event, state: &State) -> Result<()> {
        if std::mem::take(&mut self.adopting) {
            self.history.record(state, self.spent(), Occasion::Adopted);
        }
        match event {
            Event::Round => {
                self.history.record(state, self.spent(), Occasion::Improved);
                self.update_status(state);
                if Instant::now() >= self.next_save {
                    self.save(state)?;
                }
            }
            Event::Stepped(Step::Encoder(step)) => self.results.keep_step(step, state)?,
            _ => {}
        }
        self.display.notice(event, state)
    }

    fn migrant(&mut self, floor: f64, idle: bool) -> Option<Migrant> {
        let migrant = self.migration.as_mut()?.look(floor, idle)?;
        self.adopting = true;
        Some(migrant)
    }
}
