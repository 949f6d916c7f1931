//! The L-BFGS direction, from two passes over its history.
//!
//! The two-loop recursion runs on dot products alone. One pass takes in a new gradient and finds
//! the products, and one forms the direction and the next point. Vectors are interleaved in
//! chunks, so that each pass reads memory once and in order.
//!
//! argmin's own L-BFGS allocates on every step, cannot be preconditioned anew between rounds, and
//! has no limit on its line search. The benchmark compares the two.

use rayon::prelude::*;

use super::Gradient;
use super::history::{Chunk, History, MEMORY, WIDTH};
use crate::base::simd::{dot, vectorized};

/// A step whose product with its change is below this part of the change's square is flat.
const LEAST_CURVATURE: f64 = 1e-10;
/// A step that leaves the gradient as it was is doubled, until `base` is this large. A constraint
/// with no large array has no peak, and bolder steps would pass the largest potential in one round.
const BOLDEST: f64 = 20.0;

/// Something for the step, and for the change, in each slot.
#[derive(Clone, Copy, Default)]
struct BySlot<T> {
    steps: [T; MEMORY],
    changes: [T; MEMORY],
}

impl BySlot<f64> {
    fn all(&self) -> impl Iterator<Item = &f64> {
        self.steps.iter().chain(&self.changes)
    }
}

/// The dot products that a new gradient gives.
#[derive(Clone, Copy, Default)]
struct Products {
    with_gradient: BySlot<f64>,
    gradient_square: f64,
    /// Those of the newest change, with its step and with itself.
    step_change: f64,
    change_square: f64,
}

impl Products {
    fn plus(mut self, other: &Self) -> Self {
        for slot in 0..MEMORY {
            self.with_gradient.steps[slot] += other.with_gradient.steps[slot];
            self.with_gradient.changes[slot] += other.with_gradient.changes[slot];
        }
        self.gradient_square += other.gradient_square;
        self.step_change += other.step_change;
        self.change_square += other.change_square;
        self
    }
}

/// Curvature in scaled variables: a direction d moves the variables by scale · d.
pub struct Lbfgs {
    /// How many of the first variables a direction moves by at most 1.
    clipped: usize,
    history: History,
    /// The slots in use, oldest first.
    order: Vec<usize>,
    /// The slot of the last direction, whose change is not yet known.
    open: Option<usize>,
    with_gradient: BySlot<f64>,
    /// The products of each step, and each change, with each change that is no older.
    with_changes: BySlot<[f64; MEMORY]>,
    gradient_square: f64,
    /// The inverse curvature that is assumed off the history.
    base: f64,
    by_chunk: Vec<Products>,
    slope_by_chunk: Vec<f64>,
}

impl Lbfgs {
    pub fn new(variables: usize) -> Self {
        Self {
            clipped: 0,
            history: History::new(variables),
            order: Vec::with_capacity(MEMORY),
            open: None,
            with_gradient: Default::default(),
            with_changes: Default::default(),
            gradient_square: 0.0,
            base: 1.0,
            by_chunk: Vec::new(),
            slope_by_chunk: Vec::new(),
        }
    }

    /// Forgets all curvature, and gives each variable the scale of its index.
    pub fn restart(&mut self, base: f64, clipped: usize, scale: impl Fn(usize) -> f32 + Sync) {
        self.open = None;
        self.base = base;
        self.clipped = clipped;
        self.order.clear();
        self.history.chunks().enumerate().for_each(|(index, chunk)| {
            chunk.scale.iter_mut().zip(index * WIDTH..).for_each(|(out, at)| *out = scale(at));
        });
    }

    /// Takes in the gradient times `factor`, found `step` along the last direction.
    pub fn absorb(&mut self, Gradient { plus, minus }: Gradient, factor: f32, step: f64) {
        let open = self.open.take();
        let order = &self.order;
        let inverse = (1.0 / step) as f32;
        let of_chunk = |((chunk, plus), minus): ((Chunk, &[f32]), &[f32])| {
            vectorized(
                #[inline(always)]
                || {
                    let Chunk { scale, gradient, steps, mut changes } = chunk;
                    let fresh =
                        plus.iter().zip(minus).zip(&*scale).map(|((p, m), s)| (p - m) * factor * s);
                    let mut products = Products::default();
                    if let Some(slot) = open {
                        let change = &mut [0.0; WIDTH][..scale.len()];
                        for ((change, old), new) in change.iter_mut().zip(&mut *gradient).zip(fresh)
                        {
                            (*change, *old) = ((*old - new) * inverse, new);
                        }
                        changes.store(slot, change);
                        products.step_change = steps.dot(slot, change);
                        products.change_square = dot(change, change);
                    } else {
                        gradient.iter_mut().zip(fresh).for_each(|(old, new)| *old = new);
                    }
                    products.gradient_square = dot(gradient, gradient);
                    for &slot in order.iter().chain(&open) {
                        products.with_gradient.steps[slot] = steps.dot(slot, gradient);
                        products.with_gradient.changes[slot] = changes.dot(slot, gradient);
                    }
                    products
                },
            )
        };
        let chunks = self.history.chunks().zip(plus.par_chunks(WIDTH)).zip(minus.par_chunks(WIDTH));
        chunks.map(of_chunk).collect_into_vec(&mut self.by_chunk);
        let products = self.by_chunk.iter().fold(Products::default(), Products::plus);
        if let Some(slot) = open {
            self.remember(slot, &products, step);
        }
        self.with_gradient = products.with_gradient;
        self.gradient_square = products.gradient_square;
    }

