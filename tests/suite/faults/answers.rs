//! What is printed, written and refused says what happened.

use crate::formats::samples;
use crate::support::{KINGS, Scratch, named, project};

#[test]
fn an_lp_max_that_is_cut_short_is_marked_wherever_it_is_shown() {
    let scratch = Scratch::with(&KINGS.replace("r = 4\ns = 5", "strip = 22"));
    let search = "search c.toml --out r --max-evaluations 60";
    assert!(scratch.run(search).ended(0).out.contains("cut short"));
    assert_eq!(scratch.json(search)["lp_max_is_cut_short"], true);
    scratch.json("report r --detail -o table.csv");
    assert!(scratch.text("table.csv").contains("cut short"));
    assert_eq!(Scratch::with(KINGS).json("search c.toml")["lp_max_is_cut_short"], false);
}

#[test]
fn a_search_that_its_tolerance_ends_says_so() {
    let scratch = Scratch::with(&(named("hard-square") + "[lp]\ntolerance = 1e-3"));
    let out = scratch.run("search c.toml --side both --max-evaluations 1e6").ended(0).out;
    let line = out.lines().find(|line| line.contains("converged")).unwrap();
    assert!(line.contains("tolerance") && line.contains("1e-3"), "{line}");
}

#[test]
fn a_report_is_written_in_the_format_of_its_name() {
    let scratch = samples();
    scratch.json("report growth -o table.tex");
    let table = scratch.text("table.tex");
    assert!(table.contains("\\begin{tabular}") && !table.contains("<html"), "{table}");
    scratch.run("report growth -o figure.pdf").ended(0).saying(&["will hold HTML", ".tex"]);
    assert!(scratch.text("figure.pdf").contains("<html"));
}

#[test]
fn an_unknown_field_of_a_certificate_is_named() {
    let scratch = samples();
    scratch.write(
        "c",
        scratch.text("encoder.cert").replace("\"version\"", "\"remark\":1,\"version\""),
    );
    let refused = scratch.run("verify c").saying(&["remark"]);
    assert!(refused.code != Some(0) && !refused.err.contains("cut short"), "{}", refused.err);
}

#[test]
fn a_refused_submission_leaves_a_failed_island_failed() {
    let scratch = Scratch::with(&KINGS.replace("r = 4\ns = 5", "strip = 26"));
    scratch.write_script("bin/sbatch", "[[ $* != *--odd* ]] && cat > script && echo 1");
    scratch.json("submit c.toml --out r --islands 1");
    scratch
        .shell("SLURM_MEM_PER_NODE=30 SLURM_ARRAY_TASK_ID=0 bash script >r/slurm-0.log 2>&1")
        .ended(2);
    let script = scratch.text("r/job.sh");
    scratch.run("submit c.toml --out r --islands 1 --max-evaluations 9 -- --odd").ended(1);
    assert_eq!(scratch.json("status r")["islands"][0]["state"], "failed");
    assert_eq!(scratch.text("r/job.sh"), script);
}

#[test]
fn a_job_that_was_only_tested_or_was_waited_for_is_reported_as_that() {
    let scratch = Scratch::with(KINGS);
    scratch.write_script("bin/sbatch", "cat > script; echo 'sbatch: Job 5 to start at noon' >&2");
    let tested = scratch.run("submit c.toml --out r --islands 1 -- --test-only").ended(0);
    assert!(tested.out.contains("nothing was submitted"), "{}", tested.out);
    scratch.write_script("bin/sbatch", "cat > script; echo 7; exit 2");
    let waited = scratch.run("submit c.toml --out r --islands 1 -- --wait").ended(1);
    assert!(waited.out.contains("job 7, which ran and failed"), "{}", waited.out);
}

#[test]
#[cfg(feature = "highs")]
fn sweeps_take_over_where_highs_fails() {
    use crate::support::number;

    for (columns, p) in [(11, 0.99), (11, 0.001), (13, 0.999)] {
        let scratch = Scratch::with(&format!(
            "{}[encoder]\nneighbors = '.#/#o'\ncoins = [{{ p = {p} }}]\n[window]\nr = 2\ns = {columns}",
            named("hard-square")
        ));
        let bound = |solver| {
            scratch.run(&format!("bound c.toml --min-only --json --solver {solver}")).ended(0)
        };
        let (by_highs, by_sweeps) = (bound("highs"), bound("sweep"));
        assert!(
            (number(&by_highs.json()["lp_min"]) - number(&by_sweeps.json()["lp_min"])).abs() < 1e-6
        );
        by_highs.saying(&["warning", "sweeps took over"]);
    }
}

#[test]
fn any_byte_but_0_of_a_boolean_npy_is_a_1() {
    let mut bytes = std::fs::read(project("tests/foreign/binary/numpy-bool.npy")).unwrap();
    let expected = bitstuff::Array::from_bytes(&bytes, 2).unwrap();
    let header = bytes.len() - expected.symbols().len();
    bytes[header..].iter_mut().zip([255, 2, 1].iter().cycle()).for_each(|(byte, one)| *byte *= one);
    let scratch = Scratch::with("constraint.forbidden = ['1111111111111111']");
    scratch.write("a.npy", &bytes);
    scratch.json("check c.toml a.npy");
    assert_eq!(bitstuff::Array::from_bytes(&bytes, 2).unwrap().symbols(), expected.symbols());
}

#[test]
#[cfg(target_os = "linux")]
fn the_environment_sets_the_default_number_of_threads() {
    let threads = |setting: &str| {
        // The pool is there before the config is opened, and a pipe holds the program at that point.
        let script = format!(
            "mkfifo c.toml; env -u RAYON_NUM_THREADS -u OMP_NUM_THREADS {setting} count c.toml --size 2 & \
             exec 3>c.toml; ls /proc/$!/task | wc -l; kill -KILL $!"
        );
        Scratch::new().shell(&script).ended(0).out
    };
    for (variable, count) in
        [("RAYON_NUM_THREADS", 1), ("OMP_NUM_THREADS", 1), ("OMP_NUM_THREADS", 7)]
    {
        let by_flag = threads(&format!("{variable}=3 bitstuff --threads {count}"));
        assert_eq!(threads(&format!("{variable}={count} bitstuff")), by_flag, "{variable}");
    }
}
