//! The parts of the API that programs build on: tables, free coins, folders and stops.

use bitstuff::{AnyCertificate, Config, Constraint, Edges, Error, Method, Side, Stop};

use crate::support::Scratch;

const KINGS: &str = "constraint.name = 'kings'\nencoder.neighbors = '.###/##o.'";
const PAPER_WINDOW: &str = "window = { r = 4, s = 5, t = 1 }";

fn kings() -> Config {
    Config::from_tables(KINGS).unwrap().with_tables(PAPER_WINDOW).unwrap()
}

#[test]
fn more_tables_change_only_what_they_name() {
    let config = kings().with_tables("search = { seed = 3, method = 'gradient' }").unwrap();
    let config = config.with_tables("search.seed = 4\nlp.tolerance = 1e-3").unwrap();
    assert_eq!((config.search.seed, config.search.method), (4, Method::Gradient));
    assert_eq!((config.lp.tolerance, config.outline()), (1e-3, kings().outline()));
    let refusal = |tables| kings().with_tables(tables).unwrap_err().to_string();
    assert!(refusal("constraint.name = 'nib'").contains("cannot be changed"));
    assert!(refusal("search.sead = 1").starts_with("unknown key `sead`"));
}

#[test]
fn the_lp_of_free_coins_peaks_at_the_papers_by_either_solver() {
    let (stop, paper) = (Stop::default(), [0.258132, 0.312231]);
    for solver in ["auto", "sweep"] {
        let lp =
            kings().with_tables(&format!("lp.solver = '{solver}'")).unwrap().coin_lp().unwrap();
        let batch = [paper.to_vec(), vec![0.249, 0.3], vec![0.251, 0.3]];
        let [best, left, right] = lp.lp_min_of_each(&batch, &stop).unwrap()[..] else { panic!() };
        assert!((best - 0.42430953).abs() < 1e-7, "{best}");
        let slope = lp.gradient(&[0.25, 0.3], &stop).unwrap()[0];
        assert!(slope > 0.01 && (slope - (right - left) / 0.002).abs() < 2e-4, "{slope}");
    }
}

#[test]
fn an_encoder_reads_back_from_its_text_with_a_window_or_none() {
    let lp = kings().coin_lp().unwrap();
    let encoder = lp.template().with_coins(&[0.1, 1.0 / 3.0]).unwrap();
    for window in [None, Some(lp.outline())] {
        let read: Config = encoder.to_toml(window).parse().unwrap();
        assert_eq!(read.encoder().unwrap().coins_by_context(), encoder.coins_by_context());
        assert_eq!(read.outline().as_ref(), window);
    }
}

#[test]
fn a_run_in_a_folder_resumes_to_the_bits_of_one_in_memory() {
    let (scratch, mut config) = (Scratch::new(), Config::new(Constraint::named("nib").unwrap()));
    (config.search.side, config.search.max_evaluations) = (Side::Both, Some(1500));
    let (folder, stop) = (scratch.path("run"), Stop::default());
    let stop_early = |progress: bitstuff::Progress| {
        if progress.evaluations > 300 {
            stop.request();
        }
    };
    let first = config.find_in(&folder, false, &stop, stop_early).unwrap();
    assert_eq!(first.reason.status(), "interrupted");
    let resumed = config.find_in(&folder, false, &Stop::default(), |_| {}).unwrap();
    let calm = config.find().unwrap();
    assert_eq!(resumed.lower.unwrap().value(), calm.lower.unwrap().value());
    let proved = AnyCertificate::load(folder.join("upper.cert")).unwrap().verify().unwrap();
    assert_eq!(proved.upper_bound().unwrap().parse(), Ok(calm.upper.unwrap().value()));
}

#[test]
fn stopped_work_gives_no_figure() {
    let (stop, config) = (Stop::default(), kings());
    let (constraint, lp) = (config.constraint(), config.coin_lp().unwrap());
    stop.request();
    let outcomes = [
        constraint.count_until(&[5, 5], Edges::Free, &stop).map(drop),
        constraint.count_until(&[5, 5], Edges::Torus, &stop).map(drop),
        constraint.capacity_until(1000, &stop).map(drop),
        lp.template().simulate_until(1000, 0, &stop).map(drop),
        lp.gradient(&[0.3, 0.3], &stop).map(drop),
    ];
    assert!(outcomes.iter().all(|outcome| matches!(outcome, Err(Error::Stopped))), "{outcomes:?}");
}

#[test]
fn one_coin_for_a_constraint_with_a_period_is_on_its_hidden_symbols() {
    let honeycomb = bitstuff::Constraint::named("hard-honeycomb").unwrap();
    let with =
        |p: &[f64]| bitstuff::Encoder::with_one_coin(&honeycomb, &[(-1, -1), (-1, 0), (0, -1)], p);
    assert!(with(&[0.6, 0.4]).unwrap_err().to_string().contains('8'));
    assert_eq!(with(&[0.125; 8]).unwrap().coin_count(), 1);
}
