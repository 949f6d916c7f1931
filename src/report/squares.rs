//! Cells drawn as squares.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::grid::{Cell, Cuboid, corners};

pub const WHITE: &str = "#ffffff";
pub const GRAY: &str = "#c9d3dd";
pub const BLUE: &str = "#9cc7e4";
const ORANGE: &str = "#e69f00";

pub struct Square {
    pub cell: Cell,
    pub fill: &'static str,
    pub label: String,
}

impl Square {
    /// "o" marks a cell that is written, and "#" one that is read.
    pub fn of_role((cell, mark): (Cell, char)) -> Self {
        Self { cell, fill: if mark == 'o' { ORANGE } else { BLUE }, label: String::new() }
    }

    /// The mark is a symbol's name. A number needs no braces in a square of its own.
    pub fn of_symbol((cell, mark): (Cell, String)) -> Self {
        Self {
            cell,
            fill: if mark == "0" { WHITE } else { GRAY },
            label: mark.replace(['{', '}'], ""),
        }
    }
}

/// Layers stand side by side, each in a frame, and blocks one under another.
pub fn draw(squares: &[Square], side: i32) -> String {
    let cells = squares.iter().map(|square| square.cell);
    let (low, _) = corners(cells.clone());
    let size = Cuboid::around(cells.clone()).sides;
    let (width, height) = (size.column * side, size.row * side);
    let place = |cell: Cell| {
        (
            cell.layer * (width + side) + cell.column * side + 1,
            cell.block * (height + side) + cell.row * side + 1,
        )
    };
    let mut svg = String::new();
    if size.layer * size.block > 1 {
        let layers: BTreeSet<Cell> =
            cells.map(|cell| Cell { row: 0, column: 0, ..cell - low }).collect();
        for (x, y) in layers.into_iter().map(place) {
            let _ = write!(
                svg,
                r#"<rect class="layer" x="{x}" y="{y}" width="{width}" height="{height}"/>"#
            );
        }
    }
    for Square { cell, fill, label } in squares {
        let (x, y) = place(*cell - low);
        let _ = write!(
            svg,
            r#"<rect class="cell" x="{x}" y="{y}" width="{side}" height="{side}" fill="{fill}"/>"#
        );
        if !label.is_empty() {
            // The baseline that centers a label of 12 pixels.
            let (x, y) = (x + side / 2, y + side / 2 + 4);
            let _ = write!(svg, r#"<text x="{x}" y="{y}" text-anchor="middle">{label}</text>"#);
        }
    }
    let right = size.layer * (width + side) - side + 2;
    let bottom = size.block * (height + side) - side + 2;
    format!(r#"<svg width="{right}" height="{bottom}">{svg}</svg>"#)
}
