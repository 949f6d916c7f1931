//! Encoders and bounds, in words and pictures.

use std::fmt::Write;

use bitstuff_checker::format::Side;
use bitstuff_checker::units::in_other_units;

use super::output::fields;
use super::scheme;
use crate::Result;
use crate::base::rounding;
use crate::base::text::{self, counted};
use crate::bound::LowerBound;
use crate::encoder::Encoder;
use crate::grid::{listed, picture};
use crate::upper::UpperBound;
use crate::window::Layout;

const COINS_SHOWN: usize = 12;
const CONTEXTS_SHOWN: usize = 4;

pub fn describe(bound: &LowerBound, lp_max: Option<f64>, is_cut_short: bool) -> Result<String> {
    let (encoder, contexts) = (&bound.encoder, &bound.encoder.contexts);
    let layout = Layout::new(contexts.neighbors(), &bound.window)?;
    let (quantity, rate) =
        (encoder.constraint().quantity(), encoder.constraint().encoders_quantity());
    let lp_min = rounding::stored_lower(bound.claim());
    let mut lines =
        vec![("lp_min", format!("{lp_min}   a lower bound on the {rate} and the {quantity}"))];
    let mark = if is_cut_short { ", cut short: `bitstuff bound` solves it in full" } else { "" };
    lines.extend(lp_max.map(|value| {
        (
            "lp_max",
            format!("{}   an upper bound on this encoder's {rate}{mark}", rounding::upper(value)),
        )
    }));
    let dimension = encoder.constraint().dimension();
    let order = if dimension > 2 { ", with layers from left to right" } else { "" };
    let shifts = match bound.window.is_plain(dimension) {
        true => String::new(),
        false => format!("Shifts: {}\n", listed(&layout.shifts, dimension)),
    };
    Ok(format!(
        "Constraint: {}\n\n{}Neighbors (#) of the cell being written (o){order}:\n{}\n\n\
         Window {}, with {} on its boundary (#):\n{}\n{shifts}\n{}:\n{}\n{}",
        encoder.constraint().title(),
        scheme::describe(contexts.scheme()),
        picture::draw(contexts.neighbor_marks()),
        bound.window,
        counted(bound.patterns, "pattern"),
        picture::draw(layout.marks()),
        counted(encoder.coin_count() as u64, "coin"),
        coins(encoder),
        fields(&lines)
    ))
}

/// The lines that give some printed bounds in nats, and as those on the growth constant.
pub fn other_units(lower: Option<&str>, upper: Option<&str>) -> Vec<(&'static str, String)> {
    let sides = [(lower, Side::Lower), (upper, Side::Upper)];
    let [least, most] = sides.map(|(bits, side)| in_other_units(bits?, side));
    let line = |(unit, label): (usize, &'static str)| match (&least, &most) {
        (Some(least), Some(most)) => Some((label, format!("[{}, {}]", least[unit], most[unit]))),
        (Some(least), None) => Some((label, format!("at least {}", least[unit]))),
        (None, most) => Some((label, format!("at most {}", most.as_ref()?[unit]))),
    };
    ["in nats", "growth"].into_iter().enumerate().filter_map(line).collect()
}

/// The same for some stored bounds.
pub fn stored_in_other_units(
    lower: Option<f64>,
    upper: Option<f64>,
) -> Vec<(&'static str, String)> {
    let [least, most] = rounding::sides_known(lower, upper);
    other_units(least.as_deref(), most.as_deref())
}

/// An upper bound's box, with the constraint unless an encoder has shown that.
pub fn describe_box(bound: &UpperBound, with_constraint: bool) -> String {
    let frame = &bound.frame;
    let title = format!("Constraint: {}\n\n", bound.constraint().title());
    let legend = match frame.runs[0].tests() {
        1 => "A test coin reads the cells # to guess the cell o",
        _ => "A test coin for each cell o reads the cells before it to guess it",
    };
    format!(
        "{}Box {frame}{}, with {}. {legend}:\n{}\n\n",
        if with_constraint { &title } else { "\n" },
        scheme::in_short(&frame.scheme),
        counted(bound.patterns(), "pattern"),
        picture::draw(frame.marks()),
    )
}

fn coins(encoder: &Encoder) -> String {
    let mut lines = String::new();
    for (coin, members) in encoder.contexts_by_coin().iter().enumerate().take(COINS_SHOWN) {
        let written = |&free: &usize| {
            encoder.contexts.written(free)
                + if encoder.coins.tosses[free].flipped { " (flipped)" } else { "" }
        };
        let mut shown: Vec<String> = members.iter().take(CONTEXTS_SHOWN).map(written).collect();
        shown.extend(
            (members.len() > CONTEXTS_SHOWN)
                .then(|| format!("and {} more", members.len() - CONTEXTS_SHOWN)),
        );
        let _ = writeln!(lines, "    p = {}  in {}", encoder.coin_text(coin), shown.join(", "));
    }
    if encoder.coin_count() > COINS_SHOWN {
        let _ = writeln!(
            lines,
            "    and {} more",
            text::count((encoder.coin_count() - COINS_SHOWN) as u64)
        );
    }
    lines
}
