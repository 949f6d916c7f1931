//! The terms of an upper bound, as the annealer takes them.
//!
//! The annealer raises a minimum, so a term is minus the bound's sum at one orbit of patterns. Each
//! is a sum of *entries*, which lie in one vector in this order:
//!
//! | Entries | Value |
//! | --- | --- |
//! | One | 0, for a potential that its symmetry cancels |
//! | One for each kind of slot | Minus its bits over the group's order, for a forced symbol |
//! | One for each potential | The potential |
//! | One for each logit | Minus its surprise, with its kind's bits, over the group's order |
//! | One for each potential | Minus the potential |

use std::f64::consts::LN_2;

use rayon::prelude::*;

use super::coin;
use super::frame::Frame;
use super::group::{Symmetry, View};
use super::sums::Sums;
use super::variables::{Signed, Variables};
use crate::Result;
use crate::anneal::softmin::{self, SoftMin};
use crate::anneal::{Gradient, Objective, Round};
use crate::base::limits::Limits;
use crate::base::pages::zeros;
use crate::base::simd::CHUNK;
use crate::bound::rho::{MOST_POTENTIAL, largest};
use crate::grid::{Cell, by_columns};

/// Weight that is spread evenly over the variables, so that no scale is infinite.
const SPREAD: f64 = 0.1;

/// A frame's tables.
pub struct Prepared {
    pub frame: Frame,
    pub variables: Variables,
    pub patterns: u64,
    /// The work of one evaluation.
    pub work: f64,
    sums: Sums,
}

impl Prepared {
    /// It refuses a frame that is too large before it builds anything.
    pub fn new(frame: &Frame, limits: &Limits) -> Result<Self> {
        let cost = frame.cost_within(limits)?;
        let variables = Variables::new(frame, limits)?;
        let sums = orbit_sums(frame, &variables, limits)?;
        let patterns = cost.patterns as u64;
        Ok(Self { frame: frame.clone(), variables, patterns, work: cost.work(), sums })
    }
}

/// The entries before those of the variables.
fn constants(variables: &Variables) -> usize {
    1 + variables.bits.len()
}

/// A row for the least pattern of each orbit.
fn orbit_sums(frame: &Frame, variables: &Variables, limits: &Limits) -> Result<Sums> {
    let Variables { group, overlaps, slots, .. } = variables;
    let cells = by_columns(frame.size.cells());
    let views_on = |to: &[Cell]| -> Vec<View> {
        let image = |member: &Symmetry, cell| member.image(cell, frame.size.sides);
        group
            .iter()
            .map(|member| View::new(&cells, |at| image(member, at), &member.names, to))
            .collect()
    };
    let (images, slot_views) = (views_on(&cells), views_on(slots.cells()));
    let placed = |step: Cell, to: &[Cell]| View::new(&cells, |at| at - step, &group[0].names, to);
    let ends: Vec<[View; 2]> = overlaps
        .iter()
        .map(|own| {
            [Cell::ORIGIN, Cell::unit(own.axis)].map(|step| placed(step, own.diagram.cells()))
        })
        .collect();

    let first = constants(variables);
    let of_potential = |potential: Signed| match potential.index() {
        Some(index) if potential.sign() > 0.0 => first + index,
        Some(index) => first + variables.count() + index,
        None => 0,
    };
    let add_row = |symbols: &[u8], row: &mut Vec<u32>| {
        if images[1..].iter().any(|image| image.read(symbols).lt(symbols.iter().copied())) {
            return;
        }
        const LEGAL: &str = "each part of a legal pattern's image is legal";
        for (overlap, ends) in overlaps.iter().zip(&ends) {
            let number = |end: &View| overlap.diagram.number(end.read(symbols)).expect(LEGAL);
            let [before, after] = ends.each_ref().map(|end| overlap.potentials[number(end)]);
            row.extend([before, after.negated()].map(|signed| of_potential(signed) as u32));
        }
        for view in &slot_views {
            let slot = slots.number(view.read(symbols)).expect(LEGAL);
            let entry = match variables.logit(slot) {
                Some(logit) => first + variables.potentials + logit,
                None => 1 + variables.kind(slot),
            };
            row.push(entry as u32);
        }
    };
    let parts = 2 * overlaps.len() + group.len();
    let mut pieces = frame.diagram(&cells, limits)?.gather(limits, add_row)?;
    if pieces.iter().all(Vec::is_empty) {
        // With no legal pattern there is no array, and one term of 0 says so.
        pieces.push(vec![0; parts]);
    }
    Sums::new(pieces, parts, first..first + variables.count() + variables.potentials, limits)
}

