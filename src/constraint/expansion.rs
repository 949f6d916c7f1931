//! Checking a description, and making the constraint that it states.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::alphabet::of_labels;
use super::graph::{Graph, LINES};
use super::hidden::Hidden;
use super::images::{Group, MAX_PICTURES};
use super::period::Period;
use super::template::Template;
use super::weighting::{self, Weighting};
use super::{
    Centered, Constraint, Description, MAX_ALPHABET, MAX_PATTERNS, MAX_SYMBOLS, Pattern, Subshift,
    allowed, check_alphabet, merging, symbols, wang,
};
use crate::base::error::bail;
use crate::base::text::count;
use crate::grid::{AXES, Cell, picture};
use crate::{Error, Result};

const MAX_TITLE: usize = 200;

/// An error, and the part of a description that caused it.
pub struct Refusal {
    pub field: &'static str,
    /// The place in that field's list, if one item is at fault.
    pub item: Option<usize>,
    pub error: Error,
}

impl Refusal {
    fn of(field: &'static str) -> impl Fn(Error) -> Self {
        move |error| Self { field, item: None, error }
    }
}

type Checked<T> = std::result::Result<T, Refusal>;

fn refuse<T>(field: &'static str, cause: impl Into<String>) -> Checked<T> {
    Err(Refusal::of(field)(Error::Constraint(cause.into())))
}

impl Description {
    pub(crate) fn expanded(&self) -> Checked<Constraint> {
        let labels = self.checked_labels()?;
        let dimension = self.checked_dimension().map_err(Refusal::of("dimension"))?;
        let centered = self.patterns(dimension)?;
        let patterns = centered.iter().map(|found| found.pattern.clone()).collect();
        let everywhere = Subshift::new(self.alphabet, dimension, patterns);
        let field = if self.allowed.is_empty() { "forbidden" } else { "allowed" };
        require_few(everywhere.patterns().len()).map_err(Refusal::of(field))?;

        let (graphs, period) = (self.graphs(dimension)?, self.checked_period()?);
        let hidden = Hidden::new(&everywhere, &graphs, period.as_ref(), labels.as_deref());
        let hidden = hidden.map_err(Refusal::of(self.graph_key().unwrap_or("period")))?;
        require_few(hidden.subshift.patterns().len()).map_err(Refusal::of("at"))?;
        let weighting = self.weighting(labels.as_deref(), dimension)?;
        let hidden = hidden.with_weights(&weighting.weights);
        let is_off_center = |found: &Centered| *found != Centered::trimmed(found.pattern.clone());
        let has_borders = centered.iter().any(is_off_center);
        Ok(Constraint {
            name: None,
            title: self.checked_title()?,
            centered: has_borders.then(|| merged_by_center(centered, self.alphabet)),
            everywhere: Arc::new(everywhere),
            graphs,
            period,
            labels,
            weighting: Arc::new(weighting),
            hidden: Arc::new(hidden),
            tile: None,
        })
    }

