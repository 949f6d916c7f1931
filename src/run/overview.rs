//! Reading a results folder, and merging its islands. Nothing here writes or locks.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::fingerprint::Change;
use super::folder::{BEST, CERTIFICATE, LOWER_CERTIFICATE, STATUS, UPPER_CERTIFICATE};
use super::island::{Island, MAX_ISLANDS};
use super::status::{Activity, Status};
use super::submission::{JobFiles, Submission};
use crate::base::error::bail;
use crate::config::Recorded;
use crate::{Error, Result, certificate};

/// One run in a folder: an island, or the folder's own.
pub struct Member {
    pub index: Option<u32>,
    pub folder: PathBuf,
    /// `None` for an island that has not started.
    pub status: Option<Status>,
    pub best: Option<Recorded>,
    /// What its lower certificate from transfer matrices claims.
    by_strips: Option<f64>,
    /// What its upper certificate claims.
    pub upper_bound: Option<f64>,
    pub job: JobFiles,
}

impl Member {
    fn read(shared: &Path, index: Option<u32>) -> Result<Self> {
        let folder = index.map_or(shared.to_owned(), |index| Island::folder_of(shared, index));
        let status = Status::read(&folder.join(STATUS))?;
        let job = index.map(|index| JobFiles::of(shared, index, status.is_some()));
        let best = Recorded::peek(&folder.join(BEST));
        let upper_bound = certificate::peek_claim(&folder.join(UPPER_CERTIFICATE));
        let by_strips = certificate::peek_claim(&folder.join(LOWER_CERTIFICATE));
        Ok(Self {
            index,
            folder,
            status,
            best,
            by_strips,
            upper_bound,
            job: job.unwrap_or_default(),
        })
    }

    fn has_started(&self) -> bool {
        self.status.is_some() || self.best.is_some() || self.upper_bound.is_some()
    }

    /// Its activity, with an island that waits or has failed told from one that was stopped.
    pub fn state(&self) -> &'static str {
        match self.activity() {
            Activity::Running => "running",
            _ if self.job.has_failed => "failed",
            _ if self.job.is_waiting || !self.has_started() => "waiting",
            activity => activity.name(),
        }
    }

    pub fn activity(&self) -> Activity {
        self.status.as_ref().map_or(Activity::Stopped, |status| status.status)
    }

    pub fn best_file(&self) -> PathBuf {
        self.folder.join(BEST)
    }

    pub fn upper_certificate(&self) -> PathBuf {
        self.folder.join(UPPER_CERTIFICATE)
    }

    pub fn lp_min(&self) -> Option<f64> {
        self.best.map(|best| best.lp_min)
    }

    /// Its best lower bound by any method, and the certificate of that.
    pub fn lower_proof(&self) -> Option<(f64, PathBuf)> {
        match self.by_strips > self.lp_min() {
            true => Some((self.by_strips?, self.folder.join(LOWER_CERTIFICATE))),
            false => Some((self.lp_min()?, self.folder.join(CERTIFICATE))),
        }
    }
}

/// The runs of a folder, in order.
pub struct Overview {
    pub members: Vec<Member>,
    submission: Option<Submission>,
}

impl Overview {
    /// The runs that a folder has now, which may be none.
    pub fn glance(folder: &Path) -> Result<Self> {
        let entries = fs::read_dir(folder).map_err(Error::reading(folder))?.flatten();
        let islands = entries.filter_map(|entry| Island::index_of(entry.file_name().to_str()?));
        let indices: BTreeSet<Option<u32>> = islands.map(Some).chain([None]).collect();
        let members = indices.into_iter().map(|index| Member::read(folder, index));
        let mut members = members.collect::<Result<Vec<_>>>()?;
        members.retain(|member| member.index.is_some() || member.has_started());
        Ok(Self { members, submission: Submission::read(folder)? })
    }

    /// The runs of one problem, with the islands that have yet to start.
    pub fn new(folder: &Path) -> Result<Self> {
        let mut overview = Self::glance(folder)?;
        overview.require_one_problem()?;
        if let Some(count) = overview.island_count() {
            let members = &mut overview.members;
            // A submission that came to nothing may have left empty folders.
            members.retain(Member::has_started);
            let started: BTreeSet<Option<u32>> =
                members.iter().map(|member| member.index).collect();
            for index in (0..count).map(Some).filter(|index| !started.contains(index)) {
                members.push(Member::read(folder, index)?);
            }
            members.sort_by_key(|member| member.index);
        }
        if overview.members.is_empty() {
            bail!(
                Input,
                "{} holds no run. Give the folder that `bitstuff search` wrote.",
                folder.display()
            );
        }
        Ok(overview)
    }

