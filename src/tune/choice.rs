//! Choosing the method for a shape, and the symmetries that it keeps.

use super::{Method, Shape, Task};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::bound::{HIGHS_PATTERNS, Solver};
use crate::constraint::symmetry::Permutation;
use crate::encoder::{Encoder, Logits};

/// Past this, a method that solves an LP for each candidate would not end.
const MOST_DIMENSIONS: usize = 1000;
/// `auto` takes Nelder–Mead up to this many dimensions if the user asks for HiGHS, which the
/// gradient search cannot use...
const DIMENSIONS_FOR_HIGHS: usize = 12;
/// ...and otherwise up to this many on a tiny LP, where it is as fast and ends on a vertex.
const DIMENSIONS_FOR_TINY_LPS: usize = 2;

/// The method for some starting coins, which have `dimensions` degrees of freedom.
pub fn method(task: &Task, shape: &Shape, start: &Encoder, dimensions: usize) -> Result<Method> {
    let is_tiny = || shape.patterns(task.limits).is_ok_and(|count| count <= HIGHS_PATTERNS as f64);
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
    // A count that was stopped must not decide the method.
    task.limits.check()?;
    if method != Method::Gradient && dimensions > MOST_DIMENSIONS {
        let coins = start.coin_count();
        bail!(TooLarge, "{coins} coins are too many for {method}. Use method = \"gradient\".");
    }
    Ok(method)
}

/// The symmetries of the start that a search can keep without giving up coins worth having.
pub fn usable_symmetries(
    start: &Encoder,
    untied: &Logits,
    method: Method,
    limits: &Limits,
) -> Result<Vec<Permutation>> {
    let group = start.symmetries(limits)?;
    let tied = Logits::new(start, &group);
    let pins_a_shared_coin =
        tied.by_coin().zip(start.contexts_by_coin()).any(|(logits, contexts)| {
            contexts.len() > 1 && (1..logits.len()).any(|at| logits[..at].contains(&logits[at]))
        });
    let usable = match method {
        Method::Gradient => !pins_a_shared_coin,
        _ => tied.count() == untied.count(),
    };
    Ok(if usable { group } else { Vec::new() })
}