/// The function that the annealer climbs.
pub struct Surprise<'a> {
    prepared: &'a Prepared,
    entries: Vec<f64>,
    /// One for each logit.
    probabilities: Vec<f32>,
    terms: Vec<f64>,
    weights: Vec<f32>,
    chunk_sums: Vec<[f64; 2]>,
    /// The weight that pulls each variable up, and then that which pulls each down.
    pulls: Vec<f32>,
}

impl<'a> Surprise<'a> {
    pub fn new(prepared: &'a Prepared) -> Self {
        let Prepared { variables, sums, .. } = prepared;
        let mut entries = zeros(constants(variables) + variables.count() + variables.potentials);
        for (entry, bits) in entries[1..].iter_mut().zip(&variables.bits) {
            *entry = -bits / variables.group.len() as f64;
        }
        Self {
            prepared,
            entries,
            probabilities: zeros(variables.kinds.len()),
            terms: zeros(sums.rows()),
            weights: zeros(sums.rows()),
            chunk_sums: Vec::new(),
            pulls: zeros(2 * variables.count()),
        }
    }

    fn set_entries(&mut self, point: &[f64]) {
        let variables = &self.prepared.variables;
        let (potentials, logits) = point.split_at(variables.potentials);
        let (plain, rest) = self.entries[constants(variables)..].split_at_mut(potentials.len());
        let (of_logits, negated) = rest.split_at_mut(logits.len());
        let both = plain.par_iter_mut().zip(negated).zip(potentials).with_min_len(4 * CHUNK);
        both.for_each(|((plain, negated), &value)| (*plain, *negated) = (value, -value));

        let share = 1.0 / variables.group.len() as f64;
        coin::in_batches(
            variables,
            of_logits,
            &mut self.probabilities,
            |batch, entries, probabilities| {
                coin::normalize(&batch, logits, entries, probabilities);
                for (entry, &kind) in entries.iter_mut().zip(&variables.kinds[batch.logits()]) {
                    *entry = share * (*entry - variables.bits[kind as usize]);
                }
            },
        );
    }
}

