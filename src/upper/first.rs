//! The frames that the search for an upper bound starts from.

use std::sync::Arc;

use super::boxes::Boxes;
use super::frame::{self, Frame, GivenFrame, Run};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::constraint::Constraint;
use crate::constraint::classes::Classes;
use crate::encoder::{Scheme, scans};
use crate::grid::{Cell, Cuboid, Scan};

/// Island 0 races all scans, and each other one keeps to a start of its own. It refuses a problem
/// that cannot start.
pub fn frames(
    constraint: &Constraint,
    given: &GivenFrame,
    boxes: &Boxes,
    island: u32,
) -> Result<Vec<Frame>> {
    let limits = boxes.limits;
    constraint.hidden().require_choice()?;
    let scheme = Scheme::new(
        constraint,
        given.scan.unwrap_or_else(Scan::rows),
        Classes::coarsest(constraint),
    )?;
    if let Some((size, runs)) = given.window.clone() {
        let frame = Frame { scheme, size, runs };
        return frame.cost_within(limits).map(|_| vec![frame]);
    }
    let schemes =
        if given.scan.is_some() { vec![scheme] } else { scans::undirected(&scheme, limits)? };
    let most = boxes.settings.first_patterns.min(boxes.most_patterns);
    let frames = schemes.iter().map(|scheme| first_frame(scheme, most, limits));
    let mut frames = frames.collect::<Result<Vec<Frame>>>()?;
    // A box is never cut down past the weighted patterns, so it may be larger than that.
    let fix = "That is the least box. Raise --max-memory, or give --side lower.";
    let (patterns, most) = (frames[0].cost_or_refusal(limits, fix)?.patterns, boxes.most_patterns);
    if patterns > most {
        bail!(Input, "`max_patterns` is {most}, and the least box has {patterns}. Raise it.");
    }
    frames.retain(|frame| !frame.patterns(limits).is_ok_and(|patterns| patterns > most));
    let Some(index) = (island as usize).checked_sub(1) else { return Ok(frames) };
    // Where there are more islands than scans, the later ones start thicker.
    let own = frames[index % frames.len()].clone();
    let thicker =
        std::iter::successors(Some(own), |frame| Some(frame.extended(frame.axes().start, false)));
    let fitting = thicker.take_while(|frame| boxes.cost(frame).is_some());
    Ok(fitting.take(1 + index / frames.len()).last().map_or(frames, |frame| vec![frame]))
}

/// The box that just holds each pattern, cut down toward the weighted ones to at most so many patterns.
///
/// A long box with one thin side holds some patterns, and a small cube may hold none. So the first
/// sides are cut first. It is found from below, since a box that is far too large is slow to count.
fn first_frame(scheme: &Arc<Scheme>, most: f64, limits: &Limits) -> Result<Frame> {
    let constraint = scheme.working();
    let size = Cuboid::around(constraint.weights().cells().chain([Cell::ORIGIN]));
    let mut frame =
        Frame { scheme: Arc::clone(scheme), size, runs: vec![Run::plain(Cell::ORIGIN)] };
    let span = constraint.span().sides.axes();
    'growing: for axis in frame.axes().rev() {
        for _ in size.sides.axes()[axis]..span[axis] {
            let size = Cuboid { sides: frame.size.sides + Cell::unit(axis) };
            let larger = Frame { size, ..frame.clone() };
            if !larger.patterns(limits).is_ok_and(|patterns| patterns <= most) {
                break 'growing;
            }
            frame = larger;
        }
    }
    let frame = Frame {
        runs: vec![Run::plain(frame::first_cell(constraint, frame.size, limits)?)],
        ..frame
    };
    let frame = frame
        .holding_weights()
        .expect("it is no smaller than the box around the weighted patterns");
    frame.in_all_orders(limits)
}
