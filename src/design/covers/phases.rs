//! States that know their place in a small period, so that an encoder can favor one sublattice.

use std::sync::Arc;

use super::CoverSettings;
use super::phasing::Phasing;
use crate::base::limits::Limits;
use crate::constraint::{MAX_SYMBOLS, Pattern, Site, Subshift, SymbolSet, symbols};
use crate::encoder::{Cover, Origin, Scheme};
use crate::grid::Cell;

/// A cover for each small sublattice. A state is a phase and a class. Where a renaming keeps the
/// constraint, there is also one with a single phase, whose start favors one class everywhere.
pub fn covers(base: &Scheme, settings: &CoverSettings, limits: &Limits) -> Vec<Arc<Scheme>> {
    let (dimension, classes) = (base.working().dimension(), base.working().alphabet());
    // A period's own phases are in its hidden symbols already.
    let most = match (base.constraint().period(), dimension) {
        (Some(_), _) => 0,
        (None, 2) => settings.most_phases,
        (None, _) => 2,
    };
    let is_small = |contexts: f64| contexts <= settings.most_blocks as f64;
    if !base.count(&base.least_neighbors(), limits).is_ok_and(is_small) {
        return Vec::new();
    }
    let mut all = Phasing::all(dimension, most.min(MAX_SYMBOLS / classes));
    all.extend(base.symmetries(limits).is_ok_and(|group| !group.is_empty()).then(Phasing::none));
    all.iter()
        .filter_map(|phasing| base.with_cover(cover(base, phasing, settings), limits).ok())
        .collect()
}

fn cover(base: &Scheme, phasing: &Phasing, settings: &CoverSettings) -> Cover {
    let (working, phases) = (base.working(), phasing.count());
    let (classes, dimension) = (working.alphabet(), working.dimension());
    let parts = |state: u8| (usize::from(state) / classes, (usize::from(state) % classes) as u8);
    let states = || symbols(phases * classes);
    let such_that = |test: &dyn Fn(usize, u8) -> bool| -> SymbolSet {
        states().filter(|&state| test(parts(state).0, parts(state).1)).collect()
    };
    let lift = |site: Site| such_that(&|_, class| site.symbols.has(class));
    let mut patterns: Vec<Pattern> =
        working.patterns().iter().map(|own| own.mapped(lift)).collect();
    for step in ties(&base.least_neighbors(), dimension) {
        let tie = |phase| {
            let next = phasing.after(phase, -step);
            Pattern::pair(
                such_that(&|own, _| own == phase),
                -step,
                such_that(&|own, _| own != next),
            )
        };
        patterns.extend((0..phases).map(tie));
    }

    // The background is the class that the patterns rule out least.
    let sites = || {
        working.patterns().iter().flat_map(|own| own.sites().iter().map(move |site| (own, site)))
    };
    let burden = |class: u8| -> f64 {
        let having = sites().filter(|(_, site)| site.symbols.has(class));
        having.map(|(own, _)| libm::pow(classes as f64, -(own.sites().len() as f64))).sum()
    };
    let background = symbols(classes).min_by(|&a, &b| burden(a).total_cmp(&burden(b)));
    let weight = |(phase, class)| {
        let is_favored = phase == 0 && phases > 1;
        if is_favored || Some(class) == background { 1.0 } else { settings.rarity }
    };
    let meaning = |(phase, class)| match phases {
        1 => base.meaning(class),
        _ => format!("{}, at phase {phase} of {phases}", base.meaning(class)),
    };
    Cover {
        meanings: states().map(parts).map(meaning).collect(),
        states: Subshift::new(phases * classes, dimension, patterns),
        block: vec![Cell::ORIGIN],
        reads: states().map(|state| (vec![state], parts(state).1)).collect(),
        origin: Some(Origin { start: states().map(parts).map(weight).collect(), heights: None }),
    }
}

/// The earlier cells whose phase is tied to the origin's: its neighbors, the cells beside it, and those
/// that tie the cells beside it to one another. Without the last, a context could hold two phases.
fn ties(neighbors: &[Cell], dimension: usize) -> Vec<Cell> {
    let beside = Cell::units(dimension).map(|step| -step);
    let between = beside.clone().flat_map(|a| beside.clone().map(move |b| a - b));
    let mut cells: Vec<Cell> =
        neighbors.iter().copied().chain(beside.clone()).chain(between).collect();
    cells.retain(|&cell| cell < Cell::ORIGIN);
    cells
}
