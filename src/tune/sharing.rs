//! Choosing which contexts share a coin, flipped or not.
//!
//! A context that tosses a coin other than its best loses about its weight times the divergence
//! between the two. So this is k-means under that divergence.

use rand::Rng;
use rayon::prelude::*;

use crate::Result;
use crate::base::limits::Limits;
use crate::encoder::{Coins, Encoder, Toss};

const RESTARTS: usize = 8;
const MOST_PASSES: usize = 40;
/// Keeps every symbol of every coin possible.
const LEAST_WEIGHT: f64 = 1e-9;
/// With more pairs of a context and a coin than this, one attempt takes long enough.
const MOST_PAIRS_TO_RESTART: usize = 1_000_000;
/// Rounds of iterative scaling in each pass.
const SCALINGS: usize = 4;

/// A coin for one context, and what the context loses by it.
struct Fit {
    toss: Toss,
    loss: f64,
}

/// An allowed symbol of a context, under one toss.
struct Face {
    /// Its place among all coins' weights.
    place: usize,
    /// The probability that the context would choose for it.
    wanted: f64,
}

/// At most `most` coins that stand in for those of `encoder`, whose contexts have `weights`.
pub fn share(
    encoder: &Encoder,
    weights: &[f64],
    most: usize,
    generator: &mut impl Rng,
    limits: &Limits,
) -> Result<Coins> {
    let points = Points { encoder, weights, probabilities: encoder.probabilities() };
    let restarts = if weights.len() * most > MOST_PAIRS_TO_RESTART { 1 } else { RESTARTS };
    let attempt = |_| {
        let mut coins = points.seed(most, generator, limits)?;
        let mut loss = f64::INFINITY;
        for _ in 0..MOST_PASSES {
            let nearest: Vec<Fit> = (0..weights.len())
                .into_par_iter()
                .map(|free| limits.check().map(|()| points.nearest(free, &coins.weights, 0)))
                .collect::<Result<_>>()?;
            let tosses: Vec<Toss> = nearest.iter().map(|fit| fit.toss).collect();
            loss = nearest.iter().map(|fit| fit.loss).sum();
            if std::mem::replace(&mut coins.tosses, tosses) == coins.tosses {
                break;
            }
            points.fit(&mut coins);
        }
        Ok((loss, coins))
    };
    let attempts = (0..restarts).map(attempt).collect::<Result<Vec<_>>>()?;
    let best = attempts.into_iter().min_by(|(a, _), (b, _)| a.total_cmp(b));
    let (_, coins) = best.expect("there is a restart");
    Ok(without_unused(coins, encoder.contexts.alphabet()))
}

struct Points<'a> {
    encoder: &'a Encoder,
    weights: &'a [f64],
    probabilities: Vec<f64>,
}

