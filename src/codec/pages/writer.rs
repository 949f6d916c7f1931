//! Pages of one size and payload: what fits them, and writing one.

use std::sync::Arc;

use super::message::{FileMark, Page, TRIES, VERSION};
use super::reader::Reader;
use super::room::{self, Room};
use super::sheet::{MOST_CELLS, Sheet};
use crate::base::error::bail;
use crate::base::text::{count, counted, sides as written};
use crate::codec::array::{Array, require_arrays};
use crate::codec::lookup::Lookup;
use crate::grid::volume;
use crate::{Encoder, Error, Result, Stop};

/// A page that is too small is enlarged up to this many cells, to find one that works.
const MOST_SUGGESTED: usize = 1 << 18;

/// Arrays of one size that each carry the same number of bytes, and decode alone.
///
/// ```
/// use bitstuff::{Constraint, Encoder};
///
/// # fn main() -> bitstuff::Result<()> {
/// let constraint = Constraint::named("hard-square")?;
/// let encoder = Encoder::with_one_coin(&constraint, &[(-1, 0), (0, -1)], &[0.64, 0.36])?;
/// let pages = encoder.pages(&[64, 64])?;
/// let data = vec![7; pages.size()];
/// assert_eq!(pages.decode(&pages.encode(&data)?)?, data);
/// # Ok(())
/// # }
/// ```
#[derive(Clone)]
pub struct Pages {
    shared: Arc<Shared>,
    payload: usize,
}

struct Shared {
    reader: Reader,
    sides: Vec<usize>,
    sheet: Sheet,
    room: Room,
}

impl Encoder {
    /// Its pages with these sides, the columns last. Their payload depends on nothing else.
    pub fn pages(&self, sides: &[usize]) -> Result<Pages> {
        self.pages_until(sides, &Stop::default())
    }

    /// As [`Encoder::pages`], but `stop` ends it with an error.
    pub fn pages_until(&self, sides: &[usize], stop: &Stop) -> Result<Pages> {
        require_sides(self, sides)?;
        let reader = Reader::new(self);
        reader.lookup.require_tosses()?;
        let (sheet, room) = measured(&reader.lookup, sides, stop)?;
        let Some(payload) = room.usual() else {
            return Err(too_small(&reader.lookup, sides, stop)?);
        };
        Ok(Pages {
            shared: Arc::new(Shared { reader, sides: sides.to_vec(), sheet, room }),
            payload,
        })
    }
}

fn require_sides(encoder: &Encoder, sides: &[usize]) -> Result<()> {
    require_arrays(encoder.constraint())?;
    match (encoder.constraint().dimension(), sides.len()) {
        (2, 2) | (3, 3) => {}
        (2, _) => {
            bail!(Input, "this encoder is 2-D, so a page has rows and columns, such as 256x256")
        }
        _ => bail!(
            Input,
            "this encoder is 3-D, so a page has layers, rows and columns, such as 32x32x32"
        ),
    }
    let cells = volume(sides);
    if !(1..=MOST_CELLS).contains(&cells) {
        let example = if sides.len() == 2 { "4096x4096" } else { "256x256x256" };
        bail!(
            Input,
            "a page must have from 1 to {} cells, as {example} has",
            count(MOST_CELLS as u64)
        );
    }
    Ok(())
}

fn measured(lookup: &Lookup, sides: &[usize], stop: &Stop) -> Result<(Sheet, Room)> {
    let sheet = room::best_sheet(lookup, sides, stop)?;
    Room::of(&sheet, lookup, stop).map(|room| (sheet, room))
}

/// The refusal of a page that holds no byte, with one that does.
fn too_small(lookup: &Lookup, sides: &[usize], stop: &Stop) -> Result<Error> {
    let mut larger = sides.to_vec();
    while larger.iter().product::<usize>() < MOST_SUGGESTED {
        let least = larger.iter().copied().min().unwrap_or(1);
        larger.iter_mut().for_each(|side| *side = (least + 1).next_power_of_two().max(*side));
        if let Some(payload) = measured(lookup, &larger, stop)?.1.usual() {
            return Ok(Error::Input(format!(
                "a page of {} is too small to hold its header and a byte. One of {} holds {}.",
                written(sides),
                written(&larger),
                counted(payload as u64, "byte")
            )));
        }
    }
    Ok(Error::Failed(format!(
        "the encoder froze: no page of up to {} holds a byte. Use other coins, such as `bitstuff search` finds.",
        written(&larger)
    )))
}

impl Pages {
    /// The same pages with another payload, in bytes. One that may well not fit is refused.
    pub fn with_size(&self, bytes: usize) -> Result<Self> {
        let Shared { sides, room, .. } = &*self.shared;
        if !(1..=room.most()).contains(&bytes) {
            bail!(
                Input,
                "a page of {} cannot be relied on for a payload of {bytes} bytes. Give from 1 to {}. The usual payload is {}.",
                written(sides),
                room.most(),
                room.usual().unwrap_or(self.payload)
            );
        }
        Ok(Self { payload: bytes, ..self.clone() })
    }

