//! What the benchmarks measure that the API does not show.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use argmin::core::{CostFunction, Executor, Gradient};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;
use serde_json::Value;

use crate::anneal::{Ascent, HOT, MEMORY, Objective, Patience, Round};
use crate::base::limits::Limits;
use crate::bound::matrix::Matrix;
use crate::bound::rho::{bound_from, slots};
use crate::bound::{RhoObjective, Side};
use crate::encoder::Logits;
use crate::grid::{AXES, Cuboid};
use crate::search::jobs::Activity;
use crate::search::{self, Event, Heuristics, Observer, Problem, State};
use crate::transfer::{self, Section, perron};
use crate::{Config, Constraint, Error, Lp, Result, Stop};

/// The seconds of one HiGHS run, with its matrix ready, and the bound that its duals prove.
pub fn highs(lp: &Lp, method: &'static str, tolerance: f64) -> Result<(f64, f64)> {
    let slots = slots(&lp.encoder, Side::Min);
    let matrix = Arc::new(Matrix::new(&lp.tables, &slots, &Stop::default())?);
    let began = Instant::now();
    let (_, potentials) = crate::bound::highs::run(&matrix, method, tolerance, &Stop::default())?;
    Ok((began.elapsed().as_secs_f64(), bound_from(&lp.tables, &slots, potentials)?.value))
}

/// A section's states; the seconds to build its matrix and to bound its eigenvalue; the products that
/// this took; and the seconds and the bytes of one.
pub fn section(constraint: &Constraint, sides: &[usize], wraps: bool) -> Result<[f64; 6]> {
    const TOLERANCE: f64 = 1e-7;
    let wraps = std::array::from_fn(|axis| wraps && axis + sides.len() >= AXES);
    let (section, limits) = (Section { sides: Cuboid::new(sides).sides, wraps }, &Limits::none());
    let began = Instant::now();
    let matrix =
        transfer::Matrix::new(&constraint.hidden().subshift, section, f64::INFINITY, limits)?;
    let building = began.elapsed().as_secs_f64();
    let solved = perron::solve(&matrix, wraps.contains(&true), TOLERANCE, limits)?;
    let solving = began.elapsed().as_secs_f64() - building;
    let mut scratch = Default::default();
    let product = |_| {
        let began = Instant::now();
        matrix.times(&solved.evidence.vector, &mut scratch);
        began.elapsed().as_secs_f64()
    };
    let product = (0..5).map(product).fold(f64::INFINITY, f64::min);
    Ok([
        matrix.states as f64,
        building,
        solving,
        solved.products as f64,
        product,
        matrix.bytes_moved() as f64,
    ])
}

/// The seconds at which a search passes each of some rising bounds, for as many as it does.
pub fn seconds_to(config: &Config, bounds: &[f64]) -> Result<Vec<f64>> {
    let stop = Stop::default();
    let mut watch = Stopwatch { bounds, began: Instant::now(), times: Vec::new(), stop: &stop };
    let (problem, mut state) = (config.problem(0), State::default());
    rayon::scope(|_| search::run(&problem, &mut state, Duration::ZERO, &stop, &mut watch))?;
    Ok(watch.times)
}

struct Stopwatch<'a> {
    bounds: &'a [f64],
    began: Instant,
    times: Vec<f64>,
    stop: &'a Stop,
}

impl Observer for Stopwatch<'_> {
    fn notice(&mut self, _: Event, state: &State) -> Result<()> {
        let passed = self.bounds.iter().filter(|&&bound| state.lp_min() >= Some(bound)).count();
        self.times.resize(passed, self.began.elapsed().as_secs_f64());
        if passed == self.bounds.len() {
            self.stop.request();
        }
        Ok(())
    }
}

/// The work and the best score after each round of a search that may spend so much work. Each of
/// `changes` gives a setting, such as `/leaps/stride`, another value.
pub fn curve(
    config: &Config,
    changes: &[(&str, Value)],
    most_work: f64,
) -> Result<Vec<(f64, f64)>> {
    let mut settings = serde_json::json!(Heuristics::usual());
    for (name, value) in changes {
        let unknown = || Error::Input(format!("there is no setting {name}"));
        *settings.pointer_mut(name).ok_or_else(unknown)? = value.clone();
    }
    let heuristics =
        &serde_json::from_value(settings).map_err(|cause| Error::Input(cause.to_string()))?;
    let (problem, stop) = (Problem { heuristics, ..config.problem(0) }, Stop::default());
    let mut curve = Curve { most_work, points: Vec::new(), stop: &stop };
    rayon::scope(|_| {
        search::run(&problem, &mut State::default(), Duration::ZERO, &stop, &mut curve)
    })?;
    Ok(curve.points)
}

struct Curve<'a> {
    most_work: f64,
    points: Vec<(f64, f64)>,
    stop: &'a Stop,
}

impl Observer for Curve<'_> {
    fn notice(&mut self, event: Event, state: &State) -> Result<()> {
        let work: f64 = state.paces.iter().map(|pace| pace.work()).sum();
        if work > self.most_work || matches!(event, Event::Began(Activity::Finishing)) {
            self.stop.request();
        } else if matches!(event, Event::Round) {
            let score = state.upper().map(|upper| -upper.value()).or(state.lp_min());
            self.points.extend(score.map(|score| (work, score)));
        }
        Ok(())
    }
}

/// The patterns of the largest window or box on which a search gets through a round.
pub fn largest_window(config: &Config) -> Result<u64> {
    let (problem, mut state, mut sizes) = (config.problem(0), State::default(), Sizes::default());
    let stop = Stop::default();
    rayon::scope(|_| search::run(&problem, &mut state, Duration::ZERO, &stop, &mut sizes))?;
    Ok(sizes.largest)
}

