//! Each way to a false bound by transfer matrices is refused.

use bitstuff::AnyCertificate;
use serde_json::{Value, json};

use super::model::{by_sites, from_above, from_below, section};
use super::{certificate, found, found_unconverged};

const HARD_SQUARE: &[&str] = &["11", "1/1"];
const CAPACITY: f64 = 0.587_891_161_775_340_6;

fn verified(certificate: &Value) -> Result<(), String> {
    let read = AnyCertificate::from_bytes(certificate.to_string().as_bytes());
    read.and_then(|own| own.verify()).map(drop).map_err(|error| error.to_string())
}

#[track_caller]
fn refused(certificate: &Value, cause: &str) {
    let refusal = verified(certificate).unwrap_err();
    assert!(refusal.contains(cause), "{refusal}");
}

fn changed(certificate: &Value, pointer: &str, value: Value) -> Value {
    let mut changed = certificate.clone();
    match changed.pointer_mut(pointer) {
        Some(old) => *old = value,
        None => changed[&pointer[1..]] = value,
    }
    changed
}

/// The certificate of s(wide) − s(narrow), and that difference.
fn strips(forbidden: &[&str], claim: &str, [wide, narrow]: [usize; 2]) -> (Value, f64) {
    let (wide, narrow) =
        (from_below(forbidden, &[wide]), from_above(forbidden, &[narrow], &[false]));
    (by_sites(forbidden, claim, &[&wide, &narrow]), wide.bits - narrow.bits)
}

fn cylinder(claim: &str, width: usize) -> (Value, f64) {
    let ring = from_above(HARD_SQUARE, &[width], &[true]);
    (by_sites(HARD_SQUARE, claim, &[&ring]), ring.bits / width as f64)
}

#[test]
fn a_second_solvers_certificates_prove_their_claims_and_no_more() {
    let ((lower, least), (upper, most)) =
        (strips(HARD_SQUARE, "0.58789", [8, 7]), cylinder("0.58798", 8));
    assert!(
        (0.58789..CAPACITY).contains(&least) && (CAPACITY..0.58798).contains(&most),
        "{least} {most}"
    );
    assert_eq!([verified(&lower), verified(&upper)], [Ok(()), Ok(())]);
    refused(&changed(&lower, "/claim", json!(format!("{:.10}", least + 1e-10))), "prove only");
    refused(&changed(&upper, "/claim", json!(format!("{:.10}", most - 1e-10))), "proves only");
    refused(&changed(&upper, "/version", json!(2)), "version 3");
    refused(&changed(&upper, "/side", json!("lower")), "needs 2 sections");
    refused(&changed(&lower, "/side", json!("upper")), "needs one section");
    refused(&changed(&upper, "/method", json!("guess")), "unknown");
}

#[test]
fn a_hidden_form_with_one_symbol_has_a_strip() {
    let (ring, _) = cylinder("0.001", 2);
    let mut lone = changed(&ring, "/graphs", json!([[["a", 0, "a"]], null]));
    (lone["forbidden"], lone["patterns"]) = (json!([]), json!([]));
    (lone["sections"][0]["eigenvalue"], lone["sections"][0]["vector"]) =
        (json!([1, 0]), json!([["00", 1]]));
    assert_eq!(verified(&lone), Ok(()));
}

#[test]
fn a_wrong_parity_proves_nothing() {
    let (overshooting, bits) = strips(HARD_SQUARE, "0.5889", [3, 2]);
    assert!(bits > 0.5889);
    refused(&overshooting, "wrong parity");
    // Bonds have the other parity, and hard squares are none.
    let one_color = json!([{ "bonds": { "colors": [[0, 0], [0, 0]], "exchange": [0, 1] } }]);
    refused(&changed(&overshooting, "/mirrors", one_color.clone()), "colors match");

    let (odd_ring, bits) = cylinder("0.5878", 5);
    assert!(bits < 0.5878);
    refused(&odd_ring, "must be even");

    // Columns that do not meet are bonds of one color. Even so, no strip has width 0.
    let (apart, _) = strips(&["1/1"], "0.69", [3, 2]);
    let apart = changed(&apart, "/mirrors", one_color);
    assert_eq!(verified(&apart), Ok(()));
    refused(&changed(&apart, "/sections/1/sides/0", json!(0)), "1 to 128 cells");
}

#[test]
fn a_constraint_with_no_mirror_is_not_passed_off_as_having_one() {
    let with = |patterns: &[&str]| {
        let (certificate, _) = cylinder("0.9", 4);
        changed(&changed(&certificate, "/forbidden", json!(patterns)), "/patterns", json!(patterns))
    };
    let run_lengths = with(&["11", "1.1", "1/1", "1/./1"]);
    refused(&run_lengths, "spans over two cells");
    refused(&with(&["11", "1/1", "1./.1"]), "mirror image is not forbidden");
    // Its mirror image is itself with the symbols renamed.
    refused(&with(&["01", "1/1", "0/0"]), "mirror image is not forbidden");
    let bonds = json!([{ "bonds": { "colors": [[0, 0], [0, 0]], "exchange": [0, 1] } }]);
    refused(&changed(&run_lengths, "/mirrors", bonds), "no pair of neighbors");
    refused(&changed(&run_lengths, "/patterns", json!(HARD_SQUARE)), "not those of the constraint");
    refused(
        &changed(&with(&["11"]), "/patterns", json!(HARD_SQUARE)),
        "not those of the constraint",
    );
}