impl Points<'_> {
    fn alphabet(&self) -> usize {
        self.encoder.contexts.alphabet()
    }

    fn faces(&self, free: usize, toss: Toss) -> impl Iterator<Item = Face> {
        let contexts = &self.encoder.contexts;
        let places = contexts
            .allowed(free)
            .iter()
            .map(move |&symbol| toss.index(symbol, contexts.alphabet()));
        let wanted = &self.probabilities[contexts.slots(free)];
        places.zip(wanted).map(|(place, &wanted)| Face { place, wanted })
    }

    /// The toss that loses least in a context, among the coins from `first` on.
    fn nearest(&self, free: usize, coins: &[f64], first: usize) -> Fit {
        let loss = |toss: Toss| {
            let total: f64 = self.faces(free, toss).map(|face| coins[face.place]).sum();
            let likely = self.faces(free, toss).filter(|face| face.wanted > 0.0);
            let divergence: f64 = likely
                .map(|Face { place, wanted }| wanted * libm::log(wanted * total / coins[place]))
                .sum();
            Fit { toss, loss: self.weights[free] * divergence.max(0.0) }
        };
        let both =
            |coin: usize| [false, true].map(|flipped| loss(Toss { coin: coin as u32, flipped }));
        let losses = (first..coins.len() / self.alphabet()).flat_map(both);
        losses.min_by(|a, b| a.loss.total_cmp(&b.loss)).expect("there is a coin")
    }

    /// Each coin starts as the best coin of a context, drawn by the loss that it has so far.
    fn seed(&self, most: usize, generator: &mut impl Rng, limits: &Limits) -> Result<Coins> {
        let mut losses = self.weights.to_vec();
        let mut weights = Vec::new();
        for coin in 0..most {
            limits.check()?;
            let mut left = generator.random::<f64>() * losses.iter().sum::<f64>();
            let passed = losses.iter().position(|loss| {
                left -= loss;
                left <= 0.0
            });
            weights.resize((coin + 1) * self.alphabet(), 1.0 / self.alphabet() as f64);
            for Face { place, wanted } in
                self.faces(passed.unwrap_or(0), Toss { coin: coin as u32, flipped: false })
            {
                weights[place] = wanted.max(LEAST_WEIGHT);
            }
            for (free, loss) in losses.iter_mut().enumerate() {
                let new = self.nearest(free, &weights, coin).loss;
                *loss = if coin == 0 { new } else { loss.min(new) };
            }
        }
        Ok(Coins { weights, tosses: Vec::new() })
    }

    /// Moves each coin toward its contexts' least loss, by iterative scaling.
    fn fit(&self, coins: &mut Coins) {
        for _ in 0..SCALINGS {
            let mut all_wanted = vec![f64::MIN_POSITIVE; coins.weights.len()];
            let mut all_given = all_wanted.clone();
            for (free, &toss) in coins.tosses.iter().enumerate() {
                let total: f64 = self.faces(free, toss).map(|face| coins.weights[face.place]).sum();
                for Face { place, wanted } in self.faces(free, toss) {
                    all_wanted[place] += self.weights[free] * wanted;
                    all_given[place] += self.weights[free] * coins.weights[place] / total;
                }
            }
            for ((weight, wanted), given) in coins.weights.iter_mut().zip(all_wanted).zip(all_given)
            {
                *weight = (*weight * (wanted / given)).clamp(LEAST_WEIGHT, 1.0 / LEAST_WEIGHT);
            }
        }
    }
}

fn without_unused(coins: Coins, alphabet: usize) -> Coins {
    let mut numbers = vec![None; coins.weights.len() / alphabet];
    let mut weights = Vec::new();
    let mut renumbered = |toss: Toss| {
        let coin = *numbers[toss.coin as usize].get_or_insert_with(|| {
            let own = &coins.weights[toss.coin as usize * alphabet..][..alphabet];
            // Scaling can take a weight past 1, which no stored coin may have.
            let scale = own.iter().copied().fold(1.0, f64::max);
            weights.extend(own.iter().map(|weight| weight / scale));
            (weights.len() / alphabet - 1) as u32
        });
        Toss { coin, ..toss }
    };
    let tosses = coins.tosses.iter().map(|&toss| renumbered(toss)).collect();
    Coins { weights, tosses }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Config;

    #[test]
    fn contexts_with_equal_or_mirrored_coins_share_one() {
        let coins = [("00", 0.2), ("01", 0.8), ("10", 0.5), ("11", 0.2)]
            .map(|(context, p)| format!("{{ contexts = ['{context}'], p = {p} }}"));
        let text = format!(
            "constraint.forbidden = []\nencoder = {{ neighbors = '##o', coins = [{}] }}",
            coins.join(", ")
        );
        let encoder = text.parse::<Config>().unwrap().encoder().unwrap();
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0);
        let coins = share(&encoder, &[0.25; 4], 2, &mut generator, &Limits::none()).unwrap();
        let shared = Encoder { coins, ..encoder.clone() };
        assert_eq!(shared.coin_count(), 2);
        let mut pairs = shared.probabilities().into_iter().zip(encoder.probabilities());
        assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-9));
    }

    #[test]
    fn a_coin_for_contexts_that_allow_different_symbols_has_no_weight_over_1() {
        let coins = "[{ contexts = ['0'], p = [0.1, 0.9, 0] }, { p = [0.05, 0.9, 0.05] }]";
        let text = format!(
            "constraint = {{ alphabet = 3, forbidden = ['02'] }}\nencoder = {{ neighbors = '#o', coins = {coins} }}"
        );
        let encoder = text.parse::<Config>().unwrap().encoder().unwrap();
        for seed in 0..10 {
            let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
            let coins =
                share(&encoder, &[0.5, 0.25, 0.25], 1, &mut generator, &Limits::none()).unwrap();
            assert!(
                coins.weights.iter().all(|weight| (0.0..=1.0).contains(weight)),
                "{:?}",
                coins.weights
            );
        }
    }
}
