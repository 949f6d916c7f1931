//! How an encoder takes a constraint: in which order, how much more it forbids, and which symbols
//! it treats as one.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::constraint::classes::Classes;
use crate::constraint::counts::Counts;
use crate::constraint::symmetry::{self, Permutation};
use crate::constraint::{Constraint, MAX_PATTERNS, Pattern, Tile};
use crate::grid::picture::{self, MAX_SIDE};
use crate::grid::{Cell, Cuboid, Mark, Scan};
use crate::{Error, Result};

/// A scan, a pruning and classes that are valid for a constraint.
///
/// Together they give the *working* constraint: the user's patterns in scan coordinates and on
/// classes, and the extra ones. Neighbors, contexts, tiles and windows all belong to that, and a
/// lower bound for it holds for the user's.
#[derive(Debug)]
pub struct Scheme {
    unpruned: Arc<Unpruned>,
    /// Sorted.
    also_forbidden: Vec<Pattern>,
    working: Constraint,
    /// These two take a search, and are asked for with every shape.
    tile: OnceLock<std::result::Result<Tile, String>>,
    symmetries: OnceLock<Vec<Permutation>>,
    counts: Counts,
}

/// What all prunings of a scheme share.
#[derive(Debug)]
struct Unpruned {
    constraint: Constraint,
    scan: Scan,
    classes: Classes,
    /// The constraint's, rewritten.
    patterns: Vec<Pattern>,
}

impl Scheme {
    /// The constraint as it was given, by rows.
    pub fn plain(constraint: &Constraint) -> Arc<Self> {
        let classes = Classes::singletons(constraint.alphabet());
        Self::new(constraint, Scan::rows(), classes).expect("rows reach every cell")
    }

    /// The scheme with no pruning.
    pub fn new(constraint: &Constraint, scan: Scan, classes: Classes) -> Result<Arc<Self>> {
        // Thousands of patterns may share a few cells, and to find coordinates takes determinants.
        let mut known = FxHashMap::default();
        let mut in_scan = |cell| *known.entry(cell).or_insert_with(|| scan.coordinates_of(cell));
        let rewrite = |pattern| rewritten(pattern, constraint, &mut in_scan, &classes);
        let patterns = constraint.patterns().iter().map(rewrite).collect::<Result<_>>()?;
        let unpruned = Unpruned { constraint: constraint.clone(), scan, classes, patterns };
        Ok(Self::of_parts(Arc::new(unpruned), Vec::new()))
    }

    /// This scan and these classes with another pruning, in scan coordinates and on classes.
    pub fn with_also_forbidden(&self, patterns: &[Pattern]) -> Result<Arc<Self>> {
        let dimension = self.working.dimension();
        if patterns.len() > MAX_PATTERNS {
            bail!(TooLarge, "`also_forbidden` may have at most {MAX_PATTERNS} patterns");
        }
        if patterns.iter().flat_map(Pattern::cells).any(|cell| cell.dimension() > dimension) {
            bail!(Encoder, "`also_forbidden` has more axes than the constraint. Set `dimension`.");
        }
        let mut also_forbidden = patterns.to_vec();
        also_forbidden.sort();
        also_forbidden.dedup();
        Ok(Self::of_parts(Arc::clone(&self.unpruned), also_forbidden))
    }

    fn of_parts(unpruned: Arc<Unpruned>, also_forbidden: Vec<Pattern>) -> Arc<Self> {
        let (alphabet, dimension) = (unpruned.classes.count(), unpruned.constraint.dimension());
        let patterns = [&unpruned.patterns[..], &also_forbidden].concat();
        Arc::new(Self {
            working: Constraint::of_patterns(alphabet, dimension, patterns),
            unpruned,
            also_forbidden,
            tile: OnceLock::new(),
            symmetries: OnceLock::new(),
            counts: Counts::default(),
        })
    }

    /// The constraint as the user gave it, which is what every theorem is about.
    pub fn constraint(&self) -> &Constraint {
        &self.unpruned.constraint
    }

    pub fn working(&self) -> &Constraint {
        &self.working
    }

    pub fn scan(&self) -> &Scan {
        &self.unpruned.scan
    }

    /// The scan's steps, as users see them.
    pub fn steps(&self) -> Vec<Vec<i32>> {
        let dimension = self.working.dimension();
        self.scan().steps(dimension).iter().map(|step| step.coordinates(dimension)).collect()
    }

    pub fn classes(&self) -> &Classes {
        &self.unpruned.classes
    }

    pub fn also_forbidden(&self) -> &[Pattern] {
        &self.also_forbidden
    }

    pub fn is_pruned(&self) -> bool {
        !self.also_forbidden.is_empty()
    }

    /// Whether the working constraint is the user's.
    pub fn is_plain(&self) -> bool {
        self.scan().is_rows() && self.classes().are_singletons() && !self.is_pruned()
    }

    /// Whether the first version of the formats can hold it: it is plain, and its symbols are digits.
    pub fn is_of_version_1(&self) -> bool {
        self.is_plain() && self.constraint().alphabet() <= picture::DIGITS
    }

