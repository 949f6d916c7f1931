//! Runs that are killed, signalled, damaged, moved and changed.

use std::fs;
use std::time::Instant;

use bitstuff::Config;
use rand::Rng;

use crate::support::{KINGS, Scratch, figure_in, named, named_in, number, wait_until};

/// A search that goes on until it is stopped.
const ENDLESS: &str = "constraint.name = 'rll(3,inf)'\nsearch.max_time = '1h'";

/// A search whose first LP takes minutes.
fn long_lp(solver: &str) -> String {
    format!(
        "constraint.name = 'rll(2,inf)'\nencoder.neighbors = '..#/..#/##o'\nwindow = {{ r = 3, s = {}, t = 0 }}\n\
         search.method = 'nelder-mead'\nlp = {{ solver = '{solver}', tolerance = 1e-12 }}",
        if solver == "highs" { 14 } else { 18 }
    )
}

fn best_lp_min(scratch: &Scratch, folder: &str) -> Option<f64> {
    let text = fs::read_to_string(scratch.path(folder).join("best.toml")).ok()?;
    text.parse::<Config>().unwrap().encoder().unwrap();
    Some(figure_in(&text, "lp_min").unwrap())
}

/// A run's files that must not depend on how it was disturbed.
fn results(scratch: &Scratch, folder: &str) -> Vec<String> {
    let timeless = |line: &str| {
        let fields = line.split(',').enumerate().filter(|&(column, _)| column != 1);
        fields.map(|(_, field)| field).collect::<Vec<_>>().join(",")
    };
    let names = [
        "best.toml",
        "best.cert",
        "history.csv",
        "lower.cert",
        "upper.toml",
        "upper.cert",
        "upper-history.csv",
    ];
    let read = |name: &str| {
        let text = fs::read_to_string(scratch.path(folder).join(name)).ok()?;
        Some(if name.ends_with(".csv") { text.lines().map(timeless).collect() } else { text })
    };
    let texts: Vec<String> = names.into_iter().filter_map(read).collect();
    assert!(texts.len() >= 3, "{folder} lacks the files of a side");
    texts
}

fn survives_fifty_kills(config: &str) {
    let (scratch, mut generator, began) =
        (Scratch::with(config), crate::random::seeded(3), Instant::now());
    let calm = scratch.json("search c.toml --out calm --threads 1");
    let (length, mut kills) = (began.elapsed(), 0);
    for folder in (0..).map(|run| format!("run-{run}")) {
        let mut best = None;
        let finished = loop {
            let running = scratch.start(&format!(
                "search c.toml --json --out {folder} --threads {}",
                generator.random_range(1..4)
            ));
            if kills < 50 {
                std::thread::sleep(length.mul_f64(generator.random_range(0.0..0.5)));
                running.signal(libc::SIGKILL);
            }
            let finished = running.finish();
            let now = best_lp_min(&scratch, &folder);
            assert!(now >= std::mem::replace(&mut best, now), "best.toml got worse");
            match finished.code {
                None => kills += 1,
                Some(_) => break finished.ended(0).json(),
            }
        };
        assert_eq!(finished["evaluations"], calm["evaluations"]);
        assert_eq!(results(&scratch, &folder), results(&scratch, "calm"));
        assert!(
            fs::read_dir(scratch.path(&folder)).unwrap().all(|entry| !entry
                .unwrap()
                .file_name()
                .to_string_lossy()
                .contains("draft"))
        );
        if kills == 50 {
            return;
        }
    }
}

#[test]
fn nelder_mead_survives_fifty_kills() {
    survives_fifty_kills(&format!(
        "{KINGS}[search]\nmethod = 'nelder-mead'\nmax_evaluations = 150"
    ));
}

#[test]
fn the_swarm_survives_fifty_kills() {
    survives_fifty_kills(&format!(
        "{KINGS}[search]\nmethod = 'particle-swarm'\nmax_evaluations = 300\n[lp]\nsolver = 'sweep'"
    ));
}

#[test]
fn the_gradient_search_survives_fifty_kills() {
    survives_fifty_kills(
        "constraint.name = 'rll(0,2)'\nencoder.neighbors = '..###/.####/##o..'\nwindow.strip = 4\nlp.tolerance = 1e-6",
    );
}

#[test]
fn growth_with_shared_coins_survives_fifty_kills() {
    survives_fifty_kills(
        &(named("nib")
            + "[encoder]\nmax_coins = 5\n[search]\nmax_patterns = 3000\n[lp]\ntolerance = 1e-6"),
    );
}

#[test]
fn leaps_and_trials_that_run_side_by_side_survive_fifty_kills() {
    survives_fifty_kills(
        &(named("rwim") + "[search]\nmax_patterns = 4000\n[lp]\ntolerance = 1e-6"),
    );
}

