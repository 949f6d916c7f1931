//! From the promised part of a checkpoint back to a search's working state. `whole` then checks it.

use std::sync::Arc;

use super::stored;
use crate::anneal::{Annealer, Rough, Solution};
use crate::base::limits::Limits;
use crate::constraint::classes::Classes;
use crate::constraint::symmetry::Motion;
use crate::constraint::{Constraint, MAX_SYMBOLS, Subshift, Template, Word};
use crate::encoder::{Coins, Cover, Origin, Scheme, Toss};
use crate::grid::{AXES, Cell, Cuboid, Scan};
use crate::run::history::{Entry, Occasion, UpperEntry};
use crate::search::jobs::{Errand, Purpose, Solving, Tuning};
use crate::search::provers::{BoxProver, EncoderProver};
use crate::search::{LpMax, State};
use crate::transfer::perron::Evidence;
use crate::transfer::{Compared, Comparison, Section};
use crate::tune::direct::{DirectSearch, Proposer};
use crate::tune::nelder_mead::{Simplex, Simplexes};
use crate::tune::swarm::{Particle, Swarm};
use crate::tune::{Bounded, Candidate, Method, Optimizer, Sample, Scored, Shape, Tuner};
use crate::upper::group::Order;
use crate::upper::{Frame, Run, UpperBound};
use crate::window::{Form, Outline};

pub fn upper_entry(entry: stored::UpperEntry) -> UpperEntry {
    let stored::UpperEntry { evaluations, seconds, upper_bound, patterns } = entry;
    UpperEntry { evaluations, seconds, upper_bound, patterns }
}

pub fn entry(entry: stored::Entry) -> Entry {
    let stored::Entry { evaluations, seconds, lp_min, coins, patterns, adopted } = entry;
    let event = if adopted { Occasion::Adopted } else { Occasion::Improved };
    Entry { evaluations, seconds, lp_min, coins, patterns, event }
}

/// Its provers have no notes, and its jobs are unclaimed.
pub fn state(state: stored::State, constraint: &Constraint) -> State {
    let encoders = EncoderProver {
        steps: state.steps,
        best: state.best.map(|best| bounded(best, constraint)),
        lp_max: match state.lp_max {
            stored::LpMax::Unknown => LpMax::Unknown,
            stored::LpMax::Solving { annealer: solve, sweeps } => {
                LpMax::Solving { annealer: annealer(solve), sweeps }
            }
            stored::LpMax::Solved(value) => LpMax::Solved(value),
        },
        adopted: state.adopted,
        job: state.trial.map(|held| tuning(held, constraint)),
        ..EncoderProver::default()
    };
    let boxes = state.descent.map_or_else(BoxProver::default, |side| BoxProver {
        best: side.best.map(|best| upper_bound(best, constraint)),
        job: side.trial.and_then(|held| solving(held, constraint)),
        ..BoxProver::default()
    });
    let stored::State { evaluations, rounds, failures, .. } = state;
    let mut restored = State { evaluations, rounds, failures, encoders, boxes, ..State::default() };
    [restored.cylinders.best, restored.strips.best] =
        state.transfers.map(|best| best.map(compared));
    restored
}

pub fn compared(compared: stored::Compared) -> Compared {
    let stored::Compared { scan, sections, tolerance, work, .. } = compared;
    let section = |(sides, wraps)| Section { sides: cell(sides), wraps };
    let comparison = Comparison {
        steps: scan.into_iter().map(cell).collect(),
        sections: sections.into_iter().map(section).collect(),
    };
    Compared {
        comparison,
        evidence: compared.evidence.into_iter().map(evidence).collect(),
        tolerance,
        work,
    }
}

fn evidence(evidence: stored::Evidence) -> Evidence {
    let stored::Evidence { eigenvalue, generators, words, vector, states } = evidence;
    let words =
        words.iter().flat_map(|bytes| bytes.as_chunks().0).copied().map(u128::from_le_bytes);
    Evidence {
        eigenvalue,
        generators: generators
            .into_iter()
            .map(|(order, flips, names)| Motion { order, flips, names })
            .collect(),
        words: words.collect(),
        vector: vector.values.into(),
        states,
    }
}

