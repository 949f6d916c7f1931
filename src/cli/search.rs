//! `bitstuff search`

use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};

use super::output::{self, Output, fields, note};
use super::progress::{Display, Line};
use super::target::{Loaded, Target};
use super::{Common, Invocation, RESUMABLE, signals, summary};
use crate::base::text::{self, count, counted};
use crate::config::{Config, Recorded};
use crate::run::folder::{BEST, CERTIFICATE, LOWER_CERTIFICATE, UPPER_CERTIFICATE};
use crate::run::island::Island;
use crate::run::{Run, slurm};
use crate::search::{Findings, Reason};
use crate::{Error, LowerBound, Result, TransferBound, UpperBound, certificate};

/// Search for the best encoder or an upper bound on capacity, or resume a search
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff search configs/kings.toml --max-time 30s\n  \
                        bitstuff search configs/kings.toml --gap 1e-4")]
pub struct Search {
    #[command(flatten)]
    target: Target,
    /// Run share K of N, counted from 0, in its own subfolder
    #[arg(long, value_name = "K/N")]
    island: Option<Island>,
    /// Set the folder's run aside, and start anew
    #[arg(long)]
    restart: bool,
}

impl Search {
    pub fn run(self, common: Common, invocation: &Invocation) -> Result<Output> {
        let stop = signals::stop_on_signals()?;
        let Loaded { config, out, .. } = self.target.load(common)?;
        let line = Line::new("checking the problem, and reading any checkpoint");
        let mut run = match Run::open(&config, &out, self.island, self.restart, &stop) {
            Err(Error::Stopped) => return Ok(stopped_with_no_bound(invocation)),
            opened => opened?,
        };
        run.notes.iter().for_each(|warning| line.say(format!("warning: {warning}")));
        let evaluations = run.earlier.state.evaluations;
        if run.is_resumed {
            let folder = run.folder.path.display();
            line.say(format!("resuming {folder} after {}", counted(evaluations, "evaluation")));
        }
        let mut progress = Display::new(line, run.problem(), run.earlier.spent, evaluations);
        let ended = run.execute(&stop, &mut progress);
        drop(progress);
        let (found, spent) = match ended {
            Err(Error::Stopped) => return Ok(stopped_with_no_bound(invocation)),
            ended => ended?,
        };
        let folder = &run.folder.path;
        note_better_files(&found, folder);
        if let Some((start, lower)) = config.recorded.zip(found.lower.as_ref())
            && start.lp_min > lower.claim() + 10.0 * config.lp.tolerance
        {
            note(format!(
                "warning: this is below the lp_min of {} that {} states. A search solves the LP anew, so give it more budget.",
                text::stored_lower(start.lp_min),
                self.target.config.display()
            ));
        }
        found.why_zero.iter().for_each(|why| note(format!("note: {why}")));
        if found.reason == Reason::Interrupted {
            say_how_to_resume(invocation);
        }
        let code = if found.reason == Reason::Interrupted { RESUMABLE } else { 0 };
        let words = in_words(&found, &config, folder, spent)?;
        Ok(Output::new(words, as_json(&found, folder, spent)).with_code(code))
    }
}

/// A file can be better than the search, after a resume from an older checkpoint.
fn note_better_files(found: &Findings, folder: &Path) {
    if let Some((kept, lower)) = Recorded::peek(&folder.join(BEST)).zip(found.lower.as_ref())
        && kept.beats(lower)
    {
        let kept = text::stored_lower(kept.lp_min);
        note(format!("note: {BEST} keeps a better encoder from earlier, with lp_min {kept}"));
    }
    let claim = certificate::peek_claim(&folder.join(UPPER_CERTIFICATE));
    if let Some((kept, upper)) = claim.zip(found.upper_bound())
        && kept < upper
    {
        let kept = text::stored_upper(kept);
        note(format!("note: {UPPER_CERTIFICATE} keeps a better bound from earlier, {kept}"));
    }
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
        let [least, most] = text::ends(lower.unwrap_or(upper - 1.0), upper);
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
        bounds.extend(lower.map(|lower| ("interval", text::interval(lower, upper))));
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

fn say_how_to_resume(invocation: &Invocation) {
    let words = invocation.words.iter().filter(|&word| word != "--restart");
    let words: Vec<String> = words.map(|word| slurm::quoted(&word.to_string_lossy())).collect();
    note(format!("Stopped by a signal, with the work saved. To resume:\n    {}", words.join(" ")));
}

fn stopped_with_no_bound(invocation: &Invocation) -> Output {
    say_how_to_resume(invocation);
    let words = fields(&[("stopped", "interrupted by a signal, with no bound yet".to_owned())]);
    let json = json!({ "status": "interrupted", "lp_min": null, "best": null, "certificate": null, "lower_bound": null, "lower_certificate": null, "upper_bound": null, "upper_certificate": null });
    Output::new(words, json).with_code(RESUMABLE)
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
