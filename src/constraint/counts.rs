//! The numbers of legal patterns on the shapes that have been counted of late.
//!
//! Growth sizes the same shapes again and again, and one count can take a tenth of a second.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::Subshift;
use super::diagram::Diagram;
use crate::base::limits::Limits;
use crate::grid::Cell;
use crate::{Error, Result};

/// With this many shapes held, all are forgotten.
const MOST_HELD: usize = 256;

/// Those of one constraint. A shape that is too large to count keeps the reason.
#[derive(Debug, Default)]
pub struct Counts(Mutex<FxHashMap<Vec<Cell>, std::result::Result<f64, String>>>);

impl Counts {
    /// The legal patterns on some cells.
    pub fn on(&self, constraint: &Subshift, cells: &[Cell], limits: &Limits) -> Result<f64> {
        let held = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let shape: Vec<Cell> = cells.iter().map(|&cell| cell - cells[0]).collect();
        if let Some(known) = held().get(&shape) {
            return known.clone().map_err(Error::TooLarge);
        }
        let count = match Diagram::new(constraint, cells, limits) {
            Ok(diagram) => Ok(diagram.count()),
            // A lack of memory may pass.
            Err(Error::TooLarge(cause)) if !limits.is_short() => Err(cause),
            Err(error) => return Err(error),
        };
        let mut held = held();
        if held.len() >= MOST_HELD {
            held.clear();
        }
        held.insert(shape, count.clone());
        count.map_err(Error::TooLarge)
    }
}
