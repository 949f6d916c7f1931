//! The schemes that a search starts with, and whether it can start at all.

use std::sync::Arc;

use super::trial::Trial;
use super::{Problem, Side};
use crate::Result;
use crate::base::error::bail;
use crate::base::memory::MemoryLimit;
use crate::constraint::classes::Classes;
use crate::design::{self, pruning};
use crate::encoder::{Contexts, Scheme, rules, scans};
use crate::tune::{Candidate, Shape};
use crate::window::Plan;

/// The schemes that this island tries, before any pruning. Island 0 races them all, and each
/// other island takes one.
pub fn schemes(problem: &Problem) -> Result<Vec<Arc<Scheme>>> {
    let given = problem.given;
    let own = match given.leaves_classes() {
        true => {
            let classes = Classes::coarsest(&given.constraint);
            Scheme::new(&given.constraint, *given.scheme.scan(), classes)?
        }
        false => Arc::clone(&given.scheme),
    };
    let may_turn = problem.search.any_scan || given.constraint.dimension() > 2;
    if !may_turn || !given.leaves_scan() {
        return Ok(vec![own]);
    }
    let all = scans::distinct(&own);
    let Some(index) = problem.island.checked_sub(1) else { return Ok(all) };
    let usable: Vec<_> = all.iter().filter(|scheme| start(problem, scheme).is_ok()).collect();
    match usable.is_empty() {
        true => Ok(all),
        false => Ok(vec![Arc::clone(usable[index as usize % usable.len()])]),
    }
}

/// The first shapes. There are none if each needs pruning. It refuses a problem that cannot start,
/// before any long work.
pub fn starts(problem: &Problem, schemes: &[Arc<Scheme>]) -> Result<Vec<Shape>> {
    problem.lp.check()?;
    let tried: Vec<_> = schemes.iter().map(|scheme| start(problem, scheme)).collect();
    if tried.iter().all(Result::is_err) {
        // The user knows the array's own rows best.
        let by_rows = schemes.iter().position(|scheme| scheme.scan().is_rows()).unwrap_or(0);
        return tried.into_iter().skip(by_rows).flat_map(Result::transpose).collect();
    }
    Ok(tried.into_iter().flatten().flatten().collect())
}

pub fn check(problem: &Problem) -> Result<()> {
    if problem.search.side.has(Side::Lower) {
        starts(problem, &schemes(problem)?)?;
    }
    if problem.search.side.has(Side::Upper) {
        problem.lp.check()?;
        problem.goal(MemoryLimit::new(problem.lp.max_memory)).starts()?;
    }
    Ok(())
}

/// `None` if it has a dead end that pruning may mend.
fn start(problem: &Problem, scheme: &Arc<Scheme>) -> Result<Option<Shape>> {
    let shape = design::least_shape(problem.given, scheme);
    let contexts = match Contexts::unless_dead_end(scheme, &shape.neighbors)? {
        Ok(contexts) => contexts,
        Err(_) if problem.given.leaves_pruning() => return scheme.tile().map(|_| None),
        Err(dead_end) => return Err(dead_end.error),
    };
    rules::require_storable(&contexts)?;
    let Candidate { group, .. } = Trial::first(problem, &shape)?.tuner.start;
    let memory = MemoryLimit::new(problem.lp.max_memory);
    let patterns = Plan::within(memory, &contexts, &shape.window, &group)?.patterns;
    match problem.search.max_patterns {
        Some(most) if problem.given.window.is_none() && patterns > most as f64 => {
            bail!(Input, "`max_patterns` is {most}, and the least window has {patterns}. Raise it.")
        }
        _ => Ok(Some(shape)),
    }
}

/// Whether the search may prune, and some scheme has a dead end or can freeze.
pub fn needs_pruning(problem: &Problem, schemes: &[Arc<Scheme>]) -> bool {
    let is_faulty = |scheme: &Arc<Scheme>| {
        !pruning::is_sound(scheme, &design::least_shape(problem.given, scheme).neighbors)
    };
    problem.given.leaves_pruning() && schemes.iter().all(is_faulty)
}
