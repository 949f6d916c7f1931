//! Dropping patterns until an encoder has no dead end, writes no label in two ways, and cannot freeze.

use rand::Rng;
use rustc_hash::FxHashMap;

use super::PruningSettings;
use super::kept::{Entry, Kept, QUICK_ROUNDS};
use crate::Result;
use crate::constraint::SymbolSet;

/// Rounds of scaling from weights that are far off.
const FULL_ROUNDS: usize = 12;
/// Past this many cuts, thawing is given up.
const MOST_CUTS: usize = 200;

/// The choices of one attempt, which are random so that attempts differ.
pub struct Mender<'a, R> {
    generator: &'a mut R,
    settings: &'a PruningSettings,
    /// A cost is scaled by up to 1 plus this.
    noise: f64,
    /// What a forced pattern costs for its weight. Dropping it leaves a new dead end.
    forced_cost: f64,
    /// The part of the dead ends that is cured at once, cheapest first.
    haste: f64,
    /// A cut's merit is its weight in the unwanted arrays to this power, over its price.
    breadth: f64,
    /// Cuts that are tried for each that is made.
    tries: u32,
}

/// A face to stop offering.
#[derive(Clone, Copy)]
struct Cure {
    overlap: usize,
    face: usize,
    /// The weight that is lost for each dead end that is cured.
    cost: f64,
}

/// All patterns that show `face` on the cells of `mask`.
#[derive(Clone, Copy)]
struct Cut {
    mask: u128,
    face: u128,
    merit: f64,
}

/// A face's weight in the unwanted arrays, and what it costs to drop.
#[derive(Clone)]
struct Tally {
    face: u128,
    unwanted: f64,
    price: f64,
}

impl<'a, R: Rng> Mender<'a, R> {
    pub fn new(generator: &'a mut R, settings: &'a PruningSettings) -> Self {
        Self {
            noise: libm::exp(generator.random_range(settings.log_noises.clone())),
            forced_cost: libm::exp(generator.random_range(settings.log_forced_costs.clone())),
            haste: generator.random_range(settings.hastes.clone()),
            breadth: generator.random_range(settings.breadths.clone()),
            tries: generator.random_range(1..=settings.most_tries),
            generator,
            settings,
        }
    }

    fn noisy(&mut self, value: f64) -> f64 {
        value * (1.0 + self.noise * self.generator.random::<f64>())
    }

    /// Leaves each context one way to write each label, mostly its commonest.
    pub fn tell_apart(&mut self, kept: &mut Kept) {
        let labels = &kept.table.labels;
        let mut is_dropped = vec![false; labels.len()];
        for context in kept.by_context().filter(|_| !labels.is_empty()) {
            let mut by_price = Vec::from_iter(
                context.iter().map(|own| (self.noisy(own.price()), own.pattern as usize)),
            );
            by_price.sort_by(|(a, _), (b, _)| b.total_cmp(a));
            let mut shown = SymbolSet::default();
            for (_, pattern) in by_price {
                is_dropped[pattern] = !(shown & labels[pattern]).is_empty();
                shown = if is_dropped[pattern] { shown } else { shown | labels[pattern] };
            }
        }
        if is_dropped.contains(&true) {
            kept.drop(|entry| is_dropped[entry.pattern as usize]);
            kept.balance(QUICK_ROUNDS);
        }
    }

    /// Makes every dead end unreachable. Nothing may be left.
    pub fn close(&mut self, kept: &mut Kept) -> Result<()> {
        loop {
            kept.table.limits.check()?;
            let dead_ends = dead_ends(kept);
            if dead_ends.is_empty() {
                return Ok(());
            }
            let overlaps = &kept.table.overlaps;
            let mut withdrawn: Vec<Vec<bool>> =
                overlaps.iter().map(|o| vec![false; o.faces]).collect();
            let mut cures = self.cheapest_cures(kept, &dead_ends);
            cures.sort_by(|(_, a), (_, b)| a.cost.total_cmp(&b.cost));
            cures.truncate((self.haste * cures.len() as f64).ceil() as usize);
            for (context, cure) in cures {
                let mut each = overlaps.iter().zip(&withdrawn);
                if !each.any(|(overlap, gone)| gone[overlap.needed[context] as usize]) {
                    withdrawn[cure.overlap][cure.face] = true;
                }
            }
            kept.drop(|entry| {
                overlaps.iter().zip(&withdrawn).any(|(o, gone)| gone[entry.offers(o)])
            });
            kept.balance(QUICK_ROUNDS);
        }
    }

    /// Each dead end with its cheapest cure.
    fn cheapest_cures(&mut self, kept: &Kept, dead_ends: &[usize]) -> Vec<(usize, Cure)> {
        let none = Cure { overlap: 0, face: 0, cost: f64::INFINITY };
        let mut cures: Vec<(usize, Cure)> =
            dead_ends.iter().map(|&context| (context, none)).collect();
        let overlaps =
            kept.table.overlaps.iter().take_while(|_| kept.table.goes_on(5 * kept.entries.len()));
        for (index, overlap) in overlaps.enumerate() {
            let (mut lost, mut cured) = (vec![0.0; overlap.faces], vec![0.0; overlap.faces]);
            for context in kept.by_context() {
                let cost = if context.len() == 1 { self.forced_cost } else { 1.0 };
                context
                    .iter()
                    .for_each(|entry| lost[entry.offers(overlap)] += cost * entry.price());
            }
            for &context in dead_ends {
                let face = overlap.needed[context] as usize;
                if cured[face] == 0.0 {
                    lost[face] = self.noisy(lost[face]);
                }
                cured[face] += 1.0;
            }
            for (context, cure) in &mut cures {
                let face = overlap.needed[*context] as usize;
                let cost = lost[face] / cured[face];
                if cost < cure.cost {
                    *cure = Cure { overlap: index, face, cost };
                }
            }
        }
        cures
    }

