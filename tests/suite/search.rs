//! Searches on a given neighbor set and window.

use bitstuff::Config;

use crate::support::{KINGS, Scratch, number, project_files};

#[test]
fn each_method_finds_the_papers_kings_coins_from_scratch() {
    for method in ["nelder-mead", "particle-swarm", "gradient"] {
        let scratch = Scratch::with(&format!("{KINGS}[search]\nmethod = '{method}'"));
        let found = scratch.json("search c.toml");
        assert_eq!(
            (&found["status"], &found["best"]),
            (&"converged".into(), &"results/c/best.toml".into())
        );
        assert!((0.424309..0.4243096).contains(&number(&found["lp_min"])), "{method}: {found}");
        assert!((number(&found["lp_max"]) - 0.424428).abs() < 3e-6, "{method}: {found}");
        let encoder = Config::load(scratch.path("results/c/best.toml")).unwrap().encoder().unwrap();
        for (context, p) in [([0, 0, 0, 0, 0], 0.2581), ([0, 0, 0, 1, 0], 0.3122)] {
            assert!((encoder.distribution(&context).unwrap()[1] - p).abs() < 5e-4, "{method}");
        }
        assert!(scratch.proved(found["certificate"].as_str().unwrap()) >= 0.424309);
    }
}

#[test]
fn every_row_of_the_paper_is_met() {
    let mut rows = 0;
    for path in project_files("configs", ".toml") {
        let (config, text) =
            (Config::load(&path).unwrap(), std::fs::read_to_string(&path).unwrap());
        let Some(figure) =
            text.split("# In the paper: lp_min ").nth(1).and_then(|rest| rest.split(',').next())
        else {
            continue;
        };
        let least = figure.parse::<f64>().unwrap() - 0.5 * 10f64.powi(2 - figure.len() as i32);
        let found = config.run().unwrap().best.value();
        assert!(found >= least, "{path}: {found}");
        rows += 1;
    }
    assert_eq!(rows, 11);
}

#[test]
fn the_gradient_search_handles_thousands_of_coins() {
    let cases = [
        ("rll(0,2)", "..###/.####/##o..", 5, 48_276, 228, 0.81625),
        ("nib", ".####./######/##o...", 4, 245_760, 3392, 0.92376),
    ];
    for (name, neighbors, strip, patterns, coins, least) in cases {
        let text = format!(
            "constraint.name = '{name}'\nencoder.neighbors = '{neighbors}'\nwindow.strip = {strip}\nlp.tolerance = 1e-6"
        );
        let best = text.parse::<Config>().unwrap().run().unwrap().best;
        assert_eq!((best.patterns(), best.encoder().coin_count()), (patterns, coins));
        assert!(best.value() >= least, "{name}: {}", best.value());
    }
}

#[test]
fn threads_and_instruction_sets_do_not_change_the_bits() {
    // Large enough for many lanes and for blocks; the second works on orbits of three symbols.
    for (name, neighbors, strip) in
        [("rll(2,inf)", "..###/.####/##o..", 10), ("coloring(4)", ".###/#o..", 7)]
    {
        let scratch = Scratch::with(&format!(
            "constraint.name = '{name}'\nencoder.neighbors = '{neighbors}'\nwindow.strip = {strip}\nlp.tolerance = 1e-4"
        ));
        let files = |threads: u32, portable: bool| {
            let out = format!("{threads}-{portable}");
            let mut command =
                scratch.command(&format!("search c.toml --out {out} --threads {threads}"));
            assert!(
                command
                    .envs(portable.then_some(("BITSTUFF_PORTABLE", "1")))
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
            ["best.toml", "best.cert"].map(|file| scratch.read(&format!("{out}/{file}")))
        };
        let plain = files(1, false);
        assert!(plain == files(3, false) && plain == files(2, true), "{name}");
        assert!(scratch.proved("1-false/best.cert") > 0.44);
    }
}

#[test]
fn a_saved_encoder_reads_back_to_the_same_bits_and_searches_onward() {
    for (name, neighbors) in [("nib", "..#./.###/##o."), ("coloring(4)", ".#/#o")] {
        let text = format!(
            "constraint.name = '{name}'\nencoder.neighbors = '{neighbors}'\nwindow.strip = 2\nlp.tolerance = 1e-5"
        );
        let (best, scratch) = (text.parse::<Config>().unwrap().run().unwrap().best, Scratch::new());
        best.save_encoder(scratch.path("saved.toml")).unwrap();
        let saved = Config::load(scratch.path("saved.toml")).unwrap();
        let (before, after) = (best.encoder(), saved.encoder().unwrap());
        let mut contexts =
            crate::random::words(before.constraint().alphabet(), before.neighbor_cells().len());
        assert!(
            contexts.all(|context| before.distribution(&context) == after.distribution(&context))
        );
        assert_eq!(saved.outline().as_ref(), Some(best.outline()));
        scratch.run("search saved.toml").ended(2).saying(&["--out"]);
        scratch
            .run("search saved.toml --out onward --max-evaluations 1")
            .ended(0)
            .saying(&["below the lp_min"]);
        assert!(
            number(&scratch.json("search saved.toml --out onward")["lp_min"]) > best.value() - 1e-6
        );
    }
}

#[test]
fn a_budget_of_evaluations_is_never_passed() {
    for (method, most) in [
        ("nelder-mead", 1),
        ("nelder-mead", 40),
        ("particle-swarm", 40),
        ("gradient", 1),
        ("gradient", 150),
    ] {
        let scratch = Scratch::with(&format!(
            "{KINGS}[search]\nmethod = '{method}'\nmax_evaluations = {most}"
        ));
        let found = scratch.json("search c.toml");
        assert_eq!(found["status"], "budget");
        assert!(number(&found["evaluations"]) <= f64::from(most), "{found}");
        assert!(
            (0.0..1e-9)
                .contains(&(number(&found["lp_min"]) - scratch.proved("results/c/best.cert")))
        );
    }
}

#[test]
fn the_summary_shows_pictures_coins_bounds_and_why_it_stopped() {
    let finished = Scratch::with(KINGS)
        .run("search c.toml")
        .ended(0)
        .saying(&["capacity >= 0.", "evaluation"]);
    for expected in [
        "# # o .",
        "# # o o o",
        "p = 0.258",
        "lp_min       0.424309",
        "lp_max       0.42442",
        "converged",
    ] {
        assert!(finished.out.contains(expected), "{}", finished.out);
    }
    assert!(!finished.err.contains('\u{1b}'), "piped progress is plain");
}
