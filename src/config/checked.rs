//! A checked config, and what can be made from it.

use std::sync::Arc;

use super::Recorded;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::bound::{CoinLp, Lp, LpSettings};
use crate::constraint::Constraint;
use crate::encoder::{Contexts, Encoder, rules};
use crate::grid::picture;
use crate::search::{Heuristics, Problem, SearchSettings, Side};
use crate::tune::Given;
use crate::upper::GivenFrame;
use crate::window::{Outline, Window};
use crate::{Error, Result};

const OR_SEARCH: &str = "or use the best.toml that `bitstuff search` writes.";

/// A checked config, or a saved encoder. `docs/config.md` describes the format.
#[derive(Clone, Debug)]
pub struct Config {
    pub(crate) given: Given,
    /// The `[upper]` table.
    pub(crate) frame: GivenFrame,
    /// The `[search]` table.
    pub search: SearchSettings,
    /// The `[lp]` table.
    pub lp: LpSettings,
    pub(crate) recorded: Option<Recorded>,
    /// What was read in a way that its writer may not have meant.
    pub(crate) warnings: Vec<String>,
}

impl Config {
    /// The config that gives a constraint alone, so that a search chooses everything else.
    pub fn new(constraint: Constraint) -> Self {
        Self {
            given: Given::new(constraint),
            frame: GivenFrame::default(),
            search: SearchSettings::default(),
            lp: LpSettings::default(),
            recorded: None,
            warnings: Vec::new(),
        }
    }

    /// What was read in a way that its writer may not have meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The constraint.
    pub fn constraint(&self) -> &Constraint {
        &self.given.constraint
    }

    /// The encoder, which fails unless there are neighbors and every context with a choice has a `p`.
    pub fn encoder(&self) -> Result<Encoder> {
        let contexts = &self.contexts()?;
        let encoder = rules::apply(contexts, &self.given.rules)?;
        let has_p = |coin: u32| {
            self.given.rules.get(coin as usize).is_some_and(|rule| rule.weights.is_some())
        };
        let needs_one = |&free: &usize| {
            contexts.allowed(free).len() > 1 && !has_p(encoder.coins.tosses[free].coin)
        };
        if let Some(free) = (0..contexts.free_count()).find(needs_one) {
            let (written, drawn) = (contexts.written(free), picture::draw(contexts.marks(free)));
            bail!(
                Encoder,
                "the free context \"{written}\" has no `p`:\n\n{drawn}\n\nGive it a coin with a `p`, {OR_SEARCH}"
            );
        }
        Ok(encoder)
    }

    fn contexts(&self) -> Result<Arc<Contexts>> {
        match (&self.given.contexts, &self.given.neighbors) {
            (Some(contexts), _) => Ok(Arc::clone(contexts)),
            // Only a search mends a dead end.
            (None, Some(neighbors)) => {
                Contexts::new(&self.given.scheme, neighbors, &Limits::at_hand()).map(Arc::new)
            }
            (None, None) => bail!(
                Encoder,
                "there is no encoder here. Give `neighbors` and coins under [encoder], {OR_SEARCH}"
            ),
        }
    }

    /// The LP of its encoder on its window.
    pub fn fixed_lp(&self) -> Result<Lp> {
        Lp::on(&self.encoder()?, &self.required_outline()?, &self.lp)
    }

    /// The LP of its neighbors on its window, for any coins.
    pub fn coin_lp(&self) -> Result<CoinLp> {
        CoinLp::new(&rules::apply(&self.contexts()?, &[])?, &self.required_outline()?, &self.lp)
    }

    pub(crate) fn required_outline(&self) -> Result<Outline> {
        let missing = "there is no [window]. Add one, such as `strip = 8`.";
        self.outline().ok_or_else(|| Error::Input(missing.to_owned()))
    }

    /// The window, if the config gives one.
    #[deprecated(note = "use `outline`, which describes any window")]
    pub fn window(&self) -> Option<Window> {
        self.outline().map(|window| window.plain())
    }

    /// The window, whatever its shape, if the config gives one.
    pub fn outline(&self) -> Option<Outline> {
        Some(self.given.window.as_ref()?.for_neighbors(&self.given.neighbors_or_least()))
    }

    pub(crate) fn problem(&self, island: u32) -> Problem<'_> {
        let Self { ref given, ref frame, mut search, lp, .. } = *self;
        search.side = search.gap.map_or(search.side, |_| Side::Both);
        Problem { given, frame, search, lp, island, heuristics: Heuristics::usual(), only: None }
    }
}
