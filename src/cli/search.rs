//! `bitstuff search`

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::family::{self, Gathered, Row};
use super::line::Line;
use super::output::{Output, note};
use super::progress::Display;
use super::target::{Loaded, Target};
use super::{Common, Invocation, RESUMABLE, findings, signals};
use crate::base::rounding;
use crate::base::text::{self, counted};
use crate::config::{Config, Recorded};
use crate::run::folder::{BEST, UPPER_CERTIFICATE};
use crate::run::island::Island;
use crate::run::{Run, slurm};
use crate::search::{Findings, Reason};
use crate::{Error, LowerBound, Result, Stop, certificate};

/// Search for the best encoder or an upper bound on capacity, or resume a search
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff search configs/kings.toml --max-time 30s\n  \
                        bitstuff search \"rll(1,inf)\" \"rll(2,inf)\" --gap 1e-4 --out rll")]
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

/// What a search found, the folder that holds it, and the time that it has taken over all resumes.
struct Ended {
    found: Findings,
    folder: PathBuf,
    spent: Duration,
}

impl Search {
    pub fn run(self, common: Common, invocation: &Invocation) -> Result<Output> {
        let stop = signals::stop_on_signals()?;
        let output = match &self.target.load(common)?[..] {
            [one] => output_of(self.search(one, &stop, true), &one.config)?,
            all => self.search_each(all, &stop),
        };
        if output.code() == RESUMABLE {
            say_how_to_resume(invocation);
        }
        Ok(output)
    }

    /// One after another, each on all the threads.
    fn search_each(&self, all: &[Loaded], stop: &Stop) -> Output {
        let (mut gathered, mut rows) = (Gathered::default(), Vec::new());
        for (number, one) in (1..).zip(all) {
            let title = one.config.constraint().title();
            let ended = if gathered.was_interrupted() {
                // The command that resumes has no --restart, so each earlier run goes aside now.
                let restarted = || Run::open(&one.config, &one.out, self.island, true, stop);
                self.restart.then(restarted).transpose().and(Err(Error::Stopped))
            } else {
                note(format!("== {} ({number} of {})", text::excerpt(&title), all.len()));
                self.search(one, stop, number == 1)
            };
            let row = Row { title, place: one.out.display().to_string(), ..Row::default() };
            rows.push(match &ended {
                Ok(Ended { found, .. }) => Row {
                    state: in_a_word(found.reason),
                    lower_bound: found.lower_bound(),
                    upper_bound: found.upper_bound(),
                    lp_min: found.lower.as_ref().map(LowerBound::claim),
                    ..row
                },
                Err(Error::Stopped) => Row { state: in_a_word(Reason::Interrupted), ..row },
                Err(_) => Row { state: "failed", ..row },
            });
            gathered.add(&one.out, output_of(ended, &one.config));
        }
        let folders = self.target.folders_in_words(all);
        gathered.with_text(format!(
            "{}\nBounds are in bits per cell. To check them, and to get a table for a paper:\n    \
             bitstuff verify {folders}\n    bitstuff report {folders} -o table.tex",
            family::table(&rows)
        ))
    }

    /// `explains` says whether to tell what the lines of progress mean.
    fn search(&self, loaded: &Loaded, stop: &Stop, explains: bool) -> Result<Ended> {
        let Loaded { given, config, out, .. } = loaded;
        let line = Line::new("checking the problem, and reading any checkpoint");
        let mut run = Run::open(config, out, self.island, self.restart, stop)?;
        run.notes.iter().for_each(|warning| line.say(format!("warning: {warning}")));
        let evaluations = run.earlier.state.evaluations;
        if run.is_resumed {
            let folder = run.folder.path.display();
            line.say(format!("resuming {folder} after {}", counted(evaluations, "evaluation")));
        }
        let mut progress = Display::new(line, run.problem(), &run.earlier, explains);
        let ended = run.execute(stop, &mut progress);
        drop(progress);
        let (found, spent) = ended?;
        note_better_files(&found, &run.folder.path);
        if let Some((start, lower)) = config.recorded.zip(found.lower.as_ref())
            && start.lp_min > lower.claim() + 10.0 * config.lp.tolerance
        {
            note(format!(
                "warning: this is below the lp_min of {} that {} states. A search solves the LP anew, so give it more budget.",
                rounding::stored_lower(start.lp_min),
                given.display()
            ));
        }
        found.why_zero.iter().for_each(|why| note(format!("note: {why}")));
        Ok(Ended { found, folder: run.folder.path.clone(), spent })
    }
}

fn output_of(ended: Result<Ended>, config: &Config) -> Result<Output> {
    let Ended { found, folder, spent } = match ended {
        Err(Error::Stopped) => return Ok(findings::with_no_bound().with_code(RESUMABLE)),
        ended => ended?,
    };
    let code = if found.reason == Reason::Interrupted { RESUMABLE } else { 0 };
    Ok(findings::output(&found, config, &folder, spent)?.with_code(code))
}

fn in_a_word(reason: Reason) -> &'static str {
    if reason == Reason::GapMet { "gap met" } else { reason.status() }
}

/// A file can be better than the search, after a resume from an older checkpoint.
fn note_better_files(found: &Findings, folder: &Path) {
    if let Some((kept, lower)) = Recorded::peek(&folder.join(BEST)).zip(found.lower.as_ref())
        && kept.beats(lower)
    {
        let kept = rounding::stored_lower(kept.lp_min);
        note(format!("note: {BEST} keeps a better encoder from earlier, with lp_min {kept}"));
    }
    let claim = certificate::peek_claim(&folder.join(UPPER_CERTIFICATE));
    if let Some((kept, upper)) = claim.zip(found.upper_bound())
        && kept < upper
    {
        let kept = rounding::stored_upper(kept);
        note(format!("note: {UPPER_CERTIFICATE} keeps a better bound from earlier, {kept}"));
    }
}

fn say_how_to_resume(invocation: &Invocation) {
    let words = invocation.words.iter().filter(|&word| word != "--restart");
    let words: Vec<String> = words.map(|word| slurm::quoted(&word.to_string_lossy())).collect();
    note(format!("Stopped by a signal, with the work saved. To resume:\n    {}", words.join(" ")));
}
