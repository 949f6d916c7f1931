//! Islands: shares of one search, each in its own subfolder.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::error::bail;
use crate::{Error, Result};

pub const MAX_ISLANDS: u32 = 100_000;
const FOLDER_PREFIX: &str = "island-";

/// Island K of N, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Island {
    pub index: u32,
    pub count: u32,
}

impl Island {
    pub fn folder(self, shared: &Path) -> PathBuf {
        Self::folder_of(shared, self.index)
    }

    pub fn folder_of(shared: &Path, index: u32) -> PathBuf {
        shared.join(format!("{FOLDER_PREFIX}{index}"))
    }

    /// The island's number, if this is the name of an island's folder.
    pub fn index_of(name: &str) -> Option<u32> {
        name.strip_prefix(FOLDER_PREFIX)?.parse().ok()
    }

    /// This island's part of a total.
    pub fn share(self, total: u64) -> u64 {
        let count = u64::from(self.count);
        total / count + u64::from(u64::from(self.index) < total % count)
    }
}

impl FromStr for Island {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let number = |part: &str| part.trim().parse::<u32>().ok();
        match text.split_once('/').and_then(|(index, count)| number(index).zip(number(count))) {
            Some((index, count)) if index < count && count <= MAX_ISLANDS => {
                Ok(Self { index, count })
            }
            _ => bail!(
                Input,
                "write K/N, where K counts from 0 to N-1, as in 0/4. N is at most {MAX_ISLANDS}."
            ),
        }
    }
}

impl fmt::Display for Island {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}
