//! Wang tiles: squares with a color on each side, which must match where they meet.

use super::{Constraint, MAX_ALPHABET, Pattern};
use crate::Result;
use crate::base::error::bail;
use crate::grid::{Cell, Mark};

impl Constraint {
    /// The tilings by some Wang tiles. Each is its colors to the north, east, south and west, and
    /// tile k is symbol k.
    pub fn of_wang_tiles<Color: PartialEq>(tiles: &[[Color; 4]]) -> Result<Self> {
        if !(2..=MAX_ALPHABET).contains(&tiles.len()) {
            bail!(
                Constraint,
                "each Wang tile is a symbol, so list 2 to {MAX_ALPHABET} tiles, not {}",
                tiles.len()
            );
        }
        let mut forbidden = Vec::new();
        for ([_, east, south, _], first) in tiles.iter().zip(0..) {
            for ([north, _, _, west], second) in tiles.iter().zip(0..) {
                if east != west {
                    forbidden.push(pair(first, Cell::new(0, 1), second));
                }
                if south != north {
                    forbidden.push(pair(first, Cell::new(1, 0), second));
                }
            }
        }
        Ok(Self::of_patterns(tiles.len(), 2, forbidden))
    }
}

fn pair(first: u8, step: Cell, second: u8) -> Pattern {
    let marks = [(Cell::ORIGIN, first), (step, second)];
    Pattern::anchored(marks.map(|(cell, symbol)| Mark { cell, symbol }).to_vec())
}
