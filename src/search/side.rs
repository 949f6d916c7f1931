//! The sides from which a search can bound the capacity.

use std::fmt;
use std::str::FromStr;

use crate::base::text;
use crate::{Error, Result};

/// The side from which a search bounds the capacity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// From below, by an encoder.
    #[default]
    Lower,
    /// From above, by a test coin.
    Upper,
    /// From both, with the work going to whichever is narrowing the interval faster.
    Both,
}

impl Side {
    const NAMES: [(&str, Self); 3] =
        [("lower", Self::Lower), ("upper", Self::Upper), ("both", Self::Both)];

    pub(crate) fn has(self, one: Self) -> bool {
        self == one || self == Self::Both
    }
}

impl FromStr for Side {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        text::choose("side", name, &Self::NAMES)
    }
}

impl fmt::Display for Side {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(text::name_of(self, &Self::NAMES))
    }
}
