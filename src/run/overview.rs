//! Reading a results folder, and merging its islands. Nothing here writes or locks.

use std::fs;
use std::path::{Path, PathBuf};

use super::fingerprint::Change;
use super::folder::{BEST, STATUS};
use super::island::{Island, MAX_ISLANDS};
use super::status::{Activity, Status};
use crate::base::error::bail;
use crate::config::Recorded;
use crate::{Error, Result};

/// One run in a folder: an island, or the folder's own.
pub struct Member {
    pub index: Option<u32>,
    pub folder: PathBuf,
    /// `None` for an island that has not started.
    pub status: Option<Status>,
    pub best: Option<Recorded>,
}

impl Member {
    fn read(index: Option<u32>, folder: PathBuf) -> Self {
        Self {
            index,
            status: Status::read(&folder.join(STATUS)),
            best: Recorded::peek(&folder.join(BEST)),
            folder,
        }
    }

    pub fn activity(&self) -> Activity {
        self.status.as_ref().map_or(Activity::Stopped, |status| status.status)
    }

    pub fn best_file(&self) -> PathBuf {
        self.folder.join(BEST)
    }

    pub fn lp_min(&self) -> Option<f64> {
        self.best.map(|best| best.lp_min)
    }
}

/// The runs of a folder, in order.
pub struct Overview {
    pub members: Vec<Member>,
}

impl Overview {
    /// The runs that a folder has now, which may be none.
    pub fn glance(folder: &Path) -> Result<Self> {
        let entries = fs::read_dir(folder).map_err(Error::reading(folder))?.flatten();
        let island = |entry: fs::DirEntry| {
            Some(Member::read(Some(Island::index_of(entry.file_name().to_str()?)?), entry.path()))
        };
        let mut members: Vec<Member> = entries.filter_map(island).collect();
        let own = Member::read(None, folder.to_owned());
        members.extend((own.status.is_some() || own.best.is_some()).then_some(own));
        members.sort_by_key(|member| member.index);
        Ok(Self { members })
    }

    /// The runs of one problem, with the islands that have yet to start.
    pub fn new(folder: &Path) -> Result<Self> {
        let Self { mut members } = Self::glance(folder)?;
        if members.is_empty() {
            bail!(
                Input,
                "{} holds no run. Give the folder that `bitstuff search` wrote.",
                folder.display()
            );
        }
        let started: Vec<(&Member, &Status)> =
            members.iter().filter_map(|m| Some((m, m.status.as_ref()?))).collect();
        for pair in started.windows(2) {
            let [(first, earlier), (second, later)] = [pair[0], pair[1]];
            if let Some(Change { key, .. }) = later.problem.changes_from(&earlier.problem).first() {
                let (first, second) = (first.folder.display(), second.folder.display());
                bail!(
                    Input,
                    "{first} and {second} differ in `{key}`, so they cannot be merged. Give one of them."
                );
            }
        }
        let islands =
            started.iter().filter(|run| run.0.index.is_some()).filter_map(|run| run.1.island);
        let count = islands.map(|island| island.count.min(MAX_ISLANDS)).max().unwrap_or(0);
        let absent = |&index: &u32| {
            members.binary_search_by_key(&Some(index), |member| member.index).is_err()
        };
        let waiting = |index| Member {
            index: Some(index),
            folder: Island { index, count }.folder(folder),
            status: None,
            best: None,
        };
        members.extend((0..count).filter(absent).map(waiting).collect::<Vec<_>>());
        members.sort_by_key(|member| member.index);
        Ok(Self { members })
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
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|leader| leader.1)
    }

    pub fn evaluations(&self) -> u64 {
        let of = |member: &Member| {
            member.status.as_ref().map(|s| s.evaluations).or(member.best.map(|b| b.evaluations))
        };
        self.members.iter().filter_map(of).fold(0, u64::saturating_add)
    }
}
