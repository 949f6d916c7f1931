//! The constraint that a theorem is about.

use std::collections::BTreeSet;

use crate::arithmetic::decimal;
use crate::format::{Edge, Premises};
use crate::patterns::{Cell, Marks, ORIGIN, anchored, below, cells, cells_of, cuboid, marks};
use crate::refusal::{Refusal, ensure};
use crate::weights::Weights;

/// A constraint as a certificate gives it, with the defaults filled in.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub dimension: usize,
    pub alphabet: usize,
    pub forbidden: BTreeSet<Marks>,
    /// For each axis.
    pub graphs: Vec<Option<Vec<Edge>>>,
    /// The cells of the period's box, in raster order.
    pub phases: Vec<Cell>,
    /// Pictures, each with a phase of its first cell at which it is forbidden.
    pub at: BTreeSet<(Cell, String)>,
    /// For each symbol.
    pub labels: Vec<u8>,
    /// Their patterns are of labels.
    pub weights: Weights,
}

impl Constraint {
    pub fn of(premises: &Premises) -> Result<Self, Refusal> {
        let Premises { graphs, period, at, labels, weights, .. } = *premises;
        let (alphabet, dimension) =
            (usize::from(premises.alphabet), usize::from(premises.dimension));
        ensure!((2..=4).contains(&dimension), "the dimension must be 2, 3 or 4");
        let most = if labels.is_empty() { 36 } else { 256 };
        ensure!((2..=most).contains(&alphabet), "the alphabet must have 2 to {most} symbols");
        let in_all = at.iter().map(|rule| rule.forbidden.len()).sum::<usize>();
        ensure!(
            in_all + premises.forbidden.len() <= 10_000,
            "there are over 10,000 forbidden patterns"
        );
        let has_sets = premises.forbidden.iter().any(|picture| picture.contains(['[', '{']));
        let others = graphs.len() + period.len() + at.len() + labels.len() + weights.len();
        let is_plain = others == 0 && !has_sets;
        ensure!(is_plain || premises.version >= 3, "its constraint needs format version 3");
        let pattern_on = |alphabet: usize, picture: &String| {
            ensure!(
                is_small_box(picture),
                "a forbidden or weighted picture is no box with sides up to 64"
            );
            let marks = marks(picture, alphabet, dimension)?;
            ensure!(marks.len() <= 64, "a pattern has over 64 cells");
            Ok(anchored(marks))
        };
        let pattern = |picture: &String| pattern_on(alphabet, picture);
        let forbidden = premises.forbidden.iter().map(pattern).collect::<Result<_, _>>()?;

        ensure!(graphs.is_empty() || labels.is_empty(), "it has both graphs and labels");
        let graphs = if graphs.is_empty() { vec![None; dimension] } else { graphs.to_vec() };
        ensure!(graphs.len() == dimension, "`graphs` needs an entry for each axis");
        for edges in graphs.iter().flatten() {
            ensure!((1..=4096).contains(&edges.len()), "a graph must have 1 to 4,096 edges");
            let is_known = |(_, symbol, _): &Edge| usize::from(*symbol) < alphabet;
            ensure!(edges.iter().all(is_known), "an edge has a symbol outside the alphabet");
        }

        let phases = if period.is_empty() { vec![ORIGIN] } else { cuboid(period, dimension, 256)? };
        let (mut placed, mut bytes) = (BTreeSet::new(), 0);
        for rule in at {
            rule.forbidden.iter().try_for_each(|picture| pattern(picture).map(drop))?;
            for phase in cells(&rule.phases, dimension, 256)? {
                ensure!(phases.contains(&phase), "a phase is outside the period");
                bytes += rule.forbidden.iter().map(String::len).sum::<usize>();
                ensure!(bytes <= 1 << 24, "the pictures at all phases take over 16 MiB");
                placed.extend(rule.forbidden.iter().map(|picture| (phase, picture.clone())));
                ensure!(placed.len() <= 10_000, "there are over 10,000 patterns at phases");
            }
        }

        let labels = if labels.is_empty() { below(alphabet).collect() } else { labels.to_vec() };
        let are_labels = labels.len() == alphabet && labels.iter().all(|&label| label < 36);
        ensure!(are_labels, "each symbol needs a label, from 0 to 35");
        let shown = usize::from(labels.iter().copied().fold(1, u8::max)) + 1;
        let weights = Weights::read(weights, 1000, |picture| pattern_on(shown, picture))?;
        Ok(Self { dimension, alphabet, forbidden, graphs, phases, at: placed, labels, weights })
    }

    /// A claim about it, in units of one over [`CLAIM_UNIT`](crate::arithmetic::CLAIM_UNIT).
    pub fn claimed(&self, claim: &str) -> Result<i128, Refusal> {
        decimal(claim, !self.weights.is_empty())
    }
}

/// Whether a picture's rows are equally long, and so are its layers and its blocks.
fn is_small_box(picture: &str) -> bool {
    let mut parts = vec![picture];
    let is_even = |lengths: Vec<usize>| lengths.iter().all(|&one| one == lengths[0] && one <= 64);
    for separator in ["||", "|", "/"] {
        if !is_even(parts.iter().map(|part| part.split(separator).count()).collect()) {
            return false;
        }
        parts = parts.iter().flat_map(|part| part.split(separator)).collect();
    }
    is_even(parts.iter().map(|row| cells_of(row).count()).collect())
}
