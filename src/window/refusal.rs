//! Refusing a window that is too large, with its size and with one that fits.

use super::layout::{MAX_LISTED, MAX_SIDE, boundary_of};
use super::soundness::Descent;
use super::{Form, Layout, Outline, Plan, margins};
use crate::base::limits::Limits;
use crate::base::text;
use crate::constraint::symmetry::Permutation;
use crate::encoder::Contexts;
use crate::grid::Cell;
use crate::{Error, Result};

/// No window needs fewer bytes for each pattern that it sweeps, and few need more than this.
const LEAST_BYTES: f64 = 30.0;
const USUAL_BYTES: f64 = 300.0;

impl Plan {
    /// The plan of a window, if it is sound and fits.
    pub fn within(
        limits: &Limits,
        contexts: &Contexts,
        window: &Outline,
        group: &[Permutation],
    ) -> Result<Self> {
        let dimension = contexts.constraint().dimension();
        if window.dimension() > dimension {
            return Err(Error::Window(format!(
                "the window has more axes than the constraint, which is {dimension}-D"
            )));
        }
        Layout::check(contexts.neighbors(), window)?;
        let sizer = Sizer { limits, contexts, group };
        match sizer.plan(window) {
            Ok(plan) => Ok(plan),
            Err(unfit) => {
                let fit = sizer.largest_fit(window);
                limits.check()?;
                Err(refusal(&sizer, window, unfit, fit))
            }
        }
    }
}

/// What is known of a window that does not fit.
#[derive(Default)]
struct Unfit {
    patterns: Option<f64>,
    bytes: Option<f64>,
    /// The stated limit that it passes.
    limit: Option<Error>,
}

struct Sizer<'a> {
    limits: &'a Limits,
    contexts: &'a Contexts,
    group: &'a [Permutation],
}

impl Sizer<'_> {
    /// Counting the boundary's patterns is quick, beside planning every step.
    fn count(&self, window: &Outline) -> Result<(Layout, f64)> {
        let layout = Layout::new(self.contexts.neighbors(), window)?;
        let patterns = self.contexts.scheme().count(&layout.boundary, self.limits)?;
        Ok((layout, patterns))
    }

    fn has_room(&self, patterns: f64, bytes_each: f64) -> bool {
        patterns * bytes_each <= self.limits.bytes * (self.group.len() + 1) as f64
    }

    fn plan(&self, window: &Outline) -> std::result::Result<Plan, Unfit> {
        let (layout, count) =
            self.count(window).map_err(|limit| Unfit { limit: Some(limit), ..Unfit::default() })?;
        let counted = Unfit { patterns: Some(count), ..Unfit::default() };
        if !self.has_room(count, LEAST_BYTES) {
            return Err(counted);
        }
        match Plan::new(self.contexts.constraint(), layout, self.group, self.limits) {
            Ok(plan) if plan.fits(self.limits, self.contexts) => Ok(plan),
            Ok(plan) => {
                let bytes = self.limits.needed_with(plan.bytes(self.contexts));
                Err(Unfit { bytes: Some(bytes), ..counted })
            }
            Err(limit) => Err(Unfit { limit: Some(limit), ..counted }),
        }
    }

    /// A large window of the same kind that fits.
    fn largest_fit(&self, window: &Outline) -> Option<Plan> {
        // Listed windows are slow to plan, so only those that are likely to fit are tried.
        let bytes_each =
            if matches!(window.form, Form::Listed(_)) { USUAL_BYTES } else { LEAST_BYTES };
        let may_fit = |size: &Outline| {
            self.count(size).is_ok_and(|(_, count)| self.has_room(count, bytes_each))
        };
        let sizes = smaller(self.contexts.neighbors(), &window.form).into_iter();
        let sizes = sizes.map(|form| Outline { form, shifts: window.shifts.clone() });
        let likely: Vec<Outline> = sizes.take_while(may_fit).collect();
        likely.iter().rev().find_map(|size| self.plan(size).ok())
    }
}

/// A size, by its decimal logarithms.
struct Magnitude {
    patterns: f64,
    bytes: f64,
}

