//! What a reader makes of an array file.

use crate::Array;

/// One way to take a file's contents.
pub struct Reading {
    pub array: Array,
    /// What it assumes, as in "each digit as a symbol".
    pub how: &'static str,
}

/// All that a file may hold.
pub struct Contents {
    /// One or more.
    pub readings: Vec<Reading>,
    /// Whether it is an image, which a converter may have inverted.
    pub is_image: bool,
    /// What was passed over, and may have been meant.
    pub warnings: Vec<String>,
}

impl Contents {
    /// Those of a file that can be read in only one way.
    pub fn of_numbers(array: Array) -> Self {
        let readings = vec![Reading { array, how: "each number as a symbol" }];
        Self { readings, is_image: false, warnings: Vec::new() }
    }
}
