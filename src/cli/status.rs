//! `bitstuff status`

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::family::{self, Gathered, Row};
use super::names::Names;
use super::output::{self, Output, fields};
use super::summary;
use crate::Result;
use crate::base::rounding;
use crate::base::text::{self, count, counted};
use crate::run::folder::CERTIFICATE;
use crate::run::overview::{Member, Overview};

/// Show the best encoder and bounds so far, over all islands, or a family as one table
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff status results/kings\n  bitstuff status results")]
pub struct Status {
    /// The folders of searches or of families, or built-in names that have been searched
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<PathBuf>,
    #[command(flatten)]
    names: Names,
}

impl Status {
    pub fn run(self) -> Result<Output> {
        let folders = self.names.folders(&self.runs)?;
        if !folders.are_several {
            return Overview::new(&folders.paths[0]).map(|overview| in_full(&overview));
        }
        let (mut gathered, mut rows) = (Gathered::default(), Vec::new());
        for folder in &folders.paths {
            let overview = Overview::new(folder);
            rows.extend(overview.iter().map(|overview| row(overview, folder)));
            gathered.add(folder, overview.map(|overview| in_full(&overview)));
        }
        Ok(gathered.with_text(family::table(&rows)))
    }
}

fn row(overview: &Overview, folder: &Path) -> Row {
    let failed = overview.members.iter().filter(|member| member.state() == "failed");
    let log = failed.filter_map(|member| member.job.log.as_deref()).next();
    Row {
        title: overview.constraint().unwrap_or_default().to_owned(),
        state: overview.state(),
        lower_bound: overview.lower_proof().map(|(bound, _)| bound),
        upper_bound: overview.upper_leader().and_then(|leader| leader.upper_bound),
        lp_min: overview.leader().and_then(Member::lp_min),
        place: log.unwrap_or(folder).display().to_string(),
    }
}

fn in_full(overview: &Overview) -> Output {
    let leader = overview.leader();
    let mut lines = vec![("status", overview.state().to_owned())];
    lines.extend(overview.constraint().map(|title| ("constraint", text::excerpt(title))));
    if let Some(leader) = leader {
        lines.extend(leader.lp_min().map(|value| ("lp_min", rounding::stored_lower(value))));
        lines.push(("best", leader.best_file().display().to_string()));
        lines.push(("certificate", leader.folder.join(CERTIFICATE).display().to_string()));
    }
    let lower_proof = overview.lower_proof();
    let lower_bound = lower_proof.as_ref().map(|&(bound, _)| bound);
    if let Some((bound, path)) =
        lower_proof.as_ref().filter(|_| lower_bound > leader.and_then(Member::lp_min))
    {
        lines.push(("lower bound", rounding::stored_lower(*bound)));
        lines.push(("lower proof", path.display().to_string()));
    }
    let upper_leader = overview.upper_leader();
    let upper_bound = upper_leader.and_then(|leader| leader.upper_bound);
    if let (Some(upper_leader), Some(upper_bound)) = (upper_leader, upper_bound) {
        lines.push(("upper bound", rounding::stored_upper(upper_bound)));
        lines.push(("upper proof", upper_leader.upper_certificate().display().to_string()));
        lines.extend(lower_bound.map(|lower| ("interval", rounding::interval(lower, upper_bound))));
    }
    lines.extend(summary::stored_in_other_units(lower_bound, upper_bound));
    let islands: String = overview.members.iter().map(line).collect();
    let json = json!({
        "status": overview.activity(),
        "state": overview.state(),
        "constraint": overview.constraint(),
        "lp_min": leader.and_then(Member::lp_min),
        "best": leader.map(|leader| output::path(&leader.best_file())),
        "certificate": leader.map(|leader| output::path(&leader.folder.join(CERTIFICATE))),
        "lower_bound": lower_bound,
        "lower_certificate": lower_proof.map(|(_, path)| output::path(&path)),
        "width": lower_bound.zip(upper_bound).map(|(lower, upper)| upper - lower),
        "upper_bound": upper_bound,
        "upper_certificate": upper_leader.map(|leader| output::path(&leader.upper_certificate())),
        "evaluations": overview.evaluations(),
        "islands": overview.members.iter().map(entry).collect::<Vec<_>>(),
    });
    Output::new(format!("{}\n{islands}", fields(&lines)), json)
}

fn line(member: &Member) -> String {
    let name = member.index.map_or("run".to_owned(), |index| format!("island {index}"));
    let best = rounding::bounds(
        member.lp_min(),
        member.lower_proof().map(|(bound, _)| bound),
        member.upper_bound,
    )
    .unwrap_or("no encoder yet".to_owned());
    let progress = member.status.as_ref().map_or(String::new(), |status| {
        let most_evaluations =
            status.max_evaluations.map_or(String::new(), |most| format!(" of {}", count(most)));
        let most_seconds =
            status.max_seconds.map_or(String::new(), |most| format!(" of {most:.0}"));
        let adopted = if status.adoptions > 0 {
            format!(", {}", counted(status.adoptions as u64, "adoption"))
        } else {
            String::new()
        };
        format!(
            ", {}{most_evaluations} evaluations, {:.0}{most_seconds} s{adopted}",
            count(status.evaluations),
            status.seconds
        )
    });
    let log = member.job.log.as_ref().filter(|_| matches!(member.state(), "failed" | "stopped"));
    let log = log.map_or(String::new(), |log| format!("; see {}", log.display()));
    format!("{name:<12} {:<8} {best}{progress}{log}\n", member.state())
}

fn entry(member: &Member) -> Value {
    let status = member.status.as_ref();
    json!({
        "island": member.index.unwrap_or(0),
        "status": member.activity(),
        "state": member.state(),
        "log": member.job.log.as_deref().map(output::path),
        "lp_min": member.lp_min(),
        "best": member.best.map(|_| output::path(&member.best_file())),
        "upper_bound": member.upper_bound,
        "evaluations": status.map_or(0, |status| status.evaluations),
        "seconds": status.map_or(0.0, |status| status.seconds),
        "adoptions": status.map_or(0, |status| status.adoptions),
    })
}
