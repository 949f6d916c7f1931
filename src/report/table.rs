//! The table of results, as HTML, LaTeX and CSV.

use std::path::Path;

use html_escape::encode_safe;

use super::RunSummary;
use crate::base::{files, text};

const COLUMNS: usize = 13;
const HEADINGS: [&str; COLUMNS] = [
    "Run",
    "Constraint",
    "Proved",
    "lp_min",
    "lp_max",
    "Capacity estimate",
    "Capacity at most",
    "Coins",
    "Patterns",
    "Evaluations",
    "Seconds",
    "Proved at most",
    "Proved interval",
];
/// The first columns are users' text, and the rest are numbers.
const TEXT_COLUMNS: usize = 2;

pub struct Table {
    /// The headings come first.
    rows: Vec<[String; COLUMNS]>,
}

impl Table {
    pub fn new(runs: &[RunSummary]) -> Self {
        let row = |run: &RunSummary| {
            let RunSummary { capacity, proved, proved_upper, .. } = run;
            let best = run.lower.as_ref().map(|best| best.recorded);
            let interval = run.proved_lower.as_ref().zip(proved_upper.as_ref());
            let is_cut_short = run.lower.as_ref().is_some_and(|best| best.lp_max_is_cut_short);
            let mark = if is_cut_short { " (cut short)" } else { "" };
            [
                run.name.clone(),
                run.constraint.title()
                    + if run.constraint.is_weighted() { " (pressure)" } else { "" },
                proved.clone().unwrap_or_default(),
                best.map(|best| text::stored_lower(best.lp_min)).unwrap_or_default(),
                best.and_then(|best| best.lp_max)
                    .map(|value| text::upper(value) + mark)
                    .unwrap_or_default(),
                capacity.map(|found| format!("{:.7}", found.estimate)).unwrap_or_default(),
                least_upper_bound(run).map(text::upper).unwrap_or_default(),
                best.map(|best| best.coins.to_string()).unwrap_or_default(),
                best.map(|best| best.patterns.to_string()).unwrap_or_default(),
                run.evaluations.to_string(),
                format!("{:.1}", run.seconds),
                proved_upper.clone().unwrap_or_default(),
                interval.map(|(lower, upper)| format!("[{lower}, {upper}]")).unwrap_or_default(),
            ]
        };
        Self {
            rows: [HEADINGS.map(str::to_owned)].into_iter().chain(runs.iter().map(row)).collect(),
        }
    }

    pub fn html(&self) -> String {
        let row = |(index, row): (usize, &[String; COLUMNS])| {
            let tag = if index == 0 { "th" } else { "td" };
            format!(
                "<tr>{}</tr>\n",
                row.iter()
                    .map(|cell| format!("<{tag}>{}</{tag}>", encode_safe(cell)))
                    .collect::<String>()
            )
        };
        format!(
            "<table id=\"results\">\n{}</table>",
            self.rows.iter().enumerate().map(row).collect::<String>()
        )
    }

    pub fn latex(&self) -> String {
        let line = |row: &[String; COLUMNS]| {
            row.iter().map(|cell| latex_text(cell)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
        };
        let columns = "l".repeat(TEXT_COLUMNS) + &"r".repeat(HEADINGS.len() - TEXT_COLUMNS);
        let body: String = self.rows[1..].iter().map(line).collect();
        format!(
            "\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\\hline\n{body}\\hline\n\\end{{tabular}}\n",
            line(&self.rows[0])
        )
    }

    pub fn csv(&self) -> String {
        // A spreadsheet would run text that starts like a formula.
        let inert = |(column, cell): (usize, &String)| {
            if column < TEXT_COLUMNS && cell.trim_start().starts_with(['=', '+', '-', '@']) {
                format!("'{cell}")
            } else {
                cell.clone()
            }
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in &self.rows {
            writer
                .write_record(row.iter().enumerate().map(inert))
                .expect("rows are equally long, and memory takes any write");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }
}

/// Whether a file begins as one of these tables does, so that a new one may replace it.
pub fn is_table(path: &Path) -> bool {
    let text =
        files::read(path, 1 << 20).map(|bytes| files::decode_text(&bytes)).unwrap_or_default();
    let empty = Table::new(&[]);
    let latex = empty.latex();
    text.starts_with(&empty.csv()) || text.lines().take(3).eq(latex.lines().take(3))
}

/// That of the run, or the one that comes with the estimate.
fn least_upper_bound(run: &RunSummary) -> Option<f64> {
    let proved = run.proved_upper.as_ref().and_then(|claim| claim.parse().ok());
    let found = run.capacity.map(|found| found.upper_bound);
    proved.map(f64::next_up).into_iter().chain(found).reduce(f64::min)
}

fn latex_text(text: &str) -> String {
    let escaped = |mark: char| match mark {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{mark}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        // After the "\\" that ends a row, these would be its options.
        '[' | '*' => format!("{{{mark}}}"),
        _ => mark.to_string(),
    };
    text.chars().map(escaped).collect()
}