    /// Adds the pair in slot `new` to the history. Its change is the fall of the gradient, so its
    /// products with the older pairs are the falls of the gradient's.
    fn remember(&mut self, new: usize, products: &Products, step: f64) {
        let Products { with_gradient: now, step_change, change_square, .. } = *products;
        // Where one term holds all the weight, the peak may be thousands of temperatures away.
        if change_square == 0.0 && step == 1.0 && self.base < BOLDEST {
            self.base *= 2.0;
        }
        // A step that shows no curvature would spoil the rest.
        let curved = step_change > LEAST_CURVATURE * change_square && change_square > 0.0;
        if !curved {
            return;
        }
        let before = self.with_gradient;
        for &slot in &self.order {
            self.with_changes.steps[slot][new] = (before.steps[slot] - now.steps[slot]) / step;
            self.with_changes.changes[slot][new] =
                (before.changes[slot] - now.changes[slot]) / step;
        }
        self.with_changes.steps[new][new] = step_change;
        self.with_changes.changes[new][new] = change_square;
        self.order.push(new);
        self.base = step_change / change_square;
    }

    /// Chooses a direction, sets `to` to `from` plus `length` of it, and returns its slope.
    pub fn advance(&mut self, from: &[f64], length: f64, to: &mut [f64]) -> f64 {
        let mix = self.recursion();
        let along = mix.all().zip(self.with_gradient.all());
        let whole = self.base * self.gradient_square + along.map(|(a, b)| a * b).sum::<f64>();
        if whole > 0.0 {
            let slope = self.follow(&mix, from, length, to).unwrap_or(whole);
            if slope > 0.0 {
                return slope;
            }
        }
        // The gradient itself leads uphill, clipped or not.
        self.order.clear();
        let whole = self.base * self.gradient_square;
        self.follow(&BySlot::default(), from, length, to).unwrap_or(whole)
    }

    /// Forms a direction and goes along it. Returns its slope, if clipping may have changed that.
    fn follow(
        &mut self,
        mix: &BySlot<f64>,
        from: &[f64],
        length: f64,
        to: &mut [f64],
    ) -> Option<f64> {
        let unused = (0..MEMORY).find(|slot| !self.order.contains(slot));
        let open = unused.unwrap_or_else(|| self.order[0]);
        let (order, base) = (&self.order, self.base as f32);
        let of_chunk = |chunk: Chunk, from: &[f64], to: &mut [f64], clipped: usize| {
            vectorized(
                #[inline(always)]
                || {
                    let Chunk { scale, gradient, mut steps, changes } = chunk;
                    let size = scale.len();
                    let direction = &mut [0.0; WIDTH][..size];
                    direction.iter_mut().zip(&*gradient).for_each(|(d, g)| *d = base * g);
                    for &slot in order {
                        let ((step, a), (change, b)) = (steps.get(slot), changes.get(slot));
                        let (a, b) = (a * mix.steps[slot] as f32, b * mix.changes[slot] as f32);
                        for (part, (&s, &y)) in direction.iter_mut().zip(step.iter().zip(change)) {
                            *part += a * f32::from(s) + b * f32::from(y);
                        }
                    }
                    for (part, scale) in direction.iter_mut().zip(&scale[..clipped.min(size)]) {
                        *part /= (*part * scale).abs().max(1.0);
                    }
                    steps.store(open, direction);
                    shift(from, length, scale, steps.get(open), to);
                    dot(direction, gradient)
                },
            )
        };
        let clipped = self.clipped;
        let chunks =
            self.history.chunks().zip(from.par_chunks(WIDTH)).zip(to.par_chunks_mut(WIDTH));
        let slopes = chunks.enumerate().map(|(index, ((chunk, from), to))| {
            of_chunk(chunk, from, to, clipped.saturating_sub(index * WIDTH))
        });
        slopes.collect_into_vec(&mut self.slope_by_chunk);
        self.order.retain(|&slot| slot != open);
        self.open = Some(open);
        (clipped > 0).then(|| self.slope_by_chunk.iter().sum())
    }

