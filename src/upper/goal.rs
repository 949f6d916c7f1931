//! What the search for an upper bound is asked to do, and the frames that it starts from.

use std::sync::Arc;

use super::frame::{Cost, Frame, GivenFrame};
use crate::Result;
use crate::base::error::bail;
use crate::base::memory::MemoryLimit;
use crate::constraint::Constraint;
use crate::constraint::classes::Classes;
use crate::encoder::{Scheme, scans};
use crate::grid::{Cell, Cuboid, Scan};

/// The first box holds every forbidden pattern, unless it would have more patterns than this.
const FIRST_PATTERNS: f64 = 3e4;

/// What a descent is asked to do.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub constraint: &'a Constraint,
    pub given: GivenFrame,
    pub tolerance: f64,
    pub max_patterns: Option<u64>,
    pub memory: MemoryLimit,
    /// Whether a box that is given is only a start.
    pub grows_on: bool,
    /// Island 0 races all scans. Each other one keeps to a start of its own.
    pub island: u32,
}

impl Goal<'_> {
    pub fn grows(&self) -> bool {
        self.given.window.is_none() || self.grows_on
    }

    /// The first frames. It refuses a problem that cannot start, before any long work.
    pub fn starts(&self) -> Result<Vec<Frame>> {
        let scan = self.given.scan.unwrap_or_else(Scan::rows);
        let scheme = Scheme::new(self.constraint, scan, Classes::coarsest(self.constraint))?;
        if let Some((size, tested)) = self.given.window {
            let frame = Frame { scheme, size, tested };
            return frame.cost_within(self.memory).map(|_| vec![frame]);
        }
        let schemes =
            if self.given.scan.is_some() { vec![scheme] } else { scans::distinct(&scheme) };
        let most = self.max_patterns.map_or(FIRST_PATTERNS, |most| FIRST_PATTERNS.min(most as f64));
        let frames: Vec<Frame> =
            schemes.into_iter().map(|scheme| first_frame(scheme, most)).collect();
        let patterns = frames[0].cost_within(self.memory)?.patterns;
        if patterns > most {
            bail!(Input, "`max_patterns` is {most}, and the least box has {patterns}. Raise it.");
        }
        let Some(index) = (self.island as usize).checked_sub(1) else { return Ok(frames) };
        // Where there are more islands than scans, the later ones start thicker.
        let own = frames[index % frames.len()].clone();
        let thicker = std::iter::successors(Some(own), |frame| Some(frame.thickened()));
        let fitting = thicker.take_while(|frame| {
            self.cost_allowed(frame).is_some_and(|cost| cost.fits(self.memory))
        });
        Ok(fitting.take(1 + index / frames.len()).last().map_or(frames, |frame| vec![frame]))
    }

    /// A frame's cost, if it is within `max_patterns`.
    pub fn cost_allowed(&self, frame: &Frame) -> Option<Cost> {
        let most = self.max_patterns.map_or(f64::MAX, |most| most as f64);
        frame.cost().ok().filter(|cost| cost.patterns <= most)
    }
}

/// The box that just holds each forbidden pattern, cut down to at most so many patterns.
fn first_frame(scheme: Arc<Scheme>, most: f64) -> Frame {
    let mut size = scheme.working().span();
    loop {
        let tested = first_cell(scheme.working(), size);
        let frame = Frame { scheme: Arc::clone(&scheme), size, tested };
        if size.volume() == 1 || frame.cost().is_ok_and(|cost| cost.patterns <= most) {
            return frame;
        }
        // A long box with one thin side holds some patterns, and a small cube may hold none.
        let sides = size.sides.axes();
        let thinned = frame.axes().find(|&axis| sides[axis] > 1).unwrap_or(0);
        size = Cuboid { sides: size.sides - Cell::unit(thinned) };
    }
}

/// The usual cell, unless no forbidden pattern can end there: its coin would have nothing to go on.
fn first_cell(constraint: &Constraint, size: Cuboid) -> Cell {
    let usual = Frame::usual_cell(size, constraint.dimension());
    let sees_an_end = |&tested: &Cell| {
        let mut patterns = constraint.patterns().iter();
        patterns.any(|pattern| pattern.cells().all(|cell| size.contains(cell + tested)))
    };
    [usual]
        .into_iter()
        .find(sees_an_end)
        .or(size.cells().filter(sees_an_end).last())
        .unwrap_or(usual)
}
