//! A plot as SVG, with its title and its legend, for a page or for a file of its own.

use std::fmt::Write;

use html_escape::encode_safe;

use super::axis::{Axis, Scale};

/// How every file of a plot begins.
pub const START: &str = r#"<svg class="bitstuff-plot""#;
/// Lengths are in the picture's own pixels.
const WIDTH: f64 = 480.0;
const TOP: f64 = 32.0;
const BOTTOM: f64 = 262.0;
const RIGHT: f64 = WIDTH - 18.0;
const FONT: f64 = 13.0;
/// About the width of a character, and the height of a line.
const CHARACTER: f64 = 0.6 * FONT;
const LINE: f64 = 1.4 * FONT;
/// The most characters of a name on an axis, and of one in the legend.
const LONGEST_TICK: usize = 20;
const LONGEST_LABEL: usize = 52;
/// A longer curve, or one in time, is marked at its end alone.
const MOST_MARKS: usize = 25;
/// Okabe and Ito's colors less their yellow, then some of Paul Tol's. Color-blind readers can tell them apart.
const COLORS: [&str; 10] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255",
    "#999933", "#332288",
];
const INK: &str = "#33414e";

/// How a series is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// A solid line with filled marks.
    Lower,
    /// A dashed line with rings.
    Upper,
    /// A solid line with no marks, which only joins those of others.
    Link,
}

pub struct Series {
    /// The run that gives it its color, if one does.
    pub run: Option<usize>,
    /// What a pointer shows over it.
    pub label: String,
    pub style: Style,
    pub points: Vec<(f64, f64)>,
    /// The axes need not show the points before this one.
    pub shown_from: usize,
    /// If each value holds until the next, as a bound does in time, then where the last one ends.
    pub holds_until: Option<f64>,
}

