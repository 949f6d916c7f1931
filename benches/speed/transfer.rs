//! The time and the memory of one section's transfer matrix.

use bitstuff::{Constraint, internal};

use crate::instances::{in_child, peak_bytes};
use crate::scaling::bandwidth;

/// A constraint, a section's sides, and whether they wrap. Each pair is over ten times apart.
const SECTIONS: [(&str, &[usize], bool); 6] = [
    ("rwim", &[26], true),
    ("rwim", &[32], true),
    ("square-ice", &[16], false),
    ("square-ice", &[20], false),
    ("hard-square", &[4, 8], true),
    ("hard-square", &[6, 6], true),
];

pub fn child(index: &str) {
    let (name, sides, wraps) = SECTIONS[index.parse::<usize>().unwrap()];
    let constraint = Constraint::named_in(name, sides.len() + 1).unwrap();
    let measured = rayon::scope(|_| internal::section(&constraint, sides, wraps).unwrap());
    println!("{} {}", measured.map(|figure| figure.to_string()).join(" "), peak_bytes());
}

pub fn sizes() {
    println!(
        "| Constraint | Section | States | Peak bytes a state | Building, a state | Solving, a state | Products | Product / streaming |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    for (index, (name, sides, wraps)) in SECTIONS.into_iter().enumerate() {
        let found = in_child(&["child-transfer", &index.to_string()], 3600.0).unwrap();
        let [states, building, solving, products, product, bytes, peak] = found[..] else {
            panic!("the child printed {found:?}")
        };
        println!(
            "| {name} | {sides:?}{} | {states} | {:.0} | {:.0} ns | {:.0} ns | {products} | {:.1} |",
            if wraps { ", wrapped" } else { "" },
            peak / states,
            1e9 * building / states,
            1e9 * solving / states,
            product / (bytes / bandwidth(peak as usize / 2))
        );
    }
}
