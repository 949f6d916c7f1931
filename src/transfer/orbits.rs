//! The symmetries of a strip, and the orbits of its states. A vector has one value for each orbit.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::section::{Section, across};
use super::strip::{Strip, rows_held};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::simd::CHUNK;
use crate::constraint::renaming::{self, Marked};
use crate::constraint::symmetry::{self, Motion, Permutation};
use crate::constraint::{Subshift, symbols};
use crate::grid::{AXES, Cell, Cuboid};

/// The checker takes no larger group.
const MOST_MEMBERS: usize = 2000;

/// A map of the cells that a state holds.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    /// For each place, the one whose symbol it takes.
    sources: Vec<usize>,
    names: Permutation,
}

/// The symmetries of one strip. The turns along an axis that wraps need no generator.
pub struct Group {
    pub generators: Vec<Motion>,
    members: Vec<Member>,
}

/// The renamings of a constraint, and the reflections and swaps of its section's axes that some
/// renaming makes up for.
pub fn of(constraint: &Subshift, limits: &Limits) -> Result<Vec<Motion>> {
    let (alphabet, axes) = (constraint.alphabet(), across(constraint.dimension()));
    let (order, flips) = (std::array::from_fn(|axis| axis), [false; AXES]);
    let still = Motion { order, flips, names: symbols(alphabet).collect() };
    let renamings = symmetry::of(constraint, limits)?;
    let renaming = |names: &Permutation| Motion { names: names.clone(), ..still.clone() };
    let mut found: Vec<_> = symmetry::generators(&renamings).into_iter().map(renaming).collect();
    for (first, second) in axes.clone().flat_map(|a| (a..axes.end).map(move |b| (a, b))) {
        let mut tried = still.clone();
        tried.order.swap(first, second);
        tried.flips[first] = first == second;
        let moved = constraint.moved(|cell| tried.image(cell, Cuboid::new(&[]).sides));
        let [from, to] = [&moved, constraint].map(|subshift| Marked { subshift, sets: &[] });
        let names = match moved == *constraint {
            true => Some(still.names.clone()),
            false => renaming::renaming(from, to, [vec![0; alphabet], vec![0; alphabet]], limits)?,
        };
        if let Some(names) = names {
            found.push(Motion { names, ..tried });
        }
    }
    Ok(found)
}

fn keeps(motion: &Motion, section: Section) -> bool {
    let kind = |axis| (section.side(axis), section.wraps[axis]);
    (0..AXES).all(|axis| kind(axis) == kind(motion.order[axis]))
}

impl Member {
    /// The map that sends each cell of a box to its image.
    fn new(held: Cuboid, names: Permutation, image: impl Fn(Cell) -> Cell) -> Self {
        let mut sources = vec![0; held.volume()];
        held.cells()
            .enumerate()
            .for_each(|(at, cell)| sources[held.offset(image(cell)) as usize] = at);
        Self { sources, names }
    }

    fn then(&self, next: &Self) -> Self {
        let sources = next.sources.iter().map(|&source| self.sources[source]).collect();
        Self { sources, names: symmetry::composed(&self.names, &next.names) }
    }
}

/// All products of some maps, unless they are too many.
fn closure(generators: &[Member]) -> Option<Vec<Member>> {
    let (mut group, mut waiting) = (BTreeSet::new(), generators.to_vec());
    while let Some(member) = waiting.pop().filter(|_| group.len() <= MOST_MEMBERS) {
        let products = generators.iter().map(|generator| member.then(generator));
        waiting.extend(products.filter(|product| group.insert(product.clone())));
    }
    (group.len() <= MOST_MEMBERS).then(|| group.into_iter().collect())
}

impl Group {
    /// It takes those of a constraint's symmetries that keep the section, for as long as the group stays small.
    pub fn new(constraint: &Subshift, section: Section, symmetries: &[Motion]) -> Self {
        let along = AXES - constraint.dimension();
        let held = section.with_side(along, rows_held(constraint) as i32).cuboid();
        let turn = |axis: usize| {
            let step = if section.wraps[axis] { Cell::unit(axis) } else { Cell::ORIGIN };
            let names = symbols(constraint.alphabet()).collect();
            Member::new(held, names, |cell| held.wrapped(cell + step))
        };
        let mut chosen: Vec<Member> = across(constraint.dimension()).map(turn).collect();
        let members = closure(&chosen).expect("there are no more turns than cells");
        let mut group = Self { generators: Vec::new(), members };
        for one in symmetries.iter().filter(|one| keeps(one, section)) {
            chosen.push(Member::new(held, one.names.clone(), |cell| one.image(cell, held.sides)));
            let Some(members) = closure(&chosen) else { break };
            group.members = members;
            group.generators.push(one.clone());
        }
        group
    }

    /// The least state of each orbit among some sorted states, and for each state the place of its
    /// orbit. Least states begin alike in the cells that are forgotten last, so they have few successors.
    pub fn orbits(
        &self,
        strip: &Strip,
        states: &[u128],
        limits: &Limits,
    ) -> Result<(Vec<u128>, Vec<u32>)> {
        let places = 0..strip.cells_held();
        let part = |word: u128, member: &Member, place: usize| {
            let symbol = strip.packing.read(word, member.sources[place]);
            strip.holding(place, member.names[usize::from(symbol)])
        };
        let is_least = |&state: &u128| {
            let word = strip.word(state);
            let own = |place| strip.holding(place, strip.packing.read(word, place));
            self.members.iter().all(|member| {
                let mut pairs = places.clone().rev().map(|at| (part(word, member, at), own(at)));
                pairs.find(|(a, b)| a != b).is_none_or(|(image, own)| image > own)
            })
        };
        let of_chunk = |chunk: &[u128]| {
            limits.check().map(|()| Vec::from_iter(chunk.iter().copied().filter(is_least)))
        };
        let least = states.par_chunks(CHUNK).map(of_chunk).collect::<Result<Vec<_>>>()?.concat();

        let orbits = Vec::from_iter(states.iter().map(|_| AtomicU32::new(u32::MAX)));
        least.par_iter().enumerate().try_for_each(|(orbit, &state)| {
            let word = strip.word(state);
            for member in &self.members {
                let image = places.clone().map(|place| part(word, member, place)).sum();
                if let Ok(at) = states.binary_search(&image) {
                    orbits[at].fetch_min(orbit as u32, Relaxed);
                }
            }
            if orbit % 64 == 0 { limits.check() } else { Ok(()) }
        })?;
        let orbits: Vec<u32> = orbits.into_iter().map(AtomicU32::into_inner).collect();
        if orbits.contains(&u32::MAX) {
            bail!(TooLarge, "the patterns overlap in too many ways to tell a state's orbit");
        }
        Ok((least, orbits))
    }
}