pub struct Plot {
    pub title: String,
    /// Each axis's label and scale.
    pub across: (&'static str, Scale),
    pub up: (&'static str, Scale),
    pub series: Vec<Series>,
    /// Each run's name in the legend.
    pub runs: Vec<String>,
    /// Any small print under that.
    pub note: &'static str,
}

fn color(run: Option<usize>) -> String {
    match run {
        None => INK.to_owned(),
        Some(run) if run < COLORS.len() => COLORS[run].to_owned(),
        // Hues that step by the golden angle stay apart.
        Some(run) => format!("hsl({}, 60%, 42%)", run * 137 % 360),
    }
}

impl Style {
    fn stroke(self, color: &str) -> String {
        let (width, dashes) = match self {
            Self::Lower => (1.8, "none"),
            Self::Upper => (1.8, "6 4"),
            Self::Link => (1.0, "none"),
        };
        format!(
            r#"fill="none" stroke="{color}" stroke-width="{width}" stroke-dasharray="{dashes}""#
        )
    }

    /// A ring has room for a filled mark, so both ends of a narrow interval show.
    fn mark(self, color: &str, (x, y): (f64, f64)) -> String {
        match self {
            Self::Lower => format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.4" fill="{color}"/>"#),
            Self::Upper => {
                format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="none" stroke="{color}"/>"#)
            }
            Self::Link => String::new(),
        }
    }
}

impl Series {
    fn draw(&self, place: impl Fn((f64, f64)) -> (f64, f64)) -> String {
        let mut corners = Vec::new();
        for (index, &(x, y)) in self.points.iter().enumerate() {
            let next = self.points.get(index + 1).map(|&(next, _)| next);
            corners.push((x, y));
            corners.extend(self.holds_until.map(|end| (next.unwrap_or(end.max(x)), y)));
        }
        let line: String =
            corners.into_iter().map(&place).map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        let color = color(self.run);
        let shown = &self.points[self.shown_from..];
        let marks_each = self.holds_until.is_none() && shown.len() <= MOST_MARKS;
        let marked = &shown[if marks_each { 0 } else { shown.len() - 1 }..];
        let marks: String =
            marked.iter().map(|&point| self.style.mark(&color, place(point))).collect();
        let (label, stroke) = (encode_safe(&self.label), self.style.stroke(&color));
        format!("<g><title>{label}</title><polyline {stroke} points=\"{line}\"/>{marks}</g>\n")
    }
}

impl Plot {
    /// Without the points that its scales cannot show. `None` if that leaves nothing.
    pub fn drawable(mut self) -> Option<Self> {
        let is_shown = |&(x, y): &(f64, f64)| {
            self.across.1.even(x).is_finite() && self.up.1.even(y).is_finite()
        };
        for series in &mut self.series {
            series.points.retain(is_shown);
            series.shown_from = series.shown_from.min(series.points.len().saturating_sub(1));
        }
        self.series.retain(|series| !series.points.is_empty());
        (!self.series.is_empty()).then_some(self)
    }

    /// The text of an SVG file.
    pub fn file(&self) -> String {
        self.svg(r#" xmlns="http://www.w3.org/2000/svg""#)
    }

    pub fn inline(&self) -> String {
        self.svg("")
    }

    fn svg(&self, namespace: &str) -> String {
        let shown = || self.series.iter().flat_map(|series| &series.points[series.shown_from..]);
        let ends = self.series.iter().filter_map(|series| series.holds_until);
        let across = Axis::around(shown().map(|&(x, _)| x).chain(ends), &self.across.1);
        let up = Axis::around(shown().map(|&(_, y)| y), &self.up.1);
        let left = (LINE + 12.0 + widest(&up.ticks())).ceil();
        let (grid, mut height) = grid(&across, &up, left);

        // A point far outside the frame would overflow a renderer.
        let near = |pixel: f64| pixel.clamp(-1e5, 1e5);
        let place = |(x, y)| (near(across.place(x, left, RIGHT)), near(up.place(y, BOTTOM, TOP)));
        let curves: String = self.series.iter().map(|series| series.draw(place)).collect();
        let (center, middle) = ((left + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0);
        if !self.across.0.is_empty() {
            height += LINE;
        }
        let labels = format!(
            "<text x=\"{center}\" y=\"{height:.0}\" text-anchor=\"middle\">{}</text>\n\
             <text transform=\"translate({FONT} {middle}) rotate(-90)\" text-anchor=\"middle\">{}</text>\n",
            self.across.0, self.up.0
        );
        let (legend, height) = self.legend(height + 4.0);
        let (title, height) = (encode_safe(&self.title), (height + 10.0).ceil());
        let (frame_width, frame_height) = (RIGHT - left, BOTTOM - TOP);
        // The inner picture clips the curves to the frame.
        format!(
            "{START}{namespace} width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" \
             aria-label=\"{title}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FONT}\" fill=\"{INK}\">\n\
             <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n\
             <text x=\"{}\" y=\"{LINE:.0}\" text-anchor=\"middle\" font-weight=\"bold\">{title}</text>\n{grid}{labels}\
             <svg x=\"{left}\" y=\"{TOP}\" width=\"{frame_width}\" height=\"{frame_height}\" \
             viewBox=\"{left} {TOP} {frame_width} {frame_height}\">\n{curves}</svg>\n{legend}</svg>\n",
            WIDTH / 2.0
        )
    }

    /// The runs and the two styles, in lines below `base`; and the last line's base.
    fn legend(&self, mut base: f64) -> (String, f64) {
        const SAMPLE: f64 = 26.0;
        let is_drawn =
            |&(run, _): &(usize, &String)| self.series.iter().any(|own| own.run == Some(run));
        let runs = self.runs.iter().enumerate().filter(is_drawn);
        let runs =
            runs.map(|(run, name)| (Some(run), Style::Lower, shortened(name, LONGEST_LABEL)));
        let sides = [(Style::Upper, "upper bound"), (Style::Lower, "lower bound")];
        let has_upper = self.series.iter().any(|series| series.style == Style::Upper);
        let sides = sides
            .into_iter()
            .filter(|_| has_upper)
            .map(|(style, name)| (None, style, name.to_owned()));
        let (mut svg, mut x) = (String::new(), f64::MAX);
        for (run, style, name) in runs.chain(sides) {
            let width = SAMPLE + 6.0 + CHARACTER * name.chars().count() as f64;
            if x + width > WIDTH || run.is_none() && style == Style::Upper {
                (x, base) = (LINE, base + LINE);
            }
            let (color, y) = (color(run), base - FONT / 3.0);
            let mark = if run.is_none() {
                style.mark(&color, (x + SAMPLE / 2.0, y))
            } else {
                String::new()
            };
            let has_lines =
                self.series.iter().any(|own| own.style == style && own.points.len() > 1);
            let length = if has_lines || run.is_some() { SAMPLE } else { 0.0 };
            let _ = writeln!(
                svg,
                r#"<path {} d="M{x:.0} {y:.0}h{length}"/>{mark}<text x="{:.0}" y="{base:.0}">{}</text>"#,
                style.stroke(&color),
                x + SAMPLE + 6.0,
                encode_safe(&name)
            );
            x += width + 4.0;
        }
        if !self.note.is_empty() {
            base += LINE;
            let _ = writeln!(
                svg,
                r#"<text x="{LINE:.0}" y="{base:.0}" font-size="11" opacity="0.75">{}</text>"#,
                self.note
            );
        }
        (svg, base)
    }
}

/// The grid with its ticks' labels, and how far down those reach.
fn grid(across: &Axis, up: &Axis, left: f64) -> (String, f64) {
    let (mut lines, mut labels) = (String::new(), String::new());
    for (value, label) in up.ticks() {
        let y = up.place(value, BOTTOM, TOP);
        let _ = write!(lines, "M{left} {y:.1}H{RIGHT}");
        let _ = writeln!(
            labels,
            r#"<text x="{}" y="{y:.1}" dy="4" text-anchor="end">{label}</text>"#,
            left - 6.0
        );
    }
    let mut ticks = across.ticks();
    ticks.iter_mut().for_each(|(_, label)| *label = shortened(label, LONGEST_TICK));
    // Labels that would touch stand at 45 degrees, or upright where that could leave the picture.
    let is_crowded = widest(&ticks) * ticks.len() as f64 > RIGHT - left;
    let angle: f64 = if 0.7 * widest(&ticks) < left + (RIGHT - left) / (2 * ticks.len()) as f64 {
        45.0
    } else {
        90.0
    };
    for (value, label) in &ticks {
        let x = across.place(*value, left, RIGHT);
        let position = match is_crowded {
            true => format!(
                r#"transform="translate({:.1} {}) rotate(-{angle})" text-anchor="end""#,
                x + 4.0,
                BOTTOM + 12.0
            ),
            false => format!(r#"x="{x:.1}" y="{:.0}" text-anchor="middle""#, BOTTOM + LINE),
        };
        let _ = write!(lines, "M{x:.1} {TOP}V{BOTTOM}");
        let _ = writeln!(labels, "<text {position}>{}</text>", encode_safe(label));
    }
    let depth = LINE + if is_crowded { angle.to_radians().sin() * widest(&ticks) } else { 0.0 };
    let svg = format!(
        "<path d=\"{lines}\" stroke=\"#e3e8ec\"/><path d=\"M{left} {TOP}V{BOTTOM}H{RIGHT}\" fill=\"none\" stroke=\"#8794a1\"/>\n{labels}"
    );
    (svg, BOTTOM + depth)
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    CHARACTER * ticks.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0) as f64
}

/// Names in a family often differ only at one end, so the middle goes.
fn shortened(name: &str, most: usize) -> String {
    let marks = Vec::from_iter(name.chars());
    match marks.len() > most {
        true => marks[..most / 2 - 1]
            .iter()
            .chain(&['…'])
            .chain(&marks[marks.len() - most / 2..])
            .collect(),
        false => name.to_owned(),
    }
}
