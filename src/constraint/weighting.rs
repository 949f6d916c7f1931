//! Checking the weights that a user lists, and adding their images.

use std::collections::BTreeSet;

use super::images::Group;
use super::template::Template;
use super::{Pattern, Weight, Weights};
use crate::Result;
use crate::base::error::bail;
use crate::base::text::count;
use crate::grid::picture;

/// A weight is at most this, and at least its reciprocal.
const GREATEST: f64 = 1e9;
const LEAST: f64 = 1e-9;
/// The weights of the patterns that end in one cell multiply to within 10 to this power of 1.
const MOST_DIGITS: f64 = 100.0;
/// The most weighted patterns, with their images.
const MAX_WEIGHTED: usize = 1000;

/// A constraint's weights, on its labels. Those of 1 are left out.
#[derive(Debug, Default)]
pub struct Weighting {
    /// As they were listed, with their images. Those of one weight may overlap.
    pub stated: Vec<(Pattern, Weight)>,
    pub weights: Weights,
}

/// One listed pattern, and its images.
pub fn images(text: &str, weight: f64, group: &Group) -> Result<Vec<(Pattern, Weight)>> {
    let template = Template::parse(text, group.alphabet)?;
    let shown = picture::shown(text);
    if weight == 0.0 {
        bail!(
            Constraint,
            "the weight of \"{shown}\" is 0. To rule a pattern out, list it under `forbidden`."
        );
    }
    if !(LEAST..=GREATEST).contains(&weight) {
        let fault = match weight {
            ..0.0 => "negative. It multiplies an array's weight, so for an energy E give exp(−E)",
            _ if !weight.is_finite() => "not finite",
            _ => "past the limits",
        };
        bail!(
            Constraint,
            "the weight of \"{shown}\" is {weight:?}, which is {fault}. A weight must be from {LEAST:e} to {GREATEST:e}."
        );
    }
    Ok(group.images(vec![template])?.iter().map(|one| (one.pattern(), Weight(weight))).collect())
}

pub fn require_few(patterns: usize) -> Result<()> {
    if patterns > MAX_WEIGHTED {
        bail!(
            TooLarge,
            "with their images, there are over {} weighted patterns. Use classes such as [1-3], or fewer `symmetries`.",
            count(MAX_WEIGHTED as u64)
        );
    }
    Ok(())
}

impl Weighting {
    pub fn new(mut stated: BTreeSet<(Pattern, Weight)>, alphabet: usize) -> Result<Self> {
        let all = Weights::new(stated.iter().cloned(), alphabet);
        require_few(all.listed().len())?;
        require_apart(all.listed())?;
        stated.retain(|(_, weight)| *weight != Weight(1.0));
        let weights = Weights::new(stated.iter().cloned(), alphabet);
        if weights.reach() > MOST_DIGITS * std::f64::consts::LOG2_10 {
            bail!(
                TooLarge,
                "the weights that can end in one cell multiply to over 1e{MOST_DIGITS}, or to under 1e-{MOST_DIGITS}. Bring them nearer to 1."
            );
        }
        Ok(Self { stated: stated.into_iter().collect(), weights })
    }
}

/// Fails if two of some merged patterns have a word in common.
fn require_apart(all: &[(Pattern, Weight)]) -> Result<()> {
    for (at, (one, weight)) in all.iter().enumerate() {
        for (other, its_own) in all[..at].iter().filter(|(other, _)| other.cells().eq(one.cells()))
        {
            let sets = |cell| other.sites().iter().filter(move |site| site.cell == cell);
            let both =
                one.mapped(|own| sets(own.cell).fold(own.symbols, |all, site| all & site.symbols));
            let Some(word) = both.words().next() else { continue };
            // Patterns of one weight overlap only if there was no room to merge them.
            if weight == its_own {
                bail!(
                    TooLarge,
                    "the patterns of weight {weight} overlap in too many ways. List ones that do not overlap."
                );
            }
            bail!(
                Constraint,
                "the pattern \"{word}\" has two weights, {its_own} and {weight}, once classes and images are \
                 spelled out. Give each pattern one."
            );
        }
    }
    Ok(())
}
