//! Finding a height at which the data fits.
//!
//! A scan may start at the array's foot, and a front crosses many rows. So the height is fixed
//! before a cell is written. Each try measures the rate for the next.

use crate::Result;
use crate::codec::array::CellLimit;
use crate::codec::freeze::LEAST_RATE;

/// An array of this many cells measures the rate well enough to plan a larger one.
const SAMPLE_CELLS: usize = 1 << 18;
/// The share of cells that is added for the error of that measure.
const MARGIN: f64 = 0.001;
/// An array that fits is written again only to save more than this share of it.
const WORTH_SAVING: f64 = 0.003;

/// How a try at one height went.
pub enum Try {
    /// The array holds the data, and its coins have this entropy.
    Fits {
        symbols: Vec<u8>,
        bits: f64,
    },
    Short {
        bits: f64,
    },
    Froze,
}

/// What an array must hold.
pub struct Demand {
    pub bits: f64,
    /// The cells of a row, or of a layer.
    pub slice: usize,
    /// The most bits that a cell can carry.
    pub greatest_rate: f64,
}

impl Demand {
    /// The symbols of a low array that fits. `None` if the encoder freezes first.
    pub fn fit(
        &self,
        limit: &CellLimit,
        mut try_height: impl FnMut(usize) -> Result<Try>,
    ) -> Result<Option<Vec<u8>>> {
        let sample = SAMPLE_CELLS.div_ceil(self.slice);
        let lowest = self.bits / self.greatest_rate / self.slice as f64;
        let mut height = sample.min(lowest.ceil() as usize);
        // The bits that an array carries scatter by about their square root.
        let mut margin = MARGIN + 1.0 / self.bits.sqrt();
        let mut too_low = 0;
        let mut fitting = None;
        loop {
            let cells = height.saturating_mul(self.slice);
            limit.check(cells)?;
            let planned =
                |bits: f64| (height as f64 * self.bits / bits * (1.0 + margin)).ceil() as usize;
            match try_height(height)? {
                Try::Fits { symbols, bits } => {
                    let lower = planned(bits);
                    if lower <= too_low || lower as f64 > height as f64 * (1.0 - WORTH_SAVING) {
                        return Ok(Some(symbols));
                    }
                    fitting = Some(symbols);
                    height = lower;
                }
                Try::Short { bits } if fitting.is_none() => {
                    let is_measured = height >= sample;
                    if is_measured && bits < LEAST_RATE * cells as f64 {
                        return Ok(None);
                    }
                    let higher = planned(bits).max(height + 1);
                    // A try that was planned to fit, and did not, calls for more room.
                    if too_low > 0 && height != sample {
                        margin *= 2.0;
                    }
                    too_low = height;
                    height = if is_measured { higher } else { higher.min(sample) };
                }
                Try::Short { .. } | Try::Froze => return Ok(fitting),
            }
        }
    }
}
