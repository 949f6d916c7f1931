//! Coins as a config lists them, matched to the free contexts.

use std::sync::Arc;

use super::{Coins, Contexts, Encoder, Scheme, Toss};
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::text::excerpt;
use crate::constraint::Constraint;
use crate::grid::{Cell, Packing, picture};
use crate::{Error, Result};

/// One listed coin. With no contexts of either kind, it matches every free context.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rule {
    pub contexts: Vec<String>,
    pub flipped: Vec<String>,
    /// A weight for each symbol.
    pub weights: Option<Vec<f64>>,
}

impl Rule {
    pub fn lists_contexts(&self) -> bool {
        !self.contexts.is_empty() || !self.flipped.is_empty()
    }
}

impl Encoder {
    /// The encoder that tosses one coin in every free context. `neighbors` are (row, column), and
    /// `p` has each symbol's probability, or with hidden symbols each of theirs. For more coins,
    /// use [`Config`](crate::Config).
    pub fn with_one_coin(
        constraint: &Constraint,
        neighbors: &[(i32, i32)],
        p: &[f64],
    ) -> Result<Self> {
        let cells: Vec<Cell> =
            neighbors.iter().map(|&(row, column)| Cell::new(row, column)).collect();
        let scheme = Scheme::plain(constraint);
        let weights = Some(checked_weights(p, scheme.working().alphabet())?);
        let contexts = Contexts::new(&scheme, &cells, &Limits::at_hand())?;
        Ok(apply(&Arc::new(contexts), &[Rule { weights, ..Rule::default() }])?)
    }
}

/// An error, and the rule that caused it.
pub struct Mismatch {
    pub rule: usize,
    pub error: Error,
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        mismatch.error
    }
}

pub fn require_probabilities(p: &[f64]) -> Result<()> {
    if let Some(bad) = p.iter().find(|weight| !(0.0..=1.0).contains(*weight)) {
        bail!(Encoder, "a probability must be from 0 to 1, not {bad}");
    }
    Ok(())
}

/// A coin's weights: one for each symbol, none negative, and summing to about 1.
pub fn checked_weights(p: &[f64], alphabet: usize) -> Result<Vec<f64>> {
    if p.len() != alphabet {
        bail!(
            Encoder,
            "`p` needs {alphabet} probabilities, one for each symbol, and has {}",
            p.len()
        );
    }
    require_probabilities(p)?;
    let total: f64 = p.iter().sum();
    // Rounded figures, such as three times 0.33, are renormalized like any others.
    if (total - 1.0).abs() > 0.05 {
        bail!(Encoder, "the probabilities in `p` sum to {total:.4}. Make them sum to 1.");
    }
    // A binary coin is stored as P(1) alone.
    Ok(if let [_, one] = p { vec![1.0 - one / total, one / total] } else { p.to_vec() })
}

/// The encoder that some rules describe. The rules' coins come first, in order. A coin with no
/// weights is fair. Each context that no rule matches gets a coin of its own, which is fair but for
/// the weights of the patterns that the context completes.
pub fn apply(contexts: &Arc<Contexts>, rules: &[Rule]) -> std::result::Result<Encoder, Mismatch> {
    let alphabet = contexts.alphabet();
    let fair = super::fair_coin(contexts);
    let mut tosses = vec![None; contexts.free_count()];
    let mut weights = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        weights.extend(rule.weights.as_ref().unwrap_or(&fair));
        claim(contexts, rule, index, &weights, &mut tosses)
            .map_err(|error| Mismatch { rule: index, error })?;
    }
    let mut own_coin = |free: usize| {
        weights.extend(super::tilted(fair.clone(), contexts, free));
        Toss { coin: (weights.len() / alphabet - 1) as u32, flipped: false }
    };
    let tosses =
        (0..).zip(tosses).map(|(free, toss)| toss.unwrap_or_else(|| own_coin(free))).collect();
    Ok(Encoder { contexts: Arc::clone(contexts), coins: Coins { weights, tosses } })
}

/// The rules that give an encoder back.
pub fn describe(encoder: &Encoder) -> Vec<Rule> {
    let rule = |(coin, members): (usize, Vec<usize>)| {
        let written = |flipped: bool| -> Vec<String> {
            let side =
                members.iter().filter(|&&free| encoder.coins.tosses[free].flipped == flipped);
            side.map(|&free| encoder.contexts.written(free)).collect()
        };
        let weights = Some(encoder.coin(coin).to_vec());
        Rule { contexts: written(false), flipped: written(true), weights }
    };
    encoder.contexts_by_coin().into_iter().enumerate().map(rule).collect()
}

fn claim(
    contexts: &Contexts,
    rule: &Rule,
    index: usize,
    weights: &[f64],
    tosses: &mut [Option<Toss>],
) -> Result<()> {
    let mut matched = Vec::new();
    for (list, flipped) in [(&rule.contexts, false), (&rule.flipped, true)] {
        for text in list {
            matched.extend(matches(contexts, text)?.into_iter().map(|free| (free, flipped)));
        }
    }
    if !rule.lists_contexts() {
        matched.extend((0..contexts.free_count()).map(|free| (free, false)));
    }
    let (number, any_match) = (index + 1, !matched.is_empty());
    let mut any_taken = false;
    for (free, flipped) in matched {
        if tosses[free].is_some() {
            continue;
        }
        let toss = Toss { coin: index as u32, flipped };
        let weight = |&symbol: &u8| weights[toss.index(symbol, contexts.alphabet())];
        if contexts.allowed(free).iter().map(weight).sum::<f64>() < f64::MIN_POSITIVE {
            bail!(
                Encoder,
                "coin {number} gives no probability to the symbols {:?} that this context \
                 allows:\n\n{}\n\nGive one of them some, or give the context another coin.",
                contexts.allowed(free),
                picture::draw(contexts.marks(free))
            );
        }
        tosses[free] = Some(toss);
        any_taken = true;
    }
    if !any_taken {
        let cause = match any_match {
            true => "earlier coins take all that it matches",
            false => "its contexts are illegal, or allow one symbol only",
        };
        let listed = [&rule.contexts[..], &rule.flipped].concat().join(", ");
        let listed = if listed.is_empty() { listed } else { format!(" ({})", excerpt(&listed)) };
        bail!(
            Encoder,
            "coin {number}{listed} matches no free context: {cause}. Mend or remove it."
        );
    }
    Ok(())
}

/// The free contexts that one written context matches.
fn matches(contexts: &Contexts, text: &str) -> Result<Vec<usize>> {
    let is_mark = |name: &&str| !matches!(*name, "/" | "|") && !name.trim().is_empty();
    let marks: Vec<&str> = picture::names_in(text).filter(is_mark).collect();
    let (shown, wanted) = (excerpt(text), contexts.neighbors().len());
    if marks.len() != wanted {
        bail!(
            Encoder,
            "the context \"{shown}\" has {} symbols, and there are {wanted} neighbors. Give one \
             symbol or \".\" for each, in raster order.",
            marks.len()
        );
    }
    let mut named = Vec::new();
    for (position, mark) in marks.into_iter().enumerate().filter(|&(_, mark)| mark != ".") {
        match picture::named(mark, contexts.alphabet()) {
            Ok(symbol) => named.push((position, symbol)),
            Err(cause) => bail!(Encoder, "in the context \"{shown}\", {cause}"),
        }
    }
    if named.len() == wanted {
        return Ok(contexts
            .free_number(named.iter().map(|&(_, symbol)| symbol))
            .into_iter()
            .collect());
    }
    Ok(contexts.matching(Packing::new(contexts.alphabet()).matcher(named)).collect())
}
