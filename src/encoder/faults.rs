//! Why some neighbors make no valid encoder, in words.

use super::Scheme;
use crate::base::error::bail;
use crate::constraint::{MAX_ALPHABET, Pattern, SymbolSet, Word, symbols};
use crate::grid::{Cell, Mark, Packing, listed, picture};
use crate::{Error, Result};

/// The most neighbors.
pub const MAX_NEIGHBORS: usize = 64;

const FIX: &str =
    "`bitstuff search` finds one, if `also_forbidden` and the coins' `contexts` are left out.";

/// The fix for neighbors that have too many contexts.
pub fn how_to_shrink(scheme: &Scheme, neighbors: &[Cell]) -> &'static str {
    match neighbors.len() > scheme.least_neighbors().len() {
        true => "Use fewer neighbors.",
        false => "The patterns need all of them, so no encoder fits. `--side upper` needs none.",
    }
}

/// The marks of a picture of a context.
pub fn context_marks(neighbors: &[Cell], symbols: &[u8]) -> Vec<(Cell, String)> {
    let names = symbols.iter().copied().map(picture::name);
    neighbors.iter().copied().zip(names).chain([(Cell::ORIGIN, "o".to_owned())]).collect()
}

/// The neighbors in raster order, once they are seen to hold all that the scheme must read.
pub fn checked_neighbors(scheme: &Scheme, neighbors: &[Cell]) -> Result<Vec<Cell>> {
    let constraint = scheme.working();
    let most = MAX_NEIGHBORS.min(Packing::new(constraint.alphabet()).capacity() - 1);
    if neighbors.len() > most {
        let (count, fix) = (neighbors.len(), how_to_shrink(scheme, neighbors));
        bail!(TooLarge, "{count} neighbors are too many: the limit is {most}. {fix}");
    }
    if neighbors.is_empty() {
        bail!(
            Encoder,
            "`neighbors` is empty. List some, or leave it out for the search to choose."
        );
    }
    let mut sorted = neighbors.to_vec();
    sorted.sort();
    let reach = picture::MAX_SIDE as u32;
    let dimension = constraint.dimension();
    for (index, &cell) in sorted.iter().enumerate() {
        if cell.reach() >= reach {
            bail!(
                TooLarge,
                "the neighbor {cell:.dimension$} is too far: coordinates stay below {reach}"
            );
        }
        if cell.dimension() > dimension {
            bail!(
                Encoder,
                "the neighbor {cell} has more axes than the constraint. Set `dimension`."
            );
        }
        if cell >= Cell::ORIGIN {
            bail!(
                Encoder,
                "the neighbor {cell:.dimension$} does not precede {:.dimension$}. Cells are {} in raster \
                 order, so a neighbor's first coordinate that is not 0 is negative.",
                Cell::ORIGIN,
                Cell::form(dimension)
            );
        }
        if sorted[..index].last() == Some(&cell) {
            bail!(Encoder, "the neighbor {cell:.dimension$} is repeated. List it once.");
        }
    }
    let mut missing = scheme.least_neighbors();
    missing.retain(|cell| !sorted.contains(cell));
    let needs =
        |pattern: &&Pattern| pattern.earlier().iter().any(|mark| missing.contains(&mark.cell));
    let forbidden = constraint.patterns().iter().find(needs).map(|own| ("forbidden", own));
    let weighted = || constraint.weights().patterns().find(needs).map(|own| ("weighted", own));
    if let Some((kind, pattern)) = forbidden.or_else(weighted) {
        bail!(
            Encoder,
            "the encoder cannot see all of this {kind} pattern as it writes the last cell:\
             \n\n{}\n\nAdd the missing neighbors: {}",
            picture::draw(pattern.picture()),
            listed(&missing, dimension)
        );
    }
    if !missing.is_empty() {
        let missing = listed(&missing, dimension);
        bail!(
            Encoder,
            "the encoder must see all of the cover's block. Add the missing neighbors: {missing}"
        );
    }
    Ok(sorted)
}

/// For a legal context that allows no symbol.
pub fn dead_end(scheme: &Scheme, neighbors: &[Cell], context: &[u8]) -> Error {
    let working = scheme.working();
    let reason = |symbol: u8| {
        let held = |cell| neighbors.binary_search(&cell).map_or(symbol, |at| context[at]);
        let pattern = working.patterns().iter().find(|pattern| pattern.lies_in(held))?;
        let word =
            Word::anchored(pattern.cells().map(|cell| Mark { cell, symbol: held(cell) }).collect());
        Some(format!("{} would complete {word}", picture::name(symbol)))
    };
    let reasons: Vec<String> =
        symbols(working.alphabet()).take(MAX_ALPHABET).filter_map(reason).collect();
    Error::Encoder(format!(
        "this context is a dead end: it is legal, and allows no symbol at o.\n\n{}\n\nThere {}.\n\
         Bit stuffing never goes back, so it needs a stricter constraint here. {FIX}",
        picture::draw(context_marks(neighbors, context)),
        reasons.join(", and ")
    ))
}

/// For a context in which two symbols have some labels in common.
pub fn ambiguity(neighbors: &[Cell], context: &[u8], labels: SymbolSet) -> Error {
    Error::Encoder(format!(
        "this context allows two states at o that the array shows as {labels}.\n\n{}\n\nA choice \
         that leaves no trace carries no data, so it needs a stricter constraint here. {FIX}",
        picture::draw(context_marks(neighbors, context)),
    ))
}