    /// The legal patterns of the working constraint on some cells.
    pub fn count(&self, cells: &[Cell], limits: &Limits) -> Result<f64> {
        self.counts.on(&self.working, cells, limits)
    }

    /// A tile of the working constraint: the user's own if that serves, or else one that is found.
    pub fn tile(&self, limits: &Limits) -> Result<&Tile> {
        let known = match self.tile.get() {
            Some(known) => known,
            None => {
                let found = match self.find_tile(limits) {
                    Err(Error::Constraint(cause)) if self.is_pruned() => {
                        Err(format!("with `also_forbidden`, {cause}"))
                    }
                    Err(Error::Constraint(cause)) => Err(cause),
                    found => Ok(found?),
                };
                self.tile.get_or_init(|| found)
            }
        };
        known.as_ref().map_err(|cause| Error::Constraint(cause.clone()))
    }

    fn find_tile(&self, limits: &Limits) -> Result<Tile> {
        let rewrite =
            |own: &Tile| own.rewritten(self.scan(), self.classes(), &self.working, limits);
        match self.constraint().given_tile().map(rewrite).transpose()?.flatten() {
            Some(tile) => Ok(tile),
            None => Tile::find(&self.working, limits),
        }
    }

    /// The renamings of classes that keep the working constraint, and each class's size.
    pub fn symmetries(&self, limits: &Limits) -> Result<&[Permutation]> {
        if let Some(group) = self.symmetries.get() {
            return Ok(group);
        }
        let mut group = symmetry::of(&self.working, limits)?;
        group.retain(|names| self.keeps_sizes(names));
        Ok(self.symmetries.get_or_init(|| group))
    }

    /// Whether a renaming takes each class to one of its own size.
    pub fn keeps_sizes(&self, names: &[u8]) -> bool {
        let size = |class: u8| self.classes().size(class);
        (0..).zip(names).all(|(class, &name)| size(class) == size(name))
    }

    /// The keys of `[encoder]` that state it, less those that are at their defaults.
    pub fn keys(&self) -> Vec<(&'static str, String)> {
        let dimension = self.constraint().dimension();
        let extra: Vec<String> = self.also_forbidden.iter().map(Pattern::to_string).collect();
        let scan = || self.scan().written(dimension);
        let keys = [
            (!self.scan().is_rows()).then(|| ("scan", scan())),
            (!self.classes().are_singletons())
                .then(|| ("classes", format!("{:?}", self.classes().written()))),
            self.is_pruned().then(|| ("also_forbidden", format!("{extra:?}"))),
        ];
        keys.into_iter().flatten().collect()
    }
}

/// Schemes are compared within one constraint.
impl PartialEq for Scheme {
    fn eq(&self, other: &Self) -> bool {
        (self.scan(), self.classes(), &self.also_forbidden)
            == (other.scan(), other.classes(), &other.also_forbidden)
    }
}

/// A pattern in scan coordinates and on classes.
fn rewritten(
    pattern: &Pattern,
    constraint: &Constraint,
    mut in_scan: impl FnMut(Cell) -> Option<Cell>,
    classes: &Classes,
) -> Result<Pattern> {
    let mark = |&Mark { cell, symbol }: &Mark| {
        let symbol = classes.of_symbols()[usize::from(symbol)];
        Some(Mark { cell: in_scan(cell)?, symbol })
    };
    let Some(marks) = pattern.marks().iter().map(mark).collect::<Option<Vec<Mark>>>() else {
        bail!(
            Encoder,
            "this scan misses a cell of a forbidden pattern:\n\n{}\n\nEach difference of two of \
             its cells must be a whole combination of the steps. {} always is one.",
            picture::draw(pattern.picture()),
            Scan::rows().written(constraint.dimension())
        );
    };
    if Cuboid::around(marks.iter().map(|mark| mark.cell)).sides.reach() as usize > MAX_SIDE {
        bail!(TooLarge, "in this scan, a forbidden pattern has a side longer than {MAX_SIDE}");
    }
    Ok(Pattern::anchored(marks))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Cell;

    #[test]
    fn a_sparse_constraint_is_hard_square_on_its_lattice_and_on_its_classes() {
        let pairs = ["11", "12", "21", "22"];
        let spread = |gap: &str| pairs.map(|pair| format!("{}{gap}{}", &pair[..1], &pair[1..]));
        let sparse = Constraint::new(3, &[spread(".."), spread("/././")].concat()).unwrap();
        let scheme = |steps: [Cell; 2]| {
            Scheme::new(&sparse, Scan::new(&steps).unwrap(), Classes::coarsest(&sparse))
        };
        let fitting = scheme([Cell::new(3, 0), Cell::new(0, 3)]).unwrap();
        assert!(fitting.working().is_same(&Constraint::named("hard-square").unwrap()));
        let missing = scheme([Cell::new(3, 0), Cell::new(0, 2)]).unwrap_err();
        assert!(missing.to_string().contains("misses a cell"));
    }
}