#[test]
fn growth_in_three_dimensions_survives_fifty_kills() {
    survives_fifty_kills(
        &(named_in("hard-square", 3) + "[search]\nmax_patterns = 1500\n[lp]\ntolerance = 1e-5"),
    );
}

#[test]
fn the_upper_side_survives_fifty_kills() {
    survives_fifty_kills(
        &(named("nib") + "[search]\nside = 'upper'\nmax_patterns = 40_000\n[lp]\ntolerance = 1e-6"),
    );
}

#[test]
fn both_sides_under_one_budget_survive_fifty_kills() {
    survives_fifty_kills(
        &(named("rll(2,inf)") + "[search]\nside = 'both'\nmax_evaluations = 6000"),
    );
}

#[test]
fn transfer_matrices_beside_both_other_provers_survive_fifty_kills() {
    survives_fifty_kills(
        &(named_in("hard-square", 3) + "[search]\nside = 'both'\nmax_evaluations = 3000"),
    );
}

#[test]
fn pruning_survives_fifty_kills() {
    survives_fifty_kills(
        &(named("coloring(3)") + "[search]\nmax_patterns = 5000\n[lp]\ntolerance = 1e-5"),
    );
}

#[test]
fn each_signal_stops_a_run_with_the_command_that_resumes_it() {
    let scratch = Scratch::with(ENDLESS);
    for (signal, restart) in [(libc::SIGINT, "--restart"), (libc::SIGTERM, ""), (libc::SIGUSR1, "")]
    {
        let running = scratch.start(&format!("search c.toml --json --out 'my run' {restart}"));
        wait_until(|| scratch.run("status 'my run'").out.contains("running  lp_min 0.3"));
        running.signal(signal);
        let stopped = running.finish().ended(75).saying(&["search c.toml --json --out 'my run'\n"]);
        assert_eq!(stopped.json()["status"], "interrupted");
        assert_eq!(scratch.json("status 'my run'")["status"], "stopped");
        assert!(scratch.proved("my run/best.cert") > 0.3);
    }
}

#[test]
fn inside_a_long_lp_a_run_is_running_refuses_a_twin_and_stops_on_a_signal() {
    for solver in ["sweep", "highs"].into_iter().take(if cfg!(feature = "highs") { 2 } else { 1 }) {
        let scratch = Scratch::with(&long_lp(solver));
        let running = scratch.start("search c.toml --json --threads 1");
        wait_until(|| scratch.path("results/c/status.json").exists());
        let first = scratch.read("results/c/status.json");
        wait_until(|| scratch.read("results/c/status.json") != first);
        assert_eq!(scratch.json("status results/c")["status"], "running");
        scratch.run("search c.toml --restart").ended(2).saying(&["already running"]);
        running.signal(libc::SIGTERM);
        assert_eq!(
            running.finish().ended(75).json()["evaluations"],
            0,
            "{solver} did not stop inside its LP"
        );
    }
}

#[test]
fn a_killed_run_is_stopped_and_not_running() {
    let scratch = Scratch::with(ENDLESS);
    let running = scratch.start("search c.toml");
    wait_until(|| scratch.path("results/c/best.toml").exists());
    scratch.json("bound results/c/best.toml --min-only --tolerance 1e-3");
    drop(running);
    assert_eq!(scratch.json("status results/c")["status"], "stopped");
}

const GRADIENT: &str = "[search]\nmethod = 'gradient'\n";

#[test]
fn a_damaged_checkpoint_gives_way_to_the_previous_one() {
    let scratch = Scratch::with(&format!("{KINGS}{GRADIENT}"));
    scratch.json("search c.toml --out calm");
    let damages: [fn(&mut Vec<u8>); 3] =
        [|bytes| bytes.truncate(bytes.len() / 2), |bytes| bytes[700] ^= 1, Vec::clear];
    for (index, damage) in damages.into_iter().enumerate() {
        scratch.json(&format!("search c.toml --out {index} --max-evaluations 150"));
        let mut bytes = scratch.read(&format!("{index}/checkpoint.bin"));
        damage(&mut bytes);
        scratch.write(&format!("{index}/checkpoint.bin"), bytes);
        scratch
            .run(&format!("search c.toml --out {index}"))
            .ended(0)
            .saying(&["damaged", "previous checkpoint"]);
        assert_eq!(results(&scratch, &index.to_string()), results(&scratch, "calm"));
    }
}

#[test]
fn an_older_checkpoint_never_makes_the_best_file_worse() {
    let scratch = Scratch::with(&format!("{KINGS}{GRADIENT}"));
    scratch.json("search c.toml --out r --max-evaluations 60");
    let early = scratch.read("r/checkpoint.bin");
    scratch.json("search c.toml --out r");
    let best = results(&scratch, "r");
    scratch.write("r/checkpoint.bin", early);
    scratch
        .run("search c.toml --out r --max-evaluations 120")
        .ended(0)
        .saying(&["keeps a better encoder"]);
    assert_eq!(results(&scratch, "r")[..2], best[..2]);
}