impl Objective for Surprise<'_> {
    fn variables(&self) -> usize {
        self.prepared.variables.count()
    }

    fn terms(&self) -> usize {
        self.terms.len()
    }

    fn held_variables(&self) -> usize {
        0
    }

    fn value(&mut self, point: &[f64], temperature: f64, _: bool) -> Result<SoftMin> {
        self.set_entries(point);
        self.prepared.sums.of_rows(&self.entries, &mut self.terms);
        softmin::soften(&self.terms, temperature, &mut self.weights, &mut self.chunk_sums)
    }

    fn differentiate(&mut self, _: &[f64], _: bool) {
        let Prepared { variables, sums, .. } = self.prepared;
        let (gathered, down) = self.pulls.split_at_mut(variables.count() + variables.potentials);
        sums.of_entries(&self.weights, gathered);
        let up = &mut gathered[variables.potentials..variables.count()];
        let share = 1.0 / variables.group.len() as f32;
        coin::in_batches(variables, up, down, |batch, up, down| {
            up.iter_mut().for_each(|pull| *pull *= share);
            let probabilities = &self.probabilities[batch.logits()];
            batch.each_context(
                #[inline(always)]
                |_, own| {
                    let total: f32 = up[own.clone()].iter().sum();
                    own.for_each(|at| down[at] = total * probabilities[at]);
                },
            );
        });
    }

    fn gradient(&self) -> Gradient<'_> {
        let (plus, minus) = self.pulls.split_at(self.variables());
        Gradient { plus, minus }
    }

    fn curvatures(&self, here: SoftMin, round: Round) -> impl Fn(usize) -> f64 + Sync {
        let Gradient { plus, minus } = self.gradient();
        let variables = &self.prepared.variables;
        // A logit moves only its share of a term, and has a curvature of its own too.
        let of_logit = 1.0 / variables.group.len() as f64 + LN_2 * round.temperature;
        move |variable| {
            let weight = f64::from(plus[variable] + minus[variable]) / here.total;
            match variable < variables.potentials {
                true => weight + SPREAD / variables.potentials as f64,
                false => {
                    of_logit
                        * (weight + SPREAD / (variables.group.len() * variables.kinds.len()) as f64)
                }
            }
        }
    }

    fn rounding_allowance(&self, point: &[f64]) -> f64 {
        /// Units in the last place by which one part can err, with room to spare.
        const ERROR_PER_PART: f64 = 64.0 * f64::EPSILON;
        /// No class has more bits, and no context more symbols than 2 to this.
        const MOST_BITS: f64 = 6.0;
        let Variables { group, overlaps, .. } = &self.prepared.variables;
        let largest = largest(point);
        if largest >= MOST_POTENTIAL {
            return f64::INFINITY;
        }
        let working = self.prepared.frame.scheme.working();
        let parts = (2 * overlaps.len() + group.len() + working.alphabet()) as f64;
        parts * ERROR_PER_PART * (largest + MOST_BITS + working.weights().error_scale())
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::Constraint;
    use crate::constraint::classes::Classes;
    use crate::encoder::Scheme;
    use crate::grid::{Cuboid, Scan};

    #[test]
    fn the_gradient_agrees_with_finite_differences() {
        const TEMPERATURE: f64 = 0.3;
        const STEP: f64 = 2e-3;
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let weighted = "constraint = { forbidden = ['11'], weights = { 0 = 0.7, '1/0' = 1.9 } }";
        let cases: [(Constraint, &[usize]); 6] = [
            (weighted.parse::<crate::Config>().unwrap().constraint().clone(), &[2, 3]),
            (Constraint::named("hard-square").unwrap(), &[3, 3]),
            (Constraint::named("coloring(4)").unwrap(), &[2, 3]),
            (Constraint::new(2, &["10/.1"]).unwrap(), &[2, 3]),
            (Constraint::new(5, &["40", "4/[0-3]"]).unwrap(), &[2, 2]),
            (Constraint::named_in("hard-square", 3).unwrap(), &[2, 2, 2]),
        ];
        for (constraint, sides) in cases {
            let scheme = Scheme::new(&constraint, Scan::rows(), Classes::coarsest(&constraint));
            let size = Cuboid::new(sides);
            let frame = Frame {
                scheme: scheme.unwrap(),
                size,
                tested: Frame::usual_cell(size, sides.len()),
            };
            let prepared = Prepared::new(&frame, &Limits::none()).unwrap();
            let mut surprise = Surprise::new(&prepared);
            let point: Vec<f64> =
                (0..surprise.variables()).map(|_| generator.random_range(-0.3..0.3)).collect();
            let total = surprise.value(&point, TEMPERATURE, false).unwrap().total;
            surprise.differentiate(&point, false);
            let Gradient { plus, minus } = surprise.gradient();
            let slopes: Vec<f64> =
                plus.iter().zip(minus).map(|(up, down)| f64::from(up - down) / total).collect();
            assert!(slopes.iter().any(|slope| slope.abs() > 3e-3));
            for (variable, slope) in slopes.into_iter().enumerate() {
                let mut at = |step: f64| {
                    let mut moved = point.clone();
                    moved[variable] += step;
                    surprise.value(&moved, TEMPERATURE, false).unwrap().value
                };
                let difference = (at(STEP) - at(-STEP)) / (2.0 * STEP);
                assert!(
                    (difference - slope).abs() < 1e-4,
                    "{frame}, {variable}: {slope}, {difference}"
                );
            }
        }
    }
}
