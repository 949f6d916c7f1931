//! From the stored form back to a search's working state. [`State::fits`] then checks it.

use std::sync::Arc;

use super::{stored, upper};
use crate::anneal::{Annealer, Rough, Solution};
use crate::constraint::classes::Classes;
use crate::constraint::{Constraint, Pattern};
use crate::design::growth::Measured;
use crate::design::leap::Lengthening;
use crate::design::promise::Record;
use crate::design::pruning::{Pool, Pruning, Rated};
use crate::design::race::{Entrant, PruningTurns};
use crate::design::{Growth, Move, Race};
use crate::encoder::{Coins, Scheme, Toss};
use crate::grid::{AXES, Cell, Scan};
use crate::run::history::{Entry, Occasion};
use crate::search::{LpMax, Purpose, State, Trial};
use crate::tune::direct::{DirectSearch, Proposer};
use crate::tune::nelder_mead::{Simplex, Simplexes};
use crate::tune::swarm::{Particle, Swarm};
use crate::tune::{
    Bounded, Candidate, Diagnosis, Influence, Method, Optimizer, Sample, Scored, Shape, Tuner,
};
use crate::window::{Form, Outline};

pub fn entry(entry: stored::Entry) -> Entry {
    let stored::Entry { evaluations, seconds, lp_min, coins, patterns, adopted } = entry;
    let event = if adopted { Occasion::Adopted } else { Occasion::Improved };
    Entry { evaluations, seconds, lp_min, coins, patterns, event }
}

pub fn state(state: stored::State, constraint: &Constraint) -> State {
    let trial = state.trial.map(|held| trial(held, constraint));
    let race = match state.race {
        Some(held) => Some(race(held, constraint)),
        None => race_of_one(state.growth.map(|held| growth(held, constraint)), trial.as_ref()),
    };
    let [lower_pace, upper_pace] = state.paces.map(upper::restore_pace);
    State {
        evaluations: state.evaluations,
        rounds: state.rounds,
        failures: state.failures,
        steps: state.steps,
        best: state.best.map(|best| bounded(best, constraint)),
        lp_max: match state.lp_max {
            stored::LpMax::Unknown => LpMax::Unknown,
            stored::LpMax::Solving { annealer: solve, sweeps } => {
                LpMax::Solving { annealer: annealer(solve), sweeps }
            }
            stored::LpMax::Solved(value) => LpMax::Solved(value),
        },
        trial,
        race,
        polished: state.polished,
        adopted: state.adopted,
        descent: state.descent.map(|descent| upper::restore_descent(descent, constraint)),
        lower_pace,
        upper_pace,
    }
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
    let extra = scheme.also_forbidden.iter().map(|text| Pattern::parse(text, classes.count()).ok());
    let extra = extra.collect::<Option<Vec<Pattern>>>()?;
    Scheme::new(constraint, scan, classes).ok()?.with_also_forbidden(&extra).ok()
}

/// With a malformed scheme it has no neighbors, which is not valid.
fn shape(shape: stored::Shape, constraint: &Constraint) -> Shape {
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

pub fn solution(solution: stored::Solution) -> Solution {
    Solution {
        value: solution.value,
        variables: Arc::new(solution.variables.values.into_owned()),
        error: None,
    }
}

fn bounded(bounded: stored::Bounded, constraint: &Constraint) -> Bounded {
    Bounded {
        candidate: candidate(bounded.candidate, constraint),
        solution: solution(bounded.solution),
        patterns: bounded.patterns,
        work: bounded.work,
        diagnosis: bounded.diagnosis.map(|diagnosis| Diagnosis {
            window_loss: diagnosis.window_loss,
            influences: influences(diagnosis.influences),
        }),
    }
}

fn influences(all: Vec<stored::Influence>) -> Vec<Influence> {
    all.into_iter().map(|one| Influence { neighbor: cell(one.neighbor), bits: one.bits }).collect()
}

pub fn annealer(annealer: stored::Annealer) -> Annealer {
    let began_near = annealer.began_near;
    let rough = |[highest_mean, last_mean]: [f64; 2]| Rough { highest_mean, last_mean, began_near };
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
        strictness: 1.0,
        rough: annealer.rough.map(rough),
    }
}

fn change(change: stored::Move) -> Move {
    match change {
        stored::Move::Leap => Move::Leap,
        stored::Move::Lengthen => Move::Lengthen,
        stored::Move::Add(neighbor) => Move::Add(cell(neighbor)),
        stored::Move::Include(corner) => Move::Include(cell(corner)),
        stored::Move::Level(cells) => Move::Level(cells),
        stored::Move::Skew(by) => Move::Skew(by),
    }
}

fn trial(trial: stored::Trial, constraint: &Constraint) -> Trial {
    let purpose = match trial.purpose {
        stored::Purpose::Start => Purpose::Start,
        stored::Purpose::Adopt => Purpose::Adopt,
        stored::Purpose::Move(measured) => Purpose::Move(change(measured)),
        stored::Purpose::Polish => Purpose::Polish,
    };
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

fn lengthening(
    stored::Lengthening { last_worth, next_worth, age }: stored::Lengthening,
) -> Lengthening {
    Lengthening { last_worth, next_worth, age }
}

fn growth(growth: stored::Growth, constraint: &Constraint) -> Growth {
    let records = growth.records.into_iter().map(|record| Record {
        change: change(record.change),
        worth: record.worth,
        age: record.age,
    });
    Growth {
        base: bounded(growth.base, constraint),
        records: records.collect(),
        leader: growth.leader.map(|leader| Measured {
            change: change(leader.change),
            worth: leader.worth,
            result: bounded(leader.result, constraint),
        }),
        usual_worth: growth.usual_worth,
        usual_gain: growth.usual_gain,
        stalls: growth.stalls,
        lengthening: growth.lengthening.map_or(Lengthening::FIRST, lengthening),
    }
}

/// The race of a search that had one shape to start from, if it had begun.
fn race_of_one(growth: Option<Growth>, trial: Option<&Trial>) -> Option<Race> {
    let of_growth = growth.as_ref().map(|growth| &growth.base.candidate);
    let start = of_growth.or(trial.map(|trial| &trial.tuner.start))?;
    let mut race = Race::between(vec![start.shape.clone()]);
    race.entrants[0].growth = growth;
    Some(race)
}

fn race(race: stored::Race, constraint: &Constraint) -> Race {
    let entrant = |entrant: stored::Entrant| Entrant {
        start: shape(entrant.start, constraint),
        growth: entrant.growth.map(|held| growth(held, constraint)),
        spent: entrant.spent,
        marks: entrant.marks,
    };
    Race {
        entrants: race.entrants.into_iter().map(entrant).collect(),
        quota: race.quota,
        last_quota: race.last_quota,
        pruning: race.pruning.map(|turns| pruning_turns(turns, constraint)),
    }
}

fn pruning_turns(turns: stored::PruningTurns, constraint: &Constraint) -> PruningTurns {
    let rated = |stored::Pruning { start, neighbors, contexts, patterns, bound, entered }| {
        let start = shape(start, constraint);
        let neighbors = neighbors.into_iter().map(cell).collect();
        let pruning = Pruning { scheme: Arc::clone(&start.scheme), neighbors, contexts, patterns };
        Rated { pruning, start, bound, entered }
    };
    let members = turns.pool.into_iter().map(rated).collect();
    PruningTurns {
        pool: Pool { members, attempts: turns.attempts, work: turns.work },
        until: turns.until,
        record: turns.record,
        idle_turns: turns.idle_turns,
    }
}
