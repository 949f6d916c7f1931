//! Version 1, and its migration.
//!
//! Its body is postcard, which stores no names: **the order of every field and variant here is the
//! format.** It holds argmin 0.11's solvers as they lay in memory. Their simplexes and particles
//! are kept, and the fields that start with `_` are read past.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Deserialize;

use super::stored;

pub fn read(body: &[u8]) -> Option<stored::Checkpoint<'static>> {
    let old: Checkpoint = postcard::from_bytes(body).ok()?;
    let entry = |Entry { evaluations, seconds, lp_min, coins, patterns, event }| {
        let adopted = matches!(event, Event::Adopted);
        stored::Entry { evaluations, seconds, lp_min, coins, patterns, adopted }
    };
    Some(stored::Checkpoint {
        problem: old.fingerprint,
        island: old.island.map(|(index, count)| stored::Island { index, count }),
        seconds: old.seconds,
        history: old.history.into_iter().map(entry).collect(),
        upper_history: Vec::new(),
        state: old.state.migrated(),
        notes: String::new(),
    })
}

#[derive(Deserialize)]
struct Checkpoint {
    fingerprint: Vec<(String, String)>,
    island: Option<(u32, u32)>,
    seconds: f64,
    history: Vec<Entry>,
    state: State,
}

#[derive(Deserialize)]
struct Entry {
    evaluations: u64,
    seconds: f64,
    lp_min: f64,
    coins: u64,
    patterns: u64,
    event: Event,
}

#[derive(Deserialize)]
enum Event {
    Improved,
    Adopted,
}

#[derive(Deserialize)]
struct State {
    evaluations: u64,
    rounds: u64,
    failures: u64,
    steps: u32,
    best: Option<Bounded>,
    lp_max: LpMax,
    trial: Option<Trial>,
    _growth: Option<Growth>,
    _polished: bool,
    adopted: f64,
}

#[derive(Deserialize)]
enum LpMax {
    Unknown,
    Solving(Annealer, u64),
    Solved(f64),
}

impl State {
    fn migrated(self) -> stored::State<'static> {
        stored::State {
            descent: None,
            transfers: [None, None],
            evaluations: self.evaluations,
            rounds: self.rounds,
            failures: self.failures,
            steps: self.steps,
            best: self.best.map(Bounded::migrated),
            lp_max: match self.lp_max {
                LpMax::Unknown => stored::LpMax::Unknown,
                LpMax::Solving(annealer, sweeps) => {
                    stored::LpMax::Solving { annealer: annealer.migrated(), sweeps }
                }
                LpMax::Solved(value) => stored::LpMax::Solved(value),
            },
            trial: self.trial.map(Trial::migrated),
            adopted: self.adopted,
        }
    }
}

#[derive(Deserialize)]
struct Candidate {
    neighbors: Vec<[i32; 2]>,
    window: Window,
    weights: Vec<f64>,
    tosses: Vec<(u32, bool)>,
    symmetries: Vec<Vec<u8>>,
}

#[derive(Deserialize)]
enum Window {
    Parallelogram(u32, u32, u32),
    Strip(u32, u32),
}

impl Candidate {
    fn migrated(self) -> stored::Candidate<'static> {
        stored::Candidate {
            scheme: None,
            neighbors: self.neighbors.into_iter().map(Vec::from).collect(),
            window: match self.window {
                Window::Parallelogram(rows, columns, skew) => {
                    stored::Window::Parallelogram { rows, columns, skew }
                }
                Window::Strip(length, skew) => stored::Window::Strip { length, skew },
            },
            shifts: None,
            weights: self.weights.into(),
            tosses: self.tosses,
            symmetries: self.symmetries,
        }
    }
}

#[derive(Deserialize)]
struct Solution {
    value: f64,
    variables: Vec<f64>,
}

impl Solution {
    fn migrated(self) -> stored::Solution<'static> {
        stored::Solution { value: self.value, variables: self.variables.into() }
    }
}

#[derive(Deserialize)]
struct Bounded {
    candidate: Candidate,
    solution: Solution,
    patterns: u64,
    work: f64,
}

impl Bounded {
    fn migrated(self) -> stored::Bounded<'static> {
        let Self { candidate, solution, patterns, work } = self;
        stored::Bounded {
            candidate: candidate.migrated(),
            solution: solution.migrated(),
            patterns,
            work,
        }
    }
}

#[derive(Deserialize)]
struct Annealer {
    variables: Vec<f64>,
    previous: Vec<f64>,
    temperature: f64,
    tolerance: f64,
    stages: u32,
    rounds: u32,
    effort: u64,
    best: Solution,
    done: bool,
}

