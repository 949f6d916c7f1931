//! From a search's working state to its stored form.

use super::{stored, upper};
use crate::anneal::{Annealer, Solution};
use crate::design::leap::Lengthening;
use crate::design::pruning::Rated;
use crate::design::race::{Entrant, PruningTurns};
use crate::design::{Growth, Move, Race};
use crate::encoder::Scheme;
use crate::grid::Cell;
use crate::run::history::{Entry, Occasion};
use crate::search::{LpMax, Purpose, State, Trial};
use crate::tune::direct::Proposer;
use crate::tune::swarm::{Particle, Swarm};
use crate::tune::{Bounded, Candidate, Influence, Method, Optimizer, Sample, Shape};
use crate::window::Form;

pub fn entry(entry: &Entry) -> stored::Entry {
    let Entry { evaluations, seconds, lp_min, coins, patterns, event } = *entry;
    let adopted = event == Occasion::Adopted;
    stored::Entry { evaluations, seconds, lp_min, coins, patterns, adopted }
}

pub fn state(state: &State) -> stored::State<'_> {
    stored::State {
        evaluations: state.evaluations,
        rounds: state.rounds,
        failures: state.failures,
        steps: state.steps,
        best: state.best.as_ref().map(bounded),
        lp_max: match &state.lp_max {
            LpMax::Unknown => stored::LpMax::Unknown,
            LpMax::Solving { annealer: solve, sweeps } => {
                stored::LpMax::Solving { annealer: annealer(solve), sweeps: *sweeps }
            }
            LpMax::Solved(value) => stored::LpMax::Solved(*value),
        },
        trial: state.trial.as_ref().map(trial),
        growth: None,
        race: state.race.as_ref().map(race),
        polished: state.polished,
        adopted: state.adopted,
        descent: state.descent.as_ref().map(upper::store_descent),
        paces: [&state.lower_pace, &state.upper_pace].map(upper::store_pace),
    }
}

fn cell(cell: &Cell) -> stored::Cell {
    cell.coordinates(cell.dimension())
}

pub fn scheme(scheme: &Scheme) -> stored::Scheme {
    stored::Scheme {
        scan: scheme.scan().steps(scheme.working().dimension()).iter().map(cell).collect(),
        classes: scheme.classes().written(),
        also_forbidden: scheme.also_forbidden().iter().map(ToString::to_string).collect(),
    }
}

fn shape(shape: &Shape) -> stored::Shape {
    stored::Shape {
        scheme: (!shape.scheme.is_plain()).then(|| scheme(&shape.scheme)),
        neighbors: shape.neighbors.iter().map(cell).collect(),
        window: match shape.window.form {
            Form::Parallelogram { rows, columns, skew } => {
                stored::Window::Parallelogram { rows, columns, skew }
            }
            Form::Strip { length, skew } => stored::Window::Strip { length, skew },
            Form::Listed(ref interior) => {
                stored::Window::Interior(interior.iter().map(cell).collect())
            }
        },
        shifts: shape.window.shifts.as_ref().map(|shifts| shifts.iter().map(cell).collect()),
    }
}

fn candidate(Candidate { shape: own, coins, group }: &Candidate) -> stored::Candidate<'_> {
    let stored::Shape { scheme, neighbors, window, shifts } = shape(own);
    stored::Candidate {
        scheme,
        neighbors,
        window,
        shifts,
        weights: (&coins.weights).into(),
        tosses: coins.tosses.iter().map(|toss| (toss.coin, toss.flipped)).collect(),
        symmetries: group.clone(),
    }
}

pub fn solution(solution: &Solution) -> stored::Solution<'_> {
    stored::Solution { value: solution.value, variables: (&*solution.variables).into() }
}

fn bounded(bounded: &Bounded) -> stored::Bounded<'_> {
    stored::Bounded {
        candidate: candidate(&bounded.candidate),
        solution: solution(&bounded.solution),
        patterns: bounded.patterns,
        work: bounded.work,
        diagnosis: bounded.diagnosis.as_ref().map(|diagnosis| stored::Diagnosis {
            window_loss: diagnosis.window_loss,
            influences: influences(&diagnosis.influences),
        }),
    }
}

fn influences(all: &[Influence]) -> Vec<stored::Influence> {
    all.iter()
        .map(|one| stored::Influence { neighbor: cell(&one.neighbor), bits: one.bits })
        .collect()
}

pub fn annealer(annealer: &Annealer) -> stored::Annealer<'_> {
    stored::Annealer {
        variables: (&annealer.variables).into(),
        previous: (&annealer.previous).into(),
        temperature: annealer.temperature,
        tolerance: annealer.tolerance,
        stages: annealer.stages,
        rounds: annealer.rounds,
        effort: annealer.effort,
        best: solution(&annealer.best),
        done: annealer.done,
        rough: annealer.rough.map(|rough| [rough.highest_mean, rough.last_mean]),
        began_near: annealer.rough.is_some_and(|rough| rough.began_near),
    }
}

