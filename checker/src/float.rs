//! Numbers of any size that are not negative, with 64 binary digits. Each operation rounds to one side.

use crate::format::Side;

/// The mantissa times 2 to the exponent. Its top bit is set unless it is 0, so they sort as their values do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Float {
    exponent: i64,
    mantissa: u64,
}

impl Float {
    /// No other number has so low an exponent.
    pub const ZERO: Self = Self { exponent: -(1 << 60), mantissa: 0 };

    /// A bound on a number times 2 to a power.
    pub fn new(number: u128, power: i64, side: Side) -> Self {
        let Some(top) = number.checked_ilog2() else { return Self::ZERO };
        let aligned = number << (127 - top);
        let (exponent, mantissa) = (power + i64::from(top) - 63, (aligned >> 64) as u64);
        let carry = side == Side::Upper && aligned as u64 > 0;
        match mantissa.checked_add(carry.into()) {
            Some(mantissa) => Self { exponent, mantissa },
            None => Self { exponent: exponent + 1, mantissa: 1 << 63 },
        }
    }

    /// It is exact.
    pub fn whole(number: u64) -> Self {
        Self::new(number.into(), 0, Side::Lower)
    }

    pub fn times(self, other: Self, side: Side) -> Self {
        let product = u128::from(self.mantissa) * u128::from(other.mantissa);
        Self::new(product, self.exponent + other.exponent, side)
    }

    pub fn plus(self, other: Self, side: Side) -> Self {
        let (large, small) = (self.max(other), self.min(other));
        // A number that is shifted out altogether counts as nothing, or from above as one unit.
        let (added, scale) =
            (u128::from(small.mantissa), 1 << (large.exponent - small.exponent).min(64));
        let added = if side == Side::Upper { added.div_ceil(scale) } else { added / scale };
        Self::new(u128::from(large.mantissa) + added, large.exponent, side)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_products_lie_on_both_sides_of_the_exact_ones_and_near_them() {
        let spread = |n: u64| n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (n % 65).min(63);
        let numbers = || (0..150).map(spread).chain([1, u64::MAX]);
        let exact = |own: Float| match own.exponent {
            0.. => u128::from(own.mantissa) << own.exponent,
            exponent => u128::from(own.mantissa) >> (-exponent).min(64),
        };
        for (a, b) in numbers().flat_map(|a| numbers().map(move |b| (a, b / 2))) {
            let (left, right) = (Float::whole(a), Float::whole(b));
            let product = [Side::Lower, Side::Upper].map(|side| exact(left.times(right, side)));
            let sum = |side| exact(left.times(right, side).plus(left, side));
            let (a, b) = (u128::from(a), u128::from(b));
            for ([low, high], truth) in
                [(product, a * b), ([Side::Lower, Side::Upper].map(sum), a * b + a)]
            {
                assert!(low <= truth && truth <= high && high - low <= truth >> 60, "{a}, {b}");
            }
        }
    }
}
