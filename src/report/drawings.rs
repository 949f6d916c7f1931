//! An encoder in pictures: its neighbors, window, coins and a sample array.

use std::collections::BTreeSet;
use std::fmt::Write;

use html_escape::encode_safe;

use super::RunSummary;
use crate::Result;
use crate::base::text::{count, counted};
use crate::encoder::{Encoder, entropy};
use crate::grid::{Cell, Cuboid, corners, picture};
use crate::window::Layout;

const COINS_DRAWN: usize = 16;
const CONTEXTS_DRAWN: usize = 4;
/// The sides of a sample array in 2-D, and in 3-D.
const SAMPLE: [usize; 2] = [40, 72];
const LAYERED_SAMPLE: [usize; 3] = [4, 24, 24];
const BINS: usize = 40;
const SYMBOL_COLORS: [&str; 10] = [
    "#ffffff", "#1b2a3a", "#e69f00", "#56b4e9", "#009e73", "#f0e442", "#d55e00", "#cc79a7",
    "#0072b2", "#999999",
];

pub fn section(run: &RunSummary) -> Result<String> {
    let (encoder, contexts) = (&run.encoder, &run.encoder.contexts);
    let layout = Layout::new(contexts.neighbors(), &run.window)?;
    let order = if encoder.constraint().dimension() > 2 { ", layer by layer" } else { "" };
    let figure = |class: &str, caption: String, body: String| {
        format!(
            "<figure class=\"{class}\"><figcaption>{caption}{order}</figcaption>{body}</figure>\n"
        )
    };
    Ok(format!(
        "<section><h2>{} <small>{}</small></h2>\n<div class=\"row\">{}{}{}</div>\n<h3>{}</h3>\n{}</section>\n",
        encode_safe(&run.name),
        encode_safe(&encoder.constraint().title()),
        figure("neighbors", "Neighbors Ψ".to_owned(), cells(&contexts.neighbor_marks(), 20)),
        figure("window", format!("Window: {}", run.window), cells(&layout.marks(), 20)),
        figure("sample", "A sample array".to_owned(), sample(encoder)),
        counted(encoder.coin_count() as u64, "coin"),
        coins(encoder),
    ))
}

/// Marks as squares: a digit shows its symbol, "#" a cell that is read, and "o" one that is written.
/// Layers stand side by side, each in a frame, and blocks one under another.
fn cells(marks: &[(Cell, char)], side: i32) -> String {
    let (low, _) = corners(marks.iter().map(|&(cell, _)| cell));
    let size = Cuboid::around(marks.iter().map(|&(cell, _)| cell)).sides;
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
            marks.iter().map(|&(cell, _)| Cell { row: 0, column: 0, ..cell - low }).collect();
        for (x, y) in layers.into_iter().map(place) {
            let _ = write!(
                svg,
                r#"<rect class="layer" x="{x}" y="{y}" width="{width}" height="{height}"/>"#
            );
        }
    }
    for &(cell, mark) in marks {
        let (x, y) = place(cell - low);
        let fill = match mark {
            'o' => "#e69f00",
            '#' => "#9cc7e4",
            '0' => "#ffffff",
            _ => "#c9d3dd",
        };
        let _ = write!(
            svg,
            r#"<rect class="cell" x="{x}" y="{y}" width="{side}" height="{side}" fill="{fill}"/>"#
        );
        if mark.is_ascii_digit() {
            let _ = write!(
                svg,
                r#"<text x="{}" y="{}" text-anchor="middle">{mark}</text>"#,
                x + side / 2,
                y + side - 3
            );
        }
    }
    let (right, bottom) =
        (size.layer * (width + side) - side + 2, size.block * (height + side) - side + 2);
    format!(r#"<svg width="{right}" height="{bottom}">{svg}</svg>"#)
}

