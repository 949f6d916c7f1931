//! A first pruning that leaves only a thin gas: arrays that are nearly all one class.
//!
//! Where the least legal object is large, as a still life is, a writer must see far to place one.
//! The constraint has too many contexts on that many neighbors, and a gas has few.

use std::sync::Arc;

use rand::Rng;

use super::kept::Kept;
use super::table::Table;
use super::{PruningSettings, export};
use crate::encoder::Scheme;

/// The rounds of scaling that find which patterns are common.
const ROUNDS: usize = 40;

pub struct Gas {
    /// `None` if only the background was left, or it takes too many extra patterns.
    pub scheme: Option<Arc<Scheme>>,
    /// In patterns passed over.
    pub work: u64,
}

impl Gas {
    /// Forbids the table's patterns that are rare against a random background.
    pub fn random(
        scheme: &Scheme,
        table: &Table,
        settings: &PruningSettings,
        generator: &mut impl Rng,
    ) -> Self {
        let background = generator.random_range(0..=(scheme.working().alphabet() - 1) as u8);
        let mut kept = Kept::whole(table);
        kept.trim();
        kept.dilute(
            background,
            libm::exp(generator.random_range(settings.gas_log_fugacities.clone())),
        );
        kept.balance(ROUNDS);
        let count = libm::pow(
            kept.entries.len() as f64,
            generator.random_range(settings.gas_sizes.clone()),
        );
        kept.keep_commonest(count as usize);

        let patterns = (kept.entries.len() > 1).then(|| export::forbidden(&kept, &[])).flatten();
        let scheme = patterns.and_then(|patterns| scheme.with_also_forbidden(&patterns).ok());
        Self { scheme, work: kept.work }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Constraint;
    use crate::base::limits::Limits;
    use crate::grid::Cell;

    #[test]
    fn a_gas_has_fewer_contexts_and_keeps_a_constant_array() {
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let scheme = Scheme::plain(&Constraint::named("nib").unwrap());
        let earlier = |cell: &Cell| *cell < Cell::ORIGIN;
        let square = (-2..=0).flat_map(|row| (-1..=1).map(move |column| Cell::new(row, column)));
        let neighbors: Vec<Cell> = square.filter(earlier).collect();
        let table =
            |scheme: &Scheme| Table::new(scheme, &neighbors, 1000, &Limits::none()).unwrap();
        let whole = table(&scheme);
        let ones = whole.packing.pack(whole.cells.iter().map(|_| 1));

        let gases = (0..20).filter_map(|_| {
            Gas::random(&scheme, &whole, &PruningSettings::default(), &mut generator).scheme
        });
        let thinned: Vec<Table> = gases.map(|gas| table(&gas)).collect();
        assert!(thinned.len() >= 10);
        for thin in thinned {
            assert!(thin.contexts.len() < whole.contexts.len());
            assert!(thin.patterns.contains(&0) || thin.patterns.contains(&ones));
        }
    }
}
