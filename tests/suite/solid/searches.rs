//! Searches past 2-D, and on listed windows.

use super::reference;
use crate::support::{Scratch, named, named_in, number};

#[test]
fn the_constraint_alone_grows_to_a_proof_and_a_report_in_layers() {
    let scratch = Scratch::new();
    scratch.shell("bitstuff init hard-square --dimension 3 > c.toml").ended(0);
    scratch.json("search c.toml --out r --max-patterns 60000");
    let proved = scratch.proved("r/best.cert");
    assert!(proved > 0.5175, "{proved}");
    let again = scratch.json("bound r/best.toml --min-only --tolerance 1e-5");
    assert!((number(&again["lp_min"]) - proved).abs() < 1e-4);
    scratch.json("report r -o page.html");
    let page = scratch.text("page.html");
    assert!(page.contains("layer by layer") && page.contains("hard-square in 3-D"));
    assert!(page.matches("class=\"framed\"").count() == 4 && page.contains("class=\"layer\""));
}

#[test]
fn hard_core_in_four_dimensions_gets_a_proved_bound_below_its_rate() {
    let scratch = Scratch::with(&named_in("hard-square", 4));
    scratch.json("search c.toml --out r --max-evaluations 9000");
    let proved = scratch.proved("r/best.cert");
    assert!(
        proved > 0.42 && proved < number(&scratch.json("simulate r/best.toml --cells 1e6")["rate"])
    );
    scratch.json("report r -o page.html");
    assert!(scratch.text("page.html").contains("No sample is drawn in 4-D"));
}

#[test]
fn all_three_methods_find_the_same_coins_on_islands() {
    // This window's fronts hold interior cells, whose tosses ρ subtracts.
    let config = std::fs::read_to_string(reference("lopsided-six-shifts")).unwrap();
    let found = ["gradient", "nelder-mead", "particle-swarm"].map(|method| {
        let scratch = Scratch::with(&format!(
            "{config}\n[search]\nmethod = '{method}'\nmigrate = true\n[lp]\ntolerance = 1e-5"
        ));
        for island in 0..2 {
            scratch
                .json(&format!("search c.toml --out r --island {island}/2 --max-evaluations 1200"));
        }
        scratch.proved(scratch.json("status r")["certificate"].as_str().unwrap())
    });
    assert!(
        found.iter().all(|&bound| bound > 0.55865 && (bound - found[0]).abs() < 5e-5),
        "{found:?}"
    );
}

#[test]
fn a_listed_window_is_kept_while_neighbors_grow_and_grows_when_asked() {
    let scratch = Scratch::with(
        &(named("hard-square")
            + "[window]\ninterior = [[0, 0], [0, 1], [1, -1], [1, 0]]\n[lp]\ntolerance = 1e-5"),
    );
    let fixed = scratch.json("search c.toml --out r --max-patterns 200");
    let saved = scratch.text("r/best.toml");
    assert!(
        saved.starts_with("version = 2")
            && saved.contains("interior = [[0, 0], [0, 1], [1, -1], [1, 0]]")
    );
    scratch.json("search r/best.toml --grow --out further --max-patterns 1000");
    assert!(scratch.proved("further/best.cert") > number(&fixed["lp_min"]) + 1e-4);
}

#[test]
fn a_changed_dimension_interior_or_shift_is_another_problem() {
    let config = std::fs::read_to_string(reference("hard-strip")).unwrap();
    let scratch = Scratch::with(&config);
    scratch.json("search c.toml --max-evaluations 5");
    for (from, to, key) in
        [(", [0, 0, 4]", "", "window.interior"), ("[1, 0, 0]]", "[1, 0, -1]]", "window.shifts")]
    {
        scratch.write("c.toml", config.replace(from, to));
        scratch.run("search c.toml").ended(2).saying(&[key]);
    }
    scratch.write("c.toml", named("rwim"));
    scratch.json("search c.toml --out r --max-evaluations 5");
    scratch.write("c.toml", named_in("rwim", 3));
    scratch.run("search c.toml --out r").ended(2).saying(&["constraint.dimension"]);
}
