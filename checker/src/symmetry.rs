//! Maps of the patterns on a box that keep a constraint.

use std::collections::BTreeSet;

use crate::format::Generator;
use crate::legal::Rules;
use crate::patterns::{Cell, Marks, Set, anchored, below, keeps};
use crate::refusal::{Refusal, ensure};

const MOST_SYMMETRIES: usize = 2000;

/// A map of the patterns on the box.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symmetry {
    /// For each place of a pattern, the one whose symbol it takes.
    pub sources: Vec<usize>,
    /// The new name of each symbol.
    pub names: Vec<u8>,
}

/// All products of some symmetries of the patterns on so many cells, the identity first.
pub fn group(
    generators: &[Symmetry],
    cells: usize,
    alphabet: usize,
) -> Result<Vec<Symmetry>, Refusal> {
    let identity = Symmetry { sources: (0..cells).collect(), names: below(alphabet).collect() };
    let (mut group, mut waiting) = (BTreeSet::from([identity.clone()]), vec![identity.clone()]);
    while let Some(member) = waiting.pop() {
        let products = generators.iter().map(|generator| member.then(generator));
        waiting.extend(products.filter(|product| group.insert(product.clone())));
        ensure!(group.len() <= MOST_SYMMETRIES, "there are over {MOST_SYMMETRIES} symmetries");
    }
    group.remove(&identity);
    Ok([identity].into_iter().chain(group).collect())
}

/// The maps that some generators stand for on a box's cells, once each is seen to be a symmetry.
pub fn checked(
    generators: &[Generator],
    dimension: usize,
    cells: &[Cell],
    rules: Rules,
) -> Result<Vec<Symmetry>, Refusal> {
    ensure!(generators.len() <= MOST_SYMMETRIES, "there are over {MOST_SYMMETRIES} symmetries");
    generators.iter().map(|one| Symmetry::checked(one, dimension, cells, rules)).collect()
}

/// Whether some numbers are the `count` from `first` on, in any order.
pub fn is_one_to_one(mut images: Vec<u8>, first: u8, count: usize) -> bool {
    images.sort();
    images.into_iter().eq((first..=u8::MAX).take(count))
}

impl Symmetry {
    fn checked(
        Generator { axes, symbols: names }: &Generator,
        dimension: usize,
        cells: &[Cell],
        Rules { forbidden, weights, alphabet, .. }: Rules,
    ) -> Result<Self, Refusal> {
        ensure!(
            is_one_to_one(axes.iter().map(|axis| axis.unsigned_abs()).collect(), 1, dimension)
                && is_one_to_one(names.clone(), 0, alphabet),
            "a symmetry is not one-to-one on the axes or on the symbols"
        );

        let last = cells[cells.len() - 1];
        let moved = |cell: Cell| {
            let mut image = cell;
            for (to, &axis) in (4 - dimension..4).zip(axes) {
                let from = usize::from(axis.unsigned_abs()) + 3 - dimension;
                image[to] = if axis < 0 { last[from] - cell[from] } else { cell[from] };
            }
            image
        };
        let renamed = |set: Set| Set::of(set.symbols().map(|symbol| names[usize::from(symbol)]));
        let image = |pattern: &Marks| {
            anchored(pattern.iter().map(|&(cell, set)| (moved(cell), renamed(set))).collect())
        };
        ensure!(keeps(image, forbidden)?, "a symmetry does not keep the forbidden patterns");
        ensure!(weights.are_kept_by(image)?, "a symmetry does not keep the weights");
        let source = |&cell: &Cell| cells.iter().position(|&other| moved(other) == cell);
        let sources: Vec<usize> = cells.iter().filter_map(source).collect();
        ensure!(sources.len() == cells.len(), "a symmetry does not keep the box");
        Ok(Self { sources, names: names.clone() })
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            sources: next.sources.iter().map(|&source| self.sources[source]).collect(),
            names: self.names.iter().map(|&name| next.names[usize::from(name)]).collect(),
        }
    }

    /// The symbol that a pattern's image has at a place.
    #[inline(always)]
    pub fn image(&self, pattern: &[u8], place: usize) -> u8 {
        self.names[usize::from(pattern[self.sources[place]])]
    }
}
