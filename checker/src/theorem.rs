//! What certificates prove, and how that is put in words.

use std::fmt;

use crate::classes::shortened;
use crate::constraint::Constraint;
use crate::format::{At, Edge, Side};
use crate::patterns::{Cell, below, picture};
use crate::units::in_other_units;

/// The lines along each axis.
const LINES: [&str; 4] =
    ["through the blocks", "through the layers", "down a column", "along a row"];

/// Proved bounds on one constraint's capacity, or with weights its pressure, from either side or both.
/// Its `Display` is the statement in words.
#[derive(Clone, Debug)]
pub struct Theorem {
    constraint: Constraint,
    lower_bound: Option<String>,
    upper_bound: Option<String>,
}

impl Theorem {
    /// Only a finished check calls this.
    pub(crate) fn at_least(constraint: Constraint, claim: &str) -> Self {
        Self { constraint, lower_bound: Some(claim.to_owned()), upper_bound: None }
    }

    /// The same from above.
    pub(crate) fn at_most(constraint: Constraint, claim: &str) -> Self {
        Self { constraint, lower_bound: None, upper_bound: Some(claim.to_owned()) }
    }

    /// What two theorems prove together. `None` if they are about different constraints.
    pub fn and(&self, other: &Self) -> Option<Self> {
        let value = |claim: &&String| self.constraint.claimed(claim).ok();
        (self.constraint == other.constraint).then(|| Self {
            constraint: self.constraint.clone(),
            lower_bound: self
                .lower_bound
                .iter()
                .chain(&other.lower_bound)
                .max_by_key(value)
                .cloned(),
            upper_bound: self
                .upper_bound
                .iter()
                .chain(&other.upper_bound)
                .min_by_key(value)
                .cloned(),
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

    /// Its weighted patterns of labels, each with its weight as an exact decimal.
    pub fn weights(&self) -> Vec<(String, String)> {
        let all = self.constraint.weights.patterns();
        all.map(|(pattern, weight)| (picture(pattern), weight.to_string())).collect()
    }

    /// The lower bound and the upper one in nats, and those on the growth constant, rounded outward.
    pub fn in_other_units(&self) -> [[Option<String>; 2]; 2] {
        let sides = [(self.lower_bound(), Side::Lower), (self.upper_bound(), Side::Upper)];
        let converted = sides.map(|(claim, side)| in_other_units(claim?, side));
        [0, 1].map(|unit| converted.each_ref().map(|own| Some(own.as_ref()?[unit].clone())))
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
        // Forbidden patterns are of symbols, and weighted ones of labels.
        let place = if self.labels().is_some() { "occurs in what shows" } else { "occurs" };
        for (weight, patterns) in &self.constraint.weights.0 {
            let pictures = Vec::from_iter(patterns.iter().map(picture));
            clauses.push(format!(
                "each of {pictures:?} multiplies an array's weight by {weight} wherever it {place}"
            ));
        }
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
        let forbidden = shortened(&self.constraint.forbidden, self.alphabet());
        let forbids = match Vec::from_iter(forbidden.iter().map(picture)) {
            none if none.is_empty() && !self.clauses().is_empty() => String::new(),
            pictures => format!(" that forbids {pictures:?}"),
        };
        format!(
            "the constraint on {} symbols{space}{forbids}{name}{}\nhas {} {} bits per cell.",
            self.alphabet(),
            self.clauses(),
            if self.constraint.weights.is_empty() { "capacity" } else { "pressure" },
            range([self.lower_bound(), self.upper_bound()])
        )
    }

    /// The sentence that gives its bounds in those other units.
    pub fn other_units_in_words(&self) -> String {
        let [nats, growth] =
            self.in_other_units().map(|own| range(own.each_ref().map(Option::as_deref)));
        format!("That is {nats} nats,\nor a growth constant of {growth}.")
    }
}

fn range([lower, upper]: [Option<&str>; 2]) -> String {
    let least = lower.map(|bound| format!("at least {bound}"));
    let most = upper.map(|bound| format!("at most {bound}"));
    Vec::from_iter(least.into_iter().chain(most)).join(" and ")
}

impl fmt::Display for Theorem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.in_words(None))
    }
}