/// With a malformed scheme it has no cells, which is not valid. Nor is any pruning or cover.
pub fn frame(frame: stored::Frame, constraint: &Constraint) -> Frame {
    let loses_nothing = |own: &Arc<Scheme>| !own.is_pruned() && own.cover().is_none();
    let (scheme, sides) = match scheme(frame.scheme, constraint).filter(loses_nothing) {
        Some(scheme) => (scheme, cell(frame.size)),
        None => (Scheme::plain(constraint), Cell::ORIGIN),
    };
    let run = |stored::Run { backward, first, shares }| Run {
        order: Order(backward),
        first: cell(first),
        shares,
    };
    let runs = match frame.runs.is_empty() {
        true => vec![Run::plain(cell(frame.tested))],
        false => frame.runs.into_iter().map(run).collect(),
    };
    Frame { scheme, size: Cuboid { sides }, runs }
}

pub fn upper_bound(bound: stored::UpperBound, constraint: &Constraint) -> UpperBound {
    let stored::UpperBound { patterns, work, .. } = bound;
    UpperBound {
        frame: frame(bound.frame, constraint),
        solution: solution(bound.solution),
        patterns,
        work,
        information: Vec::new(),
    }
}

/// `None` for a solve of version 4 or 5 that had not begun.
fn solving(trial: stored::UpperTrial, constraint: &Constraint) -> Option<Solving> {
    let annealer = trial.annealer.map(annealer);
    let tolerance = trial.tolerance.or(annealer.as_ref().map(|begun| begun.tolerance))?;
    let job = Solving::new(Purpose::Unclaimed, frame(trial.frame, constraint), tolerance, None);
    Some(Solving { annealer, ..job })
}

/// A malformed cell becomes the origin, which no valid shape has among its neighbors.
pub fn cell(coordinates: stored::Cell) -> Cell {
    /// Far past any cell of a valid shape, and far from overflow.
    const FARTHEST: u32 = 1 << 20;
    let is_cell = coordinates.len() <= AXES && Cell::at(&coordinates).reach() < FARTHEST;
    if is_cell { Cell::at(&coordinates) } else { Cell::ORIGIN }
}

/// A malformed window becomes an empty strip, which is not valid either.
fn window(window: stored::Window, shifts: Option<Vec<stored::Cell>>) -> Outline {
    let cells = |listed: Vec<stored::Cell>| listed.into_iter().map(cell).collect();
    let outline = match window {
        stored::Window::Parallelogram { rows, columns, skew } => {
            Ok(Form::Parallelogram { rows, columns, skew }.into())
        }
        stored::Window::Strip { length, skew } => Ok(Form::Strip { length, skew }.into()),
        stored::Window::Interior(interior) => Outline::of_cells(cells(interior)),
    };
    let outline = match shifts {
        Some(shifts) => outline.and_then(|outline| outline.shifted_by(cells(shifts))),
        None => outline,
    };
    outline.unwrap_or(Form::Strip { length: 0, skew: 0 }.into())
}

pub fn scheme(scheme: stored::Scheme, constraint: &Constraint) -> Option<Arc<Scheme>> {
    let steps: Vec<Cell> = scheme.scan.into_iter().map(cell).collect();
    let scan = Scan::new(&steps).ok().filter(|_| steps.len() == constraint.dimension())?;
    let classes = Classes::parse(&scheme.classes, constraint).ok()?;
    let mut base = Scheme::new(constraint, scan, classes).ok()?;
    if let Some(own) = scheme.cover {
        base = base.with_cover(cover(own, constraint.dimension())?, &Limits::none()).ok()?;
    }
    let extra =
        scheme.also_forbidden.iter().map(|text| Word::parse(text, base.working().alphabet()).ok());
    base.with_also_forbidden(&extra.collect::<Option<Vec<Word>>>()?).ok()
}

fn cover(cover: stored::Cover, dimension: usize) -> Option<Cover> {
    let states = Some(cover.states.len()).filter(|count| (2..=MAX_SYMBOLS).contains(count))?;
    let pattern = |text: &String| Some(Template::parse(text, states).ok()?.pattern());
    Some(Cover {
        meanings: cover.states,
        states: Subshift::new(
            states,
            dimension,
            cover.forbidden.iter().map(pattern).collect::<Option<_>>()?,
        ),
        block: cover.block.into_iter().map(cell).collect(),
        reads: cover.reads.into_iter().collect(),
        origin: cover.origin.map(|(start, heights)| Origin { start, heights }),
    })
}

