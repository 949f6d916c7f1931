//! The most that an encoder's file holds.

use super::Contexts;
use super::faults::how_to_shrink;
use crate::Result;
use crate::base::error::bail;
use crate::grid::picture;

/// The largest config or saved encoder.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// Fails if an encoder with a coin for each of these contexts would not fit in a file.
pub fn require_storable(contexts: &Contexts) -> Result<()> {
    // A symbol and a separator, which in 4-D may be two marks.
    let per_neighbor = picture::name((contexts.alphabet() - 1) as u8).len()
        + if contexts.constraint().dimension() < 4 { 1 } else { 2 };
    let per_coin = per_neighbor * contexts.neighbors().len() + 26 * contexts.alphabet() + 16;
    let most = (MAX_FILE_BYTES as usize - (2 << 20)) / per_coin;
    if contexts.free_count() > most {
        let found = contexts.free_count();
        let fix = how_to_shrink(contexts.scheme(), contexts.neighbors());
        bail!(TooLarge, "the neighbors have {found} free contexts, and a file holds {most}. {fix}");
    }
    Ok(())
}
