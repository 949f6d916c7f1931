//! A constraint as the user gave it, which is what every theorem is about.

use std::sync::Arc;

use super::alphabet::of_labels;
use super::graph::Graph;
use super::weighting::Weighting;
use super::{
    Centered, Hidden, Pattern, Period, Subshift, Tile, Weight, Weights, Word, spelled_out,
};
use crate::Result;
use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::grid::{AXES, Cuboid};

/// An alphabet, and the rules that a legal array obeys: forbidden patterns, graphs and a period.
/// It may also give patterns weights.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub(super) name: Option<String>,
    pub(super) title: Option<String>,
    /// The patterns that are forbidden at every phase.
    pub(super) everywhere: Arc<Subshift>,
    /// The same patterns, kept only if a border of dots moves the center of some picture.
    pub(super) centered: Option<Vec<Centered>>,
    /// For the lines along each axis.
    pub(super) graphs: [Option<Graph>; AXES],
    pub(super) period: Option<Period>,
    pub(super) labels: Option<Vec<u8>>,
    pub(super) weighting: Arc<Weighting>,
    pub(super) hidden: Arc<Hidden>,
    /// As it was given, and in hidden symbols.
    pub(super) tile: Option<[Tile; 2]>,
}

impl Constraint {
    /// The same rules, in arrays of a higher dimension.
    pub fn with_dimension(self, dimension: usize) -> Result<Self> {
        check_dimension_holds(dimension, self.dimension())?;
        if dimension == self.dimension() {
            return Ok(self);
        }
        let everywhere = Arc::new(self.everywhere.with_dimension(dimension));
        let hidden = Hidden::new(&everywhere, &self.graphs, self.period(), self.labels())?;
        let hidden = hidden.with_weights(self.merged_weights());
        // A name stands for other rules there.
        Ok(Self { name: None, everywhere, hidden: Arc::new(hidden), ..self })
    }

    /// The number of symbols that its arrays may show. With `labels`, those are the labels.
    pub fn alphabet(&self) -> usize {
        self.labels().map_or(self.everywhere.alphabet(), of_labels)
    }

    /// The number of axes of its arrays: 2, 3 or 4.
    pub fn dimension(&self) -> usize {
        self.everywhere.dimension()
    }

    /// The patterns that are forbidden everywhere, as [`Constraint::new`] takes them. They hold
    /// classes only if they would be over 10,000 without, or if there are hidden symbols.
    pub fn forbidden(&self) -> Vec<String> {
        match self.words() {
            Some(words) => words.iter().map(Word::to_string).collect(),
            None => self.everywhere.patterns().iter().map(Pattern::to_string).collect(),
        }
    }

    /// Its weighted patterns, each with its weight. No two have a word in common, and none weighs 1. If
    /// there are any, every bound is on the pressure.
    pub fn weights(&self) -> Vec<(String, f64)> {
        pictures(self.merged_weights().listed())
    }

    pub(crate) fn merged_weights(&self) -> &Weights {
        &self.weighting.weights
    }

    /// As they were listed, with their images.
    pub(crate) fn stated_weights(&self) -> &[(Pattern, Weight)] {
        &self.weighting.stated
    }

    pub(crate) fn is_weighted(&self) -> bool {
        !self.merged_weights().is_empty()
    }

    /// What every encoder proves, which is 0 if there are no weights.
    pub(crate) fn floor(&self) -> f64 {
        self.merged_weights().floor()
    }

