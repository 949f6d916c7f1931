//! Reading classes from an encoder's states, and the checks that they spell nothing forbidden.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::format::Cover;
use crate::legal::Rules;
use crate::patterns::{Cell, Marks, ORIGIN, below, cells, plus, word};
use crate::refusal::{Refusal, ensure};
use crate::working::Working;

/// The class of a cell, as a function of the states on a block that ends there.
pub struct Reading {
    pub block: Vec<Cell>,
    table: BTreeMap<Vec<u8>, u8>,
}

impl Reading {
    /// With no cover, the states are the classes.
    pub fn plain(classes: usize) -> Self {
        Self { block: vec![ORIGIN], table: below(classes).map(|k| (vec![k], k)).collect() }
    }

    /// `states` has the encoder's own patterns, and `working` the constraint's.
    pub fn checked(
        cover: &Cover,
        states: Rules,
        working: &Working,
        dimension: usize,
    ) -> Result<Self, Refusal> {
        let block = cells(&cover.block, dimension, 16)?;
        ensure!(block.is_sorted_by(|a, b| a < b), "the block's cells are not in raster order");
        let mut table = BTreeMap::new();
        for (text, class) in &cover.reads {
            ensure!(usize::from(*class) < working.labels.len(), "the cover reads an unknown class");
            let is_new = table.insert(word(text, states.alphabet)?, *class).is_none();
            ensure!(is_new, "the cover lists a pattern twice");
        }
        let reading = Self { block, table };

        let legal = states.legal(&reading.block.iter().copied().collect())?;
        let places = legal.places(reading.block.iter().copied());
        let has_class = |z: &[u8]| reading.table.contains_key(&picked(z, &places));
        ensure!(legal.map(has_class).all(|has| has), "a legal block of states has no class");

        let mut by_cells: BTreeMap<Vec<Cell>, Vec<&Marks>> = BTreeMap::new();
        for pattern in &working.forbidden {
            by_cells.entry(pattern.iter().map(|mark| mark.0).collect()).or_default().push(pattern);
        }
        let mut left = states.room.saturating_mul(4);
        for (cells, patterns) in by_cells {
            let block_at = |&at: &Cell| reading.block.iter().map(move |&step| plus(at, step));
            let legal = states.legal(&BTreeSet::from_iter(cells.iter().flat_map(block_at)))?;
            left = left.checked_sub(legal.count).ok_or(Refusal::NoRoom)?;
            let blocks: Vec<Vec<usize>> =
                cells.iter().map(|at| legal.places(block_at(at))).collect();
            let spells_one = |z: &[u8]| {
                let classes: Vec<u8> = blocks.iter().map(|at| reading.class(z, at)).collect();
                let lies_here = |one: &&Marks| one.iter().zip(&classes).all(|(m, &k)| m.1.has(k));
                patterns.iter().any(lies_here)
            };
            let is_safe = !legal.map(spells_one).any(|spells| spells);
            ensure!(is_safe, "the cover's states spell a forbidden pattern");
        }
        Ok(reading)
    }

    /// The class that a legal pattern of states has, where it holds the block at these places.
    pub fn class(&self, states: &[u8], places: &[usize]) -> u8 {
        self.table[&picked(states, places)]
    }
}

fn picked(symbols: &[u8], places: &[usize]) -> Vec<u8> {
    places.iter().map(|&at| symbols[at]).collect()
}
