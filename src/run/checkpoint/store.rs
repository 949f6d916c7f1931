//! From a search's working state to the promised part of a checkpoint.

use super::stored;
use crate::anneal::{Annealer, Solution};
use crate::encoder::{Cover, Scheme};
use crate::grid::{AXES, Cell};
use crate::run::history::{Entry, Occasion, UpperEntry};
use crate::search::jobs::Solving;
use crate::search::{LpMax, State};
use crate::transfer::perron::Evidence;
use crate::transfer::{Compared, Comparison};
use crate::tune::direct::Proposer;
use crate::tune::swarm::{Particle, Swarm};
use crate::tune::{Bounded, Candidate, Method, Optimizer, Sample, Shape, Tuner};
use crate::upper::{Frame, Run, UpperBound};
use crate::window::Form;

pub fn upper_entry(entry: &UpperEntry) -> stored::UpperEntry {
    let UpperEntry { evaluations, seconds, upper_bound, patterns } = *entry;
    stored::UpperEntry { evaluations, seconds, upper_bound, patterns }
}

pub fn entry(entry: &Entry) -> stored::Entry {
    let Entry { evaluations, seconds, lp_min, coins, patterns, event } = *entry;
    let adopted = event == Occasion::Adopted;
    stored::Entry { evaluations, seconds, lp_min, coins, patterns, adopted }
}

pub fn state(state: &State) -> stored::State<'_> {
    // Each field is named, so that a new prover cannot be forgotten.
    let &State {
        evaluations,
        rounds,
        failures,
        ref encoders,
        ref boxes,
        ref cylinders,
        ref strips,
        paces: _,
    } = state;
    stored::State {
        evaluations,
        rounds,
        failures,
        steps: encoders.steps,
        best: encoders.best.as_ref().map(bounded),
        lp_max: match &encoders.lp_max {
            LpMax::Unknown => stored::LpMax::Unknown,
            LpMax::Solving { annealer: solve, sweeps } => {
                stored::LpMax::Solving { annealer: annealer(solve), sweeps: *sweeps }
            }
            LpMax::Solved(value) => stored::LpMax::Solved(*value),
        },
        trial: encoders.job.as_ref().map(|job| trial(&job.tuner)),
        adopted: encoders.adopted,
        descent: Some(stored::UpperSide {
            trial: boxes.job.as_ref().map(upper_trial),
            best: boxes.best.as_ref().map(upper_bound),
        }),
        transfers: [&cylinders.best, &strips.best].map(|best| best.as_ref().map(compared)),
    }
}

pub fn compared(compared: &Compared) -> stored::Compared<'_> {
    let &Compared { comparison: Comparison { ref steps, ref sections }, tolerance, work, .. } =
        compared;
    stored::Compared {
        scan: steps.iter().map(cell).collect(),
        sections: sections.iter().map(|own| (own.sides.coordinates(AXES), own.wraps)).collect(),
        evidence: compared.evidence.iter().map(evidence).collect(),
        tolerance,
        work,
    }
}

fn evidence(evidence: &Evidence) -> stored::Evidence<'_> {
    const WORDS_IN_A_STRING: usize = 4096;
    let bytes =
        |words: &[u128]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes())).into();
    stored::Evidence {
        eigenvalue: evidence.eigenvalue,
        generators: evidence
            .generators
            .iter()
            .map(|own| (own.order, own.flips, own.names.clone()))
            .collect(),
        words: evidence.words.chunks(WORDS_IN_A_STRING).map(bytes).collect(),
        vector: evidence.vector[..].into(),
        states: evidence.states,
    }
}

pub fn frame(frame: &Frame) -> stored::Frame {
    let run = |Run { order, first, shares }: &Run| stored::Run {
        backward: order.0,
        first: first.coordinates(AXES),
        shares: shares.clone(),
    };
    stored::Frame {
        scheme: scheme(&frame.scheme),
        size: frame.size.sides.coordinates(AXES),
        tested: frame.runs[0].first.coordinates(AXES),
        runs: frame.runs.iter().filter(|_| !frame.is_plain()).map(run).collect(),
    }
}

pub fn upper_bound(bound: &UpperBound) -> stored::UpperBound<'_> {
    let &UpperBound { patterns, work, .. } = bound;
    stored::UpperBound {
        frame: frame(&bound.frame),
        solution: solution(&bound.solution),
        patterns,
        work,
    }
}

fn upper_trial(job: &Solving) -> stored::UpperTrial<'_> {
    let annealer = job.annealer.as_ref().map(annealer);
    stored::UpperTrial { frame: frame(&job.frame), tolerance: Some(job.tolerance), annealer }
}

pub fn cell(cell: &Cell) -> stored::Cell {
    cell.coordinates(cell.dimension())
}

pub fn scheme(scheme: &Scheme) -> stored::Scheme {
    stored::Scheme {
        scan: scheme.scan().steps(scheme.working().dimension()).iter().map(cell).collect(),
        classes: scheme.classes().written(),
        also_forbidden: scheme.also_forbidden().iter().map(ToString::to_string).collect(),
        cover: scheme.cover().map(cover),
    }
}

fn cover(Cover { meanings, states, block, reads, origin }: &Cover) -> stored::Cover {
    stored::Cover {
        states: meanings.clone(),
        forbidden: states.patterns().iter().map(ToString::to_string).collect(),
        block: block.iter().map(cell).collect(),
        reads: reads.clone().into_iter().collect(),
        origin: origin.as_ref().map(|own| (own.start.clone(), own.heights)),
    }
}

pub fn shape(shape: &Shape) -> stored::Shape {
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

fn solution(solution: &Solution) -> stored::Solution<'_> {
    stored::Solution { value: solution.value, variables: (&*solution.variables).into() }
}

pub fn bounded(bounded: &Bounded) -> stored::Bounded<'_> {
    stored::Bounded {
        candidate: candidate(&bounded.candidate),
        solution: solution(&bounded.solution),
        patterns: bounded.patterns,
        work: bounded.work,
    }
}

fn annealer(annealer: &Annealer) -> stored::Annealer<'_> {
    stored::Annealer {
        variables: (&*annealer.variables).into(),
        previous: (&*annealer.previous).into(),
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

fn trial(tuner: &Tuner) -> stored::Trial<'_> {
    stored::Trial {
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
