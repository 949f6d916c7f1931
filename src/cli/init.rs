//! `bitstuff init`

use super::output::{Output, note};
use crate::config::statement;
use crate::grid::{Cell, listed, picture};
use crate::{Config, Constraint, Result, Stop, search};

/// Print a commented config that runs as it is
#[derive(clap::Args)]
pub struct Init {
    /// A built-in constraint's name
    constraint: String,
    /// 2, 3 or 4
    #[arg(long, value_name = "N", default_value = "2")]
    dimension: usize,
}

impl Init {
    pub fn run(self) -> Result<Output> {
        let constraint = Constraint::named_in(&self.constraint, self.dimension)?;
        let config = Config::new(constraint.clone());
        if let Err(error) = search::begin(&config.problem(0), &Stop::default()) {
            note(
                "warning: `count`, `capacity` and `check` can use this config, but `search` cannot:",
            );
            note(error);
        }
        let rules = statement::rules(&constraint.description());
        let rules: String =
            rules.iter().map(|(key, value)| format!("# {key} = {value}\n")).collect();
        let marks = config.given.scheme.least_neighbors().into_iter().map(|cell| (cell, '#'));
        let (separators, window) = match self.dimension {
            2 => (
                "\"/\" starts a row",
                "strip = 8   # or the paper's parallelogram: r, s and t".to_owned(),
            ),
            dimension => {
                let cells = listed(&[Cell::ORIGIN, Cell::new(0, 1)], dimension);
                let separators = "\"/\" starts a row, \"|\" a layer and \"||\" a block of layers";
                (
                    separators,
                    format!("interior = [{cells}]   # any cells, as {}", Cell::form(dimension)),
                )
            }
        };
        Ok(Output::script(format!(
            r##"# Run this with: bitstuff search THIS_FILE
# Only [constraint] is needed. The search chooses what is left out.

{}# For your own constraint, replace the name with its rules.
# {separators}, and "." is any symbol. These are the same constraint:
{rules}
[encoder]
# neighbors = "{}"   # "#" is a neighbor, and "o" the cell being written
# max_coins = 2   # make contexts share coins
# also_forbidden = []   # forbid nothing more, even where the encoder has a dead end
# cover = false   # write no states but the constraint's own symbols

[window]
# {window}

[search]
# With no budget, the search takes about a minute. Running it again resumes.
# side = "both"   # prove an upper bound too
# max_time = "10m"
# max_patterns = 5_000_000
"##,
            statement::written(&constraint),
            picture::inline(marks.chain([(Cell::ORIGIN, 'o')])),
        )))
    }
}