    /// Whether no run has started here, and none has been submitted.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty() && self.submission.is_none()
    }

    fn statuses(&self) -> impl Iterator<Item = (&Member, &Status)> {
        self.members.iter().filter_map(|member| Some((member, member.status.as_ref()?)))
    }

    fn require_one_problem(&self) -> Result<()> {
        for ((first, earlier), (second, later)) in self.statuses().zip(self.statuses().skip(1)) {
            if let Some(Change { key, .. }) = later.problem.changes_from(&earlier.problem).first() {
                let (first, second) = (first.folder.display(), second.folder.display());
                bail!(
                    Input,
                    "{first} and {second} differ in `{key}`, so they cannot be merged. Give one of them."
                );
            }
        }
        Ok(())
    }

    /// As the runs that have started say, or else the last submission.
    fn island_count(&self) -> Option<u32> {
        let of_run = |(member, status): (&Member, &Status)| {
            member.index.and(status.island).map_or(0, |island| island.count)
        };
        let submitted = self.submission.as_ref().map(|submission| submission.islands);
        Some(self.statuses().map(of_run).max().or(submitted)?.min(MAX_ISLANDS))
    }

    /// The constraint's title.
    pub fn constraint(&self) -> Option<&str> {
        match self.statuses().next() {
            Some((_, status)) => {
                status.constraint.as_deref().or(Some(status.problem.value("constraint")))
            }
            None => self.submission.as_ref().map(|submission| &submission.constraint[..]),
        }
    }

    /// The state of the island that most needs to be known of.
    pub fn state(&self) -> &'static str {
        let any = |wanted: &&str| self.members.iter().any(|member| member.state() == *wanted);
        ["running", "failed", "stopped", "waiting"].into_iter().find(any).unwrap_or("done")
    }

    pub fn activity(&self) -> Activity {
        let any = |wanted| self.members.iter().any(|member| member.activity() == wanted);
        [Activity::Running, Activity::Stopped]
            .into_iter()
            .find(|&activity| any(activity))
            .unwrap_or(Activity::Done)
    }

    /// The run with the best encoder. Of equals, the first.
    pub fn leader(&self) -> Option<&Member> {
        let scored =
            self.members.iter().rev().filter_map(|member| Some((member.lp_min()?, member)));
        scored.max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, leader)| leader)
    }

    /// The best lower bound by any method, and its certificate. Of equals, the first.
    pub fn lower_proof(&self) -> Option<(f64, PathBuf)> {
        self.members
            .iter()
            .rev()
            .filter_map(Member::lower_proof)
            .max_by(|(a, _), (b, _)| a.total_cmp(b))
    }

    /// The run with the least upper bound. Of equals, the first.
    pub fn upper_leader(&self) -> Option<&Member> {
        let scored = self.members.iter().filter_map(|member| Some((member.upper_bound?, member)));
        scored.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, leader)| leader)
    }

    pub fn evaluations(&self) -> u64 {
        let of = |member: &Member| {
            member.status.as_ref().map(|s| s.evaluations).or(member.best.map(|b| b.evaluations))
        };
        self.members.iter().filter_map(of).fold(0, u64::saturating_add)
    }
}

/// Of each kind of certificate in a folder and its islands, the one that claims most. No other file is needed.
pub fn best_certificates(folder: &Path) -> Result<Vec<PathBuf>> {
    let islands = Overview::glance(folder)?.members.into_iter().map(|member| member.folder);
    let folders = Vec::from_iter(islands.chain([folder.to_owned()]));
    let best = |(name, sign): (&str, f64)| {
        let claim =
            |path: &PathBuf| certificate::peek_claim(path).map_or(f64::MIN, |own| sign * own);
        let paths = folders.iter().rev().map(|own| own.join(name)).filter(|path| path.is_file());
        paths.max_by(|a, b| claim(a).total_cmp(&claim(b)))
    };
    let kinds = [(CERTIFICATE, 1.0), (LOWER_CERTIFICATE, 1.0), (UPPER_CERTIFICATE, -1.0)];
    let found = Vec::from_iter(kinds.into_iter().filter_map(best));
    if found.is_empty() {
        bail!(
            Input,
            "{} holds no {CERTIFICATE} or {UPPER_CERTIFICATE}. Give the folder that `bitstuff search` wrote, or certificates.",
            folder.display()
        );
    }
    Ok(found)
}