    /// Sets `to` to `from` plus another length of the last direction.
    pub fn retry(&mut self, from: &[f64], length: f64, to: &mut [f64]) {
        let Some(open) = self.open else { return };
        let chunks =
            self.history.chunks().zip(from.par_chunks(WIDTH)).zip(to.par_chunks_mut(WIDTH));
        chunks.for_each(|((Chunk { scale, steps, .. }, from), to)| {
            vectorized(
                #[inline(always)]
                || shift(from, length, scale, steps.get(open), to),
            );
        });
    }

    /// How much of each step and each change the direction holds, beside `base` gradients.
    fn recursion(&self) -> BySlot<f64> {
        let BySlot { steps: step_change, changes: change_change } = &self.with_changes;
        let mut first = [0.0; MEMORY];
        for (age, &slot) in self.order.iter().enumerate().rev() {
            let newer = self.order[age + 1..].iter().map(|&j| first[j] * step_change[slot][j]);
            first[slot] =
                (self.with_gradient.steps[slot] - newer.sum::<f64>()) / step_change[slot][slot];
        }
        let mut mix =
            BySlot { steps: [0.0; MEMORY], changes: first.map(|amount| -self.base * amount) };
        for (age, &slot) in self.order.iter().enumerate() {
            let mut product = self.base * self.with_gradient.changes[slot];
            for (other_age, &other) in self.order.iter().enumerate() {
                product += match other_age < age {
                    true => {
                        mix.changes[other] * change_change[other][slot]
                            + mix.steps[other] * step_change[other][slot]
                    }
                    false => mix.changes[other] * change_change[slot][other],
                };
            }
            mix.steps[slot] = first[slot] - product / step_change[slot][slot];
        }
        mix
    }
}

#[inline(always)]
fn shift(from: &[f64], length: f64, scale: &[f32], (step, unit): (&[i16], f32), to: &mut [f64]) {
    let length = length * f64::from(unit);
    for ((to, from), (scale, &step)) in to.iter_mut().zip(from).zip(scale.iter().zip(step)) {
        *to = from + length * f64::from(scale * f32::from(step));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_learns_the_curvature_of_a_bowl_that_spans_several_chunks() {
        let count = 2 * WIDTH + 7;
        let curvature = |at: usize| [1.0, 0.1, 0.01][at % 3];
        let (mut point, mut next) = (vec![1.0; count], vec![0.0; count]);
        let mut lbfgs = Lbfgs::new(count);
        lbfgs.restart(1.0, 0, |_| 1.0);
        // Thirty plain gradient steps would leave the flattest third at 0.74.
        for _ in 0..30 {
            let downhill: Vec<f32> =
                (0..count).map(|at| (curvature(at) * point[at]) as f32).collect();
            lbfgs.absorb(Gradient { plus: &vec![0.0; count], minus: &downhill }, 1.0, 1.0);
            lbfgs.advance(&point, 1.0, &mut next);
            std::mem::swap(&mut point, &mut next);
        }
        assert!(point.iter().all(|x| x.abs() < 1e-3), "{:?}", &point[..3]);
    }

    #[test]
    fn only_the_first_variables_are_clipped_and_the_slope_is_that_of_the_clipped_step() {
        let (count, clipped) = (2 * WIDTH + 7, WIDTH + 3);
        let gradient: Vec<f32> = (0..count).map(|at| [0.125, -2.0, 4.0][at % 3]).collect();
        let mut lbfgs = Lbfgs::new(count);
        lbfgs.restart(1.0, clipped, |_| 2.0);
        lbfgs.absorb(Gradient { plus: &gradient, minus: &vec![0.0; count] }, 1.0, 1.0);
        let mut step = vec![0.0; count];
        let slope = lbfgs.advance(&vec![0.0; count], 1.0, &mut step);
        for (at, &moved) in step.iter().enumerate() {
            let expected = if at < clipped { [0.5, -1.0, 1.0] } else { [0.5, -8.0, 16.0] };
            assert_eq!(moved, expected[at % 3], "variable {at}");
        }
        assert_eq!(slope, step.iter().zip(&gradient).map(|(s, &g)| s * f64::from(g)).sum::<f64>());
    }
}
