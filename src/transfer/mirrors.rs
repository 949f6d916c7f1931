//! Finding why the matrix that adds a slice along an axis is symmetric, if it is.

pub use bitstuff_checker::format::Mirror;

use super::section::across;
use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::renaming::{self, Marked};
use crate::constraint::{Pattern, Site, Subshift, SymbolSet, symbols};
use crate::grid::{Cell, Cuboid};

/// The mirror of each axis of a section, if each has one.
pub fn all(constraint: &Subshift, limits: &Limits) -> Result<Option<Vec<Mirror>>> {
    across(constraint.dimension()).map(|axis| along(constraint, axis, limits)).collect()
}

pub fn along(constraint: &Subshift, axis: usize, limits: &Limits) -> Result<Option<Mirror>> {
    if constraint.span().sides.axes()[axis] > 2 {
        return Ok(None);
    }
    match by_sites(constraint, axis, limits)? {
        true => Ok(Some(Mirror::Sites)),
        false => by_bonds(constraint, axis, limits),
    }
}

/// The least width of a free strip that takes an even power of the matrix.
pub fn least_width(mirror: &Mirror) -> i32 {
    if *mirror == Mirror::Sites { 1 } else { 2 }
}

/// Whether two slices that may stand side by side may do so in either order.
fn by_sites(constraint: &Subshift, axis: usize, limits: &Limits) -> Result<bool> {
    let holds = |whole: &Pattern, part: &Pattern| {
        let implies = |site: Site| {
            let is_within = |own: &Site| (own.symbols - site.symbols).is_empty();
            whole.sites().iter().any(|own| own.cell == site.cell && is_within(own))
        };
        whole.cells().any(|at| part.ending_at(at).all(implies))
    };
    let flipped = |cell: Cell| cell.zip(Cell::unit(axis), |at, along| at * (1 - 2 * along));
    let mirrored = constraint.moved(flipped);
    for image in mirrored.patterns() {
        limits.check()?;
        if !constraint.has(image) && !constraint.patterns().iter().any(|part| holds(image, part)) {
            return Ok(false);
        }
    }
    Ok(mirrored.weights() == constraint.weights())
}

fn by_bonds(constraint: &Subshift, axis: usize, limits: &Limits) -> Result<Option<Mirror>> {
    let spans = |pattern: &Pattern| Cuboid::around(pattern.cells()).sides.axes()[axis] > 1;
    let (pairs, others): (Vec<_>, Vec<_>) = constraint.patterns().iter().cloned().partition(spans);
    let is_pair = |pattern: &Pattern| pattern.cells().eq([-Cell::unit(axis), Cell::ORIGIN]);
    let alphabet = constraint.alphabet();
    let weights = constraint.weights();
    let are_bonds = pairs.iter().all(is_pair) && !weights.patterns().any(spans);
    let Some(colors) = are_bonds.then(|| colors(&pairs, alphabet)).flatten() else {
        return Ok(None);
    };
    let others =
        Subshift::new(alphabet, constraint.dimension(), others).with_weights(weights.clone());
    let others = Marked { subshift: &others, sets: &[] };
    let roles = [[0, 1], [1, 0]].map(|[first, second]| {
        colors.iter().map(|own| u64::from(own[first]) << 16 | u64::from(own[second])).collect()
    });
    let exchange = renaming::renaming(others, others, roles, limits)?;
    Ok(exchange.map(|exchange| Mirror::Bonds { colors, exchange }))
}

/// Each symbol's two colors, if the pairs that are not forbidden are just those whose colors match.
fn colors(pairs: &[Pattern], alphabet: usize) -> Option<Vec<[u16; 2]>> {
    let followers = |first: u8| {
        let own = pairs.iter().filter(|pair| pair.sites()[0].symbols.has(first));
        own.fold(SymbolSet::all(alphabet), |left, pair| left - pair.last_symbols())
    };
    let followers: Vec<SymbolSet> = symbols(alphabet).map(followers).collect();
    // A color is a set of followers, and is numbered by the first symbol that has it.
    let first = |test: &dyn Fn(&SymbolSet) -> bool| {
        followers.iter().position(test).unwrap_or(alphabet) as u16
    };
    let of = |(symbol, own)| [first(&|set| set.has(symbol)), first(&|set| set == own)];
    let are_apart = |a: &SymbolSet| followers.iter().all(|b| a == b || (*a & *b).is_empty());
    followers.iter().all(are_apart).then(|| symbols(alphabet).zip(&followers).map(of).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;

    #[test]
    fn each_kind_of_mirror_is_found_where_it_holds() {
        let kind = |constraint: Constraint| {
            let found = along(&constraint.hidden().subshift, 3, &Limits::none()).unwrap();
            found.map(|mirror| if mirror == Mirror::Sites { "sites" } else { "bonds" })
        };
        for name in ["hard-square", "kings", "rwim", "coloring(3)", "hard-honeycomb"] {
            assert_eq!(kind(Constraint::named(name).unwrap()), Some("sites"), "{name}");
        }
        for name in ["square-ice", "dimers", "monomer-dimer", "even", "charge(3)"] {
            assert_eq!(kind(Constraint::named(name).unwrap()), Some("bonds"), "{name}");
        }
        for name in ["rll(2,inf)", "hard-hexagon"] {
            assert_eq!(kind(Constraint::named(name).unwrap()), None, "{name}");
        }
        // Its mirror image is itself renamed, and its pairs have no colors.
        assert_eq!(kind(Constraint::new(3, &["01", "1/1", "0/0"]).unwrap()), None);
    }
}
