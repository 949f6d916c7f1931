//! Line plots in inline SVG.

use std::fmt::Write;

use html_escape::encode_safe;

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 310.0;
/// The plot's frame: left, right, top and bottom.
const FRAME: [f64; 4] = [78.0, WIDTH - 22.0, 12.0, HEIGHT - 46.0];
/// Okabe and Ito's colors, which color-blind readers can tell apart.
const COLORS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

pub struct Series {
    pub label: String,
    pub points: Vec<(f64, f64)>,
}

/// A plot whose horizontal axis is logarithmic.
pub struct Plot {
    pub id: &'static str,
    pub title: &'static str,
    pub across: &'static str,
    pub up: &'static str,
    pub log_up: bool,
    pub series: Vec<Series>,
}

struct Axis {
    log: bool,
    low: f64,
    high: f64,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64>, log: bool) -> Self {
        let values = values.map(|value| if log { value.log10() } else { value });
        let (low, high) = values
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        match log {
            true => Self { log, low: low.floor(), high: high.ceil().max(low.floor() + 1.0) },
            false => {
                let margin = ((high - low) * 0.06).max(1e-6);
                Self { log, low: low - margin, high: high + margin }
            }
        }
    }

    /// Where a value falls between two pixels.
    fn place(&self, value: f64, from: f64, to: f64) -> f64 {
        let value = if self.log { value.log10() } else { value };
        from + (to - from) * (value - self.low) / (self.high - self.low)
    }

    fn ticks(&self) -> Vec<(f64, String)> {
        if self.log {
            let label = |power: i32| {
                if (0..4).contains(&power) {
                    10i32.pow(power as u32).to_string()
                } else {
                    format!("1e{power}")
                }
            };
            let stride = ((self.high - self.low) as usize).div_ceil(8);
            return (self.low as i32..=self.high as i32)
                .step_by(stride)
                .map(|power| (10f64.powi(power), label(power)))
                .collect();
        }
        let power = ((self.high - self.low) / 6.0).log10().floor();
        let mut steps = [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * 10f64.powf(power));
        let step = steps.find(|step| (self.high - self.low) / step <= 7.0).unwrap_or(1.0);
        let places = (-step.log10().floor()).max(0.0) as usize;
        let values = ((self.low / step).ceil() as i64..=(self.high / step).floor() as i64)
            .map(|count| count as f64 * step);
        values.map(|value| (value, format!("{value:.places$}"))).collect()
    }
}

impl Plot {
    pub fn figure(mut self) -> String {
        let drawable = |value: f64, log: bool| value.is_finite() && (value > 0.0 || !log);
        for series in &mut self.series {
            series.points.retain(|&(x, y)| drawable(x, true) && drawable(y, self.log_up));
        }
        let points = || self.series.iter().flat_map(|series| &series.points);
        let across = Axis::around(points().map(|&(x, _)| x), true);
        let up = Axis::around(points().map(|&(_, y)| y), self.log_up);
        let [left, right, top, bottom] = FRAME;
        let mut svg = String::new();
        for (value, label) in across.ticks() {
            let (x, y) = (across.place(value, left, right), bottom + 17.0);
            let _ = write!(
                svg,
                r#"<path class="grid" d="M{x:.1} {top}V{bottom}"/><text x="{x:.1}" y="{y}" text-anchor="middle">{label}</text>"#
            );
        }
        for (value, label) in up.ticks() {
            let (x, y) = (left - 6.0, up.place(value, bottom, top));
            let _ = write!(
                svg,
                r#"<path class="grid" d="M{left} {y:.1}H{right}"/><text x="{x}" y="{y:.1}" dy="4" text-anchor="end">{label}</text>"#
            );
        }
        let mut legend = String::new();
        for (series, color) in self.series.iter().zip(COLORS.iter().cycle()) {
            let placed: Vec<(f64, f64)> = series
                .points
                .iter()
                .map(|&(x, y)| (across.place(x, left, right), up.place(y, bottom, top)))
                .collect();
            let line: String = placed.iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
            let _ = write!(
                svg,
                r#"<polyline fill="none" stroke="{color}" stroke-width="1.8" points="{line}"/>"#
            );
            // A long curve is marked at its end alone.
            for (x, y) in &placed[if placed.len() > 40 { placed.len() - 1 } else { 0 }..] {
                let _ = write!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.6" fill="{color}"/>"#);
            }
            let _ = write!(
                legend,
                r#"<span><i style="background:{color}"></i>{}</span> "#,
                encode_safe(&series.label)
            );
        }
        let Self { id, title, across, up, .. } = self;
        let (center, middle, base) = ((left + right) / 2.0, (top + bottom) / 2.0, HEIGHT - 8.0);
        format!(
            r#"<figure id="{id}"><figcaption>{title}</figcaption>
<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{title}">{svg}
<text x="{center}" y="{base}" text-anchor="middle">{across}</text>
<text transform="translate(13 {middle}) rotate(-90)" text-anchor="middle">{up}</text></svg>
<p class="legend">{legend}</p></figure>
"#
        )
    }
}
