//! What certificates prove, and how that is put in words.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::format::Premises;
use crate::patterns::{Cell, Marks, marks, plus};
use crate::refusal::{Refusal, ensure};

/// A constraint as a certificate gives it.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub dimension: usize,
    pub alphabet: u8,
    pub forbidden: BTreeSet<Marks>,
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
        let (alphabet, dimension) = (premises.alphabet, usize::from(premises.dimension));
        ensure!((2..=4).contains(&dimension), "the dimension must be 2, 3 or 4");
        ensure!((2..=36).contains(&alphabet), "the alphabet must have 2 to 36 symbols");
        ensure!(premises.forbidden.len() <= 10_000, "there are over 10,000 forbidden patterns");
        let pattern = |picture: &String| {
            ensure!(is_small_box(picture), "a forbidden picture is no box with sides up to 64");
            marks(picture, alphabet, dimension)
        };
        let forbidden = premises.forbidden.iter().map(pattern).collect::<Result<_, _>>()?;
        Ok(Self { dimension, alphabet, forbidden })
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

    /// The number of the constraint's symbols.
    pub fn alphabet(&self) -> usize {
        self.constraint.alphabet.into()
    }

    /// The number of axes of its arrays.
    pub fn dimension(&self) -> usize {
        self.constraint.dimension
    }

    /// Its forbidden patterns, drawn from the cells that were checked.
    pub fn forbidden(&self) -> Vec<String> {
        self.constraint.forbidden.iter().map(picture).collect()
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
            "the constraint on {} symbols{space} that forbids {:?}{name}\nhas capacity {} bits per cell.",
            self.alphabet(),
            self.forbidden(),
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
    is_even(parts.iter().map(|row| row.len()).collect())
}

/// The picture of the least box that holds a pattern.
fn picture(pattern: &Marks) -> String {
    let symbols: BTreeMap<Cell, u8> = pattern.iter().copied().collect();
    let along = |axis: usize| symbols.keys().map(move |cell| cell[axis]);
    let low: Cell = std::array::from_fn(|axis| along(axis).fold(0, i32::min));
    let high: Cell = std::array::from_fn(|axis| along(axis).fold(0, i32::max));
    let mark = |cell: Cell| {
        let symbol = symbols.get(&plus(low, cell));
        symbol.and_then(|&symbol| char::from_digit(symbol.into(), 36)).unwrap_or('.').to_string()
    };
    let joined = |axis: usize, separator: &str, part: &dyn Fn(i32) -> String| {
        (0..=high[axis] - low[axis]).map(part).collect::<Vec<_>>().join(separator)
    };
    let layer = |b, l| joined(2, "/", &|i| joined(3, "", &|j| mark([b, l, i, j])));
    joined(0, "||", &|b| joined(1, "|", &|l| layer(b, l)))
}
