//! Certificates of version 2 that were tampered with prove nothing false.

use bitstuff::Certificate;
use rand::Rng;
use serde_json::{Value, json};

use crate::formats::samples_of;
use crate::support::Scratch;

fn good() -> Value {
    serde_json::from_slice(&samples_of(2).read("encoder.cert")).unwrap()
}

fn verified(certificate: &Value) -> bitstuff::Result<bitstuff::Theorem> {
    Certificate::from_bytes(certificate.to_string().as_bytes())?.verify()
}

#[test]
fn the_theorem_states_the_dimension() {
    let theorem = verified(&good()).unwrap().to_string();
    assert!(theorem.contains("in 3-D") && theorem.contains("(hard-square)"), "{theorem}");
}

#[test]
fn each_flaw_is_named() {
    let good = good();
    let flaws = [
        ("/claim", json!("0.511"), "prove only"),
        ("/side", json!("middle"), "unknown variant"),
        ("/side", json!("upper"), "unknown field"),
        ("/dimension", json!(2), "3 or more"),
        ("/dimension", json!(4), "4 coordinates"),
        ("/dimension", json!(0), "2, 3 or 4"),
        ("/forbidden/0", json!("1|.|1"), "do not cover"),
        ("/forbidden/0", json!("1||1"), "4 or more"),
        ("/tile", json!("01/10"), "forbidden pattern"),
        ("/tile", json!("0|00"), "box"),
        ("/tile", json!("0".repeat(70_000)), "65,536"),
        ("/tile", json!("0||0"), "more axes"),
        ("/neighbors/0", json!([-1, 0]), "3 coordinates"),
        ("/neighbors/0", json!([-999, 0, 0]), "too far"),
        ("/interior/0", json!([0, 0, 5]), "outside the window"),
        ("/interior/0", json!([i32::MIN, 0, 0]), "2^20"),
        ("/interior", json!([]), "`scored`"),
        ("/boundary/0", json!([9, 9, 9]), "outside the window"),
        ("/boundary", json!(vec![[0, 0, 0]; 129]), "more than 128"),
        ("/scored", json!([]), "`scored`"),
        ("/scored/0", good["boundary"][0].clone(), "`scored`"),
        ("/shifts", json!([]), "each shift"),
        ("/shifts/0", json!([0, 0, 0]), "potentials"),
        ("/shifts/0", json!([5, 5, 5]), "potentials"),
        ("/potentials/2/0", json!(i64::MAX), "out of range"),
        ("/potentials/2", json!([]), "potentials"),
    ];
    for (place, value, cause) in flaws {
        let mut bad = good.clone();
        *bad.pointer_mut(place).unwrap() = value.clone();
        let refusal = verified(&bad).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{place} = {value}: {refusal}");
    }
}

#[test]
fn a_boundary_cell_that_comes_after_the_interior_or_lies_in_it_is_unsound() {
    for cell in [json!([0, 0, 2]), json!([7, 0, 0]), good()["interior"][0].clone()] {
        let mut bad = good();
        bad["boundary"].as_array_mut().unwrap().push(cell);
        assert!(verified(&bad).unwrap_err().to_string().contains("unsound"));
    }
}

#[test]
fn a_field_that_this_checker_cannot_check_is_refused() {
    let mut bad = good();
    bad["margins"] = json!([1, 1, 1]);
    assert!(verified(&bad).unwrap_err().to_string().contains("unknown field"));
}

#[test]
fn a_long_interior_is_refused_before_its_routes_fill_the_memory() {
    let row =
        |columns: std::ops::Range<i32>| columns.map(|column| [0, 0, column]).collect::<Vec<_>>();
    let mut bad = good();
    (bad["forbidden"], bad["neighbors"], bad["boundary"]) =
        (json!([]), json!(row(-127..0)), json!(row(-127..0)));
    (bad["interior"], bad["scored"]) = (json!(row(0..4096)), json!(row(0..1)));
    (bad["shifts"], bad["potentials"]) = (json!(vec![[0, 0, 4096]; 32]), json!(vec![[0]; 32]));
    let scratch = Scratch::new();
    scratch.write("c", bad.to_string());
    scratch
        .shell("ulimit -v 400000; bitstuff --threads 1 verify c")
        .ended(1)
        .saying(&["128 cells"]);
}

#[test]
fn the_largest_potentials_on_the_most_shifts_do_not_overflow() {
    let mut bad = good();
    let count = bad["potentials"][2].as_array().unwrap().len();
    let steep: Vec<i64> = (0..count).map(|at| if at == 0 { 1 << 59 } else { -(1 << 59) }).collect();
    (bad["shifts"], bad["potentials"]) =
        (json!(vec![&bad["shifts"][2]; 32]), json!(vec![steep; 32]));
    assert!(verified(&bad).unwrap_err().to_string().contains("prove only 0/"));
}

#[test]
fn no_change_of_the_window_proves_more_than_the_encoders_rate() {
    // The encoder's simulated rate is 0.5166.
    let (mut good, mut generator) = (good(), crate::random::seeded(11));
    good["claim"] = json!("0.517");
    let mut reached_the_sums = 0;
    for _ in 0..3000 {
        let mut bad = good.clone();
        for _ in 0..generator.random_range(1..3) {
            let [from, to] = [(); 2].map(|()| {
                ["interior", "boundary", "scored", "shifts"][generator.random_range(0..4)]
            });
            let cells = bad[from].as_array_mut().unwrap();
            let at = generator.random_range(0..cells.len().max(1));
            let Some(mut cell) = cells.get(at).cloned() else { continue };
            if generator.random() {
                cells.remove(at);
            }
            let axis = generator.random_range(0..3);
            cell[axis] =
                json!(cell[axis].as_i64().unwrap() + [0, 0, 1, -1][generator.random_range(0..4)]);
            bad[to].as_array_mut().unwrap().push(cell);
        }
        reached_the_sums +=
            usize::from(verified(&bad).unwrap_err().to_string().contains("prove only"));
    }
    assert!(reached_the_sums > 50, "{reached_the_sums}");
}
