//! The two ways through a step: values backward, and weights forward.
//!
//! These loops are most of every solve, so they index through unchecked [`View`]s. They rest on the
//! ranges that a [`Step`] checks as it is built, and on the lengths that each pass checks.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, f64x4};

use super::blocks::{Lanes, Values};
use super::piece::{Piece, row_width};
use super::step::Step;
use super::view::View;
use crate::base::simd;
use crate::constraint::MAX_ALPHABET;

/// One allowed symbol of a free context.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub probability: f64,
    /// The context's entropy, plus its mean logarithm of any weights. It is negated for an upper bound.
    pub reward: f64,
}

/// What a backward pass does with the values already there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Write {
    Replace,
    /// Takes them from the new values.
    Subtract,
}

/// The vectors of a backward step, each given by where its pattern 0 is or would be.
#[derive(Clone, Copy)]
pub(super) struct Pull<'a> {
    pub slots: View<'a, Slot>,
    pub values: View<'a, f64>,
    pub out: View<'a, f64>,
    pub slopes: View<'a, f32>,
}

/// The vectors of a forward step.
#[derive(Clone, Copy)]
pub(super) struct Push<'a> {
    pub slots: View<'a, Slot>,
    pub weights: View<'a, f32>,
    pub out: View<'a, f32>,
    pub slopes: View<'a, f32>,
    pub tally: View<'a, f64>,
}

/// # Safety
/// The vectors hold all that the tasks index, the slopes too if `keep`, and no other thread has
/// the tasks' sources.
pub(super) unsafe fn pull(
    step: &Step,
    tasks: Range<usize>,
    vectors: Pull,
    write: Write,
    keep: bool,
) {
    let share = step.share;
    for task in &step.tasks()[tasks] {
        let piece = step.piece(task);
        let at = Pull {
            values: vectors.values.from(task.target as usize),
            out: vectors.out.from(task.source as usize),
            slopes: vectors.slopes.from(task.first_slope),
            ..vectors
        };
        // SAFETY: the caller's promise covers this task.
        unsafe {
            match (write == Write::Replace, keep) {
                (true, true) => run_piece(piece, Pulling::<false, true> { at, share }),
                (true, false) => run_piece(piece, Pulling::<false, false> { at, share }),
                (false, true) => run_piece(piece, Pulling::<true, true> { at, share }),
                (false, false) => run_piece(piece, Pulling::<true, false> { at, share }),
            }
        }
    }
}

/// # Safety
/// As for [`pull`], where no other thread has the tasks' successors or the tally.
pub(super) unsafe fn push(step: &Step, tasks: Range<usize>, vectors: Push, keep: bool) {
    for task in &step.tasks()[tasks] {
        let piece = step.piece(task);
        let at = Push {
            weights: vectors.weights.from(task.source as usize),
            out: vectors.out.from(task.target as usize),
            slopes: vectors.slopes.from(task.first_slope),
            ..vectors
        };
        // SAFETY: the caller's promise covers this task.
        unsafe {
            match keep {
                true => {
                    run_piece(piece, Pushing::<true> { at, share: step.share, sign: step.sign })
                }
                false => {
                    run_piece(piece, Pushing::<false> { at, share: step.share, sign: step.sign })
                }
            }
        }
    }
}

/// The work on rows that have `fanout` successors, at most `M`. `M` is 1 only for forced rows.
trait Kernel {
    /// # Safety
    /// The row is the next of the piece that the kernel was set up for.
    unsafe fn row<S: Simd, const M: usize>(
        &mut self,
        simd: S,
        row: &[u32],
        fanout: usize,
        run: usize,
    );
}

/// # Safety
/// The kernel was set up for a task of this piece.
unsafe fn run_piece(piece: &Piece, kernel: impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = simd::wide() {
        return simd.vectorize(
            #[inline(always)]
            // SAFETY: the caller's promise.
            || unsafe { segments(simd, piece, kernel) },
        );
    }
    // SAFETY: the caller's promise.
    unsafe { segments(simd::BASELINE, piece, kernel) }
}

/// # Safety
/// As for [`run_piece`].
#[inline(always)]
unsafe fn segments<S: Simd>(simd: S, piece: &Piece, mut kernel: impl Kernel) {
    for segment in &piece.segments {
        let words = &piece.words[segment.words.clone()];
        // Each constant gets a loop of its own, with no branch inside.
        macro_rules! rows {
            ($most:expr, $fanout:expr, $run:expr) => {
                for row in words.chunks_exact(row_width($most > 1, $fanout)) {
                    // SAFETY: the rows come in order from the kernel's piece.
                    unsafe { kernel.row::<S, { $most }>(simd, row, $fanout, $run) };
                }
            };
        }
        macro_rules! by_run {
            ($fanout:literal; $($short:literal)*) => {
                match segment.run {
                    $($short => rows!($fanout, $fanout, $short),)*
                    run => rows!($fanout, $fanout, run),
                }
            };
        }
        match segment.fanout {
            1 if !segment.is_free => by_run!(1; 1 2 3 4 8),
            2 => by_run!(2; 1 2 3 4 8),
            3 => by_run!(3; 1),
            // Room for the largest alphabet costs time in every row.
            fanout @ ..=10 => rows!(10, fanout, segment.run),
            fanout => rows!(MAX_ALPHABET, fanout, segment.run),
        }
    }
}

