//! Wang tiles: squares with a color on each side, which must match where they meet.

use super::{Constraint, Description, MAX_ALPHABET, MAX_SYMBOLS, Pattern, SymbolSet, symbols};
use crate::Result;
use crate::base::error::bail;
use crate::grid::Cell;

impl Constraint {
    /// The tilings by some Wang tiles. Each is its colors to the north, east, south and west, and
    /// tile k is symbol k.
    pub fn of_wang_tiles<Color: PartialEq>(tiles: &[[Color; 4]]) -> Result<Self> {
        require_tiles(tiles.len(), false)?;
        let colors = tiles.as_flattened();
        let number = |color| colors.iter().take_while(|&other| other != color).count().to_string();
        let wang_tiles = tiles.iter().map(|tile| tile.each_ref().map(number)).collect();
        Self::described(&Description {
            alphabet: tiles.len(),
            wang_tiles,
            ..Description::default()
        })
    }
}

pub fn require_tiles(count: usize, has_labels: bool) -> Result<()> {
    if !(2..=if has_labels { MAX_SYMBOLS } else { MAX_ALPHABET }).contains(&count) {
        bail!(
            Constraint,
            "each Wang tile is a symbol, so list 2 to {MAX_ALPHABET} tiles, not {count}. With `labels` \
             there may be {MAX_SYMBOLS}."
        );
    }
    Ok(())
}

/// The pairs of tiles that do not match.
pub fn patterns(tiles: &[[String; 4]]) -> Vec<Pattern> {
    const NORTH: usize = 0;
    const EAST: usize = 1;
    const SOUTH: usize = 2;
    const WEST: usize = 3;
    let mut forbidden = Vec::new();
    for (first, tile) in symbols(tiles.len()).zip(tiles) {
        for (own, step, facing) in [(EAST, Cell::new(0, 1), WEST), (SOUTH, Cell::new(1, 0), NORTH)]
        {
            let misfits =
                symbols(tiles.len()).filter(|&k| tiles[usize::from(k)][facing] != tile[own]);
            forbidden.push(Pattern::pair(SymbolSet::only(first), step, misfits.collect()));
        }
    }
    forbidden
}