/// With a malformed scheme it has no neighbors, which is not valid.
pub fn shape(shape: stored::Shape, constraint: &Constraint) -> Shape {
    let neighbors = shape.neighbors.into_iter().map(cell).collect();
    let window = window(shape.window, shape.shifts);
    match shape.scheme.map(|held| scheme(held, constraint)) {
        Some(Some(scheme)) => Shape { scheme, neighbors, window },
        Some(None) => Shape { scheme: Scheme::plain(constraint), neighbors: Vec::new(), window },
        None => Shape { scheme: Scheme::plain(constraint), neighbors, window },
    }
}

fn candidate(candidate: stored::Candidate, constraint: &Constraint) -> Candidate {
    let stored::Candidate { scheme, neighbors, window, shifts, .. } = candidate;
    let tosses = candidate.tosses.into_iter().map(|(coin, flipped)| Toss { coin, flipped });
    Candidate {
        shape: shape(stored::Shape { scheme, neighbors, window, shifts }, constraint),
        coins: Coins { weights: candidate.weights.values.into_owned(), tosses: tosses.collect() },
        group: candidate.symmetries,
    }
}

fn solution(solution: stored::Solution) -> Solution {
    Solution {
        value: solution.value,
        variables: Arc::new(solution.variables.values.into_owned()),
        error: None,
    }
}

pub fn bounded(bounded: stored::Bounded, constraint: &Constraint) -> Bounded {
    Bounded {
        candidate: candidate(bounded.candidate, constraint),
        solution: solution(bounded.solution),
        patterns: bounded.patterns,
        work: bounded.work,
        diagnosis: None,
    }
}

fn annealer(annealer: stored::Annealer) -> Annealer {
    let began_near = annealer.began_near;
    let rough = |[highest_mean, last_mean]: [f64; 2]| Rough { highest_mean, last_mean, began_near };
    Annealer {
        variables: Arc::new(annealer.variables.values.into_owned()),
        previous: Arc::new(annealer.previous.values.into_owned()),
        temperature: annealer.temperature,
        tolerance: annealer.tolerance,
        stages: annealer.stages,
        rounds: annealer.rounds,
        effort: annealer.effort,
        best: solution(annealer.best),
        done: annealer.done,
        strictness: 1.0,
        rough: annealer.rough.map(rough),
    }
}

fn tuning(trial: stored::Trial, constraint: &Constraint) -> Tuning {
    let tuner = Tuner {
        start: candidate(trial.start, constraint),
        method: match trial.method {
            stored::Method::NelderMead => Method::NelderMead,
            stored::Method::ParticleSwarm => Method::ParticleSwarm,
            stored::Method::Gradient => Method::Gradient,
        },
        tolerance: trial.tolerance,
        optimizer: trial.optimizer.map(optimizer),
    };
    Tuning { errand: Errand::new(Purpose::Unclaimed), tuner, parent: None }
}

fn optimizer(optimizer: stored::Optimizer) -> Optimizer {
    match optimizer {
        stored::Optimizer::Gradient(solve) => Optimizer::Gradient(annealer(solve)),
        stored::Optimizer::Direct { proposer: search, best, started } => {
            let best =
                best.map(|best| Scored { point: best.point, solution: solution(best.solution) });
            Optimizer::Direct(DirectSearch { proposer: proposer(search), best, started })
        }
    }
}

fn sample(stored::Sample { point, cost }: stored::Sample) -> Sample {
    Sample { point, cost }
}

fn proposer(proposer: stored::Proposer) -> Proposer {
    match proposer {
        stored::Proposer::NelderMead { simplexes, scored, tolerance } => {
            let simplexes = simplexes.into_iter().map(|simplex| Simplex {
                vertices: simplex.vertices.into_iter().map(sample).collect(),
                iterations_left: simplex.iterations_left,
            });
            Proposer::NelderMead(Simplexes { simplexes: simplexes.collect(), scored, tolerance })
        }
        stored::Proposer::Swarm(search) => Proposer::Swarm(swarm(search)),
    }
}

fn swarm(swarm: stored::Swarm) -> Swarm {
    let particle = |stored::Particle { position, velocity, best }| Particle {
        position,
        velocity,
        best: sample(best),
    };
    Swarm {
        low: swarm.low,
        high: swarm.high,
        particles: swarm.particles.into_iter().map(particle).collect(),
        seed: swarm.seed,
        tolerance: swarm.tolerance,
        mark: swarm.mark,
        generations_left: swarm.generations_left,
    }
}
