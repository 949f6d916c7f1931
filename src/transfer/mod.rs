//! Bounds on capacity from the transfer matrices of narrow strips, after Calkin and Wilf.
//!
//! A strip goes on along the first axis, and its cross-section is a [`Section`]. Where every other
//! axis has a *mirror*, the matrix that adds a slice along it is symmetric. A cylinder's growth then
//! bounds the capacity from above, and the difference between two free strips bounds it from below.
//! `docs/transfer.md` has the proof.
//!
//! | File | Job |
//! | --- | --- |
//! | `mirrors`, `telling` | Finding the symmetry, and the cells that tell a hidden symbol |
//! | `section`, `strip` | A cross-section, and the rules for filling its strip a cell at a time |
//! | `orbits`, `matrix`, `size` | Its symmetries, its matrix, and what that would cost |
//! | `perron`, `krylov` | A vector that bounds the top eigenvalue |
//! | `comparison` | The sections of one bound, and that bound |
//! | `widening` | The moves that the strategies take |

mod comparison;
mod krylov;
mod matrix;
pub mod mirrors;
mod orbits;
pub mod perron;
mod section;
mod size;
mod strip;
pub mod telling;
mod widening;

pub use comparison::{Compared, Comparison};
pub use matrix::Matrix;
pub use section::Section;
pub use strip::{Strip, rows_held};
pub use widening::{Family, Widening, WideningSettings};

use crate::constraint::Constraint;

/// A bound on a constraint's capacity from transfer matrices, with the vectors that give it.
#[derive(Clone, Debug)]
pub struct TransferBound {
    pub(crate) constraint: Constraint,
    pub(crate) compared: Compared,
}

impl TransferBound {
    /// The bound in bits per cell. It is the figure that its certificate proves.
    pub fn value(&self) -> f64 {
        self.compared.claim()
    }

    /// Whether it is an upper bound, and not a lower one.
    pub fn is_upper(&self) -> bool {
        self.compared.comparison.is_upper()
    }

    /// The constraint whose capacity is bounded.
    pub fn constraint(&self) -> &Constraint {
        &self.constraint
    }
}
