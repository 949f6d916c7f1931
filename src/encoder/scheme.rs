//! How an encoder takes a constraint: in which order, which symbols it treats as one, which states
//! it writes for them, and how much more it forbids.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::cover::{Checked, Cover};
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::constraint::classes::Classes;
use crate::constraint::counts::Counts;
use crate::constraint::symmetry::{self, Permutation};
use crate::constraint::tiling::Effort;
use crate::constraint::{
    Constraint, MAX_PATTERNS, Pattern, Site, Subshift, SymbolSet, Tile, Weights, Word, symbols,
    tiling,
};
use crate::grid::picture::{self, MAX_SIDE};
use crate::grid::{Cell, Cuboid, Scan};
use crate::{Error, Result};

/// A scan, classes, a cover and a pruning that are valid for a constraint.
///
/// Together they give the *working* constraint, in scan coordinates. Its symbols are the cover's
/// states, or with no cover the classes. Neighbors, contexts, tiles and windows all belong to it,
/// and a lower bound for it holds for the user's, if no context can write one label in two ways.
#[derive(Debug)]
pub struct Scheme {
    unpruned: Arc<Unpruned>,
    /// Sorted.
    also_forbidden: Vec<Word>,
    working: Subshift,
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
    /// The constraint's hidden form, in scan coordinates and on classes.
    rewritten: Subshift,
    cover: Option<Checked>,
    /// For each symbol of the working constraint, the labels among which it leaves a uniform draw.
    sizes: Vec<usize>,
    raised: OnceLock<Option<Arc<Scheme>>>,
}

impl Scheme {
    /// The constraint's hidden form, by rows.
    pub fn plain(constraint: &Constraint) -> Arc<Self> {
        Self::new(constraint, Scan::rows(), Classes::singletons(constraint))
            .expect("rows reach every cell")
    }

    /// The scheme with no cover and no pruning.
    pub fn new(constraint: &Constraint, scan: Scan, classes: Classes) -> Result<Arc<Self>> {
        let hidden = &constraint.hidden().subshift;
        // Thousands of patterns may share a few cells, and to find coordinates takes determinants.
        let mut known = FxHashMap::default();
        let mut in_scan = |cell| *known.entry(cell).or_insert_with(|| scan.coordinates_of(cell));
        let mut rewrite = |pattern| rewritten(pattern, hidden.dimension(), &mut in_scan, &classes);
        let patterns = hidden.patterns().iter().map(&mut rewrite).collect::<Result<_>>()?;
        let weighted =
            hidden.weights().listed().iter().map(|(own, weight)| Ok((rewrite(own)?, *weight)));
        let weights = Weights::new(weighted.collect::<Result<Vec<_>>>()?, classes.count());
        let unpruned = Unpruned {
            constraint: constraint.clone(),
            scan,
            rewritten: Subshift::new(classes.count(), hidden.dimension(), patterns)
                .with_weights(weights),
            cover: None,
            raised: OnceLock::new(),
            sizes: symbols(classes.count()).map(|class| classes.labels(class).count()).collect(),
            classes,
        };
        Ok(Self::of_parts(Arc::new(unpruned), Vec::new()))
    }

    /// This scan and these classes under a cover, with no pruning.
    pub fn with_cover(&self, cover: Cover, limits: &Limits) -> Result<Arc<Self>> {
        let Unpruned { constraint, scan, classes, rewritten, .. } = &*self.unpruned;
        let cover = cover.checked(rewritten, classes, limits)?;
        let unpruned = Unpruned {
            constraint: constraint.clone(),
            scan: *scan,
            classes: classes.clone(),
            rewritten: rewritten.clone(),
            sizes: cover.sizes.clone(),
            cover: Some(cover),
            raised: OnceLock::new(),
        };
        Ok(Self::of_parts(Arc::new(unpruned), Vec::new()))
    }

    /// The same with another pruning, in the terms of the working constraint.
    pub fn with_also_forbidden(&self, words: &[Word]) -> Result<Arc<Self>> {
        let dimension = self.working.dimension();
        if words.len() + self.cover().map_or(0, |own| own.states.patterns().len()) > MAX_PATTERNS {
            bail!(TooLarge, "`also_forbidden` may have at most {MAX_PATTERNS} patterns");
        }
        if words.iter().flat_map(Word::cells).any(|cell| cell.dimension() > dimension) {
            bail!(Encoder, "`also_forbidden` has more axes than the constraint. Set `dimension`.");
        }
        let mut also_forbidden = words.to_vec();
        also_forbidden.sort();
        also_forbidden.dedup();
        Ok(Self::of_parts(Arc::clone(&self.unpruned), also_forbidden))
    }

