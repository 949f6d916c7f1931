//! The gallery's short configs, against plain lists of their patterns and against known counts.

use bitstuff::{Config, Constraint};

use super::patterns;
use crate::support::{Scratch, number, project, project_files};

fn load(path: &str) -> Constraint {
    Config::load(path).unwrap().constraint().clone()
}

fn gallery(name: &str) -> String {
    project(&format!("configs/gallery/{name}.toml"))
}

#[test]
fn each_short_form_has_the_patterns_and_the_counts_of_its_long_list() {
    for path in project_files("tests/reference/gallery", ".toml") {
        let long = load(&path);
        let short = load(&path.replace("tests/reference/gallery", "configs/gallery"));
        assert_eq!(short.alphabet(), long.alphabet(), "{path}");
        assert_eq!(patterns(&short), patterns(&long), "{path}");
        assert_eq!(short.count(4, 3).unwrap(), long.count(4, 3).unwrap(), "{path}");
    }
}

#[test]
fn each_config_is_short_and_states_a_constraint_alone() {
    for path in project_files("configs/gallery", ".toml") {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(text.len() < 800 && text.matches("\n[").count() == 1, "{path}");
        let constraint = load(&path);
        let sides = &[2, 3, 3][3 - constraint.dimension()..];
        assert_ne!(constraint.count_box(sides).unwrap(), "0", "{path}");
    }
}

#[test]
fn counts_with_other_edges_match_known_ones() {
    let sequences: [(&str, &str, &[u64]); 5] = [
        ("domination", "--outside 0", &[1, 11, 291, 28661]),
        ("monomer-dimer", "--outside 0", &[1, 7, 131, 10012]),
        ("square-ice", "--torus", &[4, 18, 148, 2970]),
        ("dimers", "--torus", &[0, 8, 0, 272, 0, 90176]),
        ("coloring-3", "--torus", &[0, 18, 12, 2970]),
    ];
    for (name, edges, counts) in sequences {
        for (count, side) in counts.iter().zip(1..) {
            let line = format!("count '{}' --size {side}x{side} {edges}", gallery(name));
            assert_eq!(Scratch::new().json(&line)["count"], count.to_string(), "{line}");
        }
    }
}

#[test]
fn upper_bounds_lie_above_the_gallerys_capacities() {
    let capacities = [
        ("dimers", 0.42063347),
        ("monomer-dimer", 0.95621679),
        ("square-ice", 0.62255624),
        ("sparse-hard-square", 0.58789116),
        ("ici-16", 3.9993),
        ("jeandel-rao", 0.0),
    ];
    for (name, capacity) in capacities {
        let found = Scratch::new().json(&format!("capacity '{}' --max-states 1e4", gallery(name)));
        let upper = number(&found["upper_bound"]);
        assert!(capacity < upper && upper < capacity + 0.3, "{name}: {found}");
    }
}

#[test]
fn alike_levels_let_the_flash_estimates_settle() {
    for (name, estimate) in [("ici-8", 2.994585), ("ici-16", 3.999304)] {
        let found = Scratch::new().json(&format!("capacity '{}' --max-states 1e5", gallery(name)));
        assert!((number(&found["estimate"]) - estimate).abs() < 2e-6, "{name}: {found}");
    }
}

#[test]
fn an_estimate_of_zero_is_not_given_as_a_fact() {
    let line = format!("capacity '{}' --max-states 1e4", gallery("jeandel-rao"));
    let text = Scratch::new().run(&line).ended(0).out;
    assert!(text.contains("0.00000000   no bound, and no proof of 0"), "{text}");
}
