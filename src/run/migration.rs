//! Looking among the other islands for a better encoder.

use std::time::{Duration, Instant};

use super::Run;
use super::overview::{Member, Overview};
use super::status::Status;
use crate::config::Config;
use crate::search::Migrant;

/// The time between two looks, while the island has work in hand.
const WAIT: Duration = Duration::from_secs(30);

pub struct Migration<'a> {
    run: &'a Run<'a>,
    next_look: Instant,
}

impl<'a> Migration<'a> {
    /// `None` unless the run is an island that is to migrate.
    pub fn of(run: &'a Run) -> Option<Self> {
        let wanted = run.config.search.migrate && run.island.is_some();
        wanted.then(|| Self { run, next_look: Instant::now() + WAIT })
    }

    /// The leading island's encoder, if it claims more than `floor`.
    pub fn look(&mut self, floor: f64, idle: bool) -> Option<Migrant> {
        if !idle && Instant::now() < self.next_look {
            return None;
        }
        self.next_look = Instant::now() + WAIT;
        let mut overview = Overview::glance(&self.run.shared).ok()?;
        overview.members.retain(|member| self.is_peer(member));
        let leader = overview.leader().filter(|leader| leader.lp_min() > Some(floor))?;
        let saved = Config::load(leader.best_file()).ok()?;
        Some(Migrant {
            encoder: saved.encoder().ok()?,
            window: saved.outline()?,
            claimed: saved.recorded?.lp_min,
        })
    }

    fn is_peer(&self, other: &Member) -> bool {
        let same_problem =
            |status: &Status| status.problem.changes_from(&self.run.fingerprint).is_empty();
        other.folder != self.run.folder.path && other.status.as_ref().is_some_and(same_problem)
    }
}
