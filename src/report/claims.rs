//! Proved bounds, rounded outward in exact arithmetic to the places that mean something.

use crate::base::rounding::{FINEST_PLACES, PLACES};

/// A certificate's claim has at most this many decimal places.
const CLAIM_PLACES: u32 = 18;

/// A certificate's claim, exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Claim {
    units: i128,
}

impl Claim {
    pub fn parse(decimal: &str) -> Option<Self> {
        let (whole, part) = decimal.split_once('.').unwrap_or((decimal, ""));
        let scale = 10i128.pow(CLAIM_PLACES.checked_sub(part.len() as u32)?);
        Some(Self { units: format!("{whole}{part}").parse::<i128>().ok()?.checked_mul(scale)? })
    }

    /// Near enough for a plot.
    pub fn value(self) -> f64 {
        self.units as f64 / 10f64.powi(CLAIM_PLACES as i32)
    }

    /// The most whole units of the last place that it reaches.
    fn floor(self, places: u32) -> i128 {
        self.units.div_euclid(10i128.pow(CLAIM_PLACES - places))
    }

    fn ceiling(self, places: u32) -> i128 {
        -Self { units: -self.units }.floor(places)
    }
}

/// One run's proved figures, as a table prints them.
#[derive(Debug, Default, PartialEq)]
pub struct Rounded {
    pub lower: Option<String>,
    pub upper: Option<String>,
    /// That of the printed ends, rounded up to two digits, such as "1.4e-5".
    pub width: Option<String>,
    /// The encoder's rate.
    pub rate: Option<String>,
}

impl Rounded {
    pub fn new(lower: Option<Claim>, upper: Option<Claim>, rate: Option<Claim>) -> Self {
        let below = |bound: Claim| {
            let places = places(Some(bound), upper);
            decimal(bound.floor(places), places)
        };
        let places = places(lower, upper);
        let width = |(lower, upper): (Claim, Claim)| upper.ceiling(places) - lower.floor(places);
        Self {
            lower: lower.map(below),
            upper: upper.map(|upper| decimal(upper.ceiling(places), places)),
            width: lower.zip(upper).map(|ends| in_two_digits(width(ends), places)),
            rate: rate.map(below),
        }
    }
}

/// Those that show two digits of the distance between two bounds.
fn places(lower: Option<Claim>, upper: Option<Claim>) -> u32 {
    let digits =
        lower.zip(upper).and_then(|(lower, upper)| (upper.units - lower.units).checked_ilog10());
    digits
        .map_or(PLACES, |digits| (CLAIM_PLACES + 1).saturating_sub(digits).clamp(1, FINEST_PLACES))
}

fn decimal(units: i128, places: u32) -> String {
    let (sign, unit) = (if units < 0 { "-" } else { "" }, 10i128.pow(places));
    format!("{sign}{}.{:02$}", units.abs() / unit, units.abs() % unit, places as usize)
}

fn in_two_digits(units: i128, places: u32) -> String {
    let (mut tenths, mut power) = (10 * units, -(places as i32));
    while tenths >= 100 {
        (tenths, power) = ((tenths + 9) / 10, power + 1);
    }
    if units == 0 { "0".to_owned() } else { format!("{}e{power}", decimal(tenths, 1)) }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    fn rounded(claims: [&str; 3]) -> [String; 4] {
        let [lower, upper, rate] = claims.map(Claim::parse);
        let Rounded { lower, upper, width, rate } = Rounded::new(lower, upper, rate);
        [lower, upper, width, rate].map(Option::unwrap_or_default)
    }

    #[test]
    fn each_figure_keeps_the_places_that_its_distance_from_the_upper_bound_needs() {
        let narrow = rounded(["0.5878911617752", "0.5878911617756", "0.5878910689"]);
        assert_eq!(narrow, ["0.5878911617752", "0.5878911617756", "4.0e-13", "0.587891068"]);
        let negative = rounded(["-2.5712", "-2.4701", "-2.5712"]);
        assert_eq!(negative, ["-2.58", "-2.47", "1.1e-1", "-2.58"]);
        assert_eq!(rounded(["0.4243095389", "", "0.4243095389"])[..3], ["0.42430953", "", ""]);
        assert_eq!(rounded(["", "0.4243095311", ""]), ["", "0.42430954", "", ""]);
        assert_eq!(rounded(["0", "0.0", ""])[2], "0");
        assert_eq!(rounded(["0.10005", "0.20004", ""])[..3], ["0.100", "0.201", "1.1e-1"]);
    }

    #[test]
    fn the_printed_interval_holds_the_proved_one_and_is_little_wider() {
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..10_000 {
            let least = generator.random_range(-10i128.pow(19)..10i128.pow(19));
            let scale = 10i128.pow(generator.random_range(6..19));
            let width = generator.random_range(scale..10 * scale);
            let [lower, upper] = [least, least + width].map(|units| Claim { units });
            let printed = Rounded::new(Some(lower), Some(upper), None);
            let [low, high] =
                [printed.lower, printed.upper].map(|own| Claim::parse(&own.unwrap()).unwrap());
            assert!(low <= lower && upper <= high);
            let stated = printed.width.unwrap().parse::<f64>().unwrap() * 1e18;
            assert!((high.units - low.units) as f64 <= stated * (1.0 + 1e-12));
            assert!(stated <= 1.21 * width as f64);
        }
    }
}
