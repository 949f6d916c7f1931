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

pub fn describe(bound: &LowerBound, lp_max: Option<f64>) -> Result<String> {
    let (encoder, contexts) = (&bound.encoder, &bound.encoder.contexts);
    let layout = Layout::new(contexts.neighbors(), &bound.window)?;
    let mut lines = vec![(
        "lp_min",
        format!(
            "{}   a lower bound on the rate and the capacity",
            text::stored_lower(bound.claim())
        ),
    )];
    lines.extend(lp_max.map(|value| {
        ("lp_max", format!("{}   an upper bound on this encoder's rate", text::upper(value)))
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

/// The bounds that there are, in a few words.
pub fn bounds(lp_min: Option<f64>, upper_bound: Option<f64>) -> Option<String> {
    let lower = lp_min.map(|value| format!("lp_min {}", text::stored_lower(value)));
    let upper = upper_bound.map(|value| format!("upper bound {}", text::stored_upper(value)));
    lower.into_iter().chain(upper).reduce(|lower, upper| format!("{lower}, {upper}"))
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

/// Why a solved LP gives a bound of 0, if it does.
pub fn explain_zero(bound: &LowerBound) -> Option<&'static str> {
    let contexts = &bound.encoder.contexts;
    let tosses = (0..contexts.free_count()).any(|free| {
        contexts.entropy(free, &bound.encoder.probabilities_in(free).collect::<Vec<_>>()) > 0.0
    });
    (bound.value() < 1e-8).then_some(match tosses {
        true if bound.window.shifts.is_some() => "note: lp_min is 0. Under these shifts, some boundary freezes the encoder, so that no coin is \
                 ever tossed. See that they span every axis, or leave `shifts` out. A larger window may also help.",
        true => "note: lp_min is 0. Within this window, some boundary freezes the encoder, so that no coin is \
                 ever tossed, and the LP cannot rule that out. The bound is true, and the real rate may be \
                 higher: `bitstuff simulate` estimates it. A larger window may help. If the constraint has \
                 frozen arrays, `bitstuff search` forbids them, unless `also_forbidden` or `contexts` are given.",
        false => "note: lp_min is 0, since the encoder is frozen: no context leaves it a choice of symbols.",
    })
}
