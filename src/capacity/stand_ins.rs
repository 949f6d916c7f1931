//! Symbols that a state need not tell apart.
//!
//! Where two symbols are alike, a state remembers the lesser for both. A flash constraint with 16
//! levels then has the states of one with 3, and every sum is the same.

use crate::constraint::{Centered, Pattern};

/// For each symbol, the least that is alike in these sorted patterns.
pub fn stand_ins(patterns: &[Centered], alphabet: usize) -> Vec<u8> {
    let mut stand_ins: Vec<u8> = Vec::new();
    for symbol in 0..alphabet as u8 {
        let mut classes = (0..symbol).filter(|&other| stand_ins[usize::from(other)] == other);
        let alike = classes.find(|&other| are_alike(patterns, other, symbol));
        stand_ins.push(alike.unwrap_or(symbol));
    }
    stand_ins
}

/// Whether either symbol, put for the other in one cell of a pattern, gives another with its center.
fn are_alike(patterns: &[Centered], a: u8, b: u8) -> bool {
    let is_listed_with = |whole: &Centered, at: usize, symbol: u8| {
        let mut marks = whole.pattern.marks().to_vec();
        marks[at].symbol = symbol;
        let changed = Centered { pattern: Pattern::anchored(marks), ..*whole };
        patterns.binary_search(&changed).is_ok()
    };
    patterns.iter().all(|whole| {
        whole.pattern.marks().iter().enumerate().all(|(at, mark)| {
            (mark.symbol != a || is_listed_with(whole, at, b))
                && (mark.symbol != b || is_listed_with(whole, at, a))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;

    #[test]
    fn alike_symbols_share_a_stand_in_unless_their_pictures_differ() {
        let of =
            |forbidden: &[&str]| stand_ins(&Constraint::new(5, forbidden).unwrap().centered(), 5);
        assert_eq!(of(&["404"]), [0, 1, 1, 1, 4]);
        assert_eq!(of(&["10", "20"]), [0, 1, 1, 3, 3]);
        assert_eq!(of(&["10", "20."]), [0, 1, 2, 3, 3]);
    }
}
