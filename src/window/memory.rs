//! The memory that a window needs, known before any table is built.
//!
//! The benchmark's `scale` section measures what these figures estimate.

use super::Plan;
use crate::base::limits::Limits;
use crate::encoder::Contexts;

/// Patterns are numbered in 32 bits.
pub const MAX_PATTERNS: f64 = 4e9;

// All the rest are bytes.
/// The optimizer's points, gradients and history, and a checkpoint.
const PER_POTENTIAL: f64 = 112.0;
/// ρ in double precision, and its weight in single.
const PER_SWEPT_PATTERN: f64 = 12.0;
/// The vectors between steps, for each pattern of the widest shape.
const PER_WIDEST_PATTERN: f64 = 32.0;
/// A table's row with one successor, as it is kept and while it is sorted.
const PER_ROW: f64 = 12.0;
const PER_UNSORTED_ROW: f64 = 56.0;
/// Each further successor of a row, and each slope that a backward sweep leaves.
const PER_BRANCH: f64 = 4.0;
/// The coins, their logits, and the lanes' tallies.
const PER_SLOT: f64 = 216.0;

impl Plan {
    pub fn fits(&self, limits: &Limits, contexts: &Contexts) -> bool {
        self.stages().all(|stage| stage.from.count().max(stage.to.count()) < MAX_PATTERNS)
            && limits.has_room_for(self.bytes(contexts))
    }

    /// About the peak memory of a search on this plan, beyond that which its diagrams have reserved.
    pub fn bytes(&self, contexts: &Contexts) -> f64 {
        let branches = (contexts.slot_count() - contexts.free_count()) as f64;
        let branches_per_pattern = branches / contexts.context_count() as f64;
        let generating = self.stages().filter(|stage| stage.generated.is_some());
        let slopes: f64 = generating.map(|stage| stage.from.count() * branches_per_pattern).sum();
        let widest = self.stages().map(|stage| stage.to.count()).fold(0.0, f64::max);
        let rows = self.table_rows();

        let tables = rows * (PER_ROW + PER_BRANCH * branches_per_pattern)
            + PER_SLOT * contexts.slot_count() as f64;
        let building = rows * (PER_UNSORTED_ROW + PER_BRANCH * branches_per_pattern);
        let solving = PER_SWEPT_PATTERN * self.swept()
            + PER_WIDEST_PATTERN * widest
            + PER_BRANCH * slopes
            + PER_POTENTIAL * self.potentials();
        tables + building.max(solving)
    }

    fn table_rows(&self) -> f64 {
        let of_stages: f64 = self.stages().map(|stage| stage.rows()).sum();
        if self.group.is_empty() {
            return of_stages;
        }
        // One more step takes each pattern of a front to its orbit.
        let ends = self.routes.iter().flatten().flat_map(|route| route.stages.last());
        of_stages + ends.map(|stage| stage.to.count()).sum::<f64>()
    }
}
