//! The tables for a paper.

use crate::support::{Scratch, named, number};

const AWKWARD: &str = r"=a|b <i>*x*</i> & 50% of $\beta_1^2$ {~#} -- β ≤ ∞, é 漢";

/// A family with a narrow interval, a wide one, a negative pressure, one side alone, and awkward titles.
fn family() -> Scratch {
    let scratch = Scratch::with(&format!("{}title = '{AWKWARD}'", named("nib")));
    scratch
        .write("gas.toml", "constraint = { name = 'kings', weights = { '0' = 0.1, '1' = 0.2 } }");
    scratch.write("long.toml", format!("{}title = '{}'", named("kings"), "W".repeat(60)));
    scratch.json("search hard-square --gap 1e-11 --out f/hard-square");
    scratch.json("search 'rll(2,inf)' c.toml gas.toml --side both --max-evaluations 1500 --out f");
    scratch.json("search long.toml --max-evaluations 300 --out f/long");
    scratch
}

fn rows(csv: &str) -> Vec<Vec<String>> {
    let rows = csv::Reader::from_reader(csv.as_bytes()).into_records();
    rows.map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect()
}

#[test]
fn every_form_has_the_proved_interval_rounded_outward_and_titles_as_text() {
    let scratch = family();
    for end in ["csv", "tex", "md"] {
        scratch.json(&format!("report f -o t.{end}"));
    }
    let (rows, latex, markdown) =
        (rows(&scratch.text("t.csv")), scratch.text("t.tex"), scratch.text("t.md"));
    let status = scratch.json("status f");
    assert_eq!(rows.len(), 5);
    for (row, run) in rows.iter().zip(status.as_array().unwrap()) {
        let [lower, upper, width, rate] =
            [1, 2, 3, 4].map(|column| row[column].parse::<f64>().ok());
        assert!(
            lower.unwrap() <= number(&run["lower_bound"])
                && rate.unwrap() <= number(&run["lp_min"])
        );
        assert_eq!(upper.is_some(), run["upper_bound"].is_f64());
        if let Some((upper, width)) = upper.zip(width) {
            assert!(upper >= number(&run["upper_bound"]));
            assert!((1.0..1.25).contains(&((width + 1e-15) / number(&run["width"]))), "{row:?}");
        }
        let figures = [&row[1], &row[2], &row[4]];
        assert!(figures.iter().all(|figure| latex.contains(*figure) && markdown.contains(*figure)));
    }
    assert_eq!(rows[0][0], format!("'{AWKWARD}"));
    assert!(
        markdown.contains(r"| =a\|b &lt;i&gt;\*x\*&lt;/i&gt; &amp; 50% of \$\\beta\_1\^2\$ "),
        "{markdown}"
    );
    assert!(
        latex.contains(r"\& 50\% of") && latex.contains(r"$\beta$ $\leq$ $\infty$, é"),
        "{latex}"
    );
    assert!(markdown.contains("| ≥ 0.42") && markdown.contains("(pressure) | [-2."), "{markdown}");

    scratch.json("report f --detail -o t.csv");
    assert!(
        scratch.text("t.csv").starts_with("Run,Constraint,Proved,lp_min,lp_max,Capacity estimate,")
    );
    scratch.json("report f --detail -o t.md");
    assert!(
        scratch.text("t.md").contains("Estimate† |")
            && scratch.text("t.md").contains("† No certificate")
    );
}

#[test]
fn a_bound_whose_certificate_is_gone_or_false_or_anothers_is_left_out() {
    let scratch = Scratch::new();
    scratch.json("search nib 'rll(2,inf)' --side both --max-evaluations 900");
    scratch.write(
        "results/nib/best.cert",
        scratch.text("results/nib/best.cert").replace("\"claim\":\"0.", "\"claim\":\"1."),
    );
    std::fs::rename(
        scratch.path("results/nib/upper.cert"),
        scratch.path("results/rll-2-inf/upper.cert"),
    )
    .unwrap();
    scratch
        .run("report results -o t.csv")
        .ended(0)
        .saying(&["nib/best.cert", "another constraint"]);
    let rows = rows(&scratch.text("t.csv"));
    assert_eq!(rows[0], ["nib", "", "", "", ""]);
    assert!(rows[1][1].starts_with("0.44") && rows[1][2..4] == ["", ""], "{rows:?}");
}

#[test]
fn a_users_own_file_is_not_replaced() {
    let scratch = Scratch::new();
    scratch.json("search kings --max-evaluations 50");
    for name in ["paper.tex", "README.md", "data.csv", "figure.svg"] {
        scratch.write(name, "mine");
        scratch.run(&format!("report kings -o {name}")).ended(2).saying(&["is not a report"]);
        assert_eq!(scratch.text(name), "mine");
    }
}

#[test]
#[ignore = "needs pdflatex and IEEEtran; .ci/run includes it"]
fn pdflatex_sets_each_table_within_a_column() {
    let scratch = family();
    let signs: String = ('!'..='~').chain('¡'..='ω').chain("∞≤→–“…−ℓ".chars()).collect();
    for (number, signs) in Vec::from_iter(signs.chars()).chunks(80).enumerate() {
        let title = serde_json::Value::from(String::from_iter(signs));
        scratch
            .write(&format!("signs/{number}.toml"), format!("{}title = {title}", named("kings")));
    }
    scratch.shell("bitstuff search signs/*.toml --max-evaluations 20 --out g").ended(0);
    let tables = ["f", "f --detail", "f/hard-square f/rll-2-inf", "f/rll-2-inf", "g"];
    let mut paper = "\\documentclass{IEEEtran}\\begin{document}\n".to_owned();
    for (number, runs) in tables.into_iter().enumerate() {
        scratch.json(&format!("report {runs} -o t{number}.tex"));
        paper += &format!(
            "\\begin{{table}}\\caption{{Bounds}}\\centering\\input{{t{number}}}\\end{{table}}\n"
        );
    }
    scratch.write("paper.tex", paper + "Text.\\end{document}");
    let log = scratch.shell("pdflatex -halt-on-error -interaction=nonstopmode paper").ended(0).out;
    assert!(
        !log.contains("Overfull \\hbox")
            && !scratch.text("paper.log").contains("Missing character"),
        "{log}"
    );
}
