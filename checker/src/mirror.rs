//! The checks that the matrix which adds a slice along an axis is symmetric.

use crate::format::Mirror;
use crate::legal::Rules;
use crate::patterns::{
    Cell, Marks, ORIGIN, Set, anchored, are_among, below, is_among, mapped, plus, unit,
};
use crate::refusal::{Refusal, ensure};
use crate::symmetry::is_one_to_one;

impl Mirror {
    pub(crate) fn check(&self, axis: usize, rules: Rules) -> Result<(), Refusal> {
        match self {
            Self::Sites => by_sites(axis, rules),
            Self::Bonds { colors, exchange } => by_bonds(colors, exchange, axis, rules),
        }
    }

    /// Whether a strip of this width takes an even power of the matrix.
    pub(crate) fn takes_even_power(&self, width: i32) -> bool {
        (width % 2 == 1) == matches!(self, Self::Sites)
    }
}

/// The steps along an axis from a pattern's first cell to its last.
fn extent(pattern: &Marks, axis: usize) -> i32 {
    let along = || pattern.iter().map(|(cell, _)| cell[axis]);
    along().fold(0, i32::max) - along().fold(0, i32::min)
}

fn by_sites(axis: usize, Rules { forbidden, weights, .. }: Rules) -> Result<(), Refusal> {
    let mut all = forbidden.iter().chain(weights.patterns().map(|(pattern, _)| pattern));
    ensure!(
        all.all(|one| extent(one, axis) <= 1),
        "a pattern spans over two cells along a mirror's axis"
    );
    let mirrored = |pattern: &Marks| {
        let mut image = pattern.clone();
        image.iter_mut().for_each(|(cell, _)| cell[axis] = -cell[axis]);
        anchored(image)
    };
    for image in forbidden.iter().map(mirrored) {
        ensure!(
            is_among(&image, forbidden)? || forbidden.iter().any(|part| holds(&image, part)),
            "a forbidden pattern's mirror image is not forbidden"
        );
    }
    ensure!(weights.are_kept_by(mirrored)?, "a weighted pattern's mirror image has another weight");
    Ok(())
}

/// Whether `part` lies, at one place, in every way to fill `whole`.
fn holds(whole: &Marks, part: &Marks) -> bool {
    let implies = |cell: Cell, set: Set| {
        whole.iter().any(|own| own.0 == cell && own.1.symbols().all(|symbol| set.has(symbol)))
    };
    whole.iter().any(|&(at, _)| part.iter().all(|&(step, set)| implies(plus(at, step), set)))
}

fn by_bonds(
    colors: &[[u16; 2]],
    exchange: &[u8],
    axis: usize,
    Rules { alphabet, forbidden, weights, .. }: Rules,
) -> Result<(), Refusal> {
    ensure!(colors.len() == alphabet, "each symbol needs two colors");
    ensure!(is_one_to_one(exchange.to_vec(), 0, alphabet), "the exchange is not one-to-one");
    let of = |symbol: u8| colors[usize::from(symbol)];
    let exchanged = |symbol: u8| exchange[usize::from(symbol)];
    let swaps = |symbol| of(exchanged(symbol)) == [of(symbol)[1], of(symbol)[0]];
    ensure!(below(alphabet).all(swaps), "the exchange does not swap a symbol's colors");

    let (pairs, others): (Vec<&Marks>, Vec<&Marks>) =
        forbidden.iter().partition(|pattern| extent(pattern, axis) > 0);
    let neighbors = [unit(axis).map(|at| -at), ORIGIN];
    let is_pair = |pattern: &&Marks| pattern.iter().map(|mark| mark.0).eq(neighbors);
    ensure!(pairs.iter().all(is_pair), "a pattern that is no pair of neighbors spans the bonds");
    for first in below(alphabet) {
        let own = pairs.iter().filter(|pair| pair[0].1.has(first));
        let banned = Set::of(own.flat_map(|pair| pair[1].1.symbols()));
        let misfits = Set::of(below(alphabet).filter(|&next| of(next)[0] != of(first)[1]));
        ensure!(banned == misfits, "neighbors are not legal just when their colors match");
    }
    let image = |pattern: &Marks| mapped(pattern, |set| Set::of(set.symbols().map(exchanged)));
    let are_kept = are_among(others.into_iter().map(image), forbidden)?;
    ensure!(are_kept, "the exchange does not keep the other patterns");
    let is_flat = weights.cells().iter().all(|cell| cell[axis] == 0);
    ensure!(is_flat, "a weighted pattern spans the bonds");
    ensure!(weights.are_kept_by(image)?, "the exchange does not keep the weights");
    Ok(())
}
