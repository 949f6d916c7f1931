//! The checkers' own logarithms and decimals, in integers.

use crate::format::{PROBABILITY_BITS, VALUE_BITS};
use crate::refusal::{Refusal, ensure};

/// A lower bound on −log2 of a probability, which is from 1 to 2^52 units.
pub fn surprise(units: u64) -> i64 {
    // Squaring x in [1, 2] doubles its logarithm, so each square shows one more binary digit.
    // With x rounded up throughout, log2(units) ≤ (log + log2 x) / 2^digits, and log2 x ≤ 1.
    let mut log = i64::from(units.ilog2());
    let mut x = u128::from(units) << (62 - log);
    for _ in 0..VALUE_BITS {
        x = (x * x).div_ceil(1 << 62);
        log *= 2;
        if x >= 2 << 62 {
            (x, log) = (x.div_ceil(2), log + 1);
        }
    }
    ((i64::from(PROBABILITY_BITS) << VALUE_BITS) - (log + 1)).max(0)
}

/// An upper bound on it. The last digit is worth one unit, and all the rounding far less.
pub fn surprise_at_most(units: u64) -> i64 {
    surprise(units) + 2
}

/// A decimal number as a fraction.
pub fn decimal(text: &str) -> Result<(i128, i128), Refusal> {
    let (whole, part) = text.split_once('.').unwrap_or((text, "0"));
    let digits = || whole.bytes().chain(part.bytes());
    let plain = whole.len() == 1
        && (1..=18).contains(&part.len())
        && digits().all(|digit| digit.is_ascii_digit());
    ensure!(plain, "the claim must be a decimal such as 0.425, with at most 18 places");
    Ok((
        digits().fold(0, |sum, digit| 10 * sum + i128::from(digit - b'0')),
        10i128.pow(part.len() as u32),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "overflow")]
    fn this_crate_is_built_with_overflow_checks() {
        std::hint::black_box(std::hint::black_box(i64::MAX) + surprise(1));
    }

    #[test]
    fn surprise_is_just_below_the_logarithm() {
        // Multiples of the golden ratio spread evenly, and the shift varies their length.
        let spread = |n: u64| (n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (12 + n % 52)).max(1);
        let random = (0..5000).map(spread);
        for units in random.chain([1, 2, 3, (1 << 52) - 1, 1 << 52]) {
            let truth = (52.0 - (units as f64).log2()) * (1u64 << VALUE_BITS) as f64;
            let short = truth - surprise(units) as f64;
            assert!((-0.02..1.1).contains(&short), "{units} is short by {short}");
            assert!(surprise_at_most(units) as f64 > truth + 0.5);
        }
    }
}
