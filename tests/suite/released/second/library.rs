//! Each public Rust item that the second release added, with its types spelled out.

use std::fmt::{Debug, Display};
use std::io::{self, Write};
use std::path::PathBuf;
use std::str::FromStr;

use bitstuff::{
    AnyCertificate, Array, Capacity, Certificate, CoinLp, Config, Constraint, Description, Edges,
    Encoder, Error, Findings, Interval, LowerBound, Lp, LpSettings, Outline, Progress, Reason,
    Result, SearchSettings, Side, Simulation, Stop, Symmetry, Theorem, UpperBound,
    UpperCertificate, UpperTheorem, Violation, Window,
};

use super::super::library::implement;
use crate::support::Scratch;

const _: fn() = || {
    implement!(AnyCertificate, CoinLp, Description, Edges, Findings, Interval, Outline, Progress,
        Side, Symmetry, UpperBound, UpperCertificate, UpperTheorem
        => Debug + Send + Sync + Unpin + 'static);
    implement!(AnyCertificate, Description, Findings, Interval, Outline, UpperBound,
        UpperCertificate, UpperTheorem => Clone);
    implement!(Edges, Progress, Side, Symmetry => Copy);
    implement!(Edges, Side, Symmetry => Eq);
    implement!(Symmetry => Ord);
    implement!(Description, Edges, Progress, Side => Default);
    implement!(Interval, Outline, Progress, Side, UpperTheorem => Display);
    implement!(Side, Symmetry => FromStr<Err = Error>);
    implement!(Interval => From<Theorem> + From<UpperTheorem>);
    implement!(Outline => PartialEq + TryFrom<Window, Error = Error>);
    implement!(Stop => std::panic::UnwindSafe + std::panic::RefUnwindSafe);
};

type Watch = fn(Progress);
type Text = &'static str;

const _: fn() = || {
    let _: fn(&str, usize) -> Result<Constraint> = Constraint::named_in;
    let _: fn(&Description) -> Result<Constraint> = Constraint::described;
    let _: fn(&[[char; 4]]) -> Result<Constraint> = Constraint::of_wang_tiles;
    let _: fn(Constraint, usize) -> Result<Constraint> = Constraint::with_dimension;
    let _: fn(&Constraint) -> usize = Constraint::dimension;
    let _: fn(&Constraint) -> Option<String> = Constraint::builtin_name;
    let _: [fn(&Constraint) -> String; 3] =
        [Constraint::title, Constraint::to_toml, Constraint::to_html];
    let _: fn(&Constraint, &[usize]) -> Result<String> = Constraint::count_box;
    let _: fn(&Constraint, &[usize], Edges) -> Result<String> = Constraint::count_with;
    let _: fn(&Constraint, &[usize], Edges, &Stop) -> Result<String> = Constraint::count_until;
    let _: fn(&Constraint, usize, &Stop) -> Result<Capacity> = Constraint::capacity_until;
    let _: fn(&Capacity) -> Text = Capacity::method;

    let _: fn(&str) -> Result<Config> = Config::from_tables;
    let _: fn(Config, &str) -> Result<Config> = Config::with_tables;
    let _: fn(&Config) -> &[String] = Config::warnings;
    let _: fn(&Config) -> Result<Lp> = Config::fixed_lp;
    let _: fn(&Config) -> Result<CoinLp> = Config::coin_lp;
    let _: fn(&Config) -> Option<Outline> = Config::outline;
    let _: fn(&Config) -> Result<Findings> = Config::find;
    let _: fn(&Config, &Stop) -> Result<Findings> = Config::find_until;
    let _: fn(&Config, &Stop, Watch) -> Result<Findings> = Config::find_watched;
    let _: fn(&Config, PathBuf, bool, &Stop, Watch) -> Result<Findings> = Config::find_in;
    let _: fn(Reason) -> Text = Reason::status;
};

#[expect(clippy::type_complexity, reason = "the types are what is tested")]
const _: fn() = || {
    let _: [fn(&Encoder) -> Vec<Vec<i32>>; 2] = [Encoder::scan, Encoder::neighbor_cells];
    let _: [fn(&Encoder) -> Vec<String>; 2] = [Encoder::also_forbidden, Encoder::free_contexts];
    let _: fn(&Encoder) -> Vec<Vec<u8>> = Encoder::classes;
    let _: fn(&Encoder) -> Vec<f64> = Encoder::coins_by_context;
    let _: fn(&Encoder, &[f64]) -> Result<Encoder> = Encoder::with_coins;
    let _: fn(&Encoder, Option<&Outline>) -> String = Encoder::to_toml;
    let _: fn(&Encoder, Option<&Outline>) -> Result<String> = Encoder::to_html;
    let _: fn(&Encoder, PathBuf, Option<&Outline>) -> Result<()> = Encoder::save;
    let _: fn(&Encoder, &[u8], usize, usize) -> Result<Array> = Encoder::encode_layers;
    let _: fn(&Encoder, &[u8], &[usize]) -> Result<Array> = Encoder::encode_slices;
    let _: fn(&Encoder, u64, u64, &Stop) -> Result<Simulation> = Encoder::simulate_until;

    let _: fn(usize, usize, Vec<u8>) -> Result<Array> = Array::with_layers;
    let _: fn(PathBuf, usize) -> Result<Array> = Array::load_layers;
    let _: fn(&Array) -> usize = Array::layers;
    let _: fn(&Array) -> Vec<usize> = Array::sides;
};

const _: fn() = || {
    let _: fn(&[Vec<i32>]) -> Result<Outline> = Outline::new;
    let _: fn(Outline, &[Vec<i32>]) -> Result<Outline> = Outline::with_shifts;
    let _: fn(&Encoder, &Outline, &LpSettings) -> Result<Lp> = Lp::on;
    let _: fn(&LowerBound) -> Option<f64> = LowerBound::estimated_error;
    let _: fn(&LowerBound) -> f64 = LowerBound::claim;
    let _: fn(&LowerBound) -> Option<Text> = LowerBound::why_zero;
    let _: fn(&LowerBound) -> &Outline = LowerBound::outline;

    let _: fn(&Encoder, &Outline, &LpSettings) -> Result<CoinLp> = CoinLp::new;
    let _: fn(&CoinLp) -> &Encoder = CoinLp::template;
    let _: fn(&CoinLp) -> &Outline = CoinLp::outline;
    let _: fn(&CoinLp) -> u64 = CoinLp::patterns;
    let _: fn(&CoinLp, &[f64], &Stop) -> Result<LowerBound> = CoinLp::lower;
    let _: fn(&CoinLp, &[f64], &Stop) -> Result<f64> = CoinLp::upper;
    let _: fn(&CoinLp, &[f64], &Stop) -> Result<Coins> = CoinLp::gradient;
    let _: fn(&CoinLp, &[Coins], &Stop) -> Result<Coins> = CoinLp::lp_min_of_each;

    let _: fn(&UpperBound) -> f64 = UpperBound::value;
    let _: fn(&UpperBound) -> &Constraint = UpperBound::constraint;
    let _: fn(&UpperBound) -> Vec<Vec<i32>> = UpperBound::scan;
    let _: fn(&UpperBound) -> Vec<i32> = UpperBound::size;
    let _: fn(&UpperBound) -> u64 = UpperBound::patterns;
    let _: fn(&UpperBound) -> String = UpperBound::to_html;
    let _: fn(&UpperBound, PathBuf) -> Result<()> = UpperBound::save_config;
};

type Coins = Vec<f64>;

const _: fn() = || {
    let _: fn(&UpperBound) -> Result<UpperCertificate> = UpperCertificate::new;
    let _: fn(PathBuf) -> Result<UpperCertificate> = UpperCertificate::load;
    let _: fn(&[u8]) -> Result<UpperCertificate> = UpperCertificate::from_bytes;
    let _: fn(&UpperCertificate, PathBuf) -> Result<()> = UpperCertificate::save;
    let _: fn(&UpperCertificate) -> Result<UpperTheorem> = UpperCertificate::verify;
    let _: fn(&UpperTheorem) -> &str = UpperTheorem::upper_bound;
    let _: fn(&UpperTheorem) -> &Constraint = UpperTheorem::constraint;

    let _: fn(Certificate) -> AnyCertificate = AnyCertificate::Lower;
    let _: fn(UpperCertificate) -> AnyCertificate = AnyCertificate::Upper;
    let _: fn(PathBuf) -> Result<AnyCertificate> = AnyCertificate::load;
    let _: fn(&[u8]) -> Result<AnyCertificate> = AnyCertificate::from_bytes;
    let _: fn(&AnyCertificate, PathBuf) -> Result<()> = AnyCertificate::save;
    let _: fn(&AnyCertificate, &mut dyn Write) -> io::Result<()> = AnyCertificate::write;
    let _: fn(&AnyCertificate) -> Result<Interval> = AnyCertificate::verify;

    let _: fn(Theorem, UpperTheorem) -> Result<Interval> = Interval::of;
    let _: fn(&Interval) -> Option<&str> = Interval::lower_bound;
    let _: fn(&Interval) -> Option<&str> = Interval::upper_bound;
    let _: fn(&Interval) -> &Constraint = Interval::constraint;
};

const _: fn(Findings, Progress, Description) = |found, progress, description| {
    let _: (Option<LowerBound>, Option<UpperBound>) = (found.lower, found.upper);
    let _: (Option<f64>, u64, Reason) = (found.lp_max, found.evaluations, found.reason);
    let _: (Option<String>, Vec<String>) = (found.why_zero, found.warnings);
    let _: [Option<f64>; 2] = [progress.lp_min, progress.upper_bound];
    let _: u64 = progress.evaluations;
    let _: [Vec<String>; 2] = [description.forbidden, description.allowed];
    let _: (usize, Option<usize>) = (description.alphabet, description.dimension);
    let _: Vec<Symmetry> = description.symmetries;
};

const _: fn(SearchSettings, LpSettings, Capacity, Violation) = |search, lp, capacity, found| {
    let _: (Side, bool, bool) = (search.side, search.any_scan, lp.confirm);
    let _: (bool, usize) = (capacity.from_test_coin, found.layer);
    let _ = [Side::Lower, Side::Upper, Side::Both];
    let _ = [Edges::Free, Edges::Torus, Edges::Outside(0u8)];
    let _ = [Symmetry::Rotations, Symmetry::Reflections, Symmetry::Complement];
    let _ = Window::Other;
};

#[test]
fn both_sides_in_a_folder_prove_an_interval_in_the_released_words() {
    let mut config = Config::new(Constraint::named_in("hard-square", 3).unwrap());
    (config.search.side, config.search.max_patterns) = (Side::Both, Some(200));
    config.lp.tolerance = 1e-5;
    let (scratch, mut reports) = (Scratch::new(), 0);
    let found = config.find_in(scratch.path("run"), false, &Stop::default(), |_| reports += 1);
    let Findings { lower: Some(lower), upper: Some(upper), reason, .. } = found.unwrap() else {
        panic!("a side has no bound")
    };
    assert!(reports > 1 && reason.status() == "budget");
    let lower = Certificate::new(&lower).unwrap().verify().unwrap();
    let upper = UpperCertificate::new(&upper).unwrap().verify().unwrap();
    let expected = format!(
        "the constraint on 2 symbols in 3-D that forbids [\"1|1\", \"1/1\", \"11\"] (hard-square)\n\
         has capacity at least {} and at most {} bits per cell.",
        lower.lower_bound(),
        upper.upper_bound()
    );
    assert_eq!(Interval::of(lower, upper).unwrap().to_string(), expected);
}
