//! Powers and logarithms as series, which run on vectors. Each errs by a few units in the last place.

use std::f64::consts::{LN_2, SQRT_2};

#[inline(always)]
fn polynomial<const N: usize>(coefficients: &[f64; N], x: f64) -> f64 {
    let mut sum = coefficients[N - 1];
    for order in (0..N - 1).rev() {
        sum = sum * x + coefficients[order];
    }
    sum
}

/// 2 to a power that is at most 0. One that is lost in any sum is raised, which only adds surprise.
#[inline(always)]
pub fn exp2(power: f64) -> f64 {
    const LEAST_POWER: f64 = -100.0;
    /// Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    // The Taylor series, whose error on [-1/2, 1/2] is below a double's.
    const SERIES: [f64; 14] = {
        let (mut terms, mut order) = ([1.0; 14], 1);
        while order < 14 {
            terms[order] = terms[order - 1] * LN_2 / order as f64;
            order += 1;
        }
        terms
    };
    let power = if power > LEAST_POWER { power } else { LEAST_POWER };
    let shifted = power + ROUNDER;
    let series = polynomial(&SERIES, power - (shifted - ROUNDER));
    f64::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 52))
}

/// The logarithm of a number that is at least 1.
#[inline(always)]
pub fn log2(number: f64) -> f64 {
    /// A whole number in its lowest bits adds itself to this.
    const CARRIER: f64 = (1u64 << 52) as f64;
    // log2 x is the sum of 2 s^n / (n ln 2) over odd n, where s = (x − 1) / (x + 1).
    const SERIES: [f64; 11] = {
        let (mut terms, mut order) = ([0.0; 11], 0);
        while order < 11 {
            terms[order] = 2.0 / LN_2 / (2 * order + 1) as f64;
            order += 1;
        }
        terms
    };
    let exponent = (number.to_bits() - (SQRT_2 / 2.0).to_bits()) >> 52;
    let near_one = f64::from_bits(number.to_bits() - (exponent << 52));
    let s = (near_one - 1.0) / (near_one + 1.0);
    (f64::from_bits(CARRIER.to_bits() + exponent) - CARRIER) + s * polynomial(&SERIES, s * s)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_are_within_a_few_units_in_the_last_place() {
        for step in 0..=100_000 {
            let (power, number) = (-f64::from(step) / 1001.0, 1.0 + f64::from(step) / 2801.0);
            assert!((exp2(power) / libm::exp2(power) - 1.0).abs() < 3.0 * f64::EPSILON, "{power}");
            assert!((log2(number) - libm::log2(number)).abs() < 5.0 * f64::EPSILON, "{number}");
        }
        assert_eq!([exp2(0.0), log2(1.0), log2(32.0)], [1.0, 0.0, 5.0]);
        assert!((f64::MIN_POSITIVE..1e-30).contains(&exp2(-1e9)));
    }
}