fn refusal(sizer: &Sizer, window: &Outline, unfit: Unfit, fit: Option<Plan>) -> Error {
    let Sizer { limits, contexts, .. } = *sizer;
    let extrapolated = |fit: &Plan| {
        let growth =
            boundary_cells(contexts.neighbors(), &window.form) / fit.layout.boundary.len() as f64;
        fit.patterns.log10() * growth
    };
    let patterns = unfit.patterns.map(f64::log10).or(fit.as_ref().map(extrapolated));
    let size = patterns.map(|patterns| {
        let per_pattern =
            fit.as_ref().map_or(USUAL_BYTES, |fit| fit.bytes(contexts) / fit.patterns);
        Magnitude {
            patterns,
            bytes: unfit.bytes.map_or(patterns + per_pattern.log10(), f64::log10),
        }
    });
    let mut message = format!("the window with {window} is too large");
    if let Some(size) = size {
        message += &format!(
            ": it has about {} patterns and needs about {} of memory, with {} at hand",
            large(size.patterns, |count| text::count(count.round() as u64), ""),
            large(size.bytes, text::bytes, " bytes"),
            text::bytes(limits.bytes)
        );
    }
    if let Some(cause) = &unfit.limit {
        message += &format!(" ({cause})");
    }
    message += &match fit {
        Some(fit) => {
            let keys = fit.layout.window.keys(contexts.constraint().dimension());
            let keys: Vec<String> =
                keys.iter().map(|(key, value)| format!("{key} = {value}")).collect();
            format!(
                ".\n{} fits, with {}.",
                keys.join(", "),
                text::counted(fit.patterns as u64, "pattern")
            )
        }
        None => ".\nNo window fits with these neighbors: use fewer.".to_owned(),
    };
    Error::TooLarge(message + " --max-memory overrides the memory at hand.")
}

/// Windows of the same kind, from the least up to this one.
fn smaller(neighbors: &[Cell], form: &Form) -> Vec<Form> {
    match *form {
        Form::Strip { length, skew } => {
            (1..=length.min(MAX_SIDE)).map(|length| Form::Strip { length, skew }).collect()
        }
        Form::Parallelogram { rows, columns, skew } => {
            let (above, left) = margins(neighbors, skew);
            let size = |more| Form::Parallelogram {
                rows: rows.min(above + more),
                columns: columns.min(left + more),
                skew,
            };
            (1..=(rows - above).max(columns - left).min(MAX_SIDE)).map(size).collect()
        }
        Form::Listed(ref interior) => {
            // The lowest cells of a sound interior are sound, since a walk only goes down.
            let descent = Descent::new(neighbors);
            let mut by_height = interior.clone();
            by_height.sort_by_key(|&cell| descent.heights(cell).iter().sum::<i64>());
            let lowest = |count: usize| {
                let mut cells = by_height[..count].to_vec();
                cells.sort();
                Form::Listed(cells)
            };
            (1..interior.len().min(MAX_LISTED)).map(lowest).collect()
        }
    }
}

fn boundary_cells(neighbors: &[Cell], form: &Form) -> f64 {
    match *form {
        Form::Strip { length, .. } => {
            let mut rows: Vec<Cell> =
                neighbors.iter().map(|&cell| Cell { column: 0, ..cell }).collect();
            rows.dedup();
            let above = rows.iter().filter(|&&row| row < Cell::ORIGIN).count();
            neighbors.len() as f64 + above as f64 * f64::from(length - 1)
        }
        Form::Parallelogram { rows, columns, skew } => {
            let (above, left) = margins(neighbors, skew);
            f64::from(above) * f64::from(columns) + f64::from(left) * f64::from(rows - above)
        }
        Form::Listed(ref interior) => boundary_of(neighbors, interior).len() as f64,
    }
}

/// A number given by its logarithm, written plainly unless it is astronomical.
fn large(log: f64, plain: impl Fn(f64) -> String, unit: &str) -> String {
    if log < 15.0 { plain(10f64.powf(log)) } else { format!("10^{log:.0}{unit}") }
}