#[derive(Default)]
struct Sizes {
    in_hand: u64,
    largest: u64,
}

impl Observer for Sizes {
    fn notice(&mut self, event: Event, _: &State) -> Result<()> {
        match event {
            Event::Began(
                &(Activity::Tuning { patterns, .. } | Activity::Solving { patterns, .. }),
            ) => self.in_hand = patterns,
            Event::Round => self.largest = self.largest.max(self.in_hand),
            _ => {}
        }
        Ok(())
    }
}

/// The seconds of each evaluation in some iterations of a search, optimizer included, and the
/// point that they reach.
pub fn evaluations(lp: &Lp, count: u64) -> Result<(f64, Vec<f64>)> {
    let logits = Logits::new(&lp.encoder, &lp.encoder.symmetries(&Limits::none())?);
    let mut ascent = Ascent::new(RhoObjective::joint(&lp.tables, &logits), &Stop::default());
    let round = Round {
        temperature: HOT,
        moves_all: true,
        least_gain: 0.0,
        patience: Patience::Usual,
        clips: false,
    };
    let mut seconds = f64::INFINITY;
    // The first pass pays for fresh pages, and the best of the others is the least disturbed.
    for _ in 0..3 {
        ascent.point.fill(0.0);
        ascent.point[lp.tables.potentials()..].copy_from_slice(&logits.start());
        (ascent.evaluations, ascent.most_evaluations) = (0, count + 1);
        let start = ascent.value(HOT, true)?;
        ascent.precondition(start, round);
        let began = Instant::now();
        // It ends as stopped, at the count.
        let _ = ascent.climb(start, round);
        seconds = seconds.min(began.elapsed().as_secs_f64() / (ascent.evaluations - 1) as f64);
    }
    Ok((seconds, ascent.point))
}

/// The bytes that one such evaluation must read and write, if no more than a block stays in a cache.
pub fn traffic(lp: &Lp) -> usize {
    let tables = &lp.tables;
    // Backward, f64 in and out; forward, f32 in and out; slopes and tables both ways.
    let passes = tables.chains.iter().flat_map(|chain| &chain.passes);
    let vectors: usize =
        passes.map(|pass| 12 * (pass.sources() + pass.targets()) + 8 * pass.slopes()).sum();
    let steps = vectors + 2 * tables.steps().map(|step| step.bytes()).sum::<usize>();
    // Three chains add to ρ, and the soft minimum reads it twice and writes the weights.
    let boundary = (3 * 8 + 2 * 8 + 4) * tables.swept();
    // Two passes over the history, with the gradient's parts and the points.
    steps + boundary + (2 * 4 * (2 * MEMORY + 2) + 3 * 4 + 2 * 4 + 2 * 8) * tables.potentials()
}

struct Negated<'a> {
    objective: RefCell<RhoObjective<'a>>,
    last: RefCell<Visit>,
    temperature: f64,
}

/// The last point and its value, so that a gradient there costs no second backward sweep.
#[derive(Default)]
struct Visit {
    point: Vec<f64>,
    cost: f64,
    total_weight: f64,
}

impl CostFunction for &Negated<'_> {
    type Param = Vec<f64>;
    type Output = f64;
    fn cost(&self, point: &Vec<f64>) -> std::result::Result<f64, argmin::core::Error> {
        let mut last = self.last.borrow_mut();
        if last.point != *point {
            let soft = self.objective.borrow_mut().value(point, self.temperature, false)?;
            *last = Visit { point: point.clone(), cost: -soft.value, total_weight: soft.total };
        }
        Ok(last.cost)
    }
}

impl Gradient for &Negated<'_> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;
    fn gradient(&self, point: &Vec<f64>) -> std::result::Result<Vec<f64>, argmin::core::Error> {
        self.cost(point)?;
        let (mut objective, total) = (self.objective.borrow_mut(), self.last.borrow().total_weight);
        objective.differentiate(point, false);
        let sides = objective.gradient().minus.iter().zip(objective.gradient().plus);
        Ok(sides.map(|(leaving, arriving)| f64::from(leaving - arriving) / total).collect())
    }
}

/// The seconds that our climb takes to settle at one temperature, and that argmin's L-BFGS takes
/// to come within 1e-6 of the same value, or to give up.
#[inline] // So that only the benchmarks compile argmin's L-BFGS.
pub fn against_argmin(
    lp: &Lp,
    temperature: f64,
) -> std::result::Result<(f64, f64), argmin::core::Error> {
    let objective = || RhoObjective::fixed(&lp.tables, &lp.encoder, Side::Min);
    let round = Round {
        temperature,
        moves_all: false,
        least_gain: 1e-6,
        patience: Patience::Usual,
        clips: false,
    };
    let (began, mut ascent) = (Instant::now(), Ascent::new(objective(), &Stop::default()));
    let reached = loop {
        let start = ascent.value(temperature, false)?;
        ascent.precondition(start, round);
        let climb = ascent.climb(start, round)?;
        if climb.settled {
            break climb.end.value;
        }
    };
    let (ours, began) = (began.elapsed().as_secs_f64(), Instant::now());
    let problem =
        Negated { objective: RefCell::new(objective()), last: RefCell::default(), temperature };
    let start = vec![0.0; lp.tables.potentials()];
    let executor = Executor::new(&problem, LBFGS::new(MoreThuenteLineSearch::new(), MEMORY));
    executor
        .configure(|state| state.param(start).target_cost(1e-6 - reached).max_iters(3000))
        .run()?;
    Ok((ours, began.elapsed().as_secs_f64()))
}
