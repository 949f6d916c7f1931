//! Every public Rust item of the first release, with its types spelled out.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use bitstuff::{
    Array, Capacity, Certificate, Config, Constraint, Encoder, Error, LowerBound, Lp, LpSettings,
    Method, Outcome, Reason, Result, SearchSettings, Simulation, Solver, Stop, Theorem, Violation,
    Window,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::support::Scratch;

/// Compiles only if each type has each trait.
macro_rules! implement {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn has<T: $($bounds)+>() {}
        $(has::<$type>();)+
    }};
}

pub(super) use implement;

const _: fn() = || {
    implement!(Array, Capacity, Certificate, Config, Constraint, Encoder, Error, LowerBound, Lp,
        LpSettings, Method, Outcome, Reason, SearchSettings, Simulation, Solver, Stop, Theorem,
        Violation, Window => Debug + Send + Sync + Unpin + 'static);
    implement!(Array, Certificate, Config, Constraint, Encoder, LowerBound, Outcome, Stop, Theorem,
        Violation => Clone);
    implement!(Capacity, LpSettings, Method, Reason, SearchSettings, Simulation, Solver, Window
        => Copy);
    implement!(Array, Method, Reason, Solver, Violation, Window => Eq);
    implement!(LpSettings, Method, SearchSettings, Solver, Stop => Default);
    implement!(Error, Method, Solver, Theorem, Window => Display);
    implement!(Config, Method, Solver => FromStr<Err = Error>);
    implement!(Method, Window => Serialize + DeserializeOwned);
    implement!(Error => StdError);
};

fn hard_square() -> Encoder {
    let constraint: Constraint = Constraint::named("hard-square").unwrap();
    let neighbors: &[(i32, i32)] = &[(0, -1), (-1, 0)];
    let p: &[f64] = &[0.64, 0.36];
    let made: Result<Encoder> = Encoder::with_one_coin(&constraint, neighbors, p);
    made.unwrap()
}

#[test]
fn constraints() {
    let from_strs: Result<Constraint> = Constraint::new(2usize, &["11", "1/1"]);
    let tiled: Result<Constraint> = from_strs.unwrap().with_tile("01/10");
    let constraint = tiled.unwrap();
    let alphabet: usize = constraint.alphabet();
    let forbidden: Vec<String> = constraint.forbidden();
    assert_eq!(Constraint::new(alphabet, &forbidden).unwrap().forbidden(), ["1/1", "11"]);

    let count: Result<String> = constraint.count(3usize, 3usize);
    assert_eq!(count.unwrap(), "63");

    let capacity: Result<Capacity> = constraint.capacity(2000usize);
    let Capacity { upper_bound, from_cylinder, width, estimate, spread, .. } = capacity.unwrap();
    let fields: (f64, bool, usize, f64, Option<f64>) =
        (upper_bound, from_cylinder, width, estimate, spread);
    assert!((0.587891..0.59).contains(&upper_bound), "{fields:?}");
}

#[test]
fn encoders_and_arrays() {
    let encoder = hard_square();
    let constraint: &Constraint = encoder.constraint();
    let neighbors: Vec<(i32, i32)> = encoder.neighbors();
    let coins: usize = encoder.coin_count();
    let distribution: Option<Vec<f64>> = encoder.distribution(&[0u8, 1]);
    assert_eq!(neighbors, [(-1, 0), (0, -1)]);
    assert_eq!((coins, distribution), (1, Some(vec![1.0, 0.0])));

    let simulation: Result<Simulation> = encoder.simulate(100_000u64, 1u64);
    let Simulation { rate, standard_error, cells, .. } = simulation.unwrap();
    let fields: (f64, f64, u64) = (rate, standard_error, cells);
    assert!((rate - 0.583).abs() < 0.01, "{fields:?}");

    let encoded: Result<Array> = encoder.encode(b"data".as_slice(), 9usize);
    let array = encoded.unwrap();
    let sides: (usize, usize) = (array.rows(), array.columns());
    let symbols: &[u8] = array.symbols();
    assert_eq!(symbols.len(), sides.0 * sides.1);
    let decoded: Result<Vec<u8>> = encoder.decode(&array);
    assert_eq!(decoded.unwrap(), b"data");

    let scratch = Scratch::new();
    let saved: Result<()> = array.save(scratch.path("a.png"), 2usize);
    saved.unwrap();
    let loaded: Result<Array> = Array::load(scratch.path("a.png").as_path(), 2usize);
    let parsed: Result<Array> = Array::from_bytes(&scratch.read("a.png"), 2usize);
    assert_eq!([loaded.unwrap(), parsed.unwrap()], [array.clone(), array]);

    let illegal: Result<Array> = Array::new(2usize, vec![0u8, 0, 1, 1]);
    let violations: Vec<Violation> = illegal.unwrap().violations(constraint).unwrap().collect();
    let [Violation { row, column, pattern, .. }] = &violations[..] else { panic!() };
    let fields: (usize, usize, String) = (*row, *column, pattern.clone());
    assert_eq!(fields, (1, 0, "11".to_owned()));
}

#[test]
fn windows() {
    let strip = Window::Strip { length: 6u32, skew: 0u32 };
    let parallelogram = Window::Parallelogram { rows: 4u32, columns: 5u32, skew: 1u32 };
    assert_eq!(format!("{strip}; {parallelogram}"), "strip = 6, t = 0; r = 4, s = 5, t = 1");
    let stored = json!([
        { "Strip": { "length": 6, "skew": 0 } },
        { "Parallelogram": { "rows": 4, "columns": 5, "skew": 1 } },
    ]);
    assert_eq!(json!([strip, parallelogram]), stored);
    assert_eq!(serde_json::from_value::<[Window; 2]>(stored).unwrap(), [strip, parallelogram]);
}

#[test]
fn bounds_and_certificates() {
    let mut settings = LpSettings::default();
    let fields: (Solver, f64, Option<u64>) =
        (settings.solver, settings.tolerance, settings.max_memory);
    assert_eq!(fields, (Solver::Auto, 1e-7, None));
    settings.solver = Solver::Sweep;

    let window = Window::Strip { length: 6, skew: 0 };
    let built: Result<Lp> = Lp::new(&hard_square(), window, &settings);
    let lp: Lp = built.unwrap().with_stop(&Stop::default());
    let size: (u64, Solver) = (lp.patterns(), lp.solver());
    assert_eq!(size, (42, Solver::Sweep));
    let lower: Result<LowerBound> = lp.lower();
    let upper: Result<f64> = lp.upper();
    let bound = lower.unwrap();
    let value: f64 = bound.value();
    let parts: (&Encoder, Window, u64) = (bound.encoder(), bound.window(), bound.patterns());
    assert!(0.58 < value && value <= upper.unwrap());
    assert_eq!((parts.1, parts.2), (window, 42));

    let scratch = Scratch::new();
    let saved: Result<()> = bound.save_encoder(scratch.path("e.toml"));
    saved.unwrap();
    let config: Result<Config> = Config::load(scratch.path("e.toml"));
    let config = config.unwrap();
    let read_back: (Result<Encoder>, Option<Window>) = (config.encoder(), config.window());
    assert_eq!((read_back.0.unwrap().coin_count(), read_back.1), (1, Some(window)));

    let certificate: Result<Certificate> = Certificate::new(&bound);
    let saved: Result<()> = certificate.unwrap().save(scratch.path("e.cert"));
    saved.unwrap();
    let loaded: Result<Certificate> = Certificate::load(scratch.path("e.cert"));
    let parsed: Result<Certificate> = Certificate::from_bytes(&scratch.read("e.cert"));
    for certificate in [loaded, parsed] {
        let theorem: Result<Theorem> = certificate.unwrap().verify();
        let theorem = theorem.unwrap();
        let claim: (&str, &Constraint) = (theorem.lower_bound(), theorem.constraint());
        assert!((claim.0.parse::<f64>().unwrap() - value).abs() < 1e-8);
        assert!(theorem.to_string().contains(claim.0));
    }
}

#[test]
fn searches() {
    let mut config: Config = Config::new(Constraint::named("kings").unwrap());
    let constraint: &Constraint = config.constraint();
    assert_eq!(constraint.alphabet(), 2);
    let search: SearchSettings = config.search;
    let lp: LpSettings = config.lp;
    let choices: (Method, u64, bool) = (search.method, search.seed, search.migrate);
    let budgets: (Option<u64>, Option<Duration>, Option<u64>) =
        (search.max_evaluations, search.max_time, search.max_patterns);
    assert_eq!((choices, budgets), ((Method::Auto, 0, false), (None, None, None)));
    assert_eq!(lp.solver, Solver::Auto);

    config.search.max_patterns = Some(200);
    let outcome: Result<Outcome> = config.run();
    let Outcome { best, lp_max, evaluations, reason, .. } = outcome.unwrap();
    let fields: (LowerBound, Option<f64>, u64, Reason) = (best, lp_max, evaluations, reason);
    assert!(fields.0.value() > 0.42 && lp_max.is_some() && evaluations > 0);
    assert_eq!(reason, Reason::MaxPatterns);
    // A search of a constraint alone keeps to rows, and to a window that these programs know.
    assert!(matches!(fields.0.window(), Window::Strip { .. } | Window::Parallelogram { .. }));

    let stop = Stop::default();
    stop.clone().request();
    let stopped: Result<Outcome> = config.run_until(&stop);
    assert_eq!(stopped.unwrap().reason, Reason::Interrupted);
}

#[test]
fn names() {
    let methods = [Method::Auto, Method::NelderMead, Method::ParticleSwarm, Method::Gradient];
    let names = ["auto", "nelder-mead", "particle-swarm", "gradient"];
    assert_eq!(methods.map(|method| method.to_string()), names);
    assert_eq!(names.map(|name| name.parse::<Method>().unwrap()), methods);
    assert_eq!(json!(methods), json!(["Auto", "NelderMead", "ParticleSwarm", "Gradient"]));

    let solvers = [Solver::Auto, Solver::Highs, Solver::Sweep];
    let names = ["auto", "highs", "sweep"];
    assert_eq!(solvers.map(|solver| solver.to_string()), names);
    assert_eq!(names.map(|name| name.parse::<Solver>().unwrap()), solvers);

    use Reason::{Converged, Interrupted, MaxEvaluations, MaxPatterns, MaxTime, Memory};
    let reasons = [Converged, MaxEvaluations, MaxTime, MaxPatterns, Memory, Interrupted];
    assert_eq!(reasons.map(|reason| reason as u8), [0, 1, 2, 3, 4, 5]);
}

#[test]
fn errors() {
    let with_messages: [fn(String) -> Error; 7] = [
        Error::Constraint,
        Error::Encoder,
        Error::Window,
        Error::TooLarge,
        Error::Input,
        Error::Rejected,
        Error::Failed,
    ];
    for make in with_messages {
        assert_eq!(make("why".to_owned()).to_string(), "why");
    }
    let nowhere = Path::new("/no/such/folder/a.txt");
    let unread = Array::load(nowhere, 2).unwrap_err();
    let unwritten = Array::new(1, vec![0]).unwrap().save(nowhere, 2).unwrap_err();
    let (Error::Read { path, source, .. }, Error::Write { path: other, source: cause, .. }) =
        (unread, unwritten)
    else {
        panic!("the errors are of other kinds")
    };
    let fields: [(PathBuf, std::io::Error); 2] = [(path, source), (other, cause)];
    assert!(fields.iter().all(|(path, _)| path == nowhere));
    let stopped: std::result::Result<(), Error> = Result::Err(Error::Stopped);
    assert!(stopped.is_err_and(|error| error.to_string().contains("stopped")));
}
