//! Searches and proofs from odd starts, and at their limits.

use serde_json::{Value, json};

use crate::formats::samples;
use crate::support::{Running, Scratch, named, number, wait_until};

const ENDLESS: &str = "constraint.name = 'rll(3,inf)'\nsearch.max_time = '1h'";

#[test]
fn a_search_from_a_coin_near_0_or_1_ends_where_others_do() {
    let shapes = [("hard-square", ".#/#o", "r = 2, s = 3"), ("kings", "###/#o.", "r = 4, s = 6")];
    for (name, neighbors, window) in shapes {
        for method in ["gradient", "nelder-mead", "particle-swarm"] {
            let found = ["0.3", "0", "1e-6", "1"].map(|p| {
                let scratch = Scratch::with(&format!(
                    "constraint.name = '{name}'\nwindow = {{ {window} }}\nsearch.method = '{method}'\n\
                     encoder = {{ neighbors = '{neighbors}', coins = [{{ p = {p} }}] }}\nlp.tolerance = 1e-6"
                ));
                number(&scratch.json("search c.toml")["lp_min"])
            });
            let agree = found.iter().all(|bound| (bound - found[0]).abs() < 1e-5);
            assert!(agree && found[0] > 0.4, "{name} by {method}: {found:?}");
        }
    }
}

#[test]
fn an_empty_row_in_a_picture_is_warned_of_with_both_readings() {
    let count = |pattern: &str| {
        Scratch::with(&format!("constraint.forbidden = [{pattern:?}]"))
            .run("count c.toml --size 2")
            .ended(0)
    };
    count("1//1").saying(&["\"1/1\"", "\"1/./1\""]);
    count("10\n\n01").saying(&["\"10/01\"", "\"10/../01\""]);
    // On a slow machine, the progress line may have been printed.
    assert_eq!(count("\n1/\n1/\n").err.replace("counting\n", ""), "");
}

#[test]
fn a_time_with_all_a_doubles_digits_is_read() {
    let scratch = Scratch::with(ENDLESS);
    scratch.json("search c.toml --max-evaluations 200");
    let found = scratch.json("search c.toml --max-time 0.12000000000000002s");
    assert_eq!(found["status"], "budget");
}

#[test]
fn any_saved_encoder_can_be_grown_on() {
    let scratch = samples();
    for (saved, reaches) in [("encoder.toml", 0.4248), ("mid-growth/best.toml", 0.4435)] {
        let search = format!("search {saved} --out {reaches} --max-patterns 3000");
        assert!(number(&scratch.json(&format!("{search} --grow"))["lp_min"]) > reaches, "{saved}");
        scratch.run(&search).ended(2).saying(&["search.grow"]);
    }
}

#[test]
fn growth_takes_every_move_that_fits_in_memory() {
    // Growth that ends at its first move that is too large stops at 0.6744.
    let scratch =
        Scratch::with(&(named("no-101") + "[lp]\ntolerance = 1e-5\n[search]\nmax_time = '1h'"));
    let capped = scratch.run("search c.toml --max-memory 25e6 --out r").ended(0);
    assert!(capped.out.contains("needs more memory"));
    assert!(scratch.proved("r/best.cert") > 0.676);
}

#[test]
fn running_out_of_address_space_is_a_refusal() {
    let scratch = samples();
    for (megabytes, cap, line) in [
        (100, 300_000, "encode encoder.toml zeros --width 1000 -o a.pbm"),
        (60, 200_000, "bound zeros"),
    ] {
        std::fs::File::create(scratch.path("zeros")).unwrap().set_len(megabytes << 20).unwrap();
        scratch
            .shell(&format!("ulimit -v {cap}; bitstuff --threads 2 {line}"))
            .ended(2)
            .saying(&["error: "]);
    }
}

#[test]
fn a_hangup_saves_and_stops_unless_it_is_ignored() {
    for (wrapper, code) in [("env", 75), ("nohup", 0)] {
        let scratch = Scratch::with(ENDLESS);
        let mut command = scratch.program(wrapper);
        command.args([
            "bitstuff",
            "search",
            "c.toml",
            "--max-evaluations",
            if code == 0 { "4000" } else { "1e15" },
        ]);
        // The tests themselves may run under nohup.
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                libc::signal(libc::SIGHUP, libc::SIG_DFL);
                Ok(())
            })
        };
        let running = Running(Some(command.spawn().unwrap()));
        wait_until(|| scratch.path("results/c/best.toml").exists());
        running.signal(libc::SIGHUP);
        running.finish().ended(code);
    }
}

#[test]
fn a_second_interrupt_stops_at_once() {
    // Reading a pipe that nobody writes to stands for any step that cannot be cut short.
    let scratch = Scratch::new();
    scratch.shell("mkfifo c.toml").ended(0);
    let mut running = scratch.start("search c.toml");
    let _writer = std::fs::File::create(scratch.path("c.toml")).unwrap();
    wait_until(|| {
        running.signal(libc::SIGINT);
        running.0.as_mut().unwrap().try_wait().unwrap().is_some()
    });
    running.finish().ended(75).saying(&["at once"]);
}

#[test]
fn certificates_have_the_stated_limits() {
    let scratch = Scratch::with(&format!(
        "{}tile = '{}'\n[encoder]\nneighbors = '###/#o.'\ncoins = [{{ p = 0.3 }}]\n[window]\nstrip = 2\nt = 1000",
        named("kings"),
        "0".repeat(65)
    ));
    scratch.json("bound c.toml --certificate c");
    scratch.proved("c");
    let scratch = samples();
    let mut certificate: Value = serde_json::from_slice(&scratch.read("encoder.cert")).unwrap();
    certificate["tile"] = json!("0".repeat(65));
    scratch.write("c", certificate.to_string());
    assert!(scratch.proved("c") > 0.4243);
    certificate["window"] = json!({ "strip": { "length": 1, "t": 5000 } });
    scratch.write("c", certificate.to_string());
    scratch.run("verify c").ended(1).saying(&["skew", "1000"]);
}

#[test]
fn an_island_adopts_a_migrants_coins_as_they_are() {
    // Islands shake their own starts, each in its own way. Unshaken, two end on the same coins.
    let coins = [1, 2].map(|island| {
        let scratch = Scratch::with(&(named("kings") + "[search]\nmigrate = true"));
        scratch.json("search c.toml --out r --island 0/3 --max-patterns 500");
        scratch.json(&format!("search c.toml --out r --island {island}/3 --max-patterns 30"));
        assert!(scratch.text(&format!("r/island-{island}/history.csv")).contains("adopted"));
        scratch
            .text(&format!("r/island-{island}/best.toml"))
            .split_once("[encoder]")
            .unwrap()
            .1
            .to_owned()
    });
    assert_eq!(coins[0], coins[1]);
}

#[test]
fn every_file_and_summary_gives_the_figure_that_is_proved() {
    for most in [20, 60, 200, 600] {
        let scratch = Scratch::with(&named("rll(2,inf)"));
        let found = scratch.json(&format!("search c.toml --out r --max-patterns {most}"));
        let proved = scratch.proved("r/best.cert");
        assert_eq!([&found["lp_min"], &scratch.json("status r")["lp_min"]], [proved; 2]);
        assert!(scratch.text("r/best.toml").contains(&format!("lp_min = {proved}\n")));
        assert!(scratch.text("r/history.csv").contains(&format!(",{proved},")));
        assert_eq!(
            scratch.json("bound r/best.toml --certificate c")["lp_min"],
            scratch.proved("c")
        );
    }
}
