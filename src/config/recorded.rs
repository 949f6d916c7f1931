//! The `[result]` table. A published record also states its `seconds` there, which nothing reads.

use std::fmt;
use std::path::Path;

use super::reader::{self, Value};
use crate::Result;
use crate::base::rounding;
use crate::bound::LowerBound;

/// A saved encoder's `[result]` table. It is a note, and no bound rests on it.
#[derive(Clone, Copy, Debug)]
pub struct Recorded {
    pub lp_min: f64,
    pub lp_max: Option<f64>,
    pub coins: u64,
    pub patterns: u64,
    pub evaluations: u64,
}

impl Recorded {
    pub fn new(bound: &LowerBound, lp_max: Option<f64>, evaluations: u64) -> Self {
        Self {
            lp_min: bound.claim(),
            lp_max: lp_max.map(|value| rounding::round_up(value, rounding::STORED_PLACES)),
            coins: bound.encoder.coin_count() as u64,
            patterns: bound.patterns,
            evaluations,
        }
    }

    /// Whether it states more than `bound` has. Older files state a value, and not its claim.
    pub fn beats(&self, bound: &LowerBound) -> bool {
        self.lp_min > rounding::round_down(bound.value(), rounding::STORED_PLACES)
    }

    /// The table of a file that a search wrote, which has it first, without reading the coins.
    pub fn peek(path: &Path) -> Option<Self> {
        let mut head = String::new();
        for line in
            std::io::BufRead::lines(std::io::BufReader::new(std::fs::File::open(path).ok()?))
                .take(16)
        {
            match line.ok()? {
                line if line == "[constraint]" => break,
                line => head += &(line + "\n"),
            }
        }
        let document = reader::parse(&head).ok()?;
        Self::read(Value::root(&head, &document).peek("result")?).ok()
    }

    pub(super) fn read(value: Value) -> Result<Self> {
        let table = value.table("result")?;
        let count = |key| table.read(key, |count| count.whole(0)).map(Option::unwrap_or_default);
        Ok(Self {
            lp_min: table.read("lp_min", Value::number)?.unwrap_or_default(),
            lp_max: table.read("lp_max", Value::number)?,
            coins: count("coins")?,
            patterns: count("patterns")?,
            evaluations: count("evaluations")?,
        })
    }
}

impl fmt::Display for Recorded {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { lp_min, lp_max, coins, patterns, evaluations } = self;
        writeln!(out, "[result]\nlp_min = {lp_min:?}")?;
        if let Some(lp_max) = lp_max {
            writeln!(out, "lp_max = {lp_max:?}")?;
        }
        writeln!(out, "coins = {coins}\npatterns = {patterns}\nevaluations = {evaluations}")
    }
}
