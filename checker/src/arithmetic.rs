//! The checkers' own logarithms and decimals, in integers.

use crate::format::{PROBABILITY_BITS, Side, VALUE_BITS};
use crate::refusal::{Refusal, ensure};

/// The binary places of an eigenvalue's logarithm.
pub const LOG_BITS: u32 = 52;
/// A claim counts units of one over this.
pub const CLAIM_UNIT: i128 = 10i128.pow(18);

/// An upper bound on log2 of a positive number, in units of 2^−`places`, for up to 52 places.
pub fn log2_at_most(number: u64, places: u32) -> i128 {
    // Squaring x in [1, 2] doubles its logarithm, so each square shows one more binary digit.
    // With x rounded up throughout, log2(number) ≤ (log + log2 x) / 2^digits, and log2 x ≤ 1.
    let mut log = u64::from(number.ilog2());
    let mut x = (u128::from(number) << 62).div_ceil(1 << log) as u64;
    for _ in 0..places {
        // x is at most 2^63, which stands for 2, so none of this overflows.
        let square = u128::from(x) * u128::from(x);
        let digit = square > (2 << 124) - (1 << 62);
        let [whole, half] = [62, 63].map(|shift| ((square - 1) >> shift) as u64);
        x = std::hint::select_unpredictable(digit, half, whole) + 1;
        log = 2 * log + u64::from(digit);
    }
    i128::from(log) + 1
}

/// A lower bound on it. The last digit is worth one unit, and all the rounding far less.
pub fn log2_at_least(number: u64, places: u32) -> i128 {
    log2_at_most(number, places) - 2
}

/// A bound on log2 of some digits times 10 to a power, in units of 2^−[`LOG_BITS`].
pub fn log2_of_decimal(digits: u64, power: i32, side: Side) -> i128 {
    let of_ten = [log2_at_least, log2_at_most].map(|log| i128::from(power) * log(10, LOG_BITS));
    match side {
        Side::Lower => log2_at_least(digits, LOG_BITS) + of_ten[0].min(of_ten[1]),
        Side::Upper => log2_at_most(digits, LOG_BITS) + of_ten[0].max(of_ten[1]),
    }
}

/// A lower bound on −log2 of a probability, which is from 1 to 2^52 units.
pub fn surprise(units: u64) -> i64 {
    ((i64::from(PROBABILITY_BITS) << VALUE_BITS) - log2_at_most(units, VALUE_BITS) as i64).max(0)
}

/// An upper bound on it.
pub fn surprise_at_most(units: u64) -> i64 {
    surprise(units) + 2
}

/// A quotient by a positive number, rounded up.
pub fn divided_up(number: i128, divisor: i128) -> i128 {
    -(-number).div_euclid(divisor)
}

/// A claim, in its units. Only a pressure may have a sign, and up to three digits before its point.
pub fn decimal(text: &str, is_pressure: bool) -> Result<i128, Refusal> {
    let negated = text.strip_prefix('-').filter(|_| is_pressure);
    let unsigned = negated.unwrap_or(text);
    let (whole, part) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
    let digits = || whole.bytes().chain(part.bytes());
    let plain = (1..=if is_pressure { 3 } else { 1 }).contains(&whole.len())
        && (1..=18).contains(&part.len())
        && digits().all(|digit| digit.is_ascii_digit());
    ensure!(plain, "the claim must be a decimal such as 0.425, with at most 18 places");
    let units = digits().fold(0, |sum, digit| 10 * sum + i128::from(digit - b'0'));
    let units = units * (CLAIM_UNIT / 10i128.pow(part.len() as u32));
    Ok(if negated.is_some() { -units } else { units })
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
    fn fine_logarithms_lie_on_both_sides_of_known_ones() {
        // These are log2 3 and log2 10, times 2^52 and rounded down.
        let (of_3, of_10) = (7_138_036_527_644_008, 14_960_634_130_286_306);
        for (number, truth) in [(3, of_3), (10, of_10), (3 << 62, of_3 + (62 << 52))] {
            assert!((truth - 2..=truth).contains(&log2_at_least(number, LOG_BITS)));
            assert!((truth + 1..=truth + 2).contains(&log2_at_most(number, LOG_BITS)));
        }
        assert!(log2_at_most(u64::MAX, LOG_BITS) >= 64 << 52);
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
