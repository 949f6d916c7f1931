//! Numbering the parts of many patterns at once.
//!
//! Each step of a look-up waits for the last. A block's look-ups go a level at a time, side by side,
//! which is several times as fast.

use rayon::prelude::*;

use super::{Cursor, Diagram, NO_NODE};
use crate::Result;
use crate::base::limits::Limits;
use crate::base::meter;

/// The patterns of a full block.
const PATTERNS: usize = 64;

/// Some patterns of one shape.
pub struct Block {
    /// For each cell, each pattern's symbol.
    symbols: Vec<[u8; PATTERNS]>,
    patterns: usize,
}

impl Block {
    pub fn patterns(&self) -> usize {
        self.patterns
    }
}

impl Diagram {
    /// All that `add` writes for the patterns that are kept, in order and in pieces, computed in parallel.
    pub fn gather_blocks<T: Send>(
        &self,
        limits: &Limits,
        is_kept: impl Fn(&[u8]) -> bool + Sync,
        add: impl Fn(&Block, &mut Vec<T>) + Sync,
    ) -> Result<Vec<Vec<T>>> {
        let (split, mut prefixes) = (self.split(), Vec::new());
        self.walk(0..split, Cursor::default(), limits, |prefix, at| {
            prefixes.push((prefix.to_vec(), at));
        })?;
        let piece = |(mut symbols, at): (Vec<u8>, Cursor)| {
            symbols.resize(self.cells.len(), 0);
            let mut block = Block { symbols: vec![[0; PATTERNS]; symbols.len()], patterns: 0 };
            let mut piece = Vec::new();
            self.walk_on(split, at, split, &mut symbols, limits, |pattern, _| {
                if !is_kept(pattern) {
                    return;
                }
                let place = block.patterns % PATTERNS;
                block.symbols.iter_mut().zip(pattern).for_each(|(cell, &own)| cell[place] = own);
                block.patterns += 1;
                if block.patterns == PATTERNS {
                    add(&block, &mut piece);
                    block.patterns = 0;
                }
            })?;
            add(&block, &mut piece);
            piece.shrink_to_fit();
            Ok(piece)
        };
        prefixes.into_par_iter().with_max_len(1).map(piece).collect()
    }

    /// For each pattern of a block, the way through its first cells that reads the renamed symbols
    /// at `places`. Each such way must be legal.
    pub fn cursors<Name: Fn(u8) -> u8>(
        &self,
        block: &Block,
        places: &[usize],
        name: Name,
    ) -> impl Iterator<Item = Cursor> + use<Name> {
        meter::count(block.patterns * places.len());
        let mut all = [Cursor::default(); PATTERNS];
        let cursors = &mut all[..block.patterns];
        for (level, &place) in self.levels.iter().zip(places) {
            let (edges, alphabet) = (&level.edges[..], self.alphabet);
            for (at, &symbol) in cursors.iter_mut().zip(&block.symbols[place]) {
                let edge = edges[at.node as usize * alphabet + usize::from(name(symbol))];
                *at = Cursor { node: edge.node, first: at.first + edge.first };
            }
        }
        assert!(cursors.iter().all(|at| at.node != NO_NODE), "a part of a legal pattern is legal");
        all.into_iter().take(block.patterns)
    }

    /// The number of the first pattern through each of those.
    pub fn numbers<Name: Fn(u8) -> u8>(
        &self,
        block: &Block,
        places: &[usize],
        name: Name,
    ) -> impl Iterator<Item = u32> + use<Name> {
        self.cursors(block, places, name).map(|end| end.first)
    }
}
