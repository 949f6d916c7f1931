//! Islands, `status`, and the Slurm script against stand-ins for Slurm's commands.

use crate::support::{KINGS, Running, Scratch, named, number, wait_until};

#[test]
fn islands_do_different_work_within_one_total_and_status_merges_them() {
    let methods = ["nelder-mead", "particle-swarm", "gradient"]
        .map(|method| (format!("{KINGS}[search]\nmethod = '{method}'"), 200));
    for (config, total) in methods.into_iter().chain([(named("rll(2,inf)"), 9000)]) {
        let scratch = Scratch::with(&config);
        let island = |index: u32| {
            scratch.json(&format!("search c.toml --island {index}/3 --max-evaluations {total}"))
        };
        let mut found = vec![island(0), island(2)];
        let partial = scratch.json("status results/c");
        assert_eq!(
            (&partial["status"], &partial["islands"][1]["status"]),
            (&"stopped".into(), &"stopped".into())
        );
        found.insert(1, island(1));
        let bounds: Vec<f64> = found.iter().map(|island| number(&island["lp_min"])).collect();
        assert!(
            bounds[0] != bounds[1] && bounds[1] != bounds[2] && bounds[0] != bounds[2],
            "{config}: {bounds:?}"
        );
        let merged = scratch.json("status results/c");
        let leader = found
            .iter()
            .max_by(|a, b| number(&a["lp_min"]).total_cmp(&number(&b["lp_min"])))
            .unwrap();
        assert_eq!(
            (&merged["status"], &merged["lp_min"], &merged["best"]),
            (&"done".into(), &leader["lp_min"], &leader["best"])
        );
        assert!(
            number(&merged["evaluations"]) <= f64::from(total)
                && merged["islands"].as_array().unwrap().len() == 3
        );
    }
}

#[test]
fn islands_of_another_problem_or_count_are_refused() {
    let scratch = Scratch::with(KINGS);
    scratch.json("search c.toml --island 0/2 --max-evaluations 10");
    for other in [
        "search c.toml --island 0/3",
        "search c.toml --island 2/3",
        "search c.toml",
        "submit c.toml --islands 3 --dry-run",
    ] {
        scratch.run(other).ended(2).saying(&["--island 0/2"]);
    }
    scratch.run("search c.toml --island 2/2").ended(2).saying(&["counts from 0"]);
    scratch.write("c.toml", KINGS.replace("kings", "rwim"));
    scratch.run("search c.toml --island 1/2").ended(2).saying(&["`constraint`"]);
    scratch.json("search c.toml --island 1/2 --max-evaluations 10 --restart");
    scratch.run("status results/c").ended(2).saying(&["cannot be merged"]);
}

#[test]
fn an_island_adopts_a_better_encoder_only_if_asked_and_records_it() {
    for migrate in [false, true] {
        let scratch = Scratch::with(&format!(
            "{}[search]\nmigrate = {migrate}\n[lp]\ntolerance = 1e-6",
            named("kings")
        ));
        let leader = scratch.json("search c.toml --island 0/2 --max-patterns 1000");
        let follower = scratch.json("search c.toml --island 1/2 --max-patterns 30");
        assert_eq!(number(&follower["lp_min"]) > number(&leader["lp_min"]) - 1e-5, migrate);
        assert_eq!(scratch.text("results/c/island-1/history.csv").contains("adopted"), migrate);
        assert_eq!(scratch.json("status results/c")["islands"][1]["adoptions"], u32::from(migrate));
    }
}

const AWKWARD: &str = "a b'c\"d%j$(touch gotcha)";

#[test]
fn submit_passes_arguments_on_and_paths_stay_text() {
    let scratch = Scratch::new();
    scratch.write(&format!("{AWKWARD}.toml"), KINGS);
    scratch.write_script(
        "bin/sbatch",
        "printf '%s\\n' \"$@\" > arguments; cat > script; echo '42;cluster'",
    );
    let line = format!(
        "submit {} --islands 2 --max-evaluations 40",
        shlex::try_quote(&format!("{AWKWARD}.toml")).unwrap()
    );
    let dry = scratch.run(&format!("{line} --dry-run -- --time=5 '--comment=x y'")).ended(0).out;
    assert!(!scratch.path("results").exists() && !scratch.path("script").exists());
    assert_eq!(scratch.json(&format!("{line} -- --time=5 '--comment=x y'"))["job_id"], 42);
    assert_eq!(scratch.text("arguments"), "--parsable\n--time=5\n--comment=x y\n");
    assert!(
        scratch.text("script") == dry && dry.contains("--array=0-1") && dry.contains("d%%j"),
        "{dry}"
    );
    scratch.shell("SLURM_ARRAY_TASK_ID=1 bash script").ended(0);
    assert!(
        scratch.path(format!("results/{AWKWARD}/island-1/best.toml")).exists()
            && !scratch.path("gotcha").exists()
    );
}

#[test]
fn the_job_script_requeues_only_a_warned_island_that_made_progress() {
    let slow = "constraint.name = 'rll(2,inf)'\nencoder.neighbors = '..#/..#/##o'\nwindow = { r = 3, s = 18, t = 0 }\nsearch.method = 'nelder-mead'";
    let quick = "constraint.name = 'rll(3,inf)'\nsearch.max_time = '1h'";
    for (config, awaited, signal, requeued, code) in [
        (quick, "best.toml", libc::SIGUSR1, true, 75),
        (quick, "best.toml", libc::SIGTERM, false, 75),
        (slow, "status.json", libc::SIGUSR1, false, 1),
    ] {
        let scratch = Scratch::with(config);
        scratch.write_script("bin/scontrol", "echo \"$@\" > requeued");
        scratch.write("job", scratch.run("submit c.toml --islands 2 --dry-run").ended(0).out);
        let slurm = [
            ("SLURM_ARRAY_TASK_ID", "1"),
            ("SLURM_ARRAY_JOB_ID", "7"),
            ("SLURM_CPUS_PER_TASK", "1"),
        ];
        let job = Running(Some(scratch.program("bash").arg("job").envs(slurm).spawn().unwrap()));
        wait_until(|| scratch.path("results/c/island-1").join(awaited).exists());
        job.signal(signal);
        job.finish().ended(code).saying(&[if code == 1 { "no progress" } else { "work saved" }]);
        let request = std::fs::read_to_string(scratch.path("requeued")).ok();
        assert_eq!(request.as_deref(), requeued.then_some("requeue 7_1\n"));
    }
}

#[test]
fn a_refusing_sbatch_is_reported() {
    let scratch = Scratch::with(KINGS);
    scratch.write_script("bin/sbatch", "echo 'invalid partition' >&2; exit 1");
    scratch
        .run("submit c.toml --islands 2")
        .ended(1)
        .saying(&["invalid partition", "did not take the job"]);
}
