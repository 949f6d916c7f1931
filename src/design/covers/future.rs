//! States that keep only what the future needs.
//!
//! Classes that allow the same at all later cells become one state, and the earlier neighbors tell
//! which of them it was. For Wang tiles a state is the east and south colors, and for graphs it is the
//! vertex that each line has reached.

use std::sync::Arc;

use super::CoverSettings;
use super::blocks::{Blocks, MAX_CELLS, numbered};
use crate::base::limits::Limits;
use crate::constraint::classes::least_in_the_same;
use crate::constraint::{Pattern, symbols};
use crate::design::pruning::weighed_patterns;
use crate::encoder::Scheme;
use crate::grid::Cell;

/// For each class, the least one that allows the same at all later cells.
pub fn roles(base: &Scheme) -> Vec<u8> {
    let earlier = base.working().patterns().iter().flat_map(Pattern::earlier);
    least_in_the_same(earlier.map(|site| site.symbols), base.working().alphabet())
}

/// The cover that has fewer states than an unpruned scheme has classes, if there is one.
pub fn merged(base: &Scheme, settings: &CoverSettings, limits: &Limits) -> Option<Arc<Scheme>> {
    let (roles, neighbors) = (roles(base), base.least_neighbors());
    let classes = symbols(roles.len());
    if neighbors.len() >= MAX_CELLS || classes.clone().eq(roles.iter().copied()) {
        return None;
    }
    let patterns = weighed_patterns(base, &neighbors, settings.most_blocks, 0, limits)?;
    let used = || patterns.iter().flat_map(|(word, _)| word).copied();
    let with_key = |keeps_labels: bool| {
        let key = |class: u8| {
            let labels = keeps_labels.then(|| base.classes().labels(class));
            (roles[usize::from(class)], base.size(class), labels)
        };
        let states = numbered(used().map(key)).filter(|states| states.len() < roles.len())?;
        let meaning = |own| {
            let members = classes.clone().filter(|&class| key(class) == own);
            members.map(|class| base.meaning(class)).collect::<Vec<_>>().join("; or ")
        };
        let filling =
            |word: &Vec<u8>| word.iter().map(|&class| (states[&key(class)], class)).collect();
        let blocks = Blocks {
            cells: [&neighbors[..], &[Cell::ORIGIN]].concat(),
            fillings: patterns.iter().map(|(word, _)| filling(word)).collect(),
            meanings: states.keys().copied().map(meaning).collect(),
        };
        blocks.cover(base, None, limits)
    };
    // Where two labels lead to the same future, the state must also tell which was written.
    with_key(false).or_else(|| with_key(true))
}
