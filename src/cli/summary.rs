//! Encoders and bounds, in words and pictures.

use std::fmt::Write;

use super::output::fields;
use super::scheme;
use crate::Result;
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
    let mut lines = vec![(
        "lp_min",
        format!(
            "{}   a lower bound on the rate and the capacity",
            text::stored_lower(bound.claim())
        ),
    )];
    let mark = if is_cut_short { ", cut short: `bitstuff bound` solves it in full" } else { "" };
    lines.extend(lp_max.map(|value| {
        ("lp_max", format!("{}   an upper bound on this encoder's rate{mark}", text::upper(value)))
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

/// An upper bound's box, with the constraint unless an encoder has shown that.
pub fn describe_box(bound: &UpperBound, with_constraint: bool) -> String {
    let frame = &bound.frame;
    let title = format!("Constraint: {}\n\n", bound.constraint().title());
    format!(
        "{}Box {frame}{}, with {}. A test coin reads the cells # to guess the cell o:\n{}\n\n",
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