    /// The encoder that writes them.
    pub fn encoder(&self) -> &Encoder {
        &self.shared.reader.lookup.encoder
    }

    /// A page's sides, the columns last.
    pub fn sides(&self) -> &[usize] {
        &self.shared.sides
    }

    /// The payload: the bytes of data that each page carries.
    pub fn size(&self) -> usize {
        self.payload
    }

    /// The payload, in bits per cell.
    pub fn rate(&self) -> f64 {
        8.0 * self.payload as f64 / self.cells() as f64
    }

    /// The estimated chance that a try overflows its page, which is then scrambled anew.
    pub fn overflow_chance(&self) -> f64 {
        self.shared.room.overflow(self.payload)
    }

    /// The estimated chance that all 32 tries do, so that a page cannot be written.
    pub fn failure_chance(&self) -> f64 {
        self.shared.room.failure(self.payload)
    }

    /// One page, as a file of its own, for up to [`Pages::size`] bytes.
    pub fn encode(&self, data: &[u8]) -> Result<Array> {
        if data.len() > self.payload {
            bail!(
                Input,
                "a page holds {} bytes, and this is {}. Split it, or use `encode_file`.",
                self.payload,
                data.len()
            );
        }
        let file = FileMark {
            payload: self.payload,
            length: data.len() as u64,
            crc: crc32fast::hash(data),
        };
        self.write(&Page { file, number: 0, data: data.to_vec() }).map(|(array, _)| array)
    }

    /// The bytes of one page, from any file. A damaged page, or another encoder's, gives an error.
    pub fn decode(&self, page: &Array) -> Result<Vec<u8>> {
        page.require_fit(self.encoder().constraint())?;
        match self.shared.reader.read(page)? {
            Some(page) => Ok(page.data),
            None => bail!(
                Rejected,
                "the page does not decode: it is damaged, or another encoder wrote it"
            ),
        }
    }

    pub(super) fn cells(&self) -> usize {
        self.shared.sheet.envelope().cells
    }

    /// A page's array, and the tries that it took.
    pub(super) fn write(&self, page: &Page) -> Result<(Array, u8)> {
        self.write_as(page, VERSION)
    }

    fn write_as(&self, page: &Page, version: u8) -> Result<(Array, u8)> {
        let Shared { reader, sides, sheet, .. } = &*self.shared;
        let envelope = sheet.envelope();
        for attempt in 0..TRIES {
            let message = envelope.message(page, version, attempt);
            let (symbols, bits) = sheet.write(&reader.lookup, message.bytes());
            if bits >= envelope.bits_for(self.payload) {
                return Ok((Array::of_slices(&sides[1..], symbols)?, attempt + 1));
            }
        }
        bail!(
            Failed,
            "page {} overflowed in each of {TRIES} tries. Give a payload of less than {} bytes.",
            page.number,
            self.payload
        )
    }
}

impl std::fmt::Debug for Pages {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Pages({}, {} bytes)", written(self.sides()), self.payload)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;

    fn pages() -> Pages {
        let constraint = Constraint::named("hard-square").unwrap();
        let encoder =
            Encoder::with_one_coin(&constraint, &[(-1, 0), (0, -1)], &[0.6, 0.4]).unwrap();
        encoder.pages(&[24, 24]).unwrap()
    }

    fn page(pages: &Pages, number: u64) -> Page {
        Page { file: FileMark { payload: pages.size(), length: 1, crc: 0 }, number, data: vec![9] }
    }

    #[test]
    fn a_newer_page_is_refused_by_its_version() {
        let pages = pages();
        let (newer, _) = pages.write_as(&page(&pages, 0), VERSION + 1).unwrap();
        let error = pages.decode(&newer).unwrap_err().to_string();
        assert!(error.contains("page has format version 2"), "{error}");
    }

    #[test]
    fn a_page_past_the_end_of_its_own_file_is_damaged() {
        let pages = pages();
        let [first, second] = [0, 1].map(|number| pages.write(&page(&pages, number)).unwrap().0);
        assert_eq!(pages.decode(&first).unwrap(), [9]);
        assert!(matches!(pages.decode(&second), Err(Error::Rejected(_))));
    }

    #[test]
    fn a_page_that_no_try_fits_is_an_error() {
        let usual = pages();
        let pages = Pages { payload: 2 * usual.size(), ..usual };
        let error = pages.encode(b"data").unwrap_err().to_string();
        assert!(error.contains("page 0 overflowed in each of 32 tries"), "{error}");
    }
}
