//! A bound in bits, as one in nats and as one on the growth constant. Both are rounded outward.

use crate::arithmetic::{CLAIM_UNIT, LOG_BITS, decimal, divided_up, log2_of_decimal};
use crate::format::Side;

/// ln 2, in units of 2^−56 and rounded down.
const LN_2: i128 = 49_946_518_145_322_873;
/// A logarithm's error would show in any more.
const MOST_PLACES: usize = 13;

/// The bound in nats, and that on 2 to its power, each with as many places as a claim has. `None` if the
/// text is no claim.
pub fn in_other_units(claim: &str, side: Side) -> Option<[String; 2]> {
    let bits = decimal(claim, true).ok()?;
    let places = claim.split_once('.').map_or(1, |(_, part)| part.len().min(MOST_PLACES)) as u32;
    Some([nats(bits, places, side), growth(bits, places, side)])
}

fn nats(bits: i128, places: u32, side: Side) -> String {
    let products = [bits * LN_2, bits * (LN_2 + 1)];
    let unit = (CLAIM_UNIT / 10i128.pow(places)) << 56;
    let units = match side {
        Side::Lower => products[0].min(products[1]).div_euclid(unit),
        Side::Upper => divided_up(products[0].max(products[1]), unit),
    };
    written(units, places)
}

/// It finds the digits by bisection, and has a power of 10 after them if it is far from 1.
fn growth(bits: i128, places: u32, side: Side) -> String {
    let tens = (bits * 30_103).div_euclid(100_000 * CLAIM_UNIT) as i32;
    let tens = if (-2..=2).contains(&tens) { 0 } else { tens };
    let excess = |digits: u64, side: Side| {
        log2_of_decimal(digits, tens - places as i32, side) * CLAIM_UNIT - (bits << LOG_BITS)
    };
    let is_past = |digits: u64| match side {
        Side::Lower => excess(digits, Side::Upper) > 0,
        Side::Upper => excess(digits, Side::Lower) >= 0,
    };
    let (mut before, mut past) = (0, 10u64.pow(places + 4));
    while past - before > 1 {
        let middle = before.midpoint(past);
        *if is_past(middle) { &mut past } else { &mut before } = middle;
    }
    let digits = written(if side == Side::Lower { before } else { past }.into(), places);
    if tens == 0 { digits } else { format!("{digits}e{tens}") }
}

fn written(units: i128, places: u32) -> String {
    let (sign, one) = (if units < 0 { "-" } else { "" }, 10i128.pow(places));
    format!("{sign}{}.{:02$}", units.abs() / one, units.abs() % one, places as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_units_lie_just_outside_the_true_values() {
        let both =
            |claim| [Side::Lower, Side::Upper].map(|side| in_other_units(claim, side).unwrap());
        // The hard-square constant is 1.50304808247533.
        assert_eq!(
            both("0.587891161775"),
            [["0.407495101260", "1.503048082474"], ["0.407495101261", "1.503048082475"]]
        );
        assert_eq!(both("-2.000"), [["-1.387", "0.249"], ["-1.386", "0.251"]]);
        assert_eq!(both("100.00"), [["69.31", "1.26e30"], ["69.32", "1.27e30"]]);
        assert_eq!(both("-999.0"), [["-692.5", "1.8e-301"], ["-692.4", "1.9e-301"]]);
        assert!((LN_2 as f64 / (1u64 << 56) as f64 - std::f64::consts::LN_2).abs() < 2e-16);
    }
}
