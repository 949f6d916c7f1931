//! The methods of tuning.

use std::fmt;
use std::str::FromStr;

use crate::base::text;
use crate::{Error, Result};

/// How coins are searched for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Method {
    /// Nelder–Mead for a few coins on a tiny LP, and the gradient search otherwise.
    #[default]
    Auto,
    /// Nelder–Mead from several starts, solving an LP for each candidate.
    NelderMead,
    /// A particle swarm, solving an LP for each candidate.
    ParticleSwarm,
    /// Coins and potentials together, at about the price of one LP.
    Gradient,
}

impl Method {
    const NAMES: [(&str, Self); 4] = [
        ("auto", Self::Auto),
        ("nelder-mead", Self::NelderMead),
        ("particle-swarm", Self::ParticleSwarm),
        ("gradient", Self::Gradient),
    ];
}

impl FromStr for Method {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        text::choose("method", name, &Self::NAMES)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(text::name_of(self, &Self::NAMES))
    }
}
