//! Past a stated limit, the refusal comes under a cap on memory.

use crate::support::{KINGS, Scratch, named, project};

/// Runs bitstuff with about 1 GB of address space.
#[track_caller]
fn refused_under_a_cap(scratch: &Scratch, line: &str, words: &[&str]) -> String {
    scratch
        .shell(&format!("ulimit -v 1000000; bitstuff --threads 2 {line}"))
        .ended(2)
        .saying(words)
        .err
}

fn on_window(window: &str) -> String {
    KINGS.replace("r = 4\ns = 5", window)
}

#[test]
fn a_window_too_large_is_refused_with_its_size_and_one_that_fits() {
    for window in [
        "r = 100000\ns = 100000",
        "r = 20\ns = 20",
        "strip = 36",
        "strip = 4000000000",
        "r = 2\ns = 100",
    ] {
        refused_under_a_cap(
            &Scratch::with(&on_window(window)),
            "search c.toml",
            &["too large", "patterns and needs about", " fits, with"],
        );
    }
}

#[test]
fn the_size_that_is_said_to_fit_does() {
    let scratch = Scratch::with(&on_window("strip = 60"));
    let capped =
        |line: &str| scratch.shell(&format!("ulimit -v 500000; bitstuff --threads 2 {line}"));
    let refusal = capped("search c.toml").ended(2).err;
    let fitting = refusal.lines().last().unwrap().split(',').next().unwrap();
    // The memory at hand moves a little from run to run.
    let length: u32 = fitting.strip_prefix("strip = ").unwrap().parse().unwrap();
    scratch.write("c.toml", on_window(&format!("strip = {length}\n[lp]\ntolerance = 0.1")));
    assert!(capped("search c.toml --max-evaluations 80 --max-memory 1G --json").ended(0).json()["patterns"].as_u64() > Some(300_000));
}

#[test]
fn the_memory_at_hand_does_not_depend_on_when_threads_start() {
    let scratch = Scratch::with(&on_window("strip = 60"));
    let at_hand = |_| {
        let line = "ulimit -v 900000; bitstuff --threads 6 search c.toml";
        let refusal = scratch.shell(line).ended(2).err;
        let (before, _) = refusal.split_once(" MiB at hand").unwrap();
        before.rsplit(' ').next().unwrap().parse().unwrap()
    };
    let figures: Vec<f64> = (0..30).map(at_hand).collect();
    assert!(figures.iter().all(|figure| (figure - figures[0]).abs() < 16.0), "{figures:?}");
}

#[test]
fn max_memory_and_slurms_grant_set_the_limit() {
    let scratch = Scratch::with(&on_window("strip = 22"));
    scratch.run("search c.toml --max-memory 30M").ended(2).saying(&["30.00 MiB at hand"]);
    scratch
        .shell("SLURM_MEM_PER_NODE=30 bitstuff search c.toml")
        .ended(2)
        .saying(&["30.00 MiB at hand"]);
    scratch
        .shell("SLURM_MEM_PER_NODE=30 bitstuff search c.toml --max-memory 1G --max-evaluations 1")
        .ended(0);
    scratch.write("c.toml", named("nib") + "[lp]\ntolerance = 1e-4\n[search]\nmax_time = '1h'");
    assert!(
        scratch
            .run("search c.toml --max-memory 26M --out grown")
            .ended(0)
            .out
            .contains("needs more memory")
    );
}

#[test]
fn oversized_constraints_and_neighbors_are_refused() {
    let row = |length: i32| (1..=length).map(|back| [0, -back]).collect::<Vec<_>>();
    let cases = [
        (named("coloring(37)"), "2 to 36"),
        (named("rll(1000000,inf)"), "below 64"),
        (format!("[constraint]\nforbidden = ['{}']", "1".repeat(100_000)), "at most 64"),
        (format!("[constraint]\nforbidden = {:?}", vec!["11"; 10_001]), "at most 10000"),
        (
            format!("[constraint]\nforbidden = ['111']\n[encoder]\nneighbors = {:?}", row(100_000)),
            "limit is 64",
        ),
        (
            format!("[constraint]\nforbidden = ['111']\n[encoder]\nneighbors = {:?}", row(60)),
            "too many contexts",
        ),
        (format!("a = {}", "[".repeat(100_000)), "not valid TOML"),
    ];
    for (config, limit) in cases {
        refused_under_a_cap(&Scratch::with(&config), "search c.toml", &[limit]);
    }
}

#[test]
fn oversized_files_and_arrays_are_refused() {
    let scratch = Scratch::with(&named("kings"));
    let encoder = project("tests/reference/kings-paper.toml");
    std::fs::File::create(scratch.path("huge")).unwrap().set_len(50 << 30).unwrap();
    scratch.write("vast.pbm", "P4 99999999 99999999 ");
    for line in [
        "search huge",
        "search /dev/zero",
        "verify huge",
        "check c.toml huge",
        &format!("encode '{encoder}' huge --width 9 -o a.txt"),
    ] {
        refused_under_a_cap(&scratch, line, &["larger than"]);
    }
    refused_under_a_cap(&scratch, "check c.toml vast.pbm", &["limit"]);
    refused_under_a_cap(&scratch, "count c.toml --size 90x90", &["too many"]);
    refused_under_a_cap(&scratch, "count c.toml --size 100000x100000", &["10000"]);
    refused_under_a_cap(
        &scratch,
        &format!("encode '{encoder}' c.toml --width 99999999999 -o a.txt"),
        &["width"],
    );
    scratch.json(&format!("bound '{encoder}' --certificate c"));
    scratch.write("c", scratch.text("c").replace("\"s\":5", "\"s\":55"));
    refused_under_a_cap(&scratch, "verify c", &["too many patterns"]);
}
