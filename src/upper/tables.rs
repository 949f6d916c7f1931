//! A frame's tables: for each orbit of its patterns, the entries whose sum is its term.

use super::frame::Frame;
use super::group::View;
use super::potentials::{Overlap, Signed};
use super::sums::Sums;
use super::variables::Variables;
use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::diagram::Block;
use crate::constraint::symmetry::Motion;
use crate::grid::{Cell, by_columns};

/// A frame's tables.
pub struct Prepared {
    pub frame: Frame,
    pub variables: Variables,
    pub patterns: u64,
    /// The work of one evaluation.
    pub work: f64,
    pub(super) sums: Sums,
    /// For each leaf in raster order, its part of the bits. It is empty if all are 0.
    pub(super) bits: Vec<f64>,
}

impl Prepared {
    /// It refuses a frame that is too large before it builds anything.
    pub fn new(frame: &Frame, limits: &Limits) -> Result<Self> {
        let cost = frame.cost_within(limits)?;
        let variables = Variables::new(frame, limits)?;
        let sums = orbit_sums(frame, &variables, limits)?;
        let bits = variables.bits(frame, &variables.coins[0].factors, limits)?;
        let patterns = cost.patterns as u64;
        Ok(Self { frame: frame.clone(), variables, patterns, work: cost.work(), sums, bits })
    }
}

/// The first entry of each run's leaves, and then the number of entries.
pub fn first_leaves(variables: &Variables) -> Vec<usize> {
    let mut firsts = vec![1 + 2 * variables.potentials];
    for coins in &variables.coins {
        firsts.push(firsts[firsts.len() - 1] + coins.leaves.size());
    }
    firsts
}

/// A row for the least pattern of each orbit.
fn orbit_sums(frame: &Frame, variables: &Variables, limits: &Limits) -> Result<Sums> {
    let Variables { group, overlaps, coins, .. } = variables;
    let cells = by_columns(frame.size.cells());
    let views_on = |to: &[Cell]| -> Vec<View> {
        let image = |member: &Motion, cell| member.image(cell, frame.size.sides);
        group
            .iter()
            .map(|member| View::new(&cells, |at| image(member, at), &member.names, to))
            .collect()
    };
    let images = views_on(&cells);
    let leaf_views = Vec::from_iter(coins.iter().map(|own| views_on(own.leaves.cells())));
    let placed = |step: Cell, to: &[Cell]| View::new(&cells, |at| at - step, &group[0].names, to);
    let ends: Vec<[View; 2]> = overlaps
        .iter()
        .map(|own| {
            [Cell::ORIGIN, Cell::unit(own.axis)].map(|step| placed(step, own.diagram.cells()))
        })
        .collect();

    let firsts = first_leaves(variables);
    let of_potential = |potential: Signed| match potential.index() {
        Some(index) if potential.sign() > 0.0 => 1 + index,
        Some(index) => 1 + variables.potentials + index,
        None => 0,
    };
    let is_least = |symbols: &[u8]| {
        images[1..].iter().all(|image| image.read(symbols).ge(symbols.iter().copied()))
    };
    let parts = 2 * overlaps.len() + group.len() * coins.len();
    let add_rows = |block: &Block, rows: &mut Vec<u32>| {
        let first_row = rows.len();
        rows.resize(first_row + parts * block.patterns(), 0);
        let mut part = 0;
        let mut add_part = |entries: &mut dyn Iterator<Item = usize>| {
            let rows = rows[first_row..].chunks_mut(parts);
            rows.zip(entries).for_each(|(row, entry)| row[part] = entry as u32);
            part += 1;
        };
        for (Overlap { diagram, potentials, .. }, [before, after]) in overlaps.iter().zip(&ends) {
            let signed = |number: u32| potentials[number as usize];
            add_part(&mut before.numbers(diagram, block).map(signed).map(of_potential));
            add_part(&mut after.numbers(diagram, block).map(|n| of_potential(signed(n).negated())));
        }
        for ((own, views), first) in coins.iter().zip(&leaf_views).zip(&firsts) {
            for view in views {
                add_part(&mut view.numbers(&own.leaves, block).map(|leaf| first + leaf as usize));
            }
        }
    };
    let mut pieces = frame.diagram(&cells, limits)?.gather_blocks(limits, is_least, add_rows)?;
    if pieces.iter().all(Vec::is_empty) {
        // With no legal pattern there is no array, and one term of 0 says so.
        pieces.push(vec![0; parts]);
    }
    Sums::new(pieces, parts, 1..firsts[coins.len()], limits)
}
