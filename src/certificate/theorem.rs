//! The checker's theorems, each with its constraint as the library's own type.

use std::fmt;

use crate::Result;
use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::constraint::Constraint;

/// What a certificate was found to prove. Its `Display` is the statement in words.
#[derive(Clone, Debug)]
pub struct Theorem(pub(super) Interval);

/// What an upper certificate was found to prove. Its `Display` is the statement in words.
#[derive(Clone, Debug)]
pub struct UpperTheorem(pub(super) Interval);

/// Proved bounds on one constraint's capacity, or with weights its pressure, from either side or both. Its
/// `Display` is the statement in words. With `{:#}`, that of any theorem gives nats and the growth constant too.
#[derive(Clone, Debug)]
pub struct Interval {
    proved: bitstuff_checker::Theorem,
    constraint: Constraint,
}

impl Theorem {
    /// The proved bound in bits per cell, as an exact decimal.
    pub fn lower_bound(&self) -> &str {
        self.0.lower_bound().expect("a lower certificate proves a lower bound")
    }

    /// The constraint whose capacity is bounded.
    pub fn constraint(&self) -> &Constraint {
        &self.0.constraint
    }
}

impl UpperTheorem {
    /// The proved bound in bits per cell, as an exact decimal.
    pub fn upper_bound(&self) -> &str {
        self.0.upper_bound().expect("an upper certificate proves an upper bound")
    }

    /// The constraint whose capacity is bounded.
    pub fn constraint(&self) -> &Constraint {
        &self.0.constraint
    }
}

impl Interval {
    pub(super) fn new(proved: bitstuff_checker::Theorem) -> Result<Self> {
        Ok(Self { constraint: super::premises::constraint_of(&proved)?, proved })
    }

    /// What two theorems prove together. It fails if they are about different constraints.
    pub fn of(one: impl Into<Self>, other: impl Into<Self>) -> Result<Self> {
        let (one, other) = (one.into(), other.into());
        let Some(proved) = one.proved.and(&other.proved) else {
            bail!(
                Input,
                "these certificates are about different constraints, so they prove no interval:\n    \
                 {}\n    {}\nVerify each by itself.",
                excerpt(&one.constraint.title()),
                excerpt(&other.constraint.title())
            );
        };
        Ok(Self { proved, ..one })
    }

    /// The proved lower bound in bits per cell, as an exact decimal.
    pub fn lower_bound(&self) -> Option<&str> {
        self.proved.lower_bound()
    }

    /// The proved upper bound in bits per cell, as an exact decimal.
    pub fn upper_bound(&self) -> Option<&str> {
        self.proved.upper_bound()
    }

    /// The lower bound and the upper one in nats per cell, as decimals that are rounded outward.
    pub fn nats(&self) -> [Option<String>; 2] {
        let [nats, _] = self.proved.in_other_units();
        nats
    }

    /// The same for the growth constant, which is 2 to the power of the bits.
    pub fn growth_constant(&self) -> [Option<String>; 2] {
        let [_, growth] = self.proved.in_other_units();
        growth
    }

    /// The constraint whose capacity is bounded.
    pub fn constraint(&self) -> &Constraint {
        &self.constraint
    }
}

impl From<Theorem> for Interval {
    fn from(Theorem(interval): Theorem) -> Self {
        interval
    }
}

impl From<UpperTheorem> for Interval {
    fn from(UpperTheorem(interval): UpperTheorem) -> Self {
        interval
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.proved.in_words(self.constraint.builtin_name().as_deref()))?;
        if out.alternate() {
            write!(out, "\n{}", self.proved.other_units_in_words())?;
        }
        Ok(())
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl fmt::Display for UpperTheorem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}
