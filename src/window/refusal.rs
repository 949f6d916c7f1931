//! Refusing a window that is too large, with its size and with one that fits.

use super::{Layout, Plan, Window};
use crate::base::memory::MemoryLimit;
use crate::base::text;
use crate::constraint::symmetry::Permutation;
use crate::encoder::Contexts;
use crate::{Error, Result};

impl Plan {
    /// The plan of a window, if it is sound and fits.
    pub fn within(
        memory: MemoryLimit,
        contexts: &Contexts,
        window: Window,
        group: &[Permutation],
    ) -> Result<Self> {
        Layout::check(contexts.neighbors(), window)?;
        let planned = |window| {
            Self::new(contexts.constraint(), Layout::new(contexts.neighbors(), window)?, group)
        };
        let fits = |plan: &Self| plan.fits(memory, contexts);
        let unfit = match planned(window) {
            Ok(plan) if fits(&plan) => return Ok(plan),
            unfit => unfit,
        };
        // Going up from the least size meets only one plan that is slow to count.
        let sizes = smaller(contexts, window).into_iter();
        let largest_fit = sizes.map_while(|size| planned(size).ok().filter(fits)).last();
        Err(refusal(memory, contexts, window, unfit, largest_fit))
    }
}

/// A size, by its decimal logarithms.
struct Magnitude {
    patterns: f64,
    bytes: f64,
}

fn refusal(
    memory: MemoryLimit,
    contexts: &Contexts,
    window: Window,
    unfit: Result<Plan>,
    fit: Option<Plan>,
) -> Error {
    let size = match (&unfit, &fit) {
        (Ok(plan), _) => {
            Some(Magnitude { patterns: plan.patterns.log10(), bytes: plan.bytes(contexts).log10() })
        }
        (_, Some(fit)) => {
            let growth = boundary_cells(contexts, window) / fit.layout.boundary.len() as f64;
            let patterns = fit.patterns.log10() * growth;
            let per_pattern = fit.bytes(contexts) / fit.patterns;
            Some(Magnitude { patterns, bytes: patterns + per_pattern.log10() })
        }
        _ => None,
    };
    let mut message = format!("the window {window} is too large");
    if let Some(size) = size {
        message += &format!(
            ": it has about {} patterns and needs about {} of memory, with {} at hand",
            large(size.patterns, |count| text::count(count.round() as u64), ""),
            large(size.bytes, text::bytes, " bytes"),
            text::bytes(memory.bytes)
        );
    }
    if let Err(cause) = &unfit {
        message += &format!(" ({cause})");
    }
    message += &match fit {
        Some(fit) => format!(
            ".\n{} fits, with {}.",
            fit.layout.window,
            text::counted(fit.patterns as u64, "pattern")
        ),
        None => ".\nNo window fits with these neighbors: use fewer.".to_owned(),
    };
    Error::TooLarge(message + " --max-memory overrides the memory at hand.")
}

/// Windows of the same kind, from the least up to `window`.
fn smaller(contexts: &Contexts, window: Window) -> Vec<Window> {
    let most = super::layout::MAX_SIDE;
    match window {
        Window::Strip { length, skew } => {
            (1..=length.min(most)).map(|length| Window::Strip { length, skew }).collect()
        }
        Window::Parallelogram { rows, columns, skew } => {
            let (above, left) = Layout::margins(contexts.neighbors(), skew);
            let size = |more| Window::Parallelogram {
                rows: rows.min(above + more),
                columns: columns.min(left + more),
                skew,
            };
            (1..=(rows - above).max(columns - left).min(most)).map(size).collect()
        }
    }
}

fn boundary_cells(contexts: &Contexts, window: Window) -> f64 {
    match window {
        Window::Strip { length, .. } => {
            let mut rows: Vec<i32> = contexts.neighbors().iter().map(|cell| cell.row).collect();
            rows.dedup();
            let above = rows.iter().filter(|&&row| row < 0).count();
            contexts.neighbors().len() as f64 + above as f64 * f64::from(length - 1)
        }
        Window::Parallelogram { rows, columns, skew } => {
            let (above, left) = Layout::margins(contexts.neighbors(), skew);
            f64::from(above) * f64::from(columns) + f64::from(left) * f64::from(rows - above)
        }
    }
}

/// A number given by its logarithm, written plainly unless it is astronomical.
fn large(log: f64, plain: impl Fn(f64) -> String, unit: &str) -> String {
    if log < 15.0 { plain(10f64.powf(log)) } else { format!("10^{log:.0}{unit}") }
}
