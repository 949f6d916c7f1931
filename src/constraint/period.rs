//! Patterns that are forbidden only at some phases of a period.

use std::collections::{BTreeMap, BTreeSet};

use super::template::Template;
use super::{Centered, MAX_PATTERNS, MAX_SYMBOLS};
use crate::Result;
use crate::base::error::bail;
use crate::grid::{Cell, Cuboid, volume};

/// Patterns that are forbidden where a picture's first cell, dot or not, has one of some phases.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct At {
    /// Each has a coordinate for every axis of the period, from 0.
    pub phases: Vec<Vec<usize>>,
    /// The pictures.
    pub forbidden: Vec<String>,
}

impl At {
    /// The rule that forbids some pictures at some phases.
    pub fn new(phases: &[impl AsRef<[usize]>], forbidden: &[impl AsRef<str>]) -> Self {
        Self {
            phases: phases.iter().map(|phase| phase.as_ref().to_vec()).collect(),
            forbidden: forbidden.iter().map(|picture| picture.as_ref().to_owned()).collect(),
        }
    }
}

/// A box of phases, which tiles the array from its first cell on.
#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    pub size: Cuboid,
    /// Each picture, after a phase of its first cell.
    forbidden: BTreeSet<(Cell, Template)>,
}

impl Period {
    pub fn new(sides: &[usize]) -> Result<Self> {
        if !(2..=4).contains(&sides.len()) || sides.contains(&0) {
            bail!(Constraint, "`period` needs a side of 1 or more for each axis, such as [2, 2]");
        }
        if volume(sides) > MAX_SYMBOLS / 2 {
            bail!(
                TooLarge,
                "this period has over {} phases. Each phase of each symbol is a hidden symbol, and \
                 there may be {MAX_SYMBOLS}.",
                MAX_SYMBOLS / 2
            );
        }
        Ok(Self { size: Cuboid::new(sides), forbidden: BTreeSet::new() })
    }

    /// Takes in a rule, whose phases have as many coordinates as `sides`.
    pub fn add(&mut self, rule: &At, sides: &[usize], alphabet: usize) -> Result<()> {
        if rule.phases.is_empty() || rule.forbidden.is_empty() {
            bail!(
                Constraint,
                "each rule of `at` needs some `phases`, and some `forbidden` patterns"
            );
        }
        for phase in &rule.phases {
            if phase.len() != sides.len() || phase.iter().zip(sides).any(|(at, side)| at >= side) {
                bail!(
                    Constraint,
                    "{:?} is no phase of the period {sides:?}. Give a coordinate for each axis, from 0.",
                    &phase[..phase.len().min(8)]
                );
            }
        }
        for picture in &rule.forbidden {
            let template = Template::parse(picture, alphabet)?;
            let cell =
                |phase: &Vec<usize>| Cell::at(&Vec::from_iter(phase.iter().map(|&at| at as i32)));
            self.forbidden.extend(rule.phases.iter().map(|phase| (cell(phase), template.clone())));
            if self.forbidden.len() > MAX_PATTERNS {
                bail!(
                    TooLarge,
                    "`at` may forbid {MAX_PATTERNS} patterns, counted once for each phase"
                );
            }
        }
        Ok(())
    }

    /// Each pattern, with the phase of its last cell.
    pub fn patterns(&self) -> impl Iterator<Item = (Centered, Cell)> {
        let placed = |(first, template): &(Cell, Template)| {
            (template.centered(), self.size.wrapped(*first + template.last_cell()))
        };
        self.forbidden.iter().map(placed)
    }

    /// The rules that give it back. Phases that have the same pictures share one.
    pub fn rules(&self, dimension: usize) -> Vec<At> {
        let mut by_phase: BTreeMap<Cell, Vec<String>> = BTreeMap::new();
        for (phase, template) in &self.forbidden {
            by_phase.entry(*phase).or_default().push(template.to_string());
        }
        let mut rules: Vec<At> = Vec::new();
        for (phase, forbidden) in by_phase {
            let phase = phase.coordinates(dimension).into_iter().map(|at| at as usize).collect();
            match rules.iter_mut().find(|rule| rule.forbidden == forbidden) {
                Some(rule) => rule.phases.push(phase),
                None => rules.push(At { phases: vec![phase], forbidden }),
            }
        }
        rules
    }
}
