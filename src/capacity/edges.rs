//! What lies past an array's edges, and where forbidden patterns then count.

use crate::Result;
use crate::base::error::bail;
use crate::constraint::{Centered, Constraint, Site};
use crate::grid::{Cell, Cuboid, corners, picture};

/// What a count takes to lie past the edges of an array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edges {
    /// Nothing: a pattern counts only if it lies wholly inside.
    #[default]
    Free,
    /// The array wraps round along every axis, as often as a pattern needs.
    Torus,
    /// Every cell outside holds this symbol. A pattern counts if the center of its picture is
    /// inside the array or on its edge.
    Outside(u8),
}

/// A forbidden pattern, with the only phase of its last cell if it has one.
pub struct Rule {
    pub centered: Centered,
    phase: Option<Cell>,
}

impl Rule {
    pub fn all_of(constraint: &Constraint) -> Vec<Self> {
        let everywhere =
            constraint.centered().into_iter().map(|centered| Self { centered, phase: None });
        let periodic = constraint.period().into_iter().flat_map(|period| period.patterns());
        everywhere
            .chain(periodic.map(|(centered, last)| Self { centered, phase: Some(last) }))
            .collect()
    }
}

impl Edges {
    /// Fails where these edges have no plain meaning for a constraint.
    pub(super) fn require_meaning(self, constraint: &Constraint, size: Cuboid) -> Result<()> {
        let (phases, dimension) = (constraint.phases(), constraint.dimension());
        match self {
            Self::Torus if constraint.has_graphs() => bail!(
                Input,
                "a graph says what a line from end to end may hold, so `--torus` has no meaning for it. Leave it out."
            ),
            Self::Torus if phases.wrapped(size.sides) != Cell::ORIGIN => bail!(
                Input,
                "with `--torus`, each side must be a multiple of the period, which is {phases:.dimension$}"
            ),
            Self::Outside(_) if constraint.has_graphs() || constraint.labels().is_some() => bail!(
                Input,
                "`--outside` has no meaning for a graph or for `labels`, since the cells outside would \
                 need hidden symbols. Leave it out."
            ),
            Self::Outside(symbol) if usize::from(symbol) >= constraint.alphabet() => bail!(
                Input,
                "the cells outside cannot hold symbol {symbol}. Give one of the alphabet, 0 to {}.",
                picture::name(constraint.alphabet() as u8 - 1)
            ),
            _ => Ok(()),
        }
    }

    /// Visits each place where a pattern could occur, with what it needs of the array's own cells.
    /// On a torus a cell may come twice. With none, the cells outside hold the pattern by themselves.
    pub(super) fn for_each_placement(
        self,
        rules: &[Rule],
        size: Cuboid,
        phases: Cuboid,
        mut visit: impl FnMut(&[Site]),
    ) {
        let mut sites = Vec::new();
        for Rule { centered, phase } in rules {
            let (first, last) = self.places(centered, size);
            if first.zip(last, i32::min) != first {
                continue;
            }
            let ends = Cuboid::around([first, last]).cells().map(|step| first + step);
            for end in ends.filter(|&end| phase.is_none_or(|own| own == phases.wrapped(end))) {
                sites.clear();
                sites.extend(centered.pattern.ending_at(end));
                if self.bring_inside(&mut sites, size) {
                    visit(&sites);
                }
            }
        }
    }

    /// The least and the greatest cell in which a pattern that counts may end.
    fn places(self, centered: &Centered, size: Cuboid) -> (Cell, Cell) {
        let far_corner = size.last();
        match self {
            Self::Free => {
                let (low, high) = corners(centered.pattern.cells());
                (-low, far_corner - high)
            }
            Self::Torus => (Cell::ORIGIN, far_corner),
            // The edges are at −1/2 and side − 1/2.
            Self::Outside(_) => (
                centered.twice_center.zip(size.sides, |center, _| (-center).div_euclid(2)),
                centered
                    .twice_center
                    .zip(size.sides, |center, side| (2 * side - 1 - center).div_euclid(2)),
            ),
        }
    }

    /// Leaves only sites in the array. False if the cells outside rule the pattern out.
    fn bring_inside(self, sites: &mut Vec<Site>, size: Cuboid) -> bool {
        match self {
            Self::Free => true,
            Self::Torus => {
                sites.iter_mut().for_each(|site| site.cell = size.wrapped(site.cell));
                true
            }
            Self::Outside(symbol) => {
                sites.retain(|site| size.contains(site.cell) || !site.symbols.has(symbol));
                sites.iter().all(|site| size.contains(site.cell))
            }
        }
    }
}
