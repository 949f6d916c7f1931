//! What one search found, in words and as JSON.

use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};

use super::output::{self, Output, fields};
use super::summary;
use crate::base::rounding;
use crate::base::text::count;
use crate::config::Config;
use crate::run::folder::{BEST, CERTIFICATE, LOWER_CERTIFICATE, UPPER_CERTIFICATE};
use crate::search::{Findings, Reason};
use crate::{LowerBound, Result, TransferBound, UpperBound};

pub fn output(found: &Findings, config: &Config, folder: &Path, spent: Duration) -> Result<Output> {
    let mut json = as_json(found, folder, spent);
    json["constraint"] = config.constraint().title().into();
    Ok(Output::new(in_words(found, config, folder, spent)?, json))
}

fn in_words(found: &Findings, config: &Config, folder: &Path, spent: Duration) -> Result<String> {
    let file = |name: &str| folder.join(name).display().to_string();
    let (mut words, mut bounds, mut files) = (String::new(), Vec::new(), Vec::new());
    if let Some(lower) = &found.lower {
        words += &summary::describe(lower, found.lp_max, found.lp_max_is_cut_short)?;
        files.extend([("best", file(BEST)), ("certificate", file(CERTIFICATE))]);
    }
    if let Some(upper) = found.upper.as_ref().filter(|_| found.leading_cylinder().is_none()) {
        words += &summary::describe_box(upper, found.lower.is_none());
    } else if found.lower.is_none() {
        words += &format!("Constraint: {}\n\n", config.constraint().title());
    }
    let source = |bound: Option<&TransferBound>| {
        bound.map_or(String::new(), |own| format!(", from {}", own.compared.comparison))
    };
    let (lower, upper) = (found.lower_bound(), found.upper_bound());
    let (quantity, rate) =
        (config.constraint().quantity(), config.constraint().encoders_quantity());
    if let Some(upper) = upper {
        let [least, most] = rounding::ends(lower.unwrap_or(upper - 1.0), upper);
        if let Some(strips) = found.leading_strips() {
            bounds.push((
                "lower bound",
                format!("{least}   a lower bound on the {quantity}{}", source(Some(strips))),
            ));
            files.push(("lower proof", file(LOWER_CERTIFICATE)));
        }
        bounds.push((
            "upper bound",
            format!(
                "{most}   an upper bound on the {quantity}{}",
                source(found.leading_cylinder())
            ),
        ));
        bounds.extend(lower.map(|lower| ("interval", rounding::interval(lower, upper))));
        files.push(("upper proof", file(UPPER_CERTIFICATE)));
    }
    bounds.extend(summary::stored_in_other_units(lower, upper));
    if let Some((lower, upper)) = found.lower.as_ref().zip(upper) {
        let shortfall = rounded_up(upper - lower.claim());
        bounds.push((
            "encoder",
            format!("its proved {rate} is at most {shortfall:.1e} below the {quantity}"),
        ));
    }
    if let (Some(gap), Some(false)) = (config.search.gap, found.gap_met) {
        bounds.push((
            "gap",
            format!("not met: the search stopped before the interval was {gap:e} wide"),
        ));
    }
    let effort = [
        ("evaluations", format!("{} in {:.1} s", count(found.evaluations), spent.as_secs_f64())),
        ("stopped", why(found.reason, config)),
    ];
    Ok(words + &fields(&bounds) + &fields(&effort) + &fields(&files))
}

/// A positive number rounded up to two digits.
fn rounded_up(value: f64) -> f64 {
    let unit = libm::exp10(libm::log10(value.max(1e-13)).floor() - 1.0);
    (value / unit + 1e-3).ceil() * unit
}

fn as_json(found: &Findings, folder: &Path, spent: Duration) -> Value {
    let (lower, upper) = (found.lower.as_ref(), found.upper.as_ref());
    let encoder = lower.map(|lower| &lower.encoder);
    let file = |name: &str| output::path(&folder.join(name));
    json!({
        "status": found.reason.status(),
        "lp_min": lower.map(LowerBound::claim),
        "lp_max": found.lp_max.map(output::upper),
        "lp_max_is_cut_short": found.lp_max_is_cut_short,
        "coins": encoder.map(|encoder| encoder.coin_count()),
        "patterns": lower.map(|lower| lower.patterns),
        "scan": encoder.map(|encoder| encoder.scan()),
        "classes": encoder.map(|encoder| encoder.classes()),
        "states": encoder.map(|encoder| encoder.states()),
        "also_forbidden": encoder.map(|encoder| encoder.also_forbidden()),
        "evaluations": found.evaluations,
        "seconds": spent.as_secs_f64(),
        "best": lower.map(|_| file(BEST)),
        "certificate": lower.map(|_| file(CERTIFICATE)),
        "lower_bound": found.lower_bound(),
        "lower_certificate": found.leading_strips().map(|_| LOWER_CERTIFICATE).or(lower.map(|_| CERTIFICATE)).map(file),
        "upper_bound": found.upper_bound(),
        "upper_certificate": found.upper_bound().map(|_| file(UPPER_CERTIFICATE)),
        "upper_method": found.upper_method(),
        "gap_met": found.gap_met,
        "upper_size": upper.map(UpperBound::size),
        "upper_patterns": upper.map(UpperBound::patterns),
    })
}

/// The result of a search that a signal stopped at once.
pub fn with_no_bound() -> Output {
    let words = fields(&[("stopped", "interrupted by a signal, with no bound yet".to_owned())]);
    let json = json!({ "status": "interrupted", "lp_min": null, "best": null, "certificate": null, "lower_bound": null, "lower_certificate": null, "upper_bound": null, "upper_certificate": null });
    Output::new(words, json)
}

fn why(reason: Reason, config: &Config) -> String {
    match reason {
        Reason::Converged => format!(
            "converged: no step gains much more than the tolerance, {:e}. To go further, lower it \
             under [lp], and give another --out.",
            config.lp.tolerance
        ),
        Reason::GapMet => {
            "the interval is as narrow as the gap asks. To go on, lower --gap.".to_owned()
        }
        Reason::Interrupted => "interrupted by a signal".to_owned(),
        Reason::MaxEvaluations => {
            "budget: max_evaluations is spent. To go on, raise --max-evaluations.".to_owned()
        }
        Reason::MaxTime => "budget: max_time is spent. To go on, raise --max-time.".to_owned(),
        Reason::Memory => {
            "budget: the next window needs more memory. To go on, resume with more.".to_owned()
        }
        Reason::MaxPatterns => match (config.search.max_patterns, config.search.pattern_cap()) {
            (Some(most), _) => {
                format!("budget: max_patterns is {}. To go further, raise it.", count(most))
            }
            (None, Some(most)) => format!(
                "budget: max_patterns is {} by default. To go further, add --max-time 10m or raise --max-patterns.",
                count(most)
            ),
            (None, None) => "budget: larger windows pass the stated limits".to_owned(),
        },
    }
}
