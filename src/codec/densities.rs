//! How often each symbol and each weighted pattern occurs, from how often a simulation met each context.
//!
//! The neighbors hold every weighted pattern, so a context and its coin give the chance that one ends there.

use super::lookup::Lookup;
use crate::constraint::{Pattern, Site, symbols};
use crate::encoder::Encoder;
use crate::grid::picture;

/// For each picture, the mean number of times that it occurs for each cell.
pub type Densities = Vec<(String, f64)>;

/// `visits` has a count for each of the lookup's draws.
pub fn of_visits(lookup: &Lookup, visits: &[u64]) -> Densities {
    let (encoder, cells) = (&lookup.encoder, visits.iter().sum::<u64>() as f64);
    let of_symbol = |symbol: u8| {
        let each = lookup.draws().iter().zip(visits);
        let sum: f64 =
            each.map(|(draw, &count)| count as f64 * draw.distribution.probability(symbol)).sum();
        (picture::name(symbol), sum / cells)
    };
    let mut densities: Densities =
        symbols(encoder.constraint().alphabet()).map(of_symbol).collect();

    let patterns = encoder.constraint().stated_weights().iter().map(|(pattern, _)| pattern);
    for pattern in patterns.filter(|own| own.sites().len() > 1 || own.word_count() > 1.0) {
        let met = lookup.free_draws().filter(|&(_, draw)| visits[draw] > 0);
        let chance = chance_of(pattern, encoder);
        let sum = met.fold(0.0, |sum, (free, draw)| sum + visits[draw] as f64 * chance(free));
        densities.push((pattern.to_string(), sum / cells));
    }
    densities
}

/// For a free context, the chance that a pattern of labels ends at its cell. No forced one completes any.
fn chance_of(pattern: &Pattern, encoder: &Encoder) -> impl Fn(usize) -> f64 {
    let (contexts, scheme) = (&encoder.contexts, encoder.contexts.scheme());
    let read = [contexts.neighbors(), &[crate::grid::Cell::ORIGIN]].concat();
    // A pattern with a label that no symbol has is no part of the scheme, and may not fit it.
    let in_scan = pattern.try_moved(|cell| scheme.scan().coordinates_of(cell));
    let block_of = |site: &Site| {
        let places =
            scheme.block().iter().map(|&step| read.binary_search(&(site.cell + step)).ok());
        Some((places.collect::<Option<Vec<usize>>>()?, site.symbols))
    };
    let blocks: Option<Vec<_>> = in_scan.and_then(|own| own.sites().iter().map(block_of).collect());
    move |free| {
        let Some(blocks) = &blocks else { return 0.0 };
        let context = contexts.symbols(free);
        // Each cell's label is an independent, uniform draw from its class.
        let given = |symbol: u8| -> f64 {
            let each = blocks.iter().map(|(places, wanted)| {
                let held = places.iter().map(|&at| context.get(at).copied().unwrap_or(symbol));
                let labels = scheme.classes().labels(scheme.class(held));
                (labels & *wanted).count() as f64 / labels.count() as f64
            });
            each.product()
        };
        contexts
            .allowed(free)
            .iter()
            .zip(encoder.probabilities_in(free))
            .map(|(&s, p)| p * given(s))
            .sum()
    }
}
