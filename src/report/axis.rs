//! An axis of a plot: where values fall along it, and its ticks.

/// About the most ticks on an axis.
const TICKS: f64 = 7.0;

#[derive(Clone)]
pub enum Scale {
    Linear,
    Log,
    /// Logarithmic on both sides of 0, down to 10 to this power.
    SignedLog(i32),
    /// A name for each whole number from 0.
    Named(Vec<String>),
}

impl Scale {
    /// A value's place on a line along which the scale is even. It is not finite if the value cannot be shown.
    pub fn even(&self, value: f64) -> f64 {
        match self {
            Self::Linear | Self::Named(_) => value,
            Self::Log => value.log10(),
            Self::SignedLog(least) => {
                (value.abs().log10() - f64::from(*least)).clamp(0.0, f64::MAX).copysign(value)
            }
        }
    }
}

pub struct Axis<'a> {
    scale: &'a Scale,
    /// Its ends, on the even line.
    low: f64,
    high: f64,
}

impl<'a> Axis<'a> {
    /// The axis that shows some values, with a margin.
    pub fn around(values: impl Iterator<Item = f64>, scale: &'a Scale) -> Self {
        let places = values.map(|value| scale.even(value));
        let (low, high) =
            places.fold((f64::MAX, f64::MIN), |(low, high), own| (low.min(own), high.max(own)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let margin = match scale {
            Scale::Named(names) => {
                return Self { scale, low: -0.5, high: names.len() as f64 - 0.5 };
            }
            Scale::Linear if high == low => 1e-6,
            Scale::Linear => (0.06 * (high - low)).max(1e-13),
            // Half a power of ten has room for two ticks.
            _ => (0.04 * (high - low)).max(0.25 - (high - low) / 2.0),
        };
        Self { scale, low: low - margin, high: high + margin }
    }

    /// Where a value falls between two pixels.
    pub fn place(&self, value: f64, from: f64, to: f64) -> f64 {
        from + (to - from) * (self.scale.even(value) - self.low) / (self.high - self.low)
    }

    /// Each value that is marked, and its label.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let mut ticks = match self.scale {
            Scale::Linear => self.round_numbers(),
            Scale::Log => self.powers(),
            Scale::SignedLog(least) => self.signed_powers(*least),
            Scale::Named(names) => (0..).map(f64::from).zip(names.iter().cloned()).collect(),
        };
        ticks.retain(|&(value, _)| (self.low..=self.high).contains(&self.scale.even(value)));
        ticks
    }

    fn round_numbers(&self) -> Vec<(f64, String)> {
        let least = (self.high - self.low) / TICKS;
        let power = least.log10().floor();
        let mut steps = [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * 10f64.powf(power));
        let step = steps.find(|&step| step >= least).unwrap_or(least);
        let places = (-(1.01 * step).log10().floor()).max(0.0) as usize;
        let counts = (self.low / step).ceil() as i64..=(self.high / step).floor() as i64;
        counts
            .map(|count| count as f64 * step)
            .map(|value| (value, format!("{value:.places$}")))
            .collect()
    }

    fn powers(&self) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let digits = match span {
            ..0.9 => &[1, 2, 3, 5, 7][..],
            ..2.0 => &[1, 2, 5],
            _ => &[1],
        };
        let stride = (span / TICKS).ceil() as i32;
        let powers =
            (self.low.floor() as i32..=self.high.ceil() as i32).filter(|power| power % stride == 0);
        powers.flat_map(|power| digits.iter().map(move |&digit| tick(digit, power))).collect()
    }

    fn signed_powers(&self, least: i32) -> Vec<(f64, String)> {
        let stride = ((self.high - self.low) / (TICKS + 2.0)).ceil() as i32;
        let powers =
            (1..=self.high.max(-self.low) as i32 / stride).map(|count| least + count * stride);
        powers.flat_map(|power| [tick(1, power), tick(-1, power)]).chain([tick(0, 0)]).collect()
    }
}

/// A digit times a power of ten.
fn tick(digit: i32, power: i32) -> (f64, String) {
    let value = f64::from(digit) * 10f64.powi(power);
    (value, if (0..4).contains(&power) { format!("{value}") } else { format!("{digit}e{power}") })
}
