//! Transfer certificates by brute force, for binary patterns that are at most two rows deep.

use serde_json::{Value, json};

use crate::random::{self, Cell, cells_in, is_legal, words};

/// A section as a certificate has it, and the bits that each of its rows adds.
pub struct Section {
    pub stated: Value,
    pub bits: f64,
}

/// Its eigenvalue is stated `slack` times too high, which for a lower bound is below 1.
pub fn section(forbidden: &[&str], sides: &[usize], wraps: &[bool], slack: f64) -> Section {
    let patterns: Vec<_> = forbidden.iter().map(|picture| random::marks(picture)).collect();
    let (width, along) = (sides.iter().product::<usize>(), 2 - sides.len());
    let are_legal = |rows: &[u8]| {
        let mut size = [1; 3];
        size[along] = rows.len() / width;
        size[along + 1..].copy_from_slice(sides);
        let symbol = |cell: Cell| {
            let place = |before: usize, axis: usize| {
                let (side, is_ring) = (size[axis] as i32, axis > along && wraps[axis - along - 1]);
                let at = if is_ring { cell[axis].rem_euclid(side) } else { cell[axis] };
                (0..side).contains(&at).then_some(before * size[axis] + at as usize)
            };
            (0..3).try_fold(0, place).map(|at| rows[at])
        };
        is_legal(&patterns, cells_in(size), symbol)
    };
    let rows: Vec<Vec<u8>> = words(2, width).filter(|row| are_legal(row)).collect();
    let followers = |row: &Vec<u8>| {
        Vec::from_iter((0..rows.len()).filter(|&next| are_legal(&[&row[..], &rows[next]].concat())))
    };
    let followers: Vec<Vec<usize>> = rows.iter().map(followers).collect();
    let (mut vector, mut eigenvalue) = (vec![1.0; rows.len()], 0.0);
    for _ in 0..300 {
        let sums = Vec::from_iter(
            followers.iter().map(|all| all.iter().map(|&at| vector[at]).sum::<f64>()),
        );
        eigenvalue = sums.iter().copied().fold(0.0, f64::max);
        vector = sums.iter().map(|sum| sum / eigenvalue).collect();
    }
    let entry = |(row, value): (&Vec<u8>, &f64)| {
        json!([row.iter().map(u8::to_string).collect::<String>(), (value * 1e15) as u64])
    };
    let stated = json!({
        "sides": sides, "wraps": wraps, "symmetries": [],
        "eigenvalue": [(eigenvalue * slack * 2f64.powi(40)) as u64, 40],
        "vector": rows.iter().zip(&vector).map(entry).collect::<Vec<_>>(),
    });
    Section { stated, bits: eigenvalue.log2() }
}

pub fn from_above(forbidden: &[&str], sides: &[usize], wraps: &[bool]) -> Section {
    section(forbidden, sides, wraps, 1.0 + 1e-9)
}

pub fn from_below(forbidden: &[&str], sides: &[usize]) -> Section {
    section(forbidden, sides, &vec![false; sides.len()], 1.0 - 1e-9)
}

/// A certificate by sites, which is an upper one if it has one section.
pub fn by_sites(forbidden: &[&str], claim: &str, sections: &[&Section]) -> Value {
    let across = sections[0].stated["sides"].as_array().unwrap().len();
    json!({
        "format": "bitstuff-certificate", "version": 3,
        "side": if sections.len() == 1 { "upper" } else { "lower" }, "claim": claim,
        "dimension": across + 1, "alphabet": 2, "forbidden": forbidden,
        "method": "transfer", "patterns": forbidden, "mirrors": vec!["sites"; across],
        "sections": sections.iter().map(|own| &own.stated).collect::<Vec<_>>(),
    })
}