#[test]
fn with_both_checkpoints_bad_nothing_is_overwritten() {
    let scratch = Scratch::with(KINGS);
    scratch.json("search c.toml --out r");
    scratch.write("r/checkpoint.bin", "bad");
    scratch.write("r/checkpoint.previous.bin", "");
    let listing = || scratch.shell("cksum r/*").ended(0).out;
    let before = listing();
    scratch.run("search c.toml --out r").ended(1).saying(&["damaged", "--restart"]);
    assert_eq!(listing(), before);
}

#[test]
fn a_full_disk_or_a_bad_folder_is_a_clear_error_that_leaves_good_files_whole() {
    let scratch = Scratch::with(&named("nib"));
    scratch
        .run("search c.toml --out c.toml/below")
        .ended(1)
        .saying(&["cannot write", "c.toml/below"]);
    let first = scratch.json("search c.toml --out r --max-evaluations 700");
    // A limit on file size fails a write partway, as a full disk does.
    scratch
        .shell("ulimit -f 16; bitstuff search c.toml --out r --max-evaluations 1e5")
        .ended(1)
        .saying(&["cannot write", "free space"]);
    assert!(
        best_lp_min(&scratch, "r") >= Some(number(&first["lp_min"]))
            && scratch.proved("r/best.cert") > 0.8
    );
    scratch.json("search c.toml --out r --max-evaluations 5000");
    scratch.json("search c.toml --out calm --max-evaluations 5000");
    assert_eq!(results(&scratch, "r"), results(&scratch, "calm"));
}

#[test]
fn a_raised_budget_continues_a_moved_run_whose_comments_changed() {
    for (method, first, second) in
        [("gradient", 100, 250), ("nelder-mead", 20, 60), ("particle-swarm", 20, 60)]
    {
        let config =
            |most: u32| format!("{KINGS}[search]\nmethod = '{method}'\nmax_evaluations = {most}\n");
        let scratch = Scratch::with(&config(first));
        let short = scratch.json("search c.toml --out here");
        assert_eq!(scratch.json("search c.toml --out here")["evaluations"], short["evaluations"]);
        fs::rename(scratch.path("here"), scratch.path("there")).unwrap();
        scratch.write("c.toml", format!("# Longer.\n{}", config(second).replace("kings", "NAK")));
        assert!(
            number(&scratch.json("search c.toml --out there")["evaluations"])
                > number(&short["evaluations"])
        );
        scratch.json("search c.toml --out calm");
        assert_eq!(results(&scratch, "there"), results(&scratch, "calm"));
    }
}

#[test]
fn a_changed_problem_is_refused_by_its_key_and_restart_keeps_the_old_run() {
    let config = format!("{KINGS}{GRADIENT}");
    let scratch = Scratch::with(&config);
    scratch.json("search c.toml");
    let changes = [
        ("kings", "rwim", "`constraint`"),
        (".###/##o.", "####/##o.", "encoder.neighbors"),
        ("[window]", "coins = [{ p = 0.3 }]\n[window]", "encoder.coins"),
        ("[window]", "max_coins = 1\n[window]", "encoder.max_coins"),
        ("s = 5", "s = 6", "`window.s` was 5, and is 6"),
        ("s = 5", "s = 5\nt = 2", "window.t"),
        ("gradient", "auto", "search.method"),
        ("[search]", "[lp]\ntolerance = 1e-5\n[search]", "lp.tolerance"),
        ("[search]", "[search]\nseed = 9", "search.seed"),
    ];
    let old = scratch.read("results/c/best.toml");
    for (from, to, key) in changes {
        scratch.write("c.toml", config.replace(from, to));
        scratch.run("search c.toml").ended(2).saying(&[key, "--restart"]);
    }
    scratch.run("search c.toml --restart --max-evaluations 50").ended(0).saying(&["earlier-1"]);
    assert!(
        scratch.read("results/c/earlier-1/best.toml") == old
            && scratch.read("results/c/best.toml") != old
    );
}

#[test]
fn where_locks_do_not_work_two_runs_at_once_corrupt_nothing() {
    let scratch =
        Scratch::with(&(named("nib") + "[search]\nmax_patterns = 5000\n[lp]\ntolerance = 1e-6"));
    // A folder in the lock's place makes locking fail, as some file systems do.
    fs::create_dir_all(scratch.path("r/lock")).unwrap();
    let twins = [scratch.start("search c.toml --out r"), scratch.start("search c.toml --out r")];
    for twin in twins {
        twin.finish().ended(0).saying(&["locks do not work"]);
    }
    scratch.json("search c.toml --out r");
    scratch.json("search c.toml --out calm");
    assert_eq!(results(&scratch, "r"), results(&scratch, "calm"));
}
