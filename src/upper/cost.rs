//! The work and the memory that a frame needs, known before any table is built.

use super::frame::{Frame, Run};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::text;
use crate::grid::{AXES, Cell, by_columns};

/// Each table numbers its entries in 32 bits.
const MOST_ENTRIES: f64 = 4e9;

// Bytes. The benchmark's `upper` section measures what these estimate.
/// A term and its weight; and each of its parts, in the table and in its transpose.
const PER_ORBIT: f64 = 12.0;
const PER_PART: f64 = 9.0;
/// The optimizer's vectors, the solutions that growth holds, and a checkpoint.
const PER_VARIABLE: f64 = 100.0;
/// A pattern of an overlap, as it is numbered and as a certificate lists it.
const PER_OVERLAP_PATTERN: f64 = 16.0;
/// A leaf's entry and its place in the transpose; and for each symbol, its part of a certificate.
const PER_LEAF: f64 = 28.0;
const PER_LEAF_AND_SYMBOL: f64 = 8.0;

// Work, in the units of the cost model.
const WORK_PER_ORBIT: f64 = 3.0;
const WORK_PER_PART: f64 = 1.2;
const WORK_PER_POTENTIAL: f64 = 10.0;
const WORK_PER_LEAF: f64 = 5.0;
const WORK_PER_LOGIT: f64 = 12.0;

/// The sizes of a frame's tables. Those that depend on orbits are near enough for a large box.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub patterns: f64,
    symbols: f64,
    orbits: f64,
    parts: f64,
    overlap_patterns: f64,
    potentials: f64,
    leaves: f64,
    logits: f64,
}

impl Frame {
    /// It fails if the patterns cannot be numbered.
    pub fn cost(&self, limits: &Limits) -> Result<Cost> {
        let sides = self.size.sides.axes();
        let is_box = (0..AXES).all(|axis| sides[axis] == 1 || self.axes().contains(&axis));
        let holds = |run: &Run| (0..run.tests()).all(|test| self.size.contains(run.cell(test)));
        if !is_box || sides.iter().any(|&side| side < 1) || !self.runs.iter().all(holds) {
            bail!(Input, "the tested cell must lie in the box. Its coordinates count from 0.");
        }
        for (place, run) in self.runs.iter().enumerate() {
            Run::require_order(run.order, &self.runs[..place])?;
            let has_shares = !run.shares.is_empty() || self.runs.len() == 1;
            let is_own = (0..AXES).all(|axis| !run.order.0[axis] || self.axes().contains(&axis));
            if !has_shares || run.shares.contains(&0) || !is_own {
                bail!(
                    Input,
                    "each of `tests` needs positive shares, and a direction for each axis"
                );
            }
        }
        self.require_weights()?;
        let patterns = self.patterns(limits)?;
        let count = |cells: &[Cell]| self.scheme.count(&by_columns(cells.iter().copied()), limits);
        let overlaps = self.axes().map(|axis| count(&Vec::from_iter(self.overlap(axis).cells())));
        let overlap_patterns: f64 = overlaps.sum::<Result<_>>()?;
        let symmetries = self.group(limits)?.len() as f64;
        let (mut leaves, mut choices) = (0.0, 0.0);
        for run in &self.runs {
            let cells = run.leaf_cells(self.size);
            let own = count(&cells)?;
            // A certificate lists each test's contexts, so those must be few enough to number too.
            let lengths = cells.len() - run.tests()..cells.len();
            let contexts =
                lengths.map(|length| count(&cells[..length])).collect::<Result<Vec<_>>>()?;
            leaves += own;
            // Each way past a context's first adds a leaf. Dead ends hide some.
            choices += (own - contexts[0]).max(0.2 * own);
        }
        let symbols = self.scheme.working().alphabet() as f64;
        let orbits = (patterns / symmetries).ceil();
        Ok(Cost {
            patterns,
            symbols,
            orbits,
            parts: orbits * (symmetries * self.runs.len() as f64 + 2.0 * self.dimension() as f64),
            overlap_patterns,
            potentials: overlap_patterns / symmetries,
            leaves,
            logits: if symbols == 2.0 && !self.is_plain() { choices } else { 2.0 * choices },
        })
    }

    /// Its cost, or a refusal that says what to do if the user gave it.
    pub fn cost_within(&self, limits: &Limits) -> Result<Cost> {
        self.cost_or_refusal(limits, "Give a smaller `size` under [upper], or leave it out.")
    }

    /// Its cost, or a refusal that ends with a fix.
    pub fn cost_or_refusal(&self, limits: &Limits, fix: &str) -> Result<Cost> {
        self.require_weights()?;
        let refused = |cause| format!("the upper bound's box {self} is too large: {cause}. {fix}");
        let cost = self.cost(limits).map_err(|error| error.reworded(refused))?;
        if !cost.fits(limits) {
            let cause = match cost.is_numbered() {
                true => format!(
                    "its {} patterns need about {} of memory, and {} is at hand",
                    text::count(cost.patterns as u64),
                    text::bytes(limits.needed_with(cost.bytes())),
                    text::bytes(limits.bytes)
                ),
                false => format!("its {:.1e} patterns are too many to number", cost.patterns),
            };
            bail!(TooLarge, "{}", refused(cause));
        }
        Ok(cost)
    }
}

impl Cost {
    /// The work of one evaluation.
    pub fn work(&self) -> f64 {
        WORK_PER_ORBIT * self.orbits
            + WORK_PER_PART * self.parts
            + WORK_PER_POTENTIAL * self.potentials
            + WORK_PER_LEAF * self.leaves
            + WORK_PER_LOGIT * self.logits
    }

    /// About the peak memory of a search.
    pub fn bytes(&self) -> f64 {
        PER_ORBIT * self.orbits
            + PER_PART * self.parts
            + PER_OVERLAP_PATTERN * self.overlap_patterns
            + (PER_LEAF + PER_LEAF_AND_SYMBOL * (self.symbols - 1.0)) * self.leaves
            + PER_VARIABLE * (self.potentials + self.logits)
    }

    pub fn is_numbered(&self) -> bool {
        // Short orbits add to the parts, so half the room is kept for them.
        (2.0 * self.parts).max(2.0 * self.overlap_patterns + self.leaves) < MOST_ENTRIES
    }

    pub fn fits(&self, limits: &Limits) -> bool {
        self.is_numbered() && limits.has_room_for(self.bytes())
    }
}