impl Annealer {
    fn migrated(self) -> stored::Annealer<'static> {
        let Self { temperature, tolerance, stages, rounds, effort, done, .. } = self;
        let (variables, previous) = (self.variables.into(), self.previous.into());
        let best = self.best.migrated();
        stored::Annealer {
            rough: None,
            began_near: false,
            variables,
            previous,
            temperature,
            tolerance,
            stages,
            rounds,
            effort,
            best,
            done,
        }
    }
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is read past")]
enum Move {
    Lengthen,
    Add([i32; 2]),
    Skew(i32),
}

#[derive(Deserialize)]
struct Growth {
    _base: Bounded,
    _records: Vec<(Move, f64, u32)>,
    _leader: Option<(Move, f64, Bounded)>,
    _usual: [f64; 2],
    _stalls: u32,
}

#[derive(Deserialize)]
struct Trial {
    _purpose: Purpose,
    start: Candidate,
    method: Method,
    tolerance: f64,
    optimizer: Option<Optimizer>,
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is read past")]
enum Purpose {
    Start,
    Move(Move),
    Polish,
}

#[derive(Deserialize)]
enum Method {
    Auto,
    NelderMead,
    ParticleSwarm,
    Gradient,
}

#[derive(Deserialize)]
enum Optimizer {
    Gradient(Annealer),
    Direct { proposer: Proposer, best: Option<(Vec<f64>, Solution)>, started: bool },
}

impl Trial {
    fn migrated(self) -> stored::Trial<'static> {
        let optimizer = self.optimizer.map(|optimizer| match optimizer {
            Optimizer::Gradient(annealer) => stored::Optimizer::Gradient(annealer.migrated()),
            Optimizer::Direct { proposer, best, started } => stored::Optimizer::Direct {
                proposer: proposer.migrated(self.tolerance),
                best: best
                    .map(|(point, found)| stored::Scored { point, solution: found.migrated() }),
                started,
            },
        });
        stored::Trial {
            start: self.start.migrated(),
            method: match self.method {
                Method::NelderMead => stored::Method::NelderMead,
                Method::ParticleSwarm => stored::Method::ParticleSwarm,
                Method::Auto | Method::Gradient => stored::Method::Gradient,
            },
            tolerance: self.tolerance,
            optimizer,
        }
    }
}

#[derive(Deserialize)]
enum Proposer {
    NelderMead { simplexes: Vec<Simplex>, scored: bool },
    Swarm(Box<Swarm>),
}

#[derive(Deserialize)]
struct Simplex {
    _factors: [f64; 4],
    vertices: Vec<(Vec<f64>, f64)>,
    _tolerance: f64,
    iterations_left: u64,
}

#[derive(Deserialize)]
struct Swarm {
    _factors: [f64; 3],
    low: Vec<f64>,
    high: Vec<f64>,
    _size: u64,
    generator: [u64; 4],
    _leaders: [Option<Particle>; 4],
    _costs: [f64; 5],
    population: Option<Vec<Particle>>,
    _iterations: [u64; 3],
    _counts: (BTreeMap<String, u64>, bool),
    _time: Option<Duration>,
    /// Always "not terminated", a variant with no fields.
    _status: u32,
    tolerance: f64,
    mark: f64,
    generations_left: u64,
}

#[derive(Deserialize)]
struct Particle {
    position: Vec<f64>,
    velocity: Vec<f64>,
    _cost: f64,
    best: (Vec<f64>, f64),
}

impl Proposer {
    fn migrated(self, tolerance: f64) -> stored::Proposer {
        let sample = |(point, cost)| stored::Sample { point, cost };
        match self {
            Self::NelderMead { simplexes, scored } => {
                let simplexes = simplexes.into_iter().map(|simplex| stored::Simplex {
                    vertices: simplex.vertices.into_iter().map(sample).collect(),
                    iterations_left: simplex.iterations_left,
                });
                stored::Proposer::NelderMead { simplexes: simplexes.collect(), scored, tolerance }
            }
            Self::Swarm(swarm) => {
                let Swarm { low, high, generator: [seed, ..], mark, generations_left, .. } = *swarm;
                let particle = |Particle { position, velocity, best, .. }| stored::Particle {
                    position,
                    velocity,
                    best: sample(best),
                };
                let particles = swarm.population.into_iter().flatten().map(particle).collect();
                let tolerance = swarm.tolerance;
                stored::Proposer::Swarm(stored::Swarm {
                    low,
                    high,
                    particles,
                    seed,
                    tolerance,
                    mark,
                    generations_left,
                })
            }
        }
    }
}
