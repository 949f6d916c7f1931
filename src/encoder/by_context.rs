//! Coins as one flat list, with an entry or a row for each free context.

use std::sync::Arc;

use super::{Coins, Encoder, Toss, rules};
use crate::Result;
use crate::base::error::bail;
use crate::constraint::symbols;

impl Encoder {
    /// The contexts that leave a choice or complete a weighted pattern, as a config writes them.
    pub fn free_contexts(&self) -> Vec<String> {
        (0..self.contexts.free_count()).map(|free| self.contexts.written(free)).collect()
    }

    /// For each free context, the probability of a 1. With more than two [classes](Self::classes)
    /// or [states](Self::states), each context has a probability for every one of those instead.
    pub fn coins_by_context(&self) -> Vec<f64> {
        let skipped = self.contexts.alphabet() - self.entries_per_context();
        let row = |free| self.by_class(free).split_off(skipped);
        (0..self.contexts.free_count()).flat_map(row).collect()
    }

    /// The encoder with other coins, given as [`Encoder::coins_by_context`] gives them. A context
    /// scales the entries of the classes that it allows to sum to 1, and ignores the others.
    pub fn with_coins(&self, p: &[f64]) -> Result<Self> {
        let (count, each) = (self.contexts.free_count(), self.entries_per_context());
        if p.len() != count * each {
            let given = p.len();
            bail!(
                Encoder,
                "`p` needs {each} for each of the {count} free contexts, and has {given} in all"
            );
        }
        rules::require_probabilities(p)?;
        let mut weights = Vec::new();
        for (free, row) in p.chunks(each).enumerate() {
            weights.extend(self.coin_of(free, row)?);
        }
        let tosses = (0..count as u32).map(|coin| Toss { coin, flipped: false }).collect();
        Ok(Self { contexts: Arc::clone(&self.contexts), coins: Coins { weights, tosses } })
    }

    fn entries_per_context(&self) -> usize {
        if self.contexts.alphabet() == 2 { 1 } else { self.contexts.alphabet() }
    }

    /// Weights that sum to 1, as a file must hold them.
    fn coin_of(&self, free: usize, row: &[f64]) -> Result<Vec<f64>> {
        let allowed = self.contexts.allowed(free);
        match (row, allowed) {
            (_, &[only]) => {
                return Ok(symbols(self.contexts.alphabet())
                    .map(|s| f64::from(s == only))
                    .collect());
            }
            (&[one], _) => return Ok(vec![1.0 - one, one]),
            _ => {}
        }
        let total: f64 = allowed.iter().map(|&class| row[usize::from(class)]).sum();
        if total < f64::MIN_POSITIVE {
            bail!(
                Encoder,
                "`p` gives no probability to the symbols {allowed:?} that the context \"{}\" allows. Give one of them some.",
                self.contexts.written(free)
            );
        }
        let weight =
            |(class, p): (u8, &f64)| if allowed.contains(&class) { p / total } else { 0.0 };
        Ok(symbols(row.len()).zip(row).map(weight).collect())
    }
}
