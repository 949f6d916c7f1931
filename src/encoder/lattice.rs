//! The lattice that a constraint's patterns generate, and a basis of it in which they are compact.

use crate::Result;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::constraint::Subshift;
use crate::grid::{AXES, Cell, Scan};

/// The array's own axes are kept unless others make the patterns this many times more compact.
const WORTH_A_SHEAR: i64 = 2;

/// A basis of the lattice that the patterns generate, in which they are compact.
pub fn lattice(constraint: &Subshift, limits: &Limits) -> Result<Scan> {
    let differences = differences(constraint, limits)?;
    let dimension = constraint.dimension();
    let Some(basis) = echelon(&differences, dimension) else { return Ok(Scan::rows()) };
    let extent = |scan: &Scan| -> i64 {
        meter::count(50 * differences.len());
        differences
            .iter()
            .flat_map(|&cell| scan.coordinates_of(cell))
            .map(Cell::square_length)
            .sum()
    };
    let mut best = basis;
    loop {
        let sheared =
            shears(&best, dimension).map(|scan| limits.check().map(|()| (extent(&scan), scan)));
        match sheared.collect::<Result<Vec<_>>>()?.into_iter().min_by_key(|&(extent, _)| extent) {
            Some((less, better)) if less < extent(&best) => best = better,
            _ => break,
        }
    }
    let keeps_rows = best.copies() == 1 && WORTH_A_SHEAR * extent(&best) >= extent(&Scan::rows());
    Ok(if keeps_rows { Scan::rows() } else { best })
}

/// The steps between two cells of one pattern.
fn differences(constraint: &Subshift, limits: &Limits) -> Result<Vec<Cell>> {
    let mut differences = std::collections::BTreeSet::new();
    for cells in constraint.outlines() {
        limits.check()?;
        meter::count(20 * cells.len() * cells.len());
        let pairs = cells.iter().flat_map(|&a| cells.iter().map(move |&b| a - b));
        differences.extend(pairs.filter(|&step| step > Cell::ORIGIN));
    }
    Ok(differences.into_iter().collect())
}

/// The scans that add one step to another, or subtract it.
fn shears(scan: &Scan, dimension: usize) -> impl Iterator<Item = Scan> {
    let units: Vec<Cell> = Cell::units(dimension).collect();
    let pairs = (0..dimension).flat_map(move |to| (0..dimension).map(move |from| (to, from)));
    let both_ways = pairs.filter(|(to, from)| to != from).flat_map(move |(to, from)| {
        [units[from], -units[from]].map(|added| {
            let mut steps = units.clone();
            steps[to] = steps[to] + added;
            steps
        })
    });
    both_ways.filter_map(|steps| scan.then(&steps))
}

/// A triangular basis by Euclid's algorithm, with a unit step for each axis that the vectors lack.
/// `None` if it passes the limits of a scan.
fn echelon(vectors: &[Cell], dimension: usize) -> Option<Scan> {
    let mut pivots: [Option<[i64; AXES]>; AXES] = [None; AXES];
    for vector in vectors {
        let mut rest = vector.axes().map(i64::from);
        for (axis, pivot) in pivots.iter_mut().enumerate() {
            while rest[axis] != 0 {
                let mut held = pivot.unwrap_or_default();
                reduce(&mut held, &rest, axis)?;
                (*pivot, rest) = (Some(rest), held);
            }
        }
    }
    let mut steps: Vec<[i64; AXES]> = Vec::new();
    for (axis, unit) in (AXES - dimension..AXES).zip(Cell::units(dimension)) {
        let pivot = pivots[axis].unwrap_or(unit.axes().map(i64::from));
        let pivot = pivot.map(|at| at * pivot[axis].signum());
        steps.iter_mut().try_for_each(|earlier| reduce(earlier, &pivot, axis))?;
        steps.push(pivot);
    }
    let narrowed = |step: &[i64; AXES]| Cell::from(step.map(|at| at.clamp(-1000, 1000) as i32));
    Scan::new(&steps.iter().map(narrowed).collect::<Vec<_>>()).ok()
}

/// Subtracts the multiple of `by` that leaves the remainder along an axis. `None` on overflow.
fn reduce(vector: &mut [i64; AXES], by: &[i64; AXES], axis: usize) -> Option<()> {
    let times = vector[axis].checked_div(by[axis])?;
    for (at, step) in vector.iter_mut().zip(by) {
        *at = at.checked_sub(times.checked_mul(*step)?)?;
    }
    Some(())
}
