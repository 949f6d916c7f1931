//! The methods of tuning, and the choice among them.

use std::fmt;
use std::str::FromStr;

use super::{Shape, Task};
use crate::base::error::bail;
use crate::base::text;
use crate::bound::{HIGHS_PATTERNS, Solver};
use crate::constraint::symmetry::Permutation;
use crate::encoder::{Encoder, Logits};
use crate::{Error, Result};

/// Past this, a method that solves an LP for each candidate would not end.
const MOST_DIMENSIONS: usize = 1000;
/// `auto` takes Nelder–Mead up to this many dimensions if the user asks for HiGHS, which the
/// gradient search cannot use...
const DIMENSIONS_FOR_HIGHS: usize = 12;
/// ...and otherwise up to this many on a tiny LP, where it is as fast and ends on a vertex.
const DIMENSIONS_FOR_TINY_LPS: usize = 2;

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

/// The method for some starting coins, which have `dimensions` degrees of freedom.
pub fn choose(task: &Task, shape: &Shape, start: &Encoder, dimensions: usize) -> Result<Method> {
    let is_tiny = || shape.plan(&[]).is_ok_and(|plan| plan.patterns <= HIGHS_PATTERNS as f64);
    let suits_nelder_mead = || {
        task.lp.solver == Solver::Highs && dimensions <= DIMENSIONS_FOR_HIGHS
            || !task.given.grows() && dimensions <= DIMENSIONS_FOR_TINY_LPS && is_tiny()
    };
    let method = match task.method {
        _ if dimensions == 0 || task.given.has_too_many(start.coin_count()) => Method::Gradient,
        Method::Auto if suits_nelder_mead() => Method::NelderMead,
        Method::Auto => Method::Gradient,
        chosen => chosen,
    };
    if method != Method::Gradient && dimensions > MOST_DIMENSIONS {
        let coins = start.coin_count();
        bail!(TooLarge, "{coins} coins are too many for {method}. Use method = \"gradient\".");
    }
    Ok(method)
}

/// The symmetries of the start that a search can keep without giving up coins worth having.
pub fn usable_symmetries(start: &Encoder, untied: &Logits, method: Method) -> Vec<Permutation> {
    let group = start.symmetries();
    let tied = Logits::new(start, &group);
    let pins_a_shared_coin =
        tied.by_coin().zip(start.contexts_by_coin()).any(|(logits, contexts)| {
            contexts.len() > 1 && (1..logits.len()).any(|at| logits[..at].contains(&logits[at]))
        });
    let usable = match method {
        Method::Gradient => !pins_a_shared_coin,
        _ => tied.count() == untied.count(),
    };
    if usable { group } else { Vec::new() }
}
