//! From the stored form back to a search's working state. [`State::fits`] then checks it.

use std::sync::Arc;

use super::stored;
use crate::anneal::{Annealer, Solution};
use crate::design::growth::{Measured, Record};
use crate::design::{Growth, Move};
use crate::encoder::{Coins, Toss};
use crate::grid::{AXES, Cell};
use crate::run::history::{Entry, Occasion};
use crate::search::{LpMax, Purpose, State, Trial};
use crate::tune::direct::{DirectSearch, Proposer};
use crate::tune::nelder_mead::{Simplex, Simplexes};
use crate::tune::swarm::{Particle, Swarm};
use crate::tune::{Bounded, Candidate, Method, Optimizer, Sample, Scored, Shape, Tuner};
use crate::window::{Form, Outline};

pub fn entry(entry: stored::Entry) -> Entry {
    let stored::Entry { evaluations, seconds, lp_min, coins, patterns, adopted } = entry;
    let event = if adopted { Occasion::Adopted } else { Occasion::Improved };
    Entry { evaluations, seconds, lp_min, coins, patterns, event }
}

pub fn state(state: stored::State) -> State {
    State {
        evaluations: state.evaluations,
        rounds: state.rounds,
        failures: state.failures,
        steps: state.steps,
        best: state.best.map(bounded),
        lp_max: match state.lp_max {
            stored::LpMax::Unknown => LpMax::Unknown,
            stored::LpMax::Solving { annealer: solve, sweeps } => {
                LpMax::Solving { annealer: annealer(solve), sweeps }
            }
            stored::LpMax::Solved(value) => LpMax::Solved(value),
        },
        trial: state.trial.map(trial),
        growth: state.growth.map(growth),
        polished: state.polished,
        adopted: state.adopted,
    }
}

/// A malformed cell becomes the origin, which no valid shape has among its neighbors.
fn cell(coordinates: stored::Cell) -> Cell {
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

fn candidate(candidate: stored::Candidate) -> Candidate {
    let window = window(candidate.window, candidate.shifts);
    let tosses = candidate.tosses.into_iter().map(|(coin, flipped)| Toss { coin, flipped });
    Candidate {
        shape: Shape { neighbors: candidate.neighbors.into_iter().map(cell).collect(), window },
        coins: Coins { weights: candidate.weights.values.into_owned(), tosses: tosses.collect() },
        group: candidate.symmetries,
    }
}

fn solution(solution: stored::Solution) -> Solution {
    Solution { value: solution.value, variables: Arc::new(solution.variables.values.into_owned()) }
}

fn bounded(bounded: stored::Bounded) -> Bounded {
    Bounded {
        candidate: candidate(bounded.candidate),
        solution: solution(bounded.solution),
        patterns: bounded.patterns,
        work: bounded.work,
    }
}

fn annealer(annealer: stored::Annealer) -> Annealer {
    Annealer {
        variables: annealer.variables.values.into_owned(),
        previous: annealer.previous.values.into_owned(),
        temperature: annealer.temperature,
        tolerance: annealer.tolerance,
        stages: annealer.stages,
        rounds: annealer.rounds,
        effort: annealer.effort,
        best: solution(annealer.best),
        done: annealer.done,
    }
}

fn change(change: stored::Move) -> Move {
    match change {
        stored::Move::Lengthen => Move::Lengthen,
        stored::Move::Add(neighbor) => Move::Add(cell(neighbor)),
        stored::Move::Include(corner) => Move::Include(cell(corner)),
        stored::Move::Level(cells) => Move::Level(cells),
        stored::Move::Skew(by) => Move::Skew(by),
    }
}

fn trial(trial: stored::Trial) -> Trial {
    let purpose = match trial.purpose {
        stored::Purpose::Start => Purpose::Start,
        stored::Purpose::Adopt => Purpose::Adopt,
        stored::Purpose::Move(measured) => Purpose::Move(change(measured)),
        stored::Purpose::Polish => Purpose::Polish,
    };
    let tuner = Tuner {
        start: candidate(trial.start),
        method: match trial.method {
            stored::Method::NelderMead => Method::NelderMead,
            stored::Method::ParticleSwarm => Method::ParticleSwarm,
            stored::Method::Gradient => Method::Gradient,
        },
        tolerance: trial.tolerance,
        optimizer: trial.optimizer.map(optimizer),
    };
    Trial { purpose, tuner }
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

fn growth(growth: stored::Growth) -> Growth {
    let records = growth.records.into_iter().map(|record| Record {
        change: change(record.change),
        worth: record.worth,
        age: record.age,
    });
    Growth {
        base: bounded(growth.base),
        records: records.collect(),
        leader: growth.leader.map(|leader| Measured {
            change: change(leader.change),
            worth: leader.worth,
            result: bounded(leader.result),
        }),
        usual_worth: growth.usual_worth,
        usual_gain: growth.usual_gain,
        stalls: growth.stalls,
    }
}
