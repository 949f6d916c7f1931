//! An encoder's scan, classes, states and extra patterns in pictures, where they are not the defaults.

use html_escape::encode_safe;

use super::squares::{self, BLUE, GRAY, Square, WHITE};
use crate::base::text::{count, counted};
use crate::constraint::classes::Classes;
use crate::constraint::{Word, symbols};
use crate::encoder::Scheme;
use crate::grid::{Cell, Cuboid, Scan, picture};

const PATTERNS_DRAWN: usize = 36;
/// The least and the greatest side of the patch that shows a scan, in 2-D, 3-D and 4-D.
const PATCH_SIDES: [[u32; 2]; 3] = [[5, 9], [3, 4], [2, 3]];

/// Empty for a plain scheme.
pub fn figures(scheme: &Scheme) -> String {
    let dimension = scheme.constraint().dimension();
    let parts = [
        (!scheme.scan().is_rows()).then(|| scan(scheme.scan(), dimension)),
        scheme.has_states().then(|| states(scheme)),
        (!scheme.has_states() && !scheme.classes().are_singletons())
            .then(|| classes(scheme.classes())),
        scheme.is_pruned().then(|| extra_patterns(scheme.also_forbidden())),
    ];
    let parts: String = parts.into_iter().flatten().collect();
    if parts.is_empty() { parts } else { format!("<div class=\"row scheme\">{parts}</div>\n") }
}

pub fn figure(class: &str, caption: &str, body: &str, note: &str) -> String {
    format!(
        "<figure class=\"{class}\"><figcaption>{caption}</figcaption>{body}<p class=\"note\">{note}</p></figure>\n"
    )
}

fn scan(scan: &Scan, dimension: usize) -> String {
    let mut note = format!(
        "The order of cells in the array. The last step leads to the next cell of a line, and each \
         step is {}. Neighbors, windows, contexts and extra patterns are in scan coordinates: they \
         count in these steps.",
        Cell::form(dimension)
    );
    if scan.copies() > 1 {
        note += &format!(
            " The scan reaches one cell in {}, and shifted copies of it write the blank ones.",
            count(scan.copies())
        );
    }
    let caption = format!("Scan: {}", scan.written(dimension));
    figure("scan", &caption, &squares::draw(&numbered_patch(scan, dimension), 22), &note)
}

/// A patch of the array, numbered in the scan's order. The lines alternate in color.
fn numbered_patch(scan: &Scan, dimension: usize) -> Vec<Square> {
    let reach = scan.steps(dimension).iter().map(|step| step.reach()).fold(0, u32::max);
    let [least, most] = PATCH_SIDES[dimension - 2];
    let side = if reach > 1 { (2 * reach + 1).clamp(least, most) } else { least };
    let patch = Cuboid::new(&vec![side as usize; dimension]);

    let mut order: Vec<Cell> = patch.cells().filter_map(|cell| scan.coordinates_of(cell)).collect();
    order.sort();
    let mut lines: Vec<Cell> = order.iter().map(|&cell| Cell { column: 0, ..cell }).collect();
    lines.dedup();
    let square = |cell: Cell| match scan.coordinates_of(cell) {
        Some(scanned) => {
            let line = lines.partition_point(|&line| line < Cell { column: 0, ..scanned });
            let number = order.partition_point(|&other| other <= scanned);
            Square { cell, fill: [BLUE, GRAY][line % 2], label: number.to_string() }
        }
        None => Square { cell, fill: WHITE, label: String::new() },
    };
    patch.cells().map(square).collect()
}

fn classes(classes: &Classes) -> String {
    let line = |(members, class): (String, u8)| {
        format!("<li>{}: <code>{members}</code></li>", picture::name(class))
    };
    let lines: String = classes.written().into_iter().zip(0..).map(line).collect();
    figure(
        "classes",
        "Classes of alike symbols",
        &format!("<ul>{lines}</ul>"),
        "Contexts, coins and extra patterns name classes. Within a class, the draw is uniform.",
    )
}

fn states(scheme: &Scheme) -> String {
    let meanings = scheme.meanings();
    let line = |(state, meaning): (u8, &String)| {
        format!("<li><code>{}</code>: {}</li>", picture::name(state), encode_safe(meaning))
    };
    let mut body =
        format!("<ul>{}</ul>", String::from_iter(symbols(meanings.len()).zip(&meanings).map(line)));
    let mut note =
        "Contexts, coins and extra patterns name these. The array shows only its own symbols"
            .to_owned();
    if scheme.block().len() > 1 {
        let square =
            |&cell: &Cell| Square::of_role((cell, if cell == Cell::ORIGIN { 'o' } else { '#' }));
        body += &squares::draw(&scheme.block().iter().map(square).collect::<Vec<_>>(), 20);
        note += ", and that of the orange cell is read from the states in the picture";
    }
    figure("states", &counted(meanings.len() as u64, "state"), &body, &(note + "."))
}

/// The first few, and the number of the rest.
pub fn draw_patterns(patterns: &[Word]) -> String {
    let drawn = |pattern: &Word| {
        let marks: Vec<Square> = pattern.picture().map(Square::of_symbol).collect();
        format!("<span title=\"{pattern}\">{}</span> ", squares::draw(&marks, 14))
    };
    let mut body: String = patterns.iter().take(PATTERNS_DRAWN).map(drawn).collect();
    if patterns.len() > PATTERNS_DRAWN {
        body += &format!("and {} more", count((patterns.len() - PATTERNS_DRAWN) as u64));
    }
    body
}

fn extra_patterns(patterns: &[Word]) -> String {
    figure(
        "pruning",
        &format!("Also forbidden: {}", counted(patterns.len() as u64, "extra pattern")),
        &draw_patterns(patterns),
        "The encoder avoids these too. A lower bound for the stricter constraint holds for the given one.",
    )
}
