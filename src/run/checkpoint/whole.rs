//! Whether the promised part of a checkpoint is whole enough to go on from.

use crate::search::State;
use crate::search::jobs::{Context, Solving};
use crate::transfer::Compared;
use crate::upper::variables::Variables;
use crate::upper::{Frame, UpperBound};

pub fn is_whole(
    State { encoders, boxes, cylinders, strips, .. }: &State,
    Context { problem, limits }: Context,
) -> bool {
    let variables = |frame: &Frame| {
        frame.cost(limits).ok().filter(|cost| cost.is_numbered())?;
        Variables::new(frame, limits).ok().map(|all| all.count())
    };
    let bound_fits =
        |bound: &UpperBound| variables(&bound.frame) == Some(bound.solution.variables.len());
    let solve_fits = |Solving { frame, annealer, tolerance, .. }: &Solving| match annealer {
        Some(annealer) => variables(frame).is_some_and(|count| annealer.fits(count)),
        None => frame.cost(limits).is_ok() && *tolerance > 0.0,
    };
    let proves = |best: &Compared, is_upper: bool| {
        best.is_complete()
            && best.comparison.is_upper() == is_upper
            && best.fits(&problem.given.constraint, limits)
    };
    encoders.best.iter().all(|best| best.fits(problem.given, limits))
        && encoders.job.iter().all(|job| job.tuner.fits(problem.given, limits))
        && boxes.best.iter().all(bound_fits)
        && boxes.job.iter().all(solve_fits)
        && cylinders.best.iter().all(|best| proves(best, true))
        && strips.best.iter().all(|best| proves(best, false))
}