    /// What a bound is on.
    pub(crate) fn quantity(&self) -> &'static str {
        if self.is_weighted() { "pressure" } else { "capacity" }
    }

    /// What an encoder's LP bounds.
    pub(crate) fn encoders_quantity(&self) -> &'static str {
        if self.is_weighted() { "weighted rate" } else { "rate" }
    }

    /// All that it forbids, if a list of words in a file of version 2 can state it.
    pub(crate) fn words(&self) -> Option<Vec<Word>> {
        (!self.has_hidden_symbols()).then(|| spelled_out(self.everywhere.patterns()))?
    }

    pub(crate) fn has_hidden_symbols(&self) -> bool {
        self.has_graphs() || self.period.is_some() || self.labels.is_some()
    }

    pub(crate) fn has_graphs(&self) -> bool {
        self.graphs.iter().any(Option::is_some)
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub(crate) fn given_title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.has_the_arrays_of(other) && self.merged_weights() == other.merged_weights()
    }

    /// Whether both have the same rules, whatever their weights.
    pub(super) fn has_the_arrays_of(&self, other: &Self) -> bool {
        (&self.everywhere, &self.graphs, &self.period, &self.labels)
            == (&other.everywhere, &other.graphs, &other.period, &other.labels)
    }

    /// Its title, or its built-in name, or else a short account of its rules.
    pub fn title(&self) -> String {
        let rules = || self.name.clone().unwrap_or_else(|| self.account());
        self.title
            .clone()
            .unwrap_or_else(|| rules() + &self.where_it_lives() + &self.weights_in_short())
    }

    fn weights_in_short(&self) -> String {
        let each =
            self.stated_weights().iter().map(|(pattern, weight)| format!("{pattern} = {weight}"));
        match self.is_weighted() {
            true => format!(", with weights [{}]", excerpt(&Vec::from_iter(each).join(", "))),
            false => String::new(),
        }
    }

    fn account(&self) -> String {
        let (words, merged) = (self.forbidden(), self.everywhere.patterns());
        // As in a theorem, classes stand where they at least halve the list.
        let pictures = match 2 * merged.len() <= words.len() {
            true => merged.iter().map(Pattern::to_string).collect(),
            false => words,
        };
        let (dimension, patterns) = (self.dimension(), excerpt(&pictures.join(", ")));
        let parts = [
            (!self.has_hidden_symbols() && !self.is_weighted() || !patterns.is_empty())
                .then(|| format!(" without [{patterns}]")),
            self.has_graphs().then(|| " on a graph".to_owned()),
            self.period()
                .map(|period| format!(" with rules of period {:.dimension$}", period.size)),
            self.labels().map(|_| format!(", written as {} labels", self.alphabet())),
        ];
        format!(
            "{} symbols{}",
            self.everywhere.alphabet(),
            String::from_iter(parts.into_iter().flatten())
        )
    }

    /// " in 3-D", or nothing in 2-D.
    pub(crate) fn where_it_lives(&self) -> String {
        if self.dimension() > 2 { format!(" in {}-D", self.dimension()) } else { String::new() }
    }

    pub(crate) fn everywhere(&self) -> &Subshift {
        &self.everywhere
    }

    pub(crate) fn graphs(&self) -> &[Option<Graph>; AXES] {
        &self.graphs
    }

    pub(crate) fn period(&self) -> Option<&Period> {
        self.period.as_ref()
    }

    /// The box of its phases, which is one cell if it has no period.
    pub(crate) fn phases(&self) -> Cuboid {
        self.period().map_or(Cuboid::new(&[]), |period| period.size)
    }

    pub(crate) fn labels(&self) -> Option<&[u8]> {
        self.labels.as_deref()
    }

    pub(crate) fn hidden(&self) -> &Hidden {
        &self.hidden
    }

    /// Each pattern that is forbidden everywhere, once for each center that its picture was given.
    pub(crate) fn centered(&self) -> Vec<Centered> {
        let trimmed =
            || self.everywhere.patterns().iter().cloned().map(Centered::trimmed).collect();
        self.centered.clone().unwrap_or_else(trimmed)
    }

    pub(crate) fn given_tile(&self) -> Option<&Tile> {
        self.tile.as_ref().map(|[given, _]| given)
    }

    pub(crate) fn hidden_tile(&self) -> Option<&Tile> {
        self.tile.as_ref().map(|[_, hidden]| hidden)
    }
}

pub(super) fn pictures(weighted: &[(Pattern, Weight)]) -> Vec<(String, f64)> {
    weighted.iter().map(|(pattern, weight)| (pattern.to_string(), weight.0)).collect()
}

pub fn check_dimension(dimension: usize) -> Result<()> {
    if !(2..=AXES).contains(&dimension) {
        bail!(Constraint, "the dimension must be 2, 3 or 4, not {dimension}");
    }
    Ok(())
}

pub(super) fn check_dimension_holds(dimension: usize, of_patterns: usize) -> Result<()> {
    check_dimension(dimension)?;
    if dimension < of_patterns {
        bail!(
            Constraint,
            "the patterns are {of_patterns}-D, so the dimension must be {of_patterns} or more"
        );
    }
    Ok(())
}
