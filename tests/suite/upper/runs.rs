//! The upper side in a run's folder: its files, `status`, islands and the report.

use crate::support::{Scratch, named, number, wait_until};

fn rll() -> Scratch {
    Scratch::with(&(named("rll(2,inf)") + "[search]\nmax_patterns = 5000\n[lp]\ntolerance = 1e-6"))
}

#[test]
fn a_run_may_change_sides_and_then_shows_the_interval() {
    let scratch = rll();
    let above = scratch.json("search c.toml --side upper");
    assert!(above["lp_min"].is_null() && above["certificate"].is_null());
    assert!(scratch.json("status results/c")["lp_min"].is_null());
    scratch.json("report results/c -o page.html");
    assert!(scratch.text("page.html").contains("c, upper"));

    let below = scratch.json("search c.toml");
    assert_eq!(below["upper_bound"], above["upper_bound"]);
    let alone = scratch.json("search c.toml --out alone");
    assert!(alone["upper_bound"].is_null() && alone["upper_certificate"].is_null());
    let together = scratch.json("search c.toml --side both --out together");
    for key in ["lp_min", "upper_bound", "evaluations"] {
        assert_eq!(together[key], below[key], "with room to finish, the order does not matter");
    }
    assert_eq!(alone["lp_min"], below["lp_min"]);

    let status = scratch.json("status results/c");
    assert_eq!(
        [&status["upper_bound"], &status["lp_min"]],
        [&above["upper_bound"], &below["lp_min"]]
    );
    assert!(scratch.run("status results/c").out.contains("interval     [0.44"));
    let proved =
        scratch.json(&format!("verify {} {}", status["certificate"], status["upper_certificate"]));
    let [lower, upper] = ["lower_bound", "upper_bound"].map(|key| proved[key].as_str().unwrap());
    assert_eq!(upper.parse::<f64>().unwrap(), number(&above["upper_bound"]));

    scratch.json("report results/c -o page.html");
    let page = scratch.text("page.html");
    assert!(page.contains("id=\"width\"") && page.contains("c, lower"));
    assert!(page.contains(&format!(",{upper},\"[{lower}, {upper}]\"")));
}

#[test]
fn the_saved_config_solves_the_box_again_and_can_grow_on() {
    let scratch = rll();
    let first = scratch.json("search c.toml --side upper");
    let again = scratch.json("search results/c/upper.toml --out again");
    assert_eq!(again["upper_size"], first["upper_size"]);
    assert!((number(&again["upper_bound"]) - number(&first["upper_bound"])).abs() < 5e-6);
    let grown = scratch.json("search results/c/upper.toml --out grown --grow --max-patterns 30000");
    // The capacity is estimated by corner transfer matrices.
    let gap = |run: &serde_json::Value| number(&run["upper_bound"]) - 0.4454887;
    assert!((0.0..0.6).contains(&(gap(&grown) / gap(&first))));

    scratch.run("search results/c/upper.toml --out results/c").ended(2).saying(&["upper.size"]);
    scratch.json("search c.toml --restart");
    assert!(scratch.path("results/c/earlier-1/upper.cert").exists());
    assert!(!scratch.path("results/c/upper.cert").exists());
}

#[test]
fn budgets_and_signals_stop_it_and_it_goes_on() {
    let scratch = Scratch::with(&(named("rll(3,inf)") + "[search]\nside = 'upper'"));
    scratch.run("search c.toml --max-evaluations 1").ended(1).saying(&["before the first round"]);
    let short = scratch.json("search c.toml --max-evaluations 500");
    assert!(
        short["status"] == "budget" && (300.0..=500.0).contains(&number(&short["evaluations"]))
    );

    let running = scratch.start("search c.toml --max-time 1h --json");
    let so_far = || number(&scratch.json("status results/c")["upper_bound"]);
    wait_until(|| so_far() < number(&short["upper_bound"]));
    running.signal(libc::SIGINT);
    let stopped = running.finish().ended(75).json();
    assert!(stopped["status"] == "interrupted" && number(&stopped["upper_bound"]) == so_far());

    let cramped = scratch.json("search c.toml --out cramped --max-time 1h --max-memory 26M");
    assert!(cramped["status"] == "budget" && number(&cramped["upper_bound"]) < 0.38);
}

#[test]
fn islands_start_apart_and_status_takes_the_least() {
    let scratch = rll();
    let script = scratch.run("submit c.toml --side upper --islands 4 --dry-run").ended(0).out;
    scratch.write("job", script);
    scratch.shell("for task in 0 1 2 3; do SLURM_ARRAY_TASK_ID=$task bash job; done").ended(0);
    let status = scratch.json("status results/c");
    let islands = status["islands"].as_array().unwrap();
    let mut work: Vec<u64> =
        islands.iter().map(|one| one["evaluations"].as_u64().unwrap()).collect();
    work.sort();
    work.dedup();
    assert_eq!(work.len(), 4);
    let least = islands.iter().map(|one| number(&one["upper_bound"])).fold(1.0, f64::min);
    let proved = scratch.json(&format!("verify {}", status["upper_certificate"]));
    assert_eq!(proved["upper_bound"].as_str().unwrap().parse::<f64>().unwrap(), least);
}
