//! The numbering of an upper bound's potentials.
//!
//! Averaging over the group leaves potentials that a symmetry keeps, or negates if it reflects
//! their axis. So the patterns of the overlaps share a variable for each orbit, up to sign.

use std::cmp::Ordering;

use super::frame::Frame;
use super::group::View;
use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::diagram::Diagram;
use crate::constraint::symmetry::Motion;
use crate::grid::by_columns;

/// A variable and a sign, or nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Signed(i32);

impl Signed {
    fn new(index: usize, is_negated: bool) -> Self {
        Self(if is_negated { -1 } else { 1 } * (index as i32 + 1))
    }

    pub fn index(self) -> Option<usize> {
        (self.0.unsigned_abs() as usize).checked_sub(1)
    }

    pub fn sign(self) -> f64 {
        self.0.signum().into()
    }

    pub fn negated(self) -> Self {
        Self(-self.0)
    }

    pub fn value(self, variables: &[f64]) -> f64 {
        self.index().map_or(0.0, |index| self.sign() * variables[index])
    }
}

/// The cells that a shift along one axis keeps in the box, and each of their patterns' potential.
pub struct Overlap {
    pub axis: usize,
    pub diagram: Diagram,
    pub potentials: Vec<Signed>,
}

/// Each axis's overlap, and the number of their variables.
pub fn overlaps(frame: &Frame, group: &[Motion], limits: &Limits) -> Result<(Vec<Overlap>, usize)> {
    let diagram = |axis| frame.diagram(&by_columns(frame.overlap(axis).cells()), limits);
    let diagrams: Vec<Diagram> = frame.axes().map(diagram).collect::<Result<_>>()?;
    let mut lists: Vec<Vec<Signed>> = Vec::new();
    let mut count = 0;
    for own in 0..diagrams.len() {
        let (home, mut list) = least_images(frame, group, &diagrams, own, limits)?;
        for pattern in 0..list.len() {
            let least = list[pattern];
            let Some(index) = least.index() else { continue };
            // An orbit's least pattern comes first, so the others find its variable.
            let variable = match lists.get(home) {
                Some(earlier) => earlier[index],
                None if index < pattern => list[index],
                None => {
                    count += 1;
                    Signed::new(count - 1, false)
                }
            };
            list[pattern] = if least.sign() < 0.0 { variable.negated() } else { variable };
        }
        lists.push(list);
    }
    let parts = frame.axes().zip(diagrams).zip(lists);
    let overlap = |((axis, diagram), potentials)| Overlap { axis, diagram, potentials };
    Ok((parts.map(overlap).collect(), count))
}

/// The first overlap that the group takes this one to, and each pattern's least image there. That
/// is nothing if the pattern's potential must be its own negative, or if the overlap is empty.
fn least_images<'g>(
    frame: &Frame,
    group: &'g [Motion],
    diagrams: &[Diagram],
    own: usize,
    limits: &Limits,
) -> Result<(usize, Vec<Signed>)> {
    let (first, from) = (frame.axes().start, &diagrams[own]);
    let axis = first + own;
    let home = group.iter().map(|member| member.axis_after(axis)).fold(axis, usize::min);
    let (sides, to) = (frame.overlap(axis).sides, &diagrams[home - first]);
    let view = |member: &'g Motion| {
        let image = |cell| member.image(cell, sides);
        (View::new(from.cells(), image, &member.names, to.cells()), member.flips[home])
    };
    let members = group.iter().filter(|member| member.axis_after(axis) == home);
    let views: Vec<(View, bool)> = members.map(view).collect();
    let least_image = |symbols: &[u8]| {
        let (mut least, mut is_negated) = (&views[0].0, views[0].1);
        let mut is_zero = symbols.is_empty();
        for (view, flips) in &views[1..] {
            match view.read(symbols).cmp(least.read(symbols)) {
                Ordering::Less => (least, is_negated, is_zero) = (view, *flips, false),
                Ordering::Equal => is_zero |= *flips != is_negated,
                Ordering::Greater => {}
            }
        }
        let image = to.number(least.read(symbols)).filter(|_| !is_zero);
        image.map_or(Signed::default(), |image| Signed::new(image, is_negated))
    };
    Ok((home - first, from.map(limits, least_image)?))
}