fn change(change: Move) -> stored::Move {
    match change {
        Move::Leap => stored::Move::Leap,
        Move::Lengthen => stored::Move::Lengthen,
        Move::Add(neighbor) => stored::Move::Add(cell(&neighbor)),
        Move::Include(corner) => stored::Move::Include(cell(&corner)),
        Move::Level(cells) => stored::Move::Level(cells),
        Move::Skew(by) => stored::Move::Skew(by),
    }
}

fn trial(Trial { purpose, tuner }: &Trial) -> stored::Trial<'_> {
    stored::Trial {
        purpose: match *purpose {
            Purpose::Start => stored::Purpose::Start,
            Purpose::Adopt => stored::Purpose::Adopt,
            Purpose::Move(measured) => stored::Purpose::Move(change(measured)),
            Purpose::Polish => stored::Purpose::Polish,
        },
        start: candidate(&tuner.start),
        method: match tuner.method {
            Method::NelderMead => stored::Method::NelderMead,
            Method::ParticleSwarm => stored::Method::ParticleSwarm,
            Method::Gradient | Method::Auto => stored::Method::Gradient,
        },
        tolerance: tuner.tolerance,
        optimizer: tuner.optimizer.as_ref().map(optimizer),
    }
}

fn optimizer(optimizer: &Optimizer) -> stored::Optimizer<'_> {
    match optimizer {
        Optimizer::Gradient(solve) => stored::Optimizer::Gradient(annealer(solve)),
        Optimizer::Direct(search) => stored::Optimizer::Direct {
            proposer: proposer(&search.proposer),
            best: search.best.as_ref().map(|best| stored::Scored {
                point: best.point.clone(),
                solution: solution(&best.solution),
            }),
            started: search.started,
        },
    }
}

fn sample(sample: &Sample) -> stored::Sample {
    stored::Sample { point: sample.point.clone(), cost: sample.cost }
}

fn proposer(proposer: &Proposer) -> stored::Proposer {
    match proposer {
        Proposer::NelderMead(search) => {
            let simplexes = search.simplexes.iter().map(|simplex| stored::Simplex {
                vertices: simplex.vertices.iter().map(sample).collect(),
                iterations_left: simplex.iterations_left,
            });
            stored::Proposer::NelderMead {
                simplexes: simplexes.collect(),
                scored: search.scored,
                tolerance: search.tolerance,
            }
        }
        Proposer::Swarm(search) => stored::Proposer::Swarm(swarm(search)),
    }
}

fn swarm(swarm: &Swarm) -> stored::Swarm {
    let particle = |particle: &Particle| stored::Particle {
        position: particle.position.clone(),
        velocity: particle.velocity.clone(),
        best: sample(&particle.best),
    };
    stored::Swarm {
        low: swarm.low.clone(),
        high: swarm.high.clone(),
        particles: swarm.particles.iter().map(particle).collect(),
        seed: swarm.seed,
        tolerance: swarm.tolerance,
        mark: swarm.mark,
        generations_left: swarm.generations_left,
    }
}

fn growth(growth: &Growth) -> stored::Growth<'_> {
    let Lengthening { last_worth, next_worth, age } = growth.lengthening;
    let records = growth.records.iter().map(|record| stored::Record {
        change: change(record.change),
        worth: record.worth,
        age: record.age,
    });
    stored::Growth {
        base: bounded(&growth.base),
        records: records.collect(),
        leader: growth.leader.as_ref().map(|leader| stored::Measured {
            change: change(leader.change),
            worth: leader.worth,
            result: bounded(&leader.result),
        }),
        usual_worth: growth.usual_worth,
        usual_gain: growth.usual_gain,
        stalls: growth.stalls,
        lengthening: Some(stored::Lengthening { last_worth, next_worth, age }),
    }
}

fn race(race: &Race) -> stored::Race<'_> {
    stored::Race {
        entrants: race.entrants.iter().map(entrant).collect(),
        quota: race.quota,
        last_quota: race.last_quota,
        pruning: race.pruning.as_ref().map(pruning_turns),
    }
}

fn entrant(entrant: &Entrant) -> stored::Entrant<'_> {
    stored::Entrant {
        start: shape(&entrant.start),
        growth: entrant.growth.as_ref().map(growth),
        spent: entrant.spent,
        marks: entrant.marks,
    }
}

fn pruning_turns(turns: &PruningTurns) -> stored::PruningTurns {
    let pruning = |rated: &Rated| stored::Pruning {
        start: shape(&rated.start),
        neighbors: rated.pruning.neighbors.iter().map(cell).collect(),
        contexts: rated.pruning.contexts,
        patterns: rated.pruning.patterns,
        bound: rated.bound,
        entered: rated.entered,
    };
    stored::PruningTurns {
        pool: turns.pool.members.iter().map(pruning).collect(),
        attempts: turns.pool.attempts,
        work: turns.pool.work,
        until: turns.until,
        record: turns.record,
        idle_turns: turns.idle_turns,
    }
}
