//! The scans that are worth trying for a constraint.
//!
//! The capacity does not depend on the order in which cells are written, but the bound does. All
//! scans here step through the lattice that the patterns generate: along its axes, in any order and
//! direction, and in 2-D along its diagonals too.

use std::sync::Arc;

use super::lattice::lattice;
use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::renaming::{self, Marked};
use crate::constraint::{Subshift, SymbolSet, symbols};
use crate::encoder::Scheme;
use crate::grid::{Cell, Scan};

/// Along the diagonals that rise to the right.
const DIAGONAL: [Cell; 2] = [Cell::new(1, 0), Cell::new(-1, 1)];
/// Past 2-D there can be hundreds, which would take long to race.
const MOST_SCANS: usize = 16;

/// The schemes that differ from `by_rows` in their scan, less those that are an earlier one with
/// its symbols renamed. Their order depends only on their patterns, so a constraint that is turned
/// or mirrored gets the same search.
pub fn distinct(by_rows: &Arc<Scheme>, limits: &Limits) -> Result<Vec<Arc<Scheme>>> {
    unlike(by_rows, false, limits)
}

/// The same, less those whose steps are an earlier one's with some reversed.
pub fn undirected(by_rows: &Arc<Scheme>, limits: &Limits) -> Result<Vec<Arc<Scheme>>> {
    unlike(by_rows, true, limits)
}

fn unlike(by_rows: &Arc<Scheme>, is_undirected: bool, limits: &Limits) -> Result<Vec<Arc<Scheme>>> {
    let (constraint, classes) = (by_rows.constraint(), by_rows.classes());
    let lattice = lattice(&constraint.hidden().subshift, limits)?;
    let turned = turns(constraint.dimension()).into_iter().filter_map(|steps| lattice.then(&steps));
    let turned: Vec<Scan> = turned.collect();
    // Past 2-D, a cone tilts by itself.
    let diagonals = turned.iter().filter(|_| constraint.dimension() == 2);
    let diagonals = diagonals.filter_map(|scan| scan.then(&DIAGONAL));

    let mut schemes: Vec<Arc<Scheme>> = Vec::new();
    let mut met: Vec<Vec<Cell>> = Vec::new();
    for scan in turned.iter().copied().chain(diagonals) {
        limits.check()?;
        let lines =
            scan.steps(constraint.dimension()).iter().map(|&step| step.max(-step)).collect();
        if is_undirected && met.contains(&lines) {
            continue;
        }
        met.push(lines);
        let Ok(scheme) = Scheme::new(constraint, scan, classes.clone()) else { continue };
        if !is_among(&scheme, &schemes, limits)? {
            schemes.push(scheme);
        }
        if schemes.len() == MOST_SCANS {
            break;
        }
    }
    schemes.sort_by(|a, b| a.working().patterns().cmp(b.working().patterns()));
    schemes.sort_by_cached_key(|scheme| spread(scheme.working()));
    Ok(if schemes.is_empty() { vec![Arc::clone(by_rows)] } else { schemes })
}

/// Whether a scheme is one of some others, with its symbols renamed.
fn is_among(scheme: &Scheme, others: &[Arc<Scheme>], limits: &Limits) -> Result<bool> {
    // A renaming must keep which classes share a label, and so their sizes.
    let classes = scheme.classes();
    let with = |label| symbols(classes.count()).filter(|&k| classes.labels(k).has(label)).collect();
    let sets: Vec<SymbolSet> = symbols(scheme.constraint().alphabet()).map(with).collect();
    let own = Marked { subshift: scheme.working(), sets: &sets };
    for other in others {
        if renaming::is_renaming(Marked { subshift: other.working(), ..own }, own, limits)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Each order of the axes with each choice of directions, starting with rows.
fn turns(dimension: usize) -> Vec<Vec<Cell>> {
    let longer = |steps: &Vec<Cell>| {
        let unused = |unit: &Cell| !steps.contains(unit) && !steps.contains(&-*unit);
        let next = Cell::units(dimension).filter(unused).flat_map(|unit| [unit, -unit]);
        next.map(|step| [&steps[..], &[step]].concat()).collect::<Vec<_>>()
    };
    (0..dimension).fold(vec![Vec::new()], |shorter, _| shorter.iter().flat_map(longer).collect())
}

/// How far the patterns reach from their last cells, and how many cells that takes.
fn spread(constraint: &Subshift) -> i64 {
    constraint.least_neighbors().into_iter().map(Cell::square_length).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;

    fn schemes(alphabet: usize, forbidden: &[&str]) -> Vec<Arc<Scheme>> {
        let by_rows = Scheme::plain(&Constraint::new(alphabet, forbidden).unwrap());
        distinct(&by_rows, &Limits::none()).unwrap()
    }

    #[test]
    fn scans_that_symmetry_makes_equal_are_tried_once() {
        let hard_square = schemes(2, &["11", "1/1"]);
        assert!(hard_square.len() == 2 && hard_square[0].scan().is_rows());
        assert_eq!(schemes(2, &["11.", "1./10", "0.0/.1."]).len(), 16);
        // Turning a domino renames its halves.
        let dimers = "00 02 03 11 21 31 0/3 1/3 2/0 2/1 2/2 3/3";
        assert_eq!(schemes(4, &dimers.split(' ').collect::<Vec<_>>()).len(), 2);
    }

    #[test]
    fn a_stretched_or_sheared_hard_square_is_found_on_its_lattice() {
        let hard_square = Constraint::named("hard-square").unwrap();
        for (forbidden, copies) in
            [(["1..1", "1/././1"], 9), (["1./.1", ".1/1."], 2), (["11", "1.../...1"], 1)]
        {
            let first = &schemes(2, &forbidden)[0];
            assert_eq!(first.working(), hard_square.everywhere(), "{forbidden:?}");
            assert_eq!(first.scan().copies(), copies);
        }
    }
}
