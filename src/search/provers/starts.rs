//! The shapes that the search for an encoder starts from, and whether it can start at all.

use std::sync::Arc;

use crate::anneal::Solution;
use crate::base::error::bail;
use crate::constraint::classes::Classes;
use crate::design::{self, covers, pruning};
use crate::encoder::{Coins, Contexts, Scheme, scans, storable};
use crate::search::jobs::Context;
use crate::tune::{Bounded, Candidate, Shape, Tuner};
use crate::window::Plan;
use crate::{Error, Result};

/// Where the search starts.
pub struct Starts {
    /// The least shape of each scan that this island tries.
    pub scans: Vec<Shape>,
    /// Those of them that need no pruning, each with the bound that every encoder has.
    pub usable: Vec<Bounded>,
}

/// Island 0 races all scans, and each other island takes one. It refuses a problem that cannot start.
pub fn find(context: Context) -> Result<Starts> {
    let Context { problem, limits } = context;
    problem.given.constraint.hidden().require_choice()?;
    let mut schemes = schemes(context)?;
    if problem.may_cover() {
        let merged = |own: &Arc<Scheme>| covers::merged(own, &problem.heuristics.covers, limits);
        schemes.extend(schemes.iter().filter_map(merged).collect::<Vec<_>>());
    }
    let least = |scheme: &Arc<Scheme>| design::least_shape(problem.given, scheme, limits);
    let mut scans: Vec<Shape> = schemes.iter().map(least).collect();
    let tried: Vec<_> = scans.iter().map(|shape| unsearched(shape, context)).collect();
    limits.check()?;
    if tried.iter().all(Result::is_err) {
        // The user knows the array's own rows best.
        let by_rows = scans.iter().position(|shape| shape.scheme.scan().is_rows()).unwrap_or(0);
        return Err(tried
            .into_iter()
            .skip(by_rows)
            .find_map(Result::err)
            .unwrap_or(Error::Stopped));
    }
    let places = 0..scans.len();
    let mut possible: Vec<_> =
        places.zip(tried).filter_map(|(at, one)| Some((at, one.ok()?))).collect();
    if let Some(index) = problem.island.checked_sub(1) {
        possible = vec![possible.swap_remove(index as usize % possible.len())];
        scans = vec![scans.swap_remove(possible[0].0)];
    }
    Ok(Starts { scans, usable: possible.into_iter().filter_map(|(_, start)| start).collect() })
}

fn schemes(Context { problem, limits }: Context) -> Result<Vec<Arc<Scheme>>> {
    let given = problem.given;
    let own = match given.leaves_classes() {
        true => Scheme::new(
            &given.constraint,
            *given.scheme.scan(),
            Classes::coarsest(&given.constraint),
        )?,
        false => Arc::clone(&given.scheme),
    };
    let may_turn = problem.search.any_scan || given.constraint.dimension() > 2;
    if may_turn && given.leaves_scan() { scans::distinct(&own, limits) } else { Ok(vec![own]) }
}

/// A shape's starting coins, with the bound that every encoder has and that zero potentials prove.
/// `None` if it has a dead end that pruning may mend.
fn unsearched(shape: &Shape, context: Context) -> Result<Option<Bounded>> {
    let (Context { problem, limits }, given) = (context, context.problem.given);
    let contexts = match Contexts::unless_dead_end(&shape.scheme, &shape.neighbors, limits)? {
        Ok(contexts) => Arc::new(contexts),
        Err(_) if given.leaves_pruning() => return shape.scheme.tile(limits).map(|_| None),
        Err(dead_end) => return Err(dead_end.error),
    };
    storable::require_storable(&contexts)?;
    let mut start = given.coins_on(&contexts)?;
    let tuner = Tuner::new(&context.task(), shape.window.clone(), &start, problem.lp.tolerance)?;
    let plan = Plan::within(limits, &contexts, &shape.window, &tuner.start.group)?;
    let patterns = plan.patterns as u64;
    if let Some(most) =
        problem.search.max_patterns.filter(|&most| given.window.is_none() && patterns > most)
    {
        bail!(Input, "`max_patterns` is {most}, and the least window has {patterns}. Raise it.");
    }
    if tuner.must_share(given) {
        start.coins = Coins::one_fair(&contexts);
    }
    let candidate =
        Candidate { group: start.symmetries(limits)?, coins: start.coins, ..tuner.start };
    let solution = Solution { value: shape.floor(), ..Solution::none() };
    Ok(Some(Bounded { candidate, solution, patterns, work: plan.work(), diagnosis: None }))
}

/// The least shapes of the covers by heights and by phases, for some scans and the best of them.
pub fn covers(scans: &[Shape], leader: &Scheme, context: Context) -> Result<Vec<Shape>> {
    let Context { problem, limits } = context;
    let bare = |scheme: &Scheme| {
        Scheme::new(scheme.constraint(), *scheme.scan(), scheme.classes().clone())
    };
    let mut schemes = scans.iter().map(|shape| bare(&shape.scheme)).collect::<Result<Vec<_>>>()?;
    schemes.sort_by_key(|scheme| scheme.scan() != leader.scan());
    let found = covers::candidates(schemes, &problem.heuristics.covers, limits)?;
    Ok(found.iter().map(|scheme| design::least_shape(problem.given, scheme, limits)).collect())
}

/// Whether the search may prune, and every scan has a dead end or can freeze.
pub fn need_pruning(scans: &[Shape], Context { problem, limits }: Context) -> bool {
    let is_sound = |shape: &Shape| pruning::is_sound(&shape.scheme, &shape.neighbors, limits);
    problem.given.leaves_pruning() && !scans.iter().any(is_sound)
}
