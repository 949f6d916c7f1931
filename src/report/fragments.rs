//! The report's pictures, as pieces of another page, such as a notebook.

use html_escape::encode_safe;

use super::page::STYLE;
use super::squares::{self, Square, WHITE};
use super::{drawings, scheme};
use crate::base::text::{counted, excerpt};
use crate::config::statement;
use crate::{Constraint, Encoder, Outline, Result, UpperBound};

/// The style is nested in one class, so that it leaves the rest of the page alone.
fn fragment(body: &str) -> String {
    format!(
        "<div class=\"bitstuff\"><style>.bitstuff {{ color: #1b2a3a; background: #fff; padding: .5em;\n{STYLE}}}</style>\n{body}</div>"
    )
}

impl Constraint {
    /// Its forbidden patterns in pictures, or its rules as text, as a fragment of HTML.
    pub fn to_html(&self) -> String {
        let (body, note) = match self.words().filter(|_| !self.is_weighted()) {
            Some(words) => {
                (scheme::draw_patterns(&words), counted(words.len() as u64, "forbidden pattern"))
            }
            None => {
                let line = |(key, value): &(&str, String)| format!("{key} = {}\n", excerpt(value));
                let description = self.description();
                let mut keys = statement::rules(&description);
                keys.extend(statement::weights(&description.weights));
                let lines: String = keys.iter().map(line).collect();
                let symbols = counted(self.hidden().symbols.len() as u64, "symbol");
                (
                    format!("<pre>{}</pre>", encode_safe(&lines)),
                    format!("Its forbidden patterns need {symbols}."),
                )
            }
        };
        fragment(&scheme::figure("pruning", &encode_safe(&self.title()), &body, &note))
    }
}

impl Encoder {
    /// Its neighbors, coins, a sample array and any window in pictures, as a fragment of HTML.
    pub fn to_html(&self, window: Option<&Outline>) -> Result<String> {
        Ok(fragment(&drawings::figures(self, window)?))
    }
}

impl UpperBound {
    /// Its box in a picture, as a fragment of HTML.
    pub fn to_html(&self) -> String {
        let square = |mark| match mark {
            (cell, '+') => Square { cell, fill: WHITE, label: String::new() },
            _ => Square::of_role(mark),
        };
        let cells: Vec<Square> = self.frame.marks().into_iter().map(square).collect();
        let caption = format!("The upper bound's box: {}", self.frame);
        let note = "A test coin for each orange cell reads the cells before it to guess it.";
        let figure = scheme::figure("box", &caption, &squares::draw(&cells, 20), note);
        fragment(&(scheme::figures(&self.frame.scheme) + &figure))
    }
}