    /// The first key that gives a graph.
    pub(crate) fn graph_key(&self) -> Option<&'static str> {
        let keys = [("graph", &self.graph)].into_iter().chain(LINES.into_iter().zip(self.lines()));
        keys.filter(|(_, edges)| !edges.is_empty()).map(|(key, _)| key).next()
    }

    /// It checks the alphabet too. `None` if each symbol is its own label.
    fn checked_labels(&self) -> Checked<Option<Vec<u8>>> {
        let (labels, alphabet) = (&self.labels, self.alphabet);
        if !self.wang_tiles.is_empty() {
            let tiles = self.wang_tiles.len();
            wang::require_tiles(tiles, !labels.is_empty()).map_err(Refusal::of("wang_tiles"))?;
            if tiles != alphabet {
                return refuse(
                    "alphabet",
                    format!("there are {tiles} tiles, so `alphabet` must be {tiles}"),
                );
            }
        }
        if labels.is_empty() {
            return check_alphabet(alphabet).map(|()| None).map_err(Refusal::of("alphabet"));
        }
        if let Some(key) = self.graph_key() {
            return refuse(
                "labels",
                format!("`labels` cannot stand with `{key}`. Put each label on its edges."),
            );
        }
        if !(2..=MAX_SYMBOLS).contains(&alphabet) {
            return refuse(
                "labels",
                format!("there must be 2 to {MAX_SYMBOLS} hidden symbols, not {alphabet}"),
            );
        }
        if labels.len() != alphabet {
            let found = labels.len();
            return refuse(
                "labels",
                format!("`labels` needs one for each of the {alphabet} symbols, and has {found}"),
            );
        }
        if labels.iter().any(|&label| usize::from(label) >= MAX_ALPHABET) {
            return refuse(
                "labels",
                format!("a label must be below {MAX_ALPHABET}: 0 to 9, or a to z"),
            );
        }
        Ok(Some(labels.clone()).filter(|own| !own.iter().copied().eq(symbols(alphabet))))
    }

    fn checked_dimension(&self) -> Result<usize> {
        let at = self.at.iter().flat_map(|rule| &rule.forbidden);
        let pictures = self.forbidden.iter().chain(&self.allowed).chain(at);
        let pictures = pictures.chain(self.weights.iter().map(|(picture, _)| picture));
        let of_graphs = AXES - self.lines().iter().take_while(|edges| edges.is_empty()).count();
        let least = of_graphs.max(self.period.len().min(AXES)).max(2);
        let used = pictures.map(|text| picture::dimension(text)).fold(least, usize::max);
        let dimension = self.dimension.unwrap_or(used);
        super::statement::check_dimension_holds(dimension, used).map(|()| dimension)
    }

    /// The patterns that are forbidden everywhere.
    fn patterns(&self, dimension: usize) -> Checked<Vec<Centered>> {
        let forbidden = templates("forbidden", &self.forbidden, MAX_PATTERNS, self.alphabet)?;
        let allowed = templates("allowed", &self.allowed, MAX_PICTURES, self.alphabet)?;
        let symmetries = self.symmetries.iter().copied().collect();
        let group = Group { symmetries, alphabet: self.alphabet, dimension };
        let forbidden = group.images(forbidden).map_err(Refusal::of("forbidden"))?;
        let others = group.images(allowed).and_then(|all| allowed::others(&all, self.alphabet));
        let others = others.map_err(Refusal::of("allowed"))?.into_iter();
        let trimmed = others.chain(wang::patterns(&self.wang_tiles)).map(Centered::trimmed);
        Ok(forbidden.iter().map(Template::centered).chain(trimmed).collect())
    }

    fn weighting(&self, labels: Option<&[u8]>, dimension: usize) -> Checked<Weighting> {
        let alphabet = labels.map_or(self.alphabet, of_labels);
        let group =
            Group { symmetries: self.symmetries.iter().copied().collect(), alphabet, dimension };
        let mut stated = BTreeSet::new();
        for (index, (picture, weight)) in self.weights.iter().enumerate() {
            let images = weighting::images(picture, *weight, &group);
            stated.extend(images.map_err(|error| Refusal {
                field: "weights",
                item: Some(index),
                error,
            })?);
            weighting::require_few(stated.len()).map_err(Refusal::of("weights"))?;
        }
        Weighting::new(stated, alphabet).map_err(Refusal::of("weights"))
    }

    fn graphs(&self, dimension: usize) -> Checked<[Option<Graph>; AXES]> {
        let mut graphs = [const { None }; AXES];
        for (axis, (key, own)) in LINES.into_iter().zip(self.lines()).enumerate() {
            let (key, edges) = match (own.is_empty(), self.graph.is_empty()) {
                (false, false) => {
                    return refuse(
                        key,
                        format!("`graph` is for every axis, so remove it or `{key}`"),
                    );
                }
                (false, true) => (key, own),
                (true, false) if axis + dimension >= AXES => ("graph", &self.graph),
                (true, _) => continue,
            };
            graphs[axis] = Some(Graph::new(edges, self.alphabet).map_err(Refusal::of(key))?);
        }
        Ok(graphs)
    }

    fn checked_period(&self) -> Checked<Option<Period>> {
        match (self.period.is_empty(), self.at.is_empty()) {
            (true, true) => return Ok(None),
            (true, false) => return refuse("at", "`at` needs a `period`, such as [2, 2]"),
            (false, true) => {
                return refuse(
                    "period",
                    "`period` needs rules for some phases, each under [[constraint.at]]",
                );
            }
            (false, false) => {}
        }
        let mut period = Period::new(&self.period).map_err(Refusal::of("period"))?;
        for (index, rule) in self.at.iter().enumerate() {
            let added = period.add(rule, &self.period, self.alphabet);
            added.map_err(|error| Refusal { field: "at", item: Some(index), error })?;
        }
        Ok(Some(period))
    }

    fn checked_title(&self) -> Checked<Option<String>> {
        let Some(title) = self.title.as_deref().map(str::trim) else { return Ok(None) };
        if !(1..=MAX_TITLE).contains(&title.chars().count()) || title.contains(char::is_control) {
            return refuse(
                "title",
                format!("`title` must be one line of 1 to {MAX_TITLE} characters"),
            );
        }
        Ok(Some(title.to_owned()))
    }
}

fn templates(
    field: &'static str,
    pictures: &[String],
    most: usize,
    alphabet: usize,
) -> Checked<Vec<Template>> {
    if pictures.len() > most {
        let cause = format!("a constraint may have at most {most} {field} patterns");
        return Err(Refusal::of(field)(Error::TooLarge(cause)));
    }
    let parse_item = |(index, text): (usize, &String)| {
        Template::parse(text, alphabet).map_err(|error| Refusal { field, item: Some(index), error })
    };
    pictures.iter().enumerate().map(parse_item).collect()
}

fn merged_by_center(all: Vec<Centered>, alphabet: usize) -> Vec<Centered> {
    let mut by_center: BTreeMap<Cell, Vec<Pattern>> = BTreeMap::new();
    all.into_iter()
        .for_each(|one| by_center.entry(one.twice_center).or_default().push(one.pattern));
    let merge = |(twice_center, patterns)| {
        let merged = merging::merged(patterns, alphabet).into_iter();
        merged.map(move |pattern| Centered { pattern, twice_center })
    };
    by_center.into_iter().flat_map(merge).collect()
}

fn require_few(patterns: usize) -> Result<()> {
    if patterns > MAX_PATTERNS {
        bail!(
            TooLarge,
            "the constraint expands to {} forbidden patterns, and may have at most {MAX_PATTERNS}. Write \
             \".\" for a cell that may hold any symbol, or use fewer `symmetries`.",
            count(patterns as u64)
        );
    }
    Ok(())
}
