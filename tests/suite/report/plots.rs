//! Plots as SVG files.

use std::collections::BTreeSet;

use super::between;
use crate::support::{Scratch, number};

/// Each curve's color, and whether it is dashed.
fn strokes(svg: &str) -> Vec<(&str, bool)> {
    let lines = svg.split("<polyline").skip(1).map(|rest| between(rest, "", "/>"));
    lines
        .map(|line| (between(line, "stroke=\"", "\""), !line.contains("dasharray=\"none\"")))
        .collect()
}

#[test]
fn each_run_has_one_color_and_its_upper_side_is_dashed() {
    let scratch = Scratch::new();
    let names: String = (1..=8).map(|least| format!(" 'rll({least},inf)'")).collect();
    scratch.json(&format!("search {names} --side both --max-evaluations 700"));
    scratch.json("report results --plot sides -o sides.svg");
    let sides = scratch.text("sides.svg");
    assert!(sides.contains("xmlns=\"http://www.w3.org/2000/svg\"") && !sides.contains("NaN"));
    let strokes = strokes(&sides);
    assert!(
        strokes.chunks(2).all(|run| run[0].0 == run[1].0 && run[0].1 && !run[1].1),
        "{strokes:?}"
    );
    assert_eq!(BTreeSet::from_iter(strokes.iter().map(|(color, _)| color)).len(), 8);

    scratch.json("report results -o family.svg");
    let family = scratch.text("family.svg");
    assert!(
        family.contains("Proved bounds on the capacity") && family.contains(">rll(8,inf)</text>")
    );
    scratch.run("report results --plot patterns -o p.svg").ended(2).saying(&["family, sides"]);
    scratch.run("report results --plot sides -o p.html").ended(2).saying(&[".svg"]);
}

#[test]
fn the_axis_of_one_run_shows_where_its_bounds_close_in() {
    let scratch = Scratch::new();
    let found = scratch.json("search 'rll(2,inf)' --side both --max-patterns 20000");
    scratch.json("report 'rll(2,inf)' -o sides.svg");
    let svg = scratch.text("sides.svg");
    let ticks = svg
        .split("text-anchor=\"end\">")
        .skip(1)
        .map(|rest| between(rest, "", "<").parse::<f64>().unwrap());
    let ticks = Vec::from_iter(ticks);
    let [lower, upper] = ["lower_bound", "upper_bound"].map(|side| number(&found[side]));
    assert!(
        ticks.len() >= 3 && ticks.iter().all(|tick| (tick - lower).abs() < 25.0 * (upper - lower)),
        "{ticks:?}"
    );
    for plot in ["width", "gap", "evaluations", "coins", "patterns"] {
        scratch.json(&format!("report 'rll(2,inf)' --plot {plot} -o sides.svg"));
        assert_eq!(strokes(&scratch.text("sides.svg")).len(), 1, "{plot}");
    }
}
