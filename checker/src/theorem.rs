//! What certificates prove, and how that is put in words.

use std::collections::BTreeSet;
use std::fmt;

use crate::format::{At, Edge, Premises};
use crate::patterns::{
    Cell, Marks, ORIGIN, anchored, below, cells, cells_of, cuboid, marks, picture,
};
use crate::refusal::{Refusal, ensure};

/// The lines along each axis.
const LINES: [&str; 4] =
    ["through the blocks", "through the layers", "down a column", "along a row"];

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
}

/// Proved bounds on one constraint's capacity, from either side or both. Its `Display` is the
/// statement in words.
#[derive(Clone, Debug)]
pub struct Theorem {
    constraint: Constraint,
    lower_bound: Option<String>,
    upper_bound: Option<String>,
}

impl Constraint {
    pub fn of(premises: &Premises) -> Result<Self, Refusal> {
        let Premises { graphs, period, at, labels, .. } = *premises;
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
        let is_plain = graphs.len() + period.len() + at.len() + labels.len() == 0 && !has_sets;
        ensure!(is_plain || premises.version >= 3, "its constraint needs format version 3");
        let pattern = |picture: &String| {
            ensure!(is_small_box(picture), "a forbidden picture is no box with sides up to 64");
            let marks = marks(picture, alphabet, dimension)?;
            ensure!(marks.len() <= 64, "a pattern has over 64 cells");
            Ok(anchored(marks))
        };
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
        Ok(Self { dimension, alphabet, forbidden, graphs, phases, at: placed, labels })
    }

    /// The theorem that its capacity is at least the claim. Only a finished check calls this.
    pub fn has_at_least(self, claim: &str) -> Theorem {
        Theorem { constraint: self, lower_bound: Some(claim.to_owned()), upper_bound: None }
    }

    /// The same from above.
    pub fn has_at_most(self, claim: &str) -> Theorem {
        Theorem { constraint: self, lower_bound: None, upper_bound: Some(claim.to_owned()) }
    }
}

impl Theorem {
    /// What two theorems prove together. `None` if they are about different constraints.
    pub fn and(&self, other: &Self) -> Option<Self> {
        // A claim has one digit before its point, so claims sort as their texts do.
        (self.constraint == other.constraint).then(|| Self {
            constraint: self.constraint.clone(),
            lower_bound: self.lower_bound.iter().chain(&other.lower_bound).max().cloned(),
            upper_bound: self.upper_bound.iter().chain(&other.upper_bound).min().cloned(),
        })
    }

    /// The proved lower bound in bits per cell, as an exact decimal.
    pub fn lower_bound(&self) -> Option<&str> {
        self.lower_bound.as_deref()
    }

    /// The proved upper bound in bits per cell, as an exact decimal.
    pub fn upper_bound(&self) -> Option<&str> {
        self.upper_bound.as_deref()
    }

    /// The number of the symbols that its patterns and graphs are about.
    pub fn alphabet(&self) -> usize {
        self.constraint.alphabet
    }

    /// The number of axes of its arrays.
    pub fn dimension(&self) -> usize {
        self.constraint.dimension
    }

    /// Its forbidden patterns, drawn from the cells that were checked.
    pub fn forbidden(&self) -> Vec<String> {
        self.constraint.forbidden.iter().map(picture).collect()
    }

    /// For each axis, the edges of the graph whose walks its lines spell, if there is one.
    pub fn graphs(&self) -> &[Option<Vec<Edge>>] {
        &self.constraint.graphs
    }

    /// The sides of its period, which are all 1 if it has none.
    pub fn period(&self) -> Vec<i32> {
        let far_corner = self.constraint.phases[self.constraint.phases.len() - 1];
        far_corner[4 - self.dimension()..].iter().map(|last| last + 1).collect()
    }

    /// The patterns that it forbids at each phase, where there are any.
    #[doc(hidden)]
    pub fn at(&self) -> Vec<At> {
        let all = Vec::from_iter(&self.constraint.at);
        let rule = |own: &[&(Cell, String)]| At {
            phases: vec![own[0].0[4 - self.dimension()..].to_vec()],
            forbidden: own.iter().map(|(_, picture)| picture.clone()).collect(),
        };
        all.chunk_by(|a, b| a.0 == b.0).map(rule).collect()
    }

    /// The label of each symbol, unless each is its own.
    pub fn labels(&self) -> Option<&[u8]> {
        let labels = &self.constraint.labels;
        (!labels.iter().copied().eq(below(labels.len()))).then_some(labels)
    }

    /// A clause for each part of the constraint beyond its forbidden patterns.
    fn clauses(&self) -> String {
        let mut clauses = Vec::new();
        for (lines, edges) in LINES[4 - self.dimension()..].iter().zip(self.graphs()) {
            let walk = |edges| format!("the symbols {lines} spell a walk on the edges {edges:?}");
            clauses.extend(edges.as_ref().map(walk));
        }
        for At { phases, forbidden } in self.at() {
            let (phase, period) = (&phases[0], self.period());
            clauses
                .push(format!("no picture of {forbidden:?} starts at {phase:?} modulo {period:?}"));
        }
        let shown =
            |labels| format!("symbol k shows as entry k of {labels:?}, and what shows is counted");
        clauses.extend(self.labels().map(shown));
        let line = |clause: &String| format!("\n    where {clause},");
        clauses.iter().map(line).collect()
    }

    /// The statement, with a name after the patterns if one is given. The name is no part of the proof.
    pub fn in_words(&self, name: Option<&str>) -> String {
        let space = match self.dimension() {
            2 => String::new(),
            dimension => format!(" in {dimension}-D"),
        };
        let name = name.map_or(String::new(), |name| format!(" ({name})"));
        let least = self.lower_bound().map(|bound| format!("at least {bound}"));
        let most = self.upper_bound().map(|bound| format!("at most {bound}"));
        format!(
            "the constraint on {} symbols{space} that forbids {:?}{name}{}\nhas capacity {} bits per cell.",
            self.alphabet(),
            self.forbidden(),
            self.clauses(),
            least.into_iter().chain(most).collect::<Vec<_>>().join(" and ")
        )
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.in_words(None))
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