#[test]
fn an_exchange_must_swap_the_colors_and_keep_the_other_rules() {
    let dimers = certificate(&found("name = 'dimers'", 300).transfer_upper.unwrap());
    let exchange = |names: [u8; 4]| changed(&dimers, "/mirrors/0/bonds/exchange", json!(names));
    assert_eq!(verified(&dimers), Ok(()));
    refused(&exchange([0, 1, 2, 3]), "does not swap");
    refused(&exchange([1, 0, 3, 2]), "does not keep the other patterns");
    refused(&exchange([1, 0, 2, 2]), "not one-to-one");
}

#[test]
fn an_upper_bounds_vector_is_positive_and_a_lower_bounds_is_not_all_0() {
    let (upper, _) = cylinder("0.6", 4);
    // With 0 on every state but the empty row, each row would seem to add nothing.
    let lone = changed(&upper, "/sections/0/vector", json!([["0000", 1]]));
    let lone =
        changed(&changed(&lone, "/sections/0/eigenvalue", json!([1, 0])), "/claim", json!("0.1"));
    refused(&lone, "0 on a state that may occur");
    let zeros = json!([["0000", 1], ["1000", 0], ["1010", 0]]);
    refused(&changed(&lone, "/sections/0/vector", zeros), "0 on a state that may occur");
    refused(&changed(&lone, "/sections/0/vector", json!([])), "0 on a state that may occur");

    let (lower, _) = strips(HARD_SQUARE, "0.9", [2, 1]);
    let huge = changed(&lower, "/sections/0/eigenvalue", json!([100, 0]));
    refused(&huge, "grows by less");
    refused(&changed(&huge, "/sections/0/vector", json!([["00", 0]])), "all 0");
    refused(&changed(&lower, "/sections/1/eigenvalue", json!([0, 0])), "must be positive");
    refused(&changed(&lower, "/sections/0/wraps", json!([true])), "must be free");
}

#[test]
fn a_listed_symmetry_must_keep_the_patterns_and_the_strip() {
    let (upper, _) = cylinder("0.6", 4);
    let with = |axes: [i8; 2], symbols: [u8; 2]| {
        changed(&upper, "/sections/0/symmetries", json!([{ "axes": axes, "symbols": symbols }]))
    };
    assert_eq!(verified(&with([1, -2], [0, 1])), Ok(()));
    refused(&with([1, 2], [1, 0]), "does not keep the forbidden patterns");
    refused(&with([-1, 2], [0, 1]), "does not keep the strip");
    refused(&with([2, 1], [0, 1]), "does not keep the box");
}

#[test]
fn a_slab_needs_the_right_parity_and_an_upper_bound() {
    let slabs = |forbidden: &[&str], claim, thickness: usize, slack| {
        let wide = from_below(forbidden, &[thickness + 1, 2]);
        let thin = section(forbidden, &[thickness, 2], &[false, true], slack);
        let short = from_above(forbidden, &[thickness + 1, 1], &[false, false]);
        (
            by_sites(forbidden, claim, &[&wide, &thin, &short]),
            wide.bits - short.bits - thin.bits / 2.0,
        )
    };
    let (overshooting, bits) = slabs(&["1/1"], "0.73", 2, 1.0 + 1e-9);
    assert!(bits > 0.73, "the capacity is 0.694");
    refused(&overshooting, "wrong parity");

    let (sound, bits) = slabs(&["1/1"], "0.67", 3, 1.0 + 1e-9);
    assert!((0.67..0.694).contains(&bits) && verified(&sound).is_ok());
    let (from_the_wrong_side, _) = slabs(&["1/1"], "0.7", 3, 0.9);
    refused(&from_the_wrong_side, "grows by more");
    let (other_slab, _) = slabs(&["1/1"], "0.5", 1, 1.0 + 1e-9);
    refused(
        &changed(&sound, "/sections/2", other_slab["sections"][2].clone()),
        "must be the first one",
    );
}

#[test]
fn hidden_choices_that_leave_no_trace_prove_no_lower_bound() {
    let (free, _) = strips(&[], "0.999", [2, 1]);
    assert_eq!(verified(&changed(&free, "/labels", json!([1, 0]))), Ok(()));
    let blank = changed(&free, "/labels", json!([0, 0]));
    refused(&blank, "one label in two ways");
    assert!(found("labels = '00'", 300).transfer_lower.is_none());
    // A cell would tell itself.
    let itself = json!({ "neighbors": [[0, 0]], "direction": [1, 1] });
    refused(&changed(&blank, "/telling", itself), "does not come earlier");

    let even = certificate(&found("name = 'even'", 300).transfer_lower.unwrap());
    assert_eq!(verified(&even), Ok(()));
    refused(&changed(&even, "/telling", Value::Null), "one label in two ways");
    refused(&changed(&even, "/telling/direction", json!([-1, 1])), "does not come earlier");
}

#[test]
fn phases_stay_tied_along_every_axis_and_a_graph_keeps_its_first_part() {
    let tracks =
        "forbidden = ['1/1']\nperiod = [1, 2]\nat = [{ phases = [[0, 1]], forbidden = ['1'] }]";
    let bound = found_unconverged(tracks).transfer_lower.unwrap();
    assert!((0.29..0.34713).contains(&super::proved(&bound)));
    let whole = certificate(&bound);
    for dropped in 0..whole["patterns"].as_array().unwrap().len() {
        let mut looser = whole.clone();
        looser["patterns"].as_array_mut().unwrap().remove(dropped);
        refused(&looser, "not those of the constraint");
    }
    let trap = "rows = [['a', 0, 'a'], ['a', 1, 'a'], ['a', 2, 'b'], ['b', 0, 'b']]";
    assert!(super::proved(&found_unconverged(trap).transfer_upper.unwrap()) >= 1.0);
}
