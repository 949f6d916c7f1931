//! The HTML report.

use super::between;
use crate::support::{KINGS, Scratch, named};

const AWKWARD: &str = "<script>&_%";

/// A report on a resumed run with an awkward name, and on two islands with many coins.
fn report() -> (Scratch, String) {
    let scratch = Scratch::with(&format!("{KINGS}[search]\nmethod = 'gradient'"));
    scratch.json(&format!("search c.toml --out '{AWKWARD}' --max-evaluations 150"));
    let lp_min = scratch.json(&format!("search c.toml --out '{AWKWARD}'"))["lp_min"].to_string();
    scratch.write("nib.toml", named("nib"));
    for island in 0..2 {
        scratch.json(&format!(
            "search nib.toml --out =nib --island {island}/2 --max-evaluations 6000 --max-patterns 20000"
        ));
    }
    scratch.json(&format!("report '{AWKWARD}' =nib -o page.html"));
    (scratch, lp_min[..10].to_owned())
}

fn check(page: &str, lp_min: &str) {
    for (plot, lines) in [("evaluations", 3), ("coins", 2), ("gap", 2), ("family", 5)] {
        let figure = between(page, &format!("<figure id=\"{plot}\""), "</figure>");
        assert!(
            figure.matches("<polyline").count() == lines
                && figure.contains("<circle")
                && !figure.contains("NaN"),
            "{plot}"
        );
    }
    let curve =
        between(between(page, "<figure id=\"evaluations\"", "</figure>"), "points=\"", "\"");
    let across: Vec<f64> = curve
        .split_whitespace()
        .map(|point| point.split(',').next().unwrap().parse().unwrap())
        .collect();
    assert!(across.len() > 5 && across.is_sorted(), "a resumed run is one curve");
    for class in ["neighbors", "window", "sample", "coin", "histogram"] {
        assert!(
            between(page, &format!("<figure class=\"{class}\""), "</figure>").contains("<svg"),
            "{class}"
        );
    }
    assert!(between(page, "<table", "</table>").contains(&format!("<td>kings</td><td>≥ {lp_min}")));
    assert!(between(page, "<summary", "</summary>").contains("&lt;script&gt;&amp;_%"));
    assert!(
        between(page, "id=\"latex\"", "</pre>").contains(&format!("kings &amp; $\\geq {lp_min}$"))
    );
    let csv = between(page, "id=\"csv\"", "</pre>");
    assert!(
        csv.contains("\n&lt;script&gt;&amp;_%,kings,")
            && csv.contains("\n'=nib,")
            && csv.contains(lp_min),
        "{csv}"
    );
    assert!(["<script", "http", "src=", "href="].iter().all(|outside| !page.contains(outside)));
}

#[test]
fn a_report_has_its_plots_and_figures_and_names_stay_text() {
    let (scratch, lp_min) = report();
    check(&scratch.text("page.html"), &lp_min);
    scratch.run("report =nib -o nib.toml").ended(2).saying(&[".html"]);
    scratch.write("empty/notes.txt", "");
    scratch.run("report empty -o page.html").ended(2).saying(&["no run"]);
}

#[test]
#[ignore = "needs Chromium; .ci/run includes it"]
fn chromium_finds_the_same_in_the_page_that_it_builds() {
    let (scratch, lp_min) = report();
    let page = scratch.shell(
        "browser=$(command -v chromium chromium-browser google-chrome | head -n 1)
         \"$browser\" --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
             --disable-component-update --disable-sync --user-data-dir=profile \
             $( ((EUID)) || echo --no-sandbox) --dump-dom \"file://$PWD/page.html\"",
    );
    check(&page.ended(0).out, &lp_min);
}
