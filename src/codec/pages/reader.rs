//! Reading one page, of any size and payload.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::message::{Page, VERSION};
use super::sheet::{MOST_CELLS, Sheet};
use crate::base::files;
use crate::codec::array::Array;
use crate::codec::cylinder::PLACEMENTS;
use crate::codec::formats::Contents;
use crate::codec::lookup::Lookup;
use crate::{Encoder, Result};

/// Enough for every placement of a few sizes.
const MOST_KEPT: usize = 128;

/// A page's sides, and a placement.
type Key = (Vec<usize>, u8);

pub struct Reader {
    pub(super) lookup: Lookup,
    sheets: Mutex<FxHashMap<Key, Arc<Sheet>>>,
    /// That of the last whole page. It is tried first, which only saves time.
    placement: AtomicU8,
}

impl Reader {
    pub fn new(encoder: &Encoder) -> Self {
        Self { lookup: Lookup::new(encoder), sheets: Mutex::default(), placement: AtomicU8::new(0) }
    }

    /// Whether a file is a whole page.
    pub fn is_page(&self, contents: &Contents) -> Result<bool> {
        self.read_any(contents).map(|page| page.is_some())
    }

    /// The page in any reading of a file. Only the right one passes its checksum.
    pub(super) fn read_any(&self, contents: &Contents) -> Result<Option<Page>> {
        let alphabet = self.lookup.encoder.constraint().alphabet();
        let own = contents.readings.iter().map(|reading| self.read(&reading.array));
        let images = contents.readings.iter().filter(|_| contents.is_image);
        let inverted = images.map(|reading| self.read(&reading.array.inverted(alphabet)));
        own.chain(inverted).find_map(Result::transpose).transpose()
    }

    /// `None` if it is damaged. It fails if the page has a newer version.
    pub(super) fn read(&self, array: &Array) -> Result<Option<Page>> {
        let constraint = self.lookup.encoder.constraint();
        if array.symbols().len() > MOST_CELLS || array.require_fit(constraint).is_err() {
            return Ok(None);
        }
        let sides = &[array.layers(), array.rows(), array.columns()][3 - constraint.dimension()..];
        let likeliest = self.placement.load(Ordering::Relaxed);
        for placement in (0..PLACEMENTS).map(|later| (likeliest + later) % PLACEMENTS) {
            if let Some(message) = self.sheet(sides, placement)?.read(&self.lookup, array.symbols())
            {
                files::check_version("page", message.version().into(), VERSION.into())?;
                self.placement.store(placement, Ordering::Relaxed);
                return Ok(message.page());
            }
        }
        Ok(None)
    }

    fn sheet(&self, sides: &[usize], placement: u8) -> Result<Arc<Sheet>> {
        let mut sheets = self.sheets.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (sides.to_vec(), placement);
        if let Some(sheet) = sheets.get(&key) {
            return Ok(Arc::clone(sheet));
        }
        if sheets.len() >= MOST_KEPT {
            sheets.clear();
        }
        let sheet = Arc::new(Sheet::new(&self.lookup, sides, placement)?);
        sheets.insert(key, Arc::clone(&sheet));
        Ok(sheet)
    }
}
