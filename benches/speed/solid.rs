//! Time and memory in three dimensions.

use bitstuff::{Config, Lp, internal};

use crate::instances::in_child;

const NEIGHBORS: &str =
    "[[-1, 0, 0], [-1, 0, 1], [-1, 1, 0], [-1, 1, 1], [0, -1, 0], [0, -1, 1], [0, 0, -1]]";
/// The layers, rows and columns of skewed boxes that are about ten times apart.
const BOXES: [[i32; 3]; 2] = [[2, 2, 3], [2, 2, 4]];

/// Hard core with seven neighbors, on a box whose rows and layers each start a cell further back.
fn config([layers, rows, columns]: [i32; 3]) -> Config {
    let mut interior = Vec::new();
    for layer in 0..layers {
        for row in 0..rows {
            interior.extend((0..columns).map(|column| [layer, row - layer, column - row - layer]));
        }
    }
    let text = format!(
        "constraint = {{ name = 'hard-square', dimension = 3 }}\nwindow.interior = {interior:?}\n\
         encoder = {{ neighbors = {NEIGHBORS}, coins = [{{ p = 0.3 }}] }}"
    );
    text.parse().unwrap()
}

pub fn child(size: &str) {
    crate::scaling::print_peak_of_search(config(BOXES[size.parse::<usize>().unwrap()]));
}

pub fn sizes() {
    println!("| Box | Patterns | Peak bytes a pattern | Evaluation | A pattern |");
    println!("| --- | --- | --- | --- | --- |");
    for (index, sides) in BOXES.into_iter().enumerate() {
        let peak = in_child(&["child-solid", &index.to_string()], 3600.0).unwrap()[0];
        let config = config(sides);
        let lp =
            Lp::on(&config.encoder().unwrap(), &config.outline().unwrap(), &config.lp).unwrap();
        let patterns = lp.patterns() as f64;
        let (seconds, _) = rayon::scope(|_| internal::evaluations(&lp, 8).unwrap());
        println!(
            "| {} | {patterns} | {:.0} | {seconds:.3} s | {:.1} ns |",
            sides.map(|side| side.to_string()).join("x"),
            peak / patterns,
            1e9 * seconds / patterns
        );
    }
}