    fn of_parts(unpruned: Arc<Unpruned>, also_forbidden: Vec<Word>) -> Arc<Self> {
        let base = unpruned.cover.as_ref().map_or(&unpruned.rewritten, |own| &own.working);
        Arc::new(Self {
            working: base.without(&also_forbidden),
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

    /// Its hidden form, in scan coordinates and on classes.
    pub fn rewritten(&self) -> &Subshift {
        &self.unpruned.rewritten
    }

    pub fn working(&self) -> &Subshift {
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

    pub fn cover(&self) -> Option<&Cover> {
        self.unpruned.cover.as_ref().map(|own| &own.cover)
    }

    pub fn also_forbidden(&self) -> &[Word] {
        &self.also_forbidden
    }

    pub fn is_pruned(&self) -> bool {
        !self.also_forbidden.is_empty()
    }

    /// Whether the working constraint is the user's.
    pub fn is_plain(&self) -> bool {
        self.scan().is_rows()
            && self.classes().are_singletons()
            && !self.is_pruned()
            && !self.has_states()
    }

    /// Whether it writes something that the array does not show.
    pub fn has_states(&self) -> bool {
        self.cover().is_some() || self.constraint().has_hidden_symbols()
    }

    /// Whether the first version of the formats can hold it: it is plain, and its symbols are digits.
    pub fn is_of_version_1(&self) -> bool {
        self.is_plain() && self.constraint().alphabet() <= picture::DIGITS
    }

    /// Whether both differ only in their prunings.
    pub fn has_the_base_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.unpruned, &other.unpruned)
            || (self.scan(), self.classes(), self.cover())
                == (other.scan(), other.classes(), other.cover())
    }

    /// The labels among which a symbol of the working constraint leaves a uniform draw.
    #[inline]
    pub fn size(&self, symbol: u8) -> usize {
        self.unpruned.sizes[usize::from(symbol)]
    }

    /// The bits that this draw carries.
    #[inline]
    pub fn bits(&self, symbol: u8) -> f64 {
        match self.size(symbol) {
            1 => 0.0,
            size => libm::log2(size as f64),
        }
    }

    /// The cells that the class of the origin is read from, in raster order.
    pub fn block(&self) -> &[Cell] {
        self.cover().map_or(&[Cell::ORIGIN], |cover| &cover.block)
    }

    /// The class of a legal pattern on them.
    #[inline]
    pub fn class(&self, mut symbols: impl Iterator<Item = u8>) -> u8 {
        match &self.unpruned.cover {
            Some(cover) => cover.class(symbols),
            None => symbols.next().expect("a block has a cell"),
        }
    }

    /// The labels of each symbol that may follow a legal context of some neighbors, which hold the block.
    pub fn labels_on(&self, neighbors: &[Cell]) -> impl Fn(&[u8], u8) -> SymbolSet {
        let places: Vec<usize> =
            self.block().iter().map(|cell| neighbors.partition_point(|n| n < cell)).collect();
        move |context, symbol| {
            let symbols = places.iter().map(|&at| context.get(at).copied().unwrap_or(symbol));
            self.classes().labels(self.class(symbols))
        }
    }

    /// The neighbors that every valid encoder has, in raster order.
    pub fn least_neighbors(&self) -> Vec<Cell> {
        let mut cells = self.working.least_neighbors();
        let read = self.rewritten().weights().cells().chain([Cell::ORIGIN]);
        cells.extend(read.flat_map(|cell| self.block().iter().map(move |&step| cell + step)));
        cells.retain(|&cell| cell != Cell::ORIGIN);
        cells.sort();
        cells.dedup();
        cells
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
                    Err(Error::Constraint(cause)) if self.cover().is_some() => {
                        Err(format!("with this cover, {cause}"))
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
        let (constraint, dimension) = (self.constraint(), self.working.dimension());
        let given = constraint.hidden_tile().filter(|_| self.cover().is_none());
        let rewrite =
            |own: &Tile| own.rewritten(self.scan(), self.classes(), &self.working, limits);
        match given.map(rewrite).transpose()?.flatten() {
            Some(tile) => Ok(tile),
            None => {
                let period = tiling::periods_along(self.scan(), constraint.phases(), dimension);
                let is_older = self.cover().is_none() && constraint.words().is_some();
                let effort = if is_older { Effort::ByWords } else { Effort::ByPatterns };
                Tile::find(&self.working, period, effort, limits)
            }
        }
    }

    /// The renamings that keep the working constraint, and each symbol's size.
    pub fn symmetries(&self, limits: &Limits) -> Result<&[Permutation]> {
        if let Some(group) = self.symmetries.get() {
            return Ok(group);
        }
        let mut group = symmetry::of(&self.working, limits)?;
        group.retain(|names| self.keeps_sizes(names));
        Ok(self.symmetries.get_or_init(|| group))
    }

    /// The unpruned scheme with more levels of height, which `find` looks for once.
    pub fn raised(
        &self,
        limits: &Limits,
        find: impl FnOnce() -> Option<Arc<Self>>,
    ) -> Option<Arc<Self>> {
        let known = &self.unpruned.raised;
        if known.get().is_none() {
            let found = find();
            // A search that was stopped, or short of memory, may find one another time.
            if limits.check().is_ok() && !limits.is_short() {
                known.get_or_init(|| found);
            }
        }
        known.get()?.clone()
    }

    /// Whether a renaming takes each symbol to one of its own size.
    pub fn keeps_sizes(&self, names: &[u8]) -> bool {
        symbols(names.len()).zip(names).all(|(symbol, &name)| self.size(symbol) == self.size(name))
    }

    /// The keys of `[encoder]` that state it, less its cover and those that are at their defaults.
    pub fn keys(&self) -> Vec<(&'static str, String)> {
        let dimension = self.constraint().dimension();
        let extra: Vec<String> = self.also_forbidden.iter().map(Word::to_string).collect();
        let scan = || self.scan().written(dimension);
        let keys = [
            (!self.scan().is_rows()).then(|| ("scan", scan())),
            (!self.classes().are_singletons())
                .then(|| ("classes", format!("{:?}", self.classes().written()))),
            self.is_pruned().then(|| ("also_forbidden", format!("{extra:?}"))),
        ];
        keys.into_iter().flatten().collect()
    }

    /// What each symbol of the working constraint stands for, where the array does not show that.
    pub fn meanings(&self) -> Vec<String> {
        match self.cover() {
            Some(cover) => cover.meanings.clone(),
            None if self.has_states() => {
                symbols(self.classes().count()).map(|k| self.meaning(k)).collect()
            }
            None => Vec::new(),
        }
    }

    /// What a class stands for.
    pub fn meaning(&self, class: u8) -> String {
        let members = self.classes().members(class).iter();
        let each: Vec<String> =
            members.map(|&own| self.constraint().hidden().meaning(own)).collect();
        each.join("; or ")
    }
}

/// Schemes are compared within one constraint.
impl PartialEq for Scheme {
    fn eq(&self, other: &Self) -> bool {
        self.also_forbidden == other.also_forbidden && self.has_the_base_of(other)
    }
}

/// A pattern in scan coordinates and on classes.
fn rewritten(
    pattern: &Pattern,
    dimension: usize,
    mut in_scan: impl FnMut(Cell) -> Option<Cell>,
    classes: &Classes,
) -> Result<Pattern> {
    let site = |&Site { cell, symbols }: &Site| {
        Some(Site { cell: in_scan(cell)?, symbols: symbols.renamed(classes.of_symbols()) })
    };
    let Some(sites) = pattern.sites().iter().map(site).collect::<Option<Vec<Site>>>() else {
        bail!(
            Encoder,
            "this scan misses a cell of a forbidden or weighted pattern:\n\n{}\n\nEach difference of two of \
             its cells must be a whole combination of the steps. {} always is one.",
            picture::draw(pattern.picture()),
            Scan::rows().written(dimension)
        );
    };
    if Cuboid::around(sites.iter().map(|site| site.cell)).sides.reach() as usize > MAX_SIDE {
        bail!(TooLarge, "in this scan, a pattern has a side longer than {MAX_SIDE}");
    }
    Ok(Pattern::anchored(sites))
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
        assert_eq!(fitting.working(), Constraint::named("hard-square").unwrap().everywhere());
        let missing = scheme([Cell::new(3, 0), Cell::new(0, 2)]).unwrap_err();
        assert!(missing.to_string().contains("misses a cell"));
    }
}
