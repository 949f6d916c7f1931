//! What certificates prove, and how that is put in words.

use std::fmt;

use crate::Result;
use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::constraint::Constraint;

/// What a certificate was found to prove. Its `Display` is the statement in words.
#[derive(Clone, Debug)]
pub struct Theorem {
    pub(super) constraint: Constraint,
    pub(super) lower_bound: String,
}

/// What an upper certificate was found to prove. Its `Display` is the statement in words.
#[derive(Clone, Debug)]
pub struct UpperTheorem {
    pub(super) constraint: Constraint,
    pub(super) upper_bound: String,
}

/// Proved bounds on one constraint's capacity, from either side or both. Its `Display` is the
/// statement in words.
#[derive(Clone, Debug)]
pub struct Interval {
    constraint: Constraint,
    lower_bound: Option<String>,
    upper_bound: Option<String>,
}

impl Theorem {
    /// The proved bound in bits per cell, as an exact decimal.
    pub fn lower_bound(&self) -> &str {
        &self.lower_bound
    }

    /// The constraint whose capacity is bounded.
    pub fn constraint(&self) -> &Constraint {
        &self.constraint
    }
}

impl UpperTheorem {
    /// The proved bound in bits per cell, as an exact decimal.
    pub fn upper_bound(&self) -> &str {
        &self.upper_bound
    }

    /// The constraint whose capacity is bounded.
    pub fn constraint(&self) -> &Constraint {
        &self.constraint
    }
}

impl Interval {
    /// What two theorems prove together. It fails if they are about different constraints.
    pub fn of(one: impl Into<Self>, other: impl Into<Self>) -> Result<Self> {
        let (one, other) = (one.into(), other.into());
        if !one.constraint.is_same(&other.constraint) {
            bail!(
                Input,
                "these certificates are about different constraints, so they prove no interval:\n    \
                 {}\n    {}\nVerify each by itself.",
                excerpt(&one.constraint.title()),
                excerpt(&other.constraint.title())
            );
        }
        // A claim has one digit before its point, so claims sort as their texts do.
        Ok(Self {
            constraint: one.constraint,
            lower_bound: one.lower_bound.max(other.lower_bound),
            upper_bound: one.upper_bound.into_iter().chain(other.upper_bound).min(),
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

    /// The constraint whose capacity is bounded.
    pub fn constraint(&self) -> &Constraint {
        &self.constraint
    }
}

impl From<Theorem> for Interval {
    fn from(Theorem { constraint, lower_bound }: Theorem) -> Self {
        Self { constraint, lower_bound: Some(lower_bound), upper_bound: None }
    }
}

impl From<UpperTheorem> for Interval {
    fn from(UpperTheorem { constraint, upper_bound }: UpperTheorem) -> Self {
        Self { constraint, lower_bound: None, upper_bound: Some(upper_bound) }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name =
            self.constraint.builtin_name().map_or(String::new(), |name| format!(" ({name})"));
        let patterns =
            self.constraint.forbidden().iter().map(|p| format!("\"{p}\"")).collect::<Vec<_>>();
        let least = self.lower_bound().map(|bound| format!("at least {bound}"));
        let most = self.upper_bound().map(|bound| format!("at most {bound}"));
        write!(
            out,
            "the constraint on {} symbols{} that forbids [{}]{name}\nhas capacity {} bits per cell.",
            self.constraint.alphabet(),
            self.constraint.where_it_lives(),
            patterns.join(", "),
            least.into_iter().chain(most).collect::<Vec<_>>().join(" and ")
        )
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Interval::from(self.clone()).fmt(out)
    }
}

impl fmt::Display for UpperTheorem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Interval::from(self.clone()).fmt(out)
    }
}