    /// Cuts and closes until no array can be written by forced steps alone. Nothing may be left.
    pub fn thaw(&mut self, kept: &mut Kept) -> Result<()> {
        for _ in 0..MOST_CUTS {
            let mut frozen = kept.frozen();
            if frozen.is_empty() {
                return Ok(());
            }
            frozen.balance(QUICK_ROUNDS);
            self.cut(kept, &frozen)?;
        }
        kept.entries.clear();
        Ok(())
    }

    /// Cuts into the arrays in which the encoder has the least choice. A bound is only as good as
    /// the worst of those that the encoder cannot leave, such as a steep slope of a height function.
    pub fn cut_slow_arrays(&mut self, kept: &mut Kept) -> Result<()> {
        let coldness = self.generator.random_range(self.settings.coldnesses.clone());
        let mut entries = Vec::new();
        for context in kept.by_context() {
            let factor = libm::exp(-coldness * kept.entropy_in(context));
            entries.extend(
                context.iter().map(|&entry| Entry { weight: entry.weight * factor, ..entry }),
            );
        }
        let mut slow = Kept { entries, ..*kept };
        slow.balance(FULL_ROUNDS);
        self.cut(kept, &slow)
    }

    /// Makes the best of a few cuts.
    fn cut(&mut self, kept: &mut Kept, unwanted: &Kept) -> Result<()> {
        let mut best: Option<(f64, Vec<Entry>)> = None;
        kept.work = unwanted.work;
        for _ in 0..self.tries {
            let mut after = kept.clone();
            self.cut_once(&mut after, unwanted)?;
            kept.work = after.work;
            let mut held = after.entries.iter().map(|entry| entry.pattern).peekable();
            let stays = |entry: &&Entry| held.next_if_eq(&entry.pattern).is_some();
            let left = kept.entries.iter().filter(stays).map(Entry::price).sum();
            if best.as_ref().is_none_or(|(most, _)| left > *most) {
                best = Some((left, after.entries));
            }
        }
        kept.entries = best.map(|(_, entries)| entries).unwrap_or_default();
        Ok(())
    }

    /// Drops patterns that are common in `unwanted` and rare otherwise, and closes again.
    fn cut_once(&mut self, kept: &mut Kept, unwanted: &Kept) -> Result<()> {
        let cuts: Vec<Cut> =
            (0..self.settings.cuts_tried).flat_map(|_| self.best_cut(kept, unwanted)).collect();
        let table = kept.table;
        kept.work += (2 * self.settings.cuts_tried * kept.entries.len()) as u64;
        if let Some(cut) = cuts.into_iter().max_by(|a, b| a.merit.total_cmp(&b.merit)) {
            kept.drop(|entry| table.patterns[entry.pattern as usize] & cut.mask == cut.face);
        }
        kept.balance(QUICK_ROUNDS);
        self.close(kept)
    }

    /// The best cut on the origin and some random cells.
    fn best_cut(&mut self, kept: &Kept, unwanted: &Kept) -> Option<Cut> {
        let table = Some(kept.table).filter(|table| table.goes_on(20 * kept.entries.len()))?;
        let density: f64 = self.generator.random_range(self.settings.densities.clone());
        let places = (0..table.origin()).filter(|_| self.generator.random::<f64>() < density);
        let mask = places.chain([table.origin()]).map(|place| table.packing.mask_at(place)).sum();

        let mut numbers = FxHashMap::default();
        let mut faces: Vec<Tally> = Vec::new();
        for entry in &unwanted.entries {
            let face = unwanted.packed(entry) & mask;
            let number = *numbers.entry(face).or_insert(faces.len());
            faces.resize(faces.len().max(number + 1), Tally { face, unwanted: 0.0, price: 0.0 });
            faces[number].unwanted += entry.weight;
        }
        for entry in &kept.entries {
            if let Some(&number) = numbers.get(&(kept.packed(entry) & mask)) {
                faces[number].price += entry.price();
            }
        }
        let cut = |Tally { face, unwanted, price }| Cut {
            mask,
            face,
            merit: self.noisy(libm::pow(unwanted, self.breadth) / price),
        };
        faces.into_iter().map(cut).max_by(|a, b| a.merit.total_cmp(&b.merit))
    }
}

/// The contexts that keep no pattern, though each face that they need is offered.
fn dead_ends(kept: &mut Kept) -> Vec<usize> {
    let table = kept.table;
    let mut is_dead = vec![true; table.contexts.len()];
    kept.entries.iter().for_each(|entry| is_dead[entry.context as usize] = false);
    let mut dead_ends: Vec<usize> = (0..is_dead.len()).filter(|&at| is_dead[at]).collect();
    for overlap in &table.overlaps {
        let offered = kept.offered(overlap);
        dead_ends.retain(|&context| offered[overlap.needed[context] as usize]);
    }
    kept.work += table.contexts.len() as u64;
    dead_ends
}
