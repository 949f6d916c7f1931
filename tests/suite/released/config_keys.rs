//! Every key of the first release's configs, with its meaning.

use std::time::Duration;

use bitstuff::{Config, Method, Solver, Window};

use crate::support::{Scratch, named};

const EVERY_KEY: &str = r#"
version = 1

[result]
lp_min = 0.1
lp_max = 0.9
coins = 2
patterns = 3
evaluations = 4
seconds = 5.0

[constraint]
alphabet = 3
forbidden = ["22", "2/2"]
tile = "01/10"

[encoder]
neighbors = [[0, -1], [-1, 0]]
max_coins = 2

[[encoder.coins]]
contexts = ["0/0"]
flipped = ["11"]
p = [0.5, 0.25, "1/4"]

[[encoder.coins]]
p = [0.25, 0.25, 0.5]

[window]
r = 3
s = 4
t = 1

[search]
method = "particle-swarm"
seed = 7
max_evaluations = 1e4
max_time = "1-00:00:30"
max_patterns = 5_000
migrate = true

[lp]
solver = "sweep"
tolerance = 1e-5
"#;

#[test]
fn each_key_sets_what_it_names() {
    let config: Config = EVERY_KEY.parse().unwrap();
    assert_eq!(config.constraint().alphabet(), 3);
    assert_eq!(config.constraint().forbidden(), ["2/2", "22"]);
    assert_eq!(config.window(), Some(Window::Parallelogram { rows: 3, columns: 4, skew: 1 }));

    let encoder = config.encoder().unwrap();
    assert_eq!(encoder.neighbors(), [(-1, 0), (0, -1)]);
    assert_eq!(encoder.distribution(&[0, 0]).unwrap(), [0.5, 0.25, 0.25]);
    assert_eq!(encoder.distribution(&[1, 1]).unwrap(), [0.25, 0.25, 0.5]);
    assert_eq!(encoder.distribution(&[2, 0]).unwrap(), [0.5, 0.5, 0.0]);

    let search = config.search;
    assert_eq!((search.method, search.seed, search.migrate), (Method::ParticleSwarm, 7, true));
    assert_eq!((search.max_evaluations, search.max_patterns), (Some(10_000), Some(5000)));
    assert_eq!(search.max_time, Some(Duration::from_secs(86_430)));
    assert_eq!((config.lp.solver, config.lp.tolerance), (Solver::Sweep, 1e-5));

    let bad_tile = EVERY_KEY.replace("01/10", "2").parse::<Config>().unwrap_err();
    assert!(bad_tile.to_string().contains("tile"), "{bad_tile}");
}

#[test]
fn names_pictures_strips_and_max_coins() {
    let text = named("nib") + "[encoder]\nneighbors = '..#./.###/##o.'\nmax_coins = 2\n";
    let config: Config = (text + "[window]\nstrip = 2\n").parse().unwrap();
    assert_eq!(config.window(), Some(Window::Strip { length: 2, skew: 1 }));
    let best = config.run().unwrap().best;
    assert_eq!(best.encoder().coin_count(), 2);
    assert_eq!(best.encoder().neighbors(), [(-2, 0), (-1, -1), (-1, 0), (-1, 1), (0, -2), (0, -1)]);
}

#[test]
fn each_built_in_name_keeps_its_constraint() {
    let counts = [
        ("hard-square", "63"),
        ("kings", "35"),
        ("hard-hexagon", "42"),
        ("rwim", "77"),
        ("nib", "480"),
        ("no-101", "240"),
        ("rll(2,inf)", "34"),
        ("rll(0,2)", "265"),
        ("coloring(3)", "246"),
    ];
    for (name, count) in counts {
        let scratch = Scratch::with(&named(name));
        assert_eq!(scratch.json("count c.toml --size 3x3")["count"], count, "{name}");
    }
}
