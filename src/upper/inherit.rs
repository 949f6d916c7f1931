//! Starting a longer box from a shorter one's solution.
//!
//! The shorter box lies in the longer one in two places. The start makes each term the mean of the
//! parent's terms in those places, so its bound is no worse.

use super::frame::Frame;
use super::group::View;
use super::objective::Prepared;
use super::variables::{Overlap, Variables};
use super::{UpperBound, coin};
use crate::Result;
use crate::base::limits::Limits;
use crate::grid::Cell;

/// `None` unless the box is the parent's and a slice, and the parent's terms exchange no axes.
pub fn start(child: &Prepared, parent: &UpperBound, limits: &Limits) -> Result<Option<Vec<f64>>> {
    let (new, old) = (&child.frame, &parent.frame);
    let is_longer_along = |&axis: &usize| {
        new.size.sides - old.size.sides == Cell::unit(axis)
            && [Cell::ORIGIN, Cell::unit(axis)].contains(&(new.tested - old.tested))
    };
    let Some(axis) = new.axes().find(is_longer_along).filter(|_| new.scheme == old.scheme) else {
        return Ok(None);
    };
    let variables = Variables::new(old, limits)?;
    let point = &parent.solution.variables[..];
    if variables.group.iter().any(|member| member.exchanges_axes())
        || variables.count() != point.len()
    {
        return Ok(None);
    }
    let logs = coin::log_probabilities(&variables, point);
    let parent = Parent {
        frame: old,
        variables,
        point,
        logs,
        axis,
        offset: new.tested - old.tested,
        limits,
    };
    let mut start = parent.potentials(&child.variables)?;
    start.extend(parent.logits(&child.variables)?);
    Ok(Some(start))
}

struct Parent<'a> {
    frame: &'a Frame,
    variables: Variables,
    point: &'a [f64],
    /// For each logit, the logarithm of its probability.
    logs: Vec<f64>,
    /// The axis along which the child is longer.
    axis: usize,
    /// The place of the parent's box at which both test the same cell.
    offset: Cell,
    limits: &'a Limits,
}

impl Parent<'_> {
    fn same_names(&self) -> &[u8] {
        &self.variables.group[0].names
    }

    fn log_probability(&self, slot: impl Iterator<Item = u8>) -> f64 {
        let logit = self.variables.slots.number(slot).and_then(|slot| self.variables.logit(slot));
        logit.map_or(0.0, |logit| self.logs[logit])
    }

    /// The parent's coin, whatever the new cells hold.
    fn logits(&self, child: &Variables) -> Result<Vec<f64>> {
        let (from, to) = (child.slots.cells(), self.variables.slots.cells());
        let view = View::new(from, |cell| cell - self.offset, self.same_names(), to);
        let of_slots =
            child.slots.map(self.limits, |symbols| self.log_probability(view.read(symbols)))?;
        let is_free = |&(slot, _): &(usize, f64)| child.logit(slot).is_some();
        Ok(of_slots.into_iter().enumerate().filter(is_free).map(|(_, log)| log).collect())
    }

    /// Each variable is the mean over its orbit, which the child's group may have made larger.
    fn potentials(&self, child: &Variables) -> Result<Vec<f64>> {
        let mut sums = vec![0.0; child.potentials];
        let mut counts = vec![0u16; child.potentials];
        for (new, old) in child.overlaps.iter().zip(&self.variables.overlaps) {
            for (potential, value) in new.potentials.iter().zip(self.lifted(new, old)?) {
                let Some(index) = potential.index() else { continue };
                sums[index] += potential.sign() * value;
                counts[index] += 1;
            }
        }
        sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum /= f64::from(count));
        Ok(sums)
    }

    /// The potential of each pattern of a new overlap.
    fn lifted(&self, new: &Overlap, old: &Overlap) -> Result<Vec<f64>> {
        let cells = new.diagram.cells();
        let placed =
            |step| View::new(cells, |cell| cell - step, self.same_names(), old.diagram.cells());
        let places = [Cell::ORIGIN, Cell::unit(self.axis)].map(placed);
        let movers = if new.axis == self.axis { self.movers(cells) } else { Vec::new() };
        new.diagram.map(self.limits, |symbols| {
            let numbers = places.iter().filter_map(|place| old.diagram.number(place.read(symbols)));
            let own: f64 = numbers.map(|number| old.potentials[number].value(self.point)).sum();
            let moved = movers.iter().map(|mover| mover.share * self.surprise(mover, symbols));
            0.5 * (own + moved.sum::<f64>())
        })
    }

    /// The overlap along the longer axis is the parent's box. A symmetry's surprise is taken in one
    /// of the two places, and as a potential there it moves half of itself to the other.
    fn movers(&self, cells: &[Cell]) -> Vec<Mover<'_>> {
        let Variables { group, slots, .. } = &self.variables;
        let mover = |index: usize| {
            let member = &group[index];
            let image = |cell| member.image(cell, self.frame.size.sides);
            let is_taken_first = (self.offset == Cell::ORIGIN) != member.flips[self.axis];
            Mover {
                slot: View::new(cells, image, &member.names, slots.cells()),
                share: if is_taken_first { 1.0 } else { -1.0 } / group.len() as f64,
            }
        };
        (0..group.len()).map(mover).collect()
    }

    fn surprise(&self, mover: &Mover, symbols: &[u8]) -> f64 {
        let variables = &self.variables;
        let Some(slot) = variables.slots.number(mover.slot.read(symbols)) else { return 0.0 };
        variables.bits[variables.kind(slot)]
            - variables.logit(slot).map_or(0.0, |logit| self.logs[logit])
    }
}

struct Mover<'a> {
    slot: View<'a>,
    share: f64,
}
