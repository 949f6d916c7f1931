//! How much fits a page, from the bits that pages of noise hold.
//!
//! Scrambled data is as good as noise, so each try overflows with the same chance, whatever the data.

use rayon::prelude::*;

use super::message::{Envelope, TRIES};
use super::sheet::Sheet;
use crate::codec::cylinder::PLACEMENTS;
use crate::codec::lookup::Lookup;
use crate::codec::noise::noise;
use crate::{Result, Stop};

/// The sample has about this many cells, within these numbers of pages.
const SAMPLE_CELLS: usize = 1 << 25;
const SAMPLE_PAGES: [usize; 2] = [16, 2048];
/// The same for the probe of one placement.
const PROBE_CELLS: usize = 1 << 19;
const PROBE_PAGES: [usize; 2] = [1, 8];
/// Once a placement holds a byte, no more are probed past this many cells in all.
const SURVEY_CELLS: usize = 1 << 21;
/// A later placement must hold this many times the bits, since a reader tries the first one first.
const WORTH_MOVING: f64 = 1.02;
/// The greatest chance that all tries fail, for the usual payload and for one that the user chose.
const USUAL_RISK: f64 = 1e-12;
const MOST_RISK: f64 = 1e-6;
/// The usual payload gives up this part of itself to write pages e times as fast.
const PRICE_OF_TIME: f64 = 0.01;
/// The payloads among which the usual one is chosen.
const CHOICES: usize = 256;

pub struct Room {
    envelope: Envelope,
    /// What each page of the sample held, the least first.
    bits: Vec<f64>,
    /// Each of those stands for a normal distribution with this deviation.
    blur: f64,
}

fn sample(sheet: &Sheet, lookup: &Lookup, pages: usize, stop: &Stop) -> Result<Vec<f64>> {
    let bits = |seed| stop.check().map(|()| sheet.write(lookup, noise(seed)).1);
    (0..pages as u64).into_par_iter().map(bits).collect()
}

/// A narrow page may lie on cells that a pruning forces, so this is the placement that holds most.
pub fn best_sheet(lookup: &Lookup, sides: &[usize], stop: &Stop) -> Result<Sheet> {
    let cells: usize = sides.iter().product();
    let pages = (PROBE_CELLS / cells).clamp(PROBE_PAGES[0], PROBE_PAGES[1]);
    let probed = |placement| -> Result<(Sheet, f64)> {
        let sheet = Sheet::new(lookup, sides, placement)?;
        let mean = sample(&sheet, lookup, pages, stop)?.iter().sum::<f64>() / pages as f64;
        Ok((sheet, mean))
    };
    let (mut best, mut most) = probed(0)?;
    for placement in 1..PLACEMENTS {
        if usize::from(placement) * pages * cells >= SURVEY_CELLS
            && most > best.envelope().bits_for(1)
        {
            break;
        }
        let (sheet, mean) = probed(placement)?;
        if mean > WORTH_MOVING * most {
            (best, most) = (sheet, mean);
        }
    }
    Ok(best)
}

impl Room {
    pub fn of(sheet: &Sheet, lookup: &Lookup, stop: &Stop) -> Result<Self> {
        /// The quartiles of a normal distribution are this many deviations apart.
        const QUARTILES: f64 = 1.349;
        let envelope = sheet.envelope();
        let pages = (SAMPLE_CELLS / envelope.cells).clamp(SAMPLE_PAGES[0], SAMPLE_PAGES[1]);
        let mut bits = sample(sheet, lookup, pages, stop)?;
        bits.sort_by(f64::total_cmp);
        let deviation = (bits[3 * pages / 4] - bits[pages / 4]) / QUARTILES;
        Ok(Self { envelope, bits, blur: (deviation / libm::cbrt(pages as f64)).max(1e-6) })
    }

    /// The estimated chance that one try does not fit. No sample shows that it is 0.
    pub fn overflow(&self, payload: usize) -> f64 {
        let needed = self.envelope.bits_for(payload);
        let is_short =
            |bits| 0.5 * libm::erfc((bits - needed) / self.blur / std::f64::consts::SQRT_2);
        (self.bits.iter().map(is_short).sum::<f64>() + 0.5) / (self.bits.len() + 1) as f64
    }

    /// The estimated chance that no try fits.
    pub fn failure(&self, payload: usize) -> f64 {
        libm::pow(self.overflow(payload), TRIES.into())
    }

    /// The largest payload that is safe enough for a user to choose, or 0.
    pub fn most(&self) -> usize {
        self.most_within(MOST_RISK)
    }

    fn most_within(&self, risk: f64) -> usize {
        let (mut safe, mut risky) = (0, self.envelope.cells);
        while safe + 1 < risky {
            let middle = safe.midpoint(risky);
            if self.failure(middle) <= risk { safe = middle } else { risky = middle }
        }
        safe
    }

    /// The payload that best weighs its size against the tries that it takes. `None` if no byte fits.
    pub fn usual(&self) -> Option<usize> {
        let most = self.most_within(USUAL_RISK);
        let surest = (self.bits[0] - 3.0 * self.blur - self.envelope.bits_for(0)) / 8.0;
        let least = (surest as usize).min(most).max(1);
        let merit = |&payload: &usize| {
            libm::log(payload as f64) + PRICE_OF_TIME * libm::log1p(-self.overflow(payload))
        };
        let choices = (least..=most).rev().step_by(1 + most.saturating_sub(least) / CHOICES);
        choices.max_by(|a, b| merit(a).total_cmp(&merit(b)))
    }
}
