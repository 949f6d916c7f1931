//! An encoder in pictures: its scheme, neighbors, window, coins and a sample array.

use std::fmt::Write;

use html_escape::encode_safe;

use super::run_summary::Best;
use super::squares::{self, Square};
use super::{RunSummary, scheme};
use crate::Result;
use crate::base::text::{count, counted};
use crate::encoder::{Encoder, entropy};
use crate::grid::{Cell, picture};
use crate::window::{Layout, Outline};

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
/// The letters' hues step by the golden angle, which keeps any number of them apart.
const HUE_STEP: u32 = 137;
const LIGHTNESS: [u32; 3] = [35, 55, 78];

/// A run's best encoder, under a heading that folds it away.
pub fn section(run: &RunSummary, is_open: bool) -> Result<String> {
    let Some(Best { encoder, window, .. }) = &run.lower else { return Ok(String::new()) };
    Ok(format!(
        "<details{}><summary>The encoder for {} <small>in {}</small></summary>\n{}</details>\n",
        if is_open { " open" } else { "" },
        encode_safe(&encoder.constraint().title()),
        encode_safe(&run.name),
        figures(encoder, Some(window))?
    ))
}

pub fn figures(encoder: &Encoder, window: Option<&Outline>) -> Result<String> {
    let contexts = &encoder.contexts;
    let order = if encoder.constraint().dimension() > 2 { ", layer by layer" } else { "" };
    let figure = |class: &str, caption: String, body: String| {
        format!(
            "<figure class=\"{class}\"><figcaption>{caption}{order}</figcaption>{body}</figure>\n"
        )
    };
    let in_scan = if contexts.scheme().scan().is_rows() { "" } else { ", in scan coordinates" };
    let roles = |marks: Vec<(Cell, char)>| {
        squares::draw(&marks.into_iter().map(Square::of_role).collect::<Vec<_>>(), 20)
    };
    let window = match window {
        Some(window) => {
            let marks = Layout::new(contexts.neighbors(), window)?.marks();
            figure("window", format!("Window: {window}{in_scan}"), roles(marks))
        }
        None => String::new(),
    };
    Ok(format!(
        "{}<div class=\"row\">{}{window}{}</div>\n<h3>{}</h3>\n{}",
        scheme::figures(contexts.scheme()),
        figure("neighbors", format!("Neighbors Ψ{in_scan}"), roles(contexts.neighbor_marks())),
        figure("sample", "A sample array".to_owned(), sample(encoder)),
        counted(encoder.coin_count() as u64, "coin"),
        coins(encoder),
    ))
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
    let alphabet = encoder.constraint().alphabet() as u8;
    let layer = |symbols: &[u8]| {
        let of_symbol = |symbol: u8| {
            let places = symbols.iter().enumerate().filter(|&(_, &held)| held == symbol);
            let squares: String = places
                .map(|(at, _)| format!("M{} {}h1v1h-1z", at % columns, at / columns))
                .collect();
            format!(r#"<path fill="{}" d="{squares}"/>"#, color(symbol))
        };
        let paths: String = (1..alphabet).map(of_symbol).collect();
        format!(
            r#"<svg class="framed" width="{}" viewBox="0 0 {columns} {rows}" shape-rendering="crispEdges">{paths}</svg>"#,
            5 * columns
        )
    };
    let layers: Vec<String> = array.symbols().chunks(rows * columns).map(layer).collect();
    let key = |symbol| {
        format!(
            r#"<span><i style="background: {}"></i>{}</span>"#,
            color(symbol),
            picture::name(symbol)
        )
    };
    let keys: Vec<String> = (0..alphabet).map(key).collect();
    format!(r#"{}<div class="key">{}</div>"#, layers.join(" "), keys.join(" "))
}

/// A symbol's color in a sample.
fn color(symbol: u8) -> String {
    match SYMBOL_COLORS.get(usize::from(symbol)) {
        Some(color) => (*color).to_owned(),
        None => {
            let hue = u32::from(symbol) * HUE_STEP % 360;
            format!("hsl({hue}, 60%, {}%)", LIGHTNESS[usize::from(symbol) % LIGHTNESS.len()])
        }
    }
}

fn coins(encoder: &Encoder) -> String {
    let mut cards = String::new();
    for (coin, members) in encoder.contexts_by_coin().iter().enumerate().take(COINS_DRAWN) {
        let context = |&free: &usize| {
            let flipped =
                if encoder.coins.tosses[free].flipped { "<small>flipped</small>" } else { "" };
            let marks = encoder.contexts.marks(free);
            // The mark "o" is also a symbol, so the cell that is written is known by its place.
            let square = |mark: &(Cell, String)| match mark {
                (Cell::ORIGIN, _) => Square::of_role((Cell::ORIGIN, 'o')),
                _ => Square::of_symbol(mark.clone()),
            };
            format!(
                "<span title=\"{}\">{}{flipped}</span> ",
                picture::inline(marks.clone()),
                squares::draw(&marks.iter().map(square).collect::<Vec<_>>(), 14)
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