struct Pulling<'a, const SUBTRACT: bool, const KEEP: bool> {
    at: Pull<'a>,
    share: f64,
}

impl<const SUBTRACT: bool, const KEEP: bool> Kernel for Pulling<'_, SUBTRACT, KEEP> {
    #[inline(always)]
    unsafe fn row<S: Simd, const M: usize>(
        &mut self,
        simd: S,
        row: &[u32],
        fanout: usize,
        run: usize,
    ) {
        let Self { at: Pull { slots, values, out, slopes }, share } = *self;
        // SAFETY: a row's indices and run lie inside the vectors that `pull` was given.
        unsafe {
            let out = out.from(row[0] as usize);
            let (mut successors, mut probabilities, mut reward) = ([values; M], [1.0; M], 0.0);
            for symbol in 0..fanout {
                successors[symbol] = values.from(row[row.len() - fanout + symbol] as usize);
                if M > 1 {
                    probabilities[symbol] =
                        slots.load::<Slot>(row[1] as usize + symbol).probability;
                    reward = share * slots.load::<Slot>(row[1] as usize).reward;
                }
            }
            macro_rules! block {
                ($block:ty, $at:expr) => {{
                    let first = successors[0].load::<$block>($at);
                    let mut mean = if M > 1 { first + <$block>::of(simd, reward) } else { first };
                    for symbol in 1..fanout {
                        let slope = successors[symbol].load::<$block>($at) - first;
                        mean += <$block>::of(simd, probabilities[symbol]) * slope;
                        if KEEP {
                            slopes.store((symbol - 1) * run + $at, slope.narrowed());
                        }
                    }
                    if SUBTRACT {
                        mean -= out.load::<$block>($at);
                    }
                    out.store($at, mean);
                }};
            }
            for four in 0..run / 4 {
                block!(f64x4<S>, 4 * four);
            }
            if run & 2 != 0 {
                block!(f64, run & !3);
                block!(f64, (run & !3) + 1);
            }
            if run & 1 != 0 {
                block!(f64, run - 1);
            }
        }
        self.at.slopes = slopes.from((fanout - 1) * run);
    }
}

struct Pushing<'a, const KEEP: bool> {
    at: Push<'a>,
    share: f64,
    sign: f64,
}

impl<const KEEP: bool> Kernel for Pushing<'_, KEEP> {
    #[inline(always)]
    unsafe fn row<S: Simd, const M: usize>(
        &mut self,
        simd: S,
        row: &[u32],
        fanout: usize,
        run: usize,
    ) {
        let Self { at: Push { slots, weights, out, slopes, tally }, share, sign } = *self;
        // SAFETY: a row's indices and run lie inside the vectors that `push` was given.
        unsafe {
            let weights = weights.from(row[0] as usize);
            let (mut successors, mut probabilities) = ([out; M], [1.0; M]);
            for symbol in 0..fanout {
                successors[symbol] = out.from(row[row.len() - fanout + symbol] as usize);
                if M > 1 {
                    probabilities[symbol] =
                        slots.load::<Slot>(row[1] as usize + symbol).probability as f32;
                }
            }
            macro_rules! block {
                ($block:ty, $at:expr, $sums:ident) => {{
                    let weight = weights.load::<$block>($at);
                    for symbol in 0..fanout {
                        let added = if M > 1 {
                            <$block>::of(simd, probabilities[symbol]) * weight
                        } else {
                            weight
                        };
                        let sum = successors[symbol].load::<$block>($at) + added;
                        successors[symbol].store($at, sum);
                        if KEEP && M > 1 {
                            $sums[symbol] += match symbol {
                                0 => weight,
                                _ => weight * slopes.load::<$block>((symbol - 1) * run + $at),
                            };
                        }
                    }
                }};
            }
            // Adding -0 changes nothing, so the compiler drops the sums that a run does not use.
            let mut eights = [f32x8::splat(simd, -0.0); M];
            let (mut fours, mut ones) = ([f32x4::splat(simd, -0.0); M], [-0.0f32; M]);
            for eight in 0..run / 8 {
                block!(f32x8<S>, 8 * eight, eights);
            }
            if run & 4 != 0 {
                block!(f32x4<S>, run & !7, fours);
            }
            if run & 2 != 0 {
                block!(f32, run & !3, ones);
                block!(f32, (run & !3) + 1, ones);
            }
            if run & 1 != 0 {
                block!(f32, run - 1, ones);
            }
            for symbol in 0..if KEEP && M > 1 { fanout } else { 0 } {
                let (low, high) = eights[symbol].split();
                let four: [f32; 4] = (low + high + fours[symbol]).into();
                let sum = f64::from((four[0] + four[2]) + (four[1] + four[3]) + ones[symbol]);
                let slot = row[1] as usize + symbol;
                tally.store(
                    slot,
                    tally.load::<f64>(slot) + if symbol == 0 { share } else { sign } * sum,
                );
            }
        }
        self.at.slopes = slopes.from((fanout - 1) * run);
    }
}
