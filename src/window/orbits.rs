//! Working on orbits, where renaming the symbols changes neither the constraint nor the coins.
//!
//! Potentials that are equal on each orbit make ρ equal on each orbit. So it is enough to sweep
//! the boundary patterns whose symbols on a few *anchor* cells are least in their orbit.

use std::sync::Arc;

use crate::Result;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::constraint::diagram::{Ban, Diagram};
use crate::constraint::symmetry::{LeastRenaming, Permutation};
use crate::constraint::{Subshift, symbols};
use crate::grid::{Cell, Mark};

const MAX_ANCHORS: usize = 3;
/// The most patterns on the anchors, each of which may be a ban.
const MAX_BANS: usize = 50_000;

/// Bans that leave at least one pattern of each orbit. `rank` orders the cells: an anchor saves
/// work only until a step drops it.
pub fn anchors(
    constraint: &Subshift,
    boundary: &[Cell],
    group: &[Permutation],
    rank: impl Fn(Cell) -> usize,
) -> Vec<Ban> {
    let mut cells = boundary.to_vec();
    cells.sort_by_key(|&cell| rank(cell));
    let alphabet = constraint.alphabet();
    let are_few = |&count: &usize| alphabet.pow(count as u32) <= MAX_BANS;
    let anchors = (1..=MAX_ANCHORS.min(alphabet - 1)).take_while(are_few).count();
    let mut bans = Vec::new();
    let mut least: Vec<Ban> = vec![Vec::new()];
    for &cell in cells.iter().rev().take(anchors) {
        let longer = |start: &Ban| {
            let extended = |symbol| [&start[..], &[Mark { cell, symbol }]].concat();
            symbols(alphabet).map(extended).collect::<Vec<Ban>>()
        };
        let is_least = |ban: &Ban| {
            let symbols = || ban.iter().map(|mark| mark.symbol);
            group.iter().all(|names| symbols().le(symbols().map(|s| names[s as usize])))
        };
        let others: Vec<Ban>;
        (least, others) = least.iter().flat_map(longer).partition(is_least);
        bans.extend(others);
    }
    bans
}

/// The legal patterns of a front, and the potential that each uses.
#[derive(Debug)]
pub struct Front {
    pub diagram: Arc<Diagram>,
    /// `None` where each pattern has its own.
    orbits: Option<Vec<u32>>,
    pub potentials: usize,
}

impl Front {
    pub fn new(diagram: &Arc<Diagram>, group: &[Permutation], limits: &Limits) -> Result<Self> {
        let diagram = Arc::clone(diagram);
        if group.is_empty() {
            return Ok(Self { potentials: diagram.size(), orbits: None, diagram });
        }
        let least = LeastRenaming::new(group);
        let mut orbits = diagram.map(limits, |symbols| {
            meter::count(4 * symbols.len());
            let names = least.of(symbols);
            let number = diagram.number(symbols.iter().map(|&symbol| names[usize::from(symbol)]));
            number.expect("a symmetry keeps a pattern legal") as u32
        })?;
        let mut potentials = 0;
        for pattern in 0..orbits.len() {
            let least = orbits[pattern] as usize;
            orbits[pattern] = if least == pattern { potentials } else { orbits[least] };
            potentials += u32::from(least == pattern);
        }
        Ok(Self { diagram, orbits: Some(orbits), potentials: potentials as usize })
    }

    /// The potential of the pattern with this number.
    #[inline]
    pub fn potential(&self, pattern: usize) -> usize {
        self.orbits.as_ref().map_or(pattern, |orbits| orbits[pattern] as usize)
    }

    /// The potential of the pattern with these symbols, which are legal.
    pub fn potential_of(&self, symbols: impl IntoIterator<Item = u8>) -> usize {
        self.potential(self.diagram.number(symbols).expect("part of a legal pattern is legal"))
    }
}
