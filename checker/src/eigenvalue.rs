//! The check that a section's vector bounds the growth of its strip.

use rayon::prelude::*;

use crate::arithmetic::{LOG_BITS, log2_at_least, log2_at_most};
use crate::float::Float;
use crate::format::{Section, Side};
use crate::legal::Rules;
use crate::patterns::{Cell, below, cuboid, word};
use crate::refusal::{Refusal, ensure};
use crate::strip::Strip;
use crate::symmetry::{self, Symmetry};

/// A bound from one side on the bits that each row adds, in units of 2^−[`LOG_BITS`].
pub fn rate(section: &Section, side: Side, rules: Rules) -> Result<i128, Refusal> {
    let Section { sides, eigenvalue: (mantissa, shift), vector, .. } = section;
    let is_in_range = *mantissa > 0 && shift.unsigned_abs() < 1024;
    ensure!(is_in_range, "an eigenvalue must be positive, with a shift of less than 1,024");
    let dimension = sides.len() + 1;
    let rows = |count: usize| cuboid(&[&[count as i32], &sides[..]].concat(), dimension, 128);
    let mut wraps = [false; 4];
    wraps[5 - dimension..].copy_from_slice(&section.wraps);
    let strip = Strip::new(&rows(1)?, wraps, 4 - dimension, rules)?;
    let cells = rows(strip.rows)?;
    let words = vector.iter().map(|(text, _)| word(text, rules.alphabet));
    let words: Vec<Vec<u8>> = words.collect::<Result<_, _>>()?;
    ensure!(words.iter().all(|one| one.len() == cells.len()), "a state has the wrong length");

    // A state has the value of the first listed one that it is an image of, or else 0.
    let group = group(section, wraps, &cells, rules)?;
    let known = images(&words, &group, &strip, rules.room)?;
    let value = |state: &u128| {
        let found = known.binary_search_by_key(state, |&(image, _)| image);
        found.map_or(0, |at| vector[known[at].1].1)
    };
    let room = rules.room.saturating_sub(2 * known.len());
    let listed = Vec::from_iter(words.iter().map(|one| strip.state(one.iter().copied())));
    let (sums, reached) = product(&strip, &listed, value, side, room)?;
    // The two sides of each inequality are rounded toward one another.
    let other_side = if side == Side::Lower { Side::Upper } else { Side::Lower };
    let scaled = |&(_, own): &(String, u64)| {
        Float::new(u128::from(*mantissa) * u128::from(own), -i64::from(*shift), other_side)
    };
    let mut pairs = sums.into_iter().zip(vector.iter().map(scaled));
    let log_of_scale = i128::from(*shift) << LOG_BITS;

    if side == Side::Lower {
        ensure!(vector.iter().any(|&(_, own)| own > 0), "a lower bound's vector is all 0");
        let holds = pairs.all(|(sum, scaled)| sum >= scaled);
        ensure!(holds, "a vector grows by less than its eigenvalue");
        return Ok(log2_at_least(*mantissa, LOG_BITS) - log_of_scale);
    }
    let mut first = vec![0];
    for cell in 0..cells.len() {
        let room = room.saturating_sub(reached.len() + first.len());
        first = strip.advance(&first, cell / strip.width, cell % strip.width, room)?;
    }
    let is_positive = first.par_iter().chain(&reached).all(|state| value(state) > 0);
    ensure!(is_positive, "an upper bound's vector is 0 on a state that may occur");
    let holds = pairs.all(|(sum, scaled)| sum <= scaled);
    ensure!(holds, "a vector grows by more than its eigenvalue");
    Ok(log2_at_most(*mantissa, LOG_BITS) - log_of_scale)
}

/// The group of the listed symmetries, and of the turns along each axis that wraps.
fn group(
    section: &Section,
    wraps: [bool; 4],
    cells: &[Cell],
    rules: Rules,
) -> Result<Vec<Symmetry>, Refusal> {
    let dimension = section.sides.len() + 1;
    let mut generators = symmetry::checked(&section.symmetries, dimension, cells, rules)?;
    for axes in section.symmetries.iter().map(|one| &one.axes) {
        let moved =
            axes[1..].iter().map(|axis| wraps[usize::from(axis.unsigned_abs()) + 3 - dimension]);
        let keeps_strip = axes[0] == 1 && moved.eq(section.wraps.iter().copied());
        ensure!(keeps_strip, "a symmetry does not keep the strip");
    }
    for axis in (0..4).filter(|&axis| wraps[axis]) {
        let side = cells[cells.len() - 1][axis] + 1;
        let source = |&(mut cell): &Cell| {
            cell[axis] = (cell[axis] + 1) % side;
            cells.partition_point(|&other| other < cell)
        };
        let names = below(rules.alphabet).collect();
        generators.push(Symmetry { sources: cells.iter().map(source).collect(), names });
    }
    symmetry::group(&generators, cells.len(), rules.alphabet)
}

/// The images of some words as sorted states, each with the first word that it is an image of.
fn images(
    words: &[Vec<u8>],
    group: &[Symmetry],
    strip: &Strip,
    room: usize,
) -> Result<Vec<(u128, usize)>, Refusal> {
    if 4 * words.len() * group.len() > room {
        return Err(Refusal::NoRoom);
    }
    let image = |at: usize, member: &Symmetry| {
        (strip.state((0..words[at].len()).map(|place| member.image(&words[at], place))), at)
    };
    let of_word = |at| group.iter().map(move |member| image(at, member));
    let mut all: Vec<_> = (0..words.len()).into_par_iter().flat_map_iter(of_word).collect();
    all.par_sort_unstable();
    all.dedup_by_key(|&mut (state, _)| state);
    Ok(all)
}

/// For each of some states, a bound on the sum of `value` over the ways to fill the next row, each
/// times its weight. It also gives the states that those ways end in.
fn product(
    strip: &Strip,
    states: &[u128],
    value: impl Fn(&u128) -> u64 + Sync,
    side: Side,
    mut room: usize,
) -> Result<(Vec<Float>, Vec<u128>), Refusal> {
    let mut levels = vec![states.to_vec()];
    for column in 0..strip.width {
        levels.push(strip.advance(&levels[column], strip.rows, column, room / 3)?);
        room -= levels[column + 1].len();
    }
    let mut sums: Vec<Float> =
        levels[strip.width].par_iter().map(&value).map(Float::whole).collect();
    for column in (0..strip.width).rev() {
        let later = |next| sums[levels[column + 1].partition_point(|&other| other < next)];
        let sum = |&state: &u128| {
            let term = |(symbol, next)| {
                let factors = strip.factors(state, column, symbol, side);
                factors.fold(later(next), |term, factor| term.times(factor, side))
            };
            let terms = strip.successors(state, strip.rows, column).map(term);
            terms.reduce(|sum, term| sum.plus(term, side)).unwrap_or(Float::ZERO)
        };
        sums = levels[column].par_iter().map(sum).collect();
    }
    Ok((sums, levels.swap_remove(strip.width)))
}
