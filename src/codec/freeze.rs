//! Noticing that an encoder has stopped carrying data, so that encoding would never end.

/// An encoder is frozen once this many slices, and cells with all their neighbors, pass with no toss.
const FROZEN_SLICES: usize = 64;
const FROZEN_CELLS: usize = 4096;
/// It is as good as frozen once this many cells carry fewer than this many words.
const STRETCH: usize = 1 << 24;
const LEAST_WORDS: usize = 16;
/// That, in bits per cell.
pub const LEAST_RATE: f64 = (32 * LEAST_WORDS) as f64 / STRETCH as f64;

/// The watch on a raster, which goes by its tosses and by the data that is left.
#[derive(Default)]
pub struct FreezeWatch {
    idle_slices: usize,
    idle_cells: usize,
    /// The cells that were written, and the words that were left, when the last stretch ended.
    stretch_start: usize,
    words_then: Option<usize>,
}

impl FreezeWatch {
    /// Counts a slice in which `cells` could have been tosses.
    pub fn count_slice(&mut self, cells: usize, tosses: usize) {
        if tosses > 0 || cells == 0 {
            (self.idle_slices, self.idle_cells) = (0, 0);
        } else {
            self.idle_slices += 1;
            self.idle_cells += cells;
        }
    }

    pub fn is_idle(&self) -> bool {
        self.idle_slices >= FROZEN_SLICES && self.idle_cells >= FROZEN_CELLS
    }

    pub fn is_crawling(&mut self, cells_written: usize, words_left: usize) -> bool {
        if cells_written - self.stretch_start < STRETCH {
            return false;
        }
        self.stretch_start = cells_written;
        self.words_then.replace(words_left).is_some_and(|then| then - words_left < LEAST_WORDS)
    }
}

/// The watch on an array in a cylinder, which goes by the entropy of its coins.
///
/// Each stretch of cells is twice the last, so that a long array outlasts a long lull.
pub struct RateWatch {
    /// The entropy of all cells so far.
    pub bits: f64,
    bits_before_stretch: f64,
    stretch: usize,
    cells_left: usize,
}

impl RateWatch {
    /// The watch whose first stretch has at least this many cells.
    pub fn new(cells: usize) -> Self {
        let stretch = cells.max(FROZEN_CELLS);
        Self { bits: 0.0, bits_before_stretch: 0.0, stretch, cells_left: stretch }
    }

    /// Counts a cell, and tells whether it ends a stretch that carried next to nothing.
    #[inline]
    pub fn freezes_with(&mut self, entropy: f64) -> bool {
        self.bits += entropy;
        self.cells_left -= 1;
        if self.cells_left > 0 {
            return false;
        }
        let rate = (self.bits - self.bits_before_stretch) / self.stretch as f64;
        self.bits_before_stretch = self.bits;
        self.stretch *= 2;
        self.cells_left = self.stretch;
        rate < LEAST_RATE
    }
}