fn sample(encoder: &Encoder) -> String {
    let sides = match encoder.constraint().dimension() {
        2 => &SAMPLE[..],
        3 => &LAYERED_SAMPLE,
        _ => return "<p>No sample is drawn in 4-D.</p>".to_owned(),
    };
    let array = match encoder.sample(sides) {
        Ok(array) => array,
        Err(error) => return format!("<p>{}</p>", encode_safe(&error.to_string())),
    };
    let (rows, columns) = (array.rows(), array.columns());
    let layer = |symbols: &[u8]| {
        let of_symbol = |(symbol, color): (usize, &&str)| {
            let places =
                symbols.iter().enumerate().filter(|&(_, &held)| usize::from(held) == symbol);
            let squares: String = places
                .map(|(at, _)| format!("M{} {}h1v1h-1z", at % columns, at / columns))
                .collect();
            format!(r#"<path fill="{color}" d="{squares}"/>"#)
        };
        let paths: String = SYMBOL_COLORS[..encoder.contexts.alphabet()]
            .iter()
            .enumerate()
            .skip(1)
            .map(of_symbol)
            .collect();
        format!(
            r#"<svg class="framed" width="{}" viewBox="0 0 {columns} {rows}" shape-rendering="crispEdges">{paths}</svg>"#,
            5 * columns
        )
    };
    array.symbols().chunks(rows * columns).map(layer).collect::<Vec<_>>().join(" ")
}

fn coins(encoder: &Encoder) -> String {
    let mut cards = String::new();
    for (coin, members) in encoder.contexts_by_coin().iter().enumerate().take(COINS_DRAWN) {
        let context = |&free: &usize| {
            let flipped =
                if encoder.coins.tosses[free].flipped { "<small>flipped</small>" } else { "" };
            let marks = encoder.contexts.marks(free);
            format!(
                "<span title=\"{}\">{}{flipped}</span> ",
                picture::inline(marks.iter().copied()),
                cells(&marks, 14)
            )
        };
        let drawn: String = members.iter().take(CONTEXTS_DRAWN).map(context).collect();
        let more = members.len().saturating_sub(CONTEXTS_DRAWN) as u64;
        let more = if more > 0 { format!("and {} more", count(more)) } else { String::new() };
        let _ = writeln!(
            cards,
            "<figure class=\"coin\"><figcaption>p = {}</figcaption>{drawn}{more}</figure>",
            encoder.coin_text(coin)
        );
    }
    let summary = match encoder.coin_count() > COINS_DRAWN {
        true => format!(
            "{}<p>The first {COINS_DRAWN} coins, with their contexts:</p>",
            histogram(encoder)
        ),
        false => String::new(),
    };
    format!("{summary}<div class=\"row\">{cards}</div>")
}

/// How the coins spread: by P(1) if they are binary, and by their entropy otherwise.
fn histogram(encoder: &Encoder) -> String {
    let alphabet = encoder.contexts.alphabet();
    let (what, most) =
        if alphabet == 2 { ("P(1)", 1.0) } else { ("entropy in bits", (alphabet as f64).log2()) };
    let mut bins = [0; BINS];
    for coin in (0..encoder.coin_count()).map(|coin| encoder.coin(coin)) {
        let value = if let [_, one] = coin { *one } else { entropy(coin) };
        bins[((value / most * BINS as f64) as usize).min(BINS - 1)] += 1;
    }
    let tallest = bins.iter().copied().max().unwrap_or(1);
    let bar = |(bin, &coins): (usize, &u64)| {
        let height = (80 * coins).div_ceil(tallest);
        let (x, y, coins) = (20 + 12 * bin, 82 - height, counted(coins, "coin"));
        format!(
            r##"<rect x="{x}" y="{y}" width="11" height="{height}" fill="#0072b2"><title>{coins}</title></rect>"##
        )
    };
    let tick = |quarter: usize| {
        let (x, value) = (20 + 3 * BINS * quarter, most * quarter as f64 / 4.0);
        format!(r#"<text x="{x}" y="98" text-anchor="middle">{value:.2}</text>"#)
    };
    let body: String = bins.iter().enumerate().map(bar).chain((0..=4).map(tick)).collect();
    format!(
        r#"<figure class="histogram"><figcaption>Coins by {what}</figcaption><svg width="520" height="104"><path class="grid" d="M20 82h480"/>{body}</svg></figure>"#
    )
}
