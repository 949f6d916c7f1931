//! Bounds as they are stored and printed, rounded outward.

/// Decimal places in a printed bound.
pub const PLACES: u32 = 8;
/// Decimal places in a bound that is stored, or given as JSON.
pub const STORED_PLACES: u32 = 10;
/// The most in any bound, which only transfer matrices reach.
pub const FINEST_PLACES: u32 = 13;

/// The largest number of `places` decimals that is at most `value`.
pub fn round_down(value: f64, places: u32) -> f64 {
    let unit = 10u64.pow(places) as f64;
    let steps = (value * unit).floor();
    // The product may have rounded up to a whole number; the fused form has the exact sign.
    let steps = if libm::fma(value, unit, -steps) < 0.0 { steps - 1.0 } else { steps };
    steps / unit
}

/// The least number of `places` decimals that is at least `value`.
pub fn round_up(value: f64, places: u32) -> f64 {
    // Adding zero turns a negative zero into a plain one.
    -round_down(-value, places) + 0.0
}

/// A lower bound as it is printed.
pub fn lower(value: f64) -> String {
    format!("{:.*}", PLACES as usize, round_down(value, PLACES))
}

/// A stored lower bound as it is printed. It stands for a decimal, which its double may be below.
pub fn stored_lower(value: f64) -> String {
    lower(just_above(value))
}

/// An upper bound as it is printed.
pub fn upper(value: f64) -> String {
    format!("{:.*}", PLACES as usize, round_up(value, PLACES))
}

/// A stored upper bound as it is printed. It stands for a decimal, which its double may be above.
pub fn stored_upper(value: f64) -> String {
    upper(-just_above(-value))
}

/// A double that is no less than the decimal that a stored one stands for.
fn just_above(value: f64) -> f64 {
    if value == 0.0 { value } else { value.next_up() }
}

/// Two stored bounds on a capacity, and about how far apart they are.
pub fn interval(lower: f64, upper: f64) -> String {
    let ([least, most], width) = (ends(lower, upper), upper - lower);
    format!("[{least}, {most}]   about {width:.1e} wide")
}

/// Two stored bounds as they are printed, with the places that show two digits of their difference.
pub fn ends(lower: f64, upper: f64) -> [String; 2] {
    let needed = 1 + (-libm::log10(upper - lower)).ceil() as u8 as u32;
    let places = needed.clamp(PLACES, FINEST_PLACES);
    let least = round_down(just_above(lower), places);
    let most = round_up(-just_above(-upper), places);
    [least, most].map(|end| format!("{end:.*}", places as usize))
}

/// The same, where a side may have no bound.
pub fn sides_known(lower: Option<f64>, upper: Option<f64>) -> [Option<String>; 2] {
    match lower.zip(upper) {
        Some((lower, upper)) => ends(lower, upper).map(Some),
        None => [lower.map(stored_lower), upper.map(stored_upper)],
    }
}

/// The bounds that there are, in a few words. `lower_bound` is the best by any method.
pub fn bounds(
    lp_min: Option<f64>,
    lower_bound: Option<f64>,
    upper_bound: Option<f64>,
) -> Option<String> {
    let lower = lp_min.map(|value| format!("lp_min {}", stored_lower(value)));
    let upper = upper_bound.map(|value| format!("upper bound {}", stored_upper(value)));
    let width =
        lower_bound.zip(upper_bound).map(|(least, most)| format!("width {:.1e}", most - least));
    [lower, upper, width].into_iter().flatten().reduce(|first, next| format!("{first}, {next}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_round_toward_the_safe_side() {
        assert_eq!(lower(0.424309538), "0.42430953");
        assert_eq!(upper(0.424427641), "0.42442765");
        assert_eq!(lower(0.3), "0.29999999", "the double nearest 0.3 is below it");
        assert_eq!(upper(0.1), "0.10000001", "the double nearest 0.1 is above it");
        assert_eq!((lower(0.0), upper(0.0)), ("0.00000000".into(), "0.00000000".into()));
        assert_eq!((lower(1.0), upper(1.0)), ("1.00000000".into(), "1.00000000".into()));
    }

    #[test]
    fn an_interval_has_the_places_that_its_width_needs() {
        assert_eq!(ends(0.4, 0.500000001), ["0.40000000", "0.50000001"]);
        assert_eq!(ends(0.5878911617751, 0.5878911618149), ["0.587891161775", "0.587891161815"]);
        assert_eq!(ends(-2.1, -0.300000001), ["-2.10000000", "-0.30000000"]);
        assert_eq!(ends(0.25, 0.25), ["0.2500000000000"; 2]);
    }
}
