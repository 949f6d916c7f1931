//! A search keeps to the memory that it is given, and says what that costs it.

use crate::support::{Finished, Scratch, named, named_in, number};

const SHORTAGE: &str = "needs more than the memory at hand";

fn under_a_cap(scratch: &Scratch, kilobytes: u32, line: &str) -> Finished {
    scratch.shell(&format!("ulimit -v {kilobytes}; bitstuff --threads 2 --json {line}")).ended(0)
}

/// What a script that must succeed took from the system.
#[cfg(target_os = "linux")]
fn usage(scratch: &Scratch, script: &str) -> libc::rusage {
    let mut command = scratch.program("bash");
    command.args(["-c", &format!("exec >/dev/null 2>&1; {script}")]);
    let (id, mut status) = (command.spawn().unwrap().id() as i32, 0);
    // SAFETY: all zeros are a valid `rusage`, and the id is our child's, which has not been waited for.
    let mut usage = unsafe { std::mem::zeroed() };
    assert_eq!((unsafe { libc::wait4(id, &mut status, 0, &mut usage) }, status), (id, 0));
    usage
}

#[test]
fn growth_in_four_dimensions_skips_what_does_not_fit_and_keeps_its_best() {
    for (kilobytes, evaluations) in [(300_000, 400), (150_000, 600)] {
        let scratch = Scratch::with(&named_in("kings", 4));
        let search = format!("search c.toml --out r --max-evaluations {evaluations}");
        under_a_cap(&scratch, kilobytes, &search);
        assert!(scratch.proved("r/best.cert") > 0.096);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_peak_stays_under_max_memory() {
    let turned = "[constraint]\nalphabet = 3\ndimension = 3\nforbidden = ['0./.1|.1/.2']\nsymmetries = ['rotations']";
    for (config, options) in [
        (&named_in("kings", 4)[..], "--max-evaluations 400"),
        (turned, "--side both --max-evaluations 1500"),
        (&named("rll(2,7)"), "--max-evaluations 6000"),
    ] {
        // The peak that `wait4` gives starts from this process's own, so the kernel's is read instead.
        let line = format!(
            "bitstuff --threads 2 search c.toml --max-memory 100M {options} & \
             while grep VmHWM /proc/$!/status >>peaks; do sleep 0.01; done; wait $! || test $? = 1"
        );
        let scratch = Scratch::with(config);
        scratch.shell(&line).ended(0);
        let kilobytes =
            scratch.text("peaks").split_whitespace().filter_map(|word| word.parse().ok()).max();
        assert!((1..=100 * 1024).contains(&kilobytes.unwrap_or(0u32)), "{config}: {kilobytes:?}");
    }
}

#[test]
fn a_move_that_memory_rules_out_is_warned_of_and_a_resume_with_more_takes_it() {
    // It is the box whose move is ruled out, and a cylinder would beat that.
    let scratch = Scratch::with(&(named_in("coloring(7)", 3) + "[search]\ntransfer = false"));
    let search = "search c.toml --out r --side upper --max-evaluations";
    let capped =
        under_a_cap(&scratch, 120_000, &format!("{search} 600")).saying(&["warning", SHORTAGE]);
    let resumed = under_a_cap(&scratch, 4_000_000, &format!("{search} 1500"));
    assert_eq!(resumed.json()["upper_size"], serde_json::json!([2, 2, 2]));
    assert!(!resumed.err.contains(SHORTAGE));
    assert!(number(&resumed.json()["upper_bound"]) < number(&capped.json()["upper_bound"]) - 0.005);
}

#[test]
#[cfg(target_os = "linux")]
fn a_cap_on_address_space_does_not_map_a_page_for_each_allocation() {
    let scratch = Scratch::with(&named("rll(2,inf)"));
    let faults = |cap: &str| {
        let search = format!("search c.toml --out {cap} --side both --max-evaluations 2000");
        usage(&scratch, &format!("ulimit -v {cap}; exec bitstuff --threads 2 {search}")).ru_minflt
    };
    let (capped, free) = (faults("150000"), faults("4000000"));
    assert!(capped < 3 * free, "{capped} page faults, against {free}");
}
