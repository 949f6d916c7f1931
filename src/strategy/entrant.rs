//! One shape in a race, as it grows.

use serde::{Deserialize, Serialize};

use super::growth::{End, Growth, Measure, Next, Verdict};
use super::space::{GrowthSettings, Solved, Space};

#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Entrant<R: Solved> {
    pub number: u32,
    pub standing: Standing<R>,
    pub spent: f64,
    /// The work that it had spent each time that its score rose, and that score.
    marks: Vec<(f64, f64)>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
pub enum Standing<R: Solved> {
    Unsolved(R::Shape),
    /// `is_news` holds from the time that the base changes until [`Ask::Stepped`] has told of it.
    Growing {
        growth: Box<Growth<R>>,
        is_news: bool,
    },
}

/// A shape to solve.
pub struct Candidate<R: Solved> {
    pub ticket: Ticket<R::Move>,
    pub shape: R::Shape,
    /// The solved shape that it is a move from.
    pub parent: Option<R>,
}

/// What a candidate is for. It goes back with the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ticket<M> {
    pub entrant: u32,
    /// `None` for the entrant's first shape.
    pub measure: Option<Measure<M>>,
}

impl<R: Solved> Entrant<R> {
    pub fn new(number: u32, standing: Standing<R>) -> Self {
        let mut entrant = Self { number, standing, spent: 0.0, marks: Vec::new() };
        entrant.mark();
        entrant
    }

    /// Takes in the verdict on its candidate. Returns `false` if that was its first shape, and is unsolved.
    pub fn tell(
        &mut self,
        measure: Option<Measure<R::Move>>,
        verdict: Verdict<R>,
        work: f64,
        settings: &GrowthSettings,
    ) -> bool {
        self.spent += work;
        match (&mut self.standing, measure, verdict) {
            (Standing::Growing { growth, .. }, Some(measure), verdict) => {
                growth.tell(measure, verdict)
            }
            (standing, _, Verdict::Solved(base)) => *standing = Standing::on(base, settings),
            _ => return false,
        }
        self.mark();
        true
    }

    /// Takes a variant of its base, if that is better.
    pub fn improve(&mut self, variant: R, work: f64) {
        self.spent += work;
        if let Standing::Growing { growth, is_news } = &mut self.standing
            && variant.score() > growth.base.score()
        {
            (growth.base, *is_news) = (variant, true);
        }
        self.mark();
    }

    fn mark(&mut self) {
        if self.score() > self.marks.last().map_or(f64::MIN, |&(_, score)| score) {
            self.marks.push((self.spent, self.score()));
        }
    }

    /// Its work, over that which another took to reach its score. It is 0 if the other has yet to.
    pub fn lag_behind(&self, other: &Self) -> f64 {
        let score = self.score();
        let Some(place) = other.marks.iter().position(|&(_, reached)| reached >= score) else {
            return 0.0;
        };
        let (work, above) = other.marks[place];
        // A score rises about evenly with the logarithm of the work.
        let between = |&(less, below): &(f64, f64)| {
            work * libm::pow(less.max(1.0) / work, (above - score) / (above - below))
        };
        self.spent / other.marks[..place].last().map_or(work, between).max(1.0)
    }

    pub fn growth(&self) -> Option<&Growth<R>> {
        match &self.standing {
            Standing::Unsolved(_) => None,
            Standing::Growing { growth, .. } => Some(growth),
        }
    }

    pub fn score(&self) -> f64 {
        self.growth().into_iter().flat_map(Growth::held).map(R::score).fold(f64::MIN, f64::max)
    }

    pub fn latest_yield(&self) -> f64 {
        self.growth().map_or(0.0, Growth::latest_yield)
    }

    /// Its next candidate. `None` if it has taken a step instead.
    pub fn ask(&mut self, space: &impl Space<R>) -> Result<Option<Candidate<R>>, End> {
        let entrant = self.number;
        let candidate = |measure, shape, parent| {
            Ok(Some(Candidate { ticket: Ticket { entrant, measure }, shape, parent }))
        };
        match &mut self.standing {
            Standing::Unsolved(start) => candidate(None, start.clone(), None),
            Standing::Growing { growth, is_news } => match growth.ask(space) {
                Next::Measure(measure, to) => {
                    candidate(Some(measure), to, Some(growth.base.clone()))
                }
                Next::Stepped => {
                    *is_news = true;
                    Ok(None)
                }
                Next::Ended(end) => Err(end),
            },
        }
    }

    /// Its next candidate, after any steps.
    pub fn next_candidate(&mut self, space: &impl Space<R>) -> Option<Candidate<R>> {
        std::iter::repeat_with(|| self.ask(space)).find_map(Result::transpose)?.ok()
    }
}

impl<R: Solved> Standing<R> {
    pub fn on(base: R, settings: &GrowthSettings) -> Self {
        Self::Growing { growth: Box::new(Growth::new(base, settings)), is_news: true }
    }
}
