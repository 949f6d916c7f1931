//! `submit` and `status`, against stand-ins for `sbatch` and `scontrol`.

use serde_json::json;

use crate::support::{KINGS, Scratch, named};

const SUBMIT: &str = "submit c.toml --max-evaluations 40 --out r";

/// A folder whose `sbatch` keeps the script, and then does `rest`.
fn cluster(config: &str, rest: &str) -> Scratch {
    let scratch = Scratch::with(config);
    scratch.write_script("bin/sbatch", &format!("cat > script; {rest}"));
    scratch
}

fn job(task: u32) -> String {
    format!("SLURM_ARRAY_TASK_ID={task} bash script >>r/slurm-{task}.log 2>&1")
}

#[test]
fn a_job_runs_the_config_that_was_submitted_and_status_names_its_constraint() {
    for padding in [0, 2 << 20] {
        let scratch =
            cluster(&format!("{KINGS}# it's $(touch gotcha) {}", "x".repeat(padding)), "echo 1");
        scratch.json(&format!("{SUBMIT} --islands 1"));
        scratch.write("c.toml", KINGS.replace("kings", "rwim"));
        scratch.shell(&job(0)).ended(0);
        assert!(scratch.text("r/island-0/best.toml").contains("kings"));
        assert_eq!(scratch.json("status r")["constraint"], "kings");
        assert!(scratch.read("script").len() < 10_000 && !scratch.path("gotcha").exists());
    }
}

#[test]
fn a_job_plans_for_its_own_grant_and_not_that_of_the_job_that_submitted_it() {
    let large = KINGS.replace("r = 4\ns = 5", "strip = 26");
    let grant = "SLURM_MEM_PER_CPU=40 SLURM_CPUS_ON_NODE=1 SLURM_ARRAY_TASK_ID=0 bash script";
    let scratch = cluster(&large, &format!("{grant}; echo 1"));
    let inside = format!("SLURM_MEM_PER_NODE=30 bitstuff {SUBMIT} --islands 1");
    scratch.shell(&inside).ended(0).saying(&["40.00 MiB at hand"]);
    // The user may also hand the script to sbatch.
    scratch.write_script("bin/scontrol", "echo MinCPUsNode=1 MinMemoryCPU=40M");
    scratch
        .shell(&format!("SLURM_MEM_PER_NODE=30 {grant}"))
        .ended(2)
        .saying(&["40.00 MiB at hand"]);
}

#[test]
fn waiting_and_failed_islands_are_told_apart() {
    let scratch = cluster(&KINGS.replace("r = 4\ns = 5", "strip = 26"), "echo 1");
    scratch.json(&format!("{SUBMIT} --islands 2"));
    scratch.shell(&format!("SLURM_MEM_PER_NODE=30 {}", job(1))).ended(2);
    let status = scratch.json("status r");
    let of_islands =
        |field: &str| json!([status["islands"][0][field], status["islands"][1][field]]);
    assert_eq!(of_islands("state"), json!(["waiting", "failed"]));
    assert_eq!(of_islands("status"), json!(["stopped", "stopped"]));
    assert!(
        scratch.run("status r").ended(0).out.contains("failed   no encoder yet; see r/slurm-1.log")
    );
}

#[test]
fn a_rejected_submission_leaves_no_island_waiting() {
    let scratch = cluster(KINGS, "! grep -q array=0-3 script && echo 1");
    scratch.run(&format!("{SUBMIT} --islands 4")).ended(1);
    scratch.json(&format!("{SUBMIT} --islands 2"));
    scratch.shell(&format!("{}; {}", job(0), job(1))).ended(0);
    let status = scratch.json("status r");
    assert_eq!((&status["status"], &status["state"]), (&json!("done"), &json!("done")));
}

#[test]
fn a_job_that_sbatch_took_is_submitted_whatever_it_prints() {
    let replies =
        [("true", json!(null)), ("echo Submitted batch job 77 on cluster blue", json!(77))];
    for (reply, job_id) in replies {
        assert_eq!(cluster(KINGS, reply).json(&format!("{SUBMIT} --islands 2"))["job_id"], job_id);
    }
}

#[test]
fn a_number_in_a_sites_notice_is_not_the_job() {
    for reply in ["echo 77; echo Hours left: 4000", "echo Hours left: 4000; echo '77;blue'"] {
        assert_eq!(cluster(KINGS, reply).json(&format!("{SUBMIT} --islands 2"))["job_id"], 77);
    }
}

#[test]
fn the_warning_time_can_be_set() {
    let scratch = Scratch::with(KINGS);
    let submit =
        |time: &str| scratch.run(&format!("{SUBMIT} --islands 2 --dry-run --warning-time {time}"));
    assert!(submit("20m").ended(0).out.contains("--signal=B:USR1@1200\n"));
    submit("2d").ended(2).saying(&["18 hours"]);
}

#[test]
fn the_manuals_line_finds_a_certificate_whose_path_has_a_space() {
    let manual = include_str!("../../../docs/cluster.md");
    let line = manual.lines().find(|line| line.starts_with("bitstuff verify")).unwrap();
    let scratch = Scratch::with(&named("kings"));
    scratch.json("search c.toml --out 'my  run' --max-patterns 50");
    assert!(
        scratch.shell(&line.replace("results/long", "'my  run'")).ended(0).out.contains("Proved")
    );
}
