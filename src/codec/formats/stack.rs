//! A `.npy` whose first axis counts pages, read one page at a time.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use npyz::{NpyHeader, Order};

use super::contents::Contents;
use super::npy;
use crate::base::error::bail;
use crate::base::{files, memory};
use crate::grid::volume;
use crate::{Array, Error, Result};

/// The bytes that tell how long a header is, and far more than any header of plain numbers has.
const FIRST_BYTES: usize = 12;
const LONGEST_HEADER: usize = 1 << 20;

pub struct Stack<'a> {
    input: Box<dyn Read + 'a>,
    name: PathBuf,
    header: NpyHeader,
    item_bytes: usize,
    /// Those of a page.
    pub sides: Vec<usize>,
    /// The pages that are yet to be read, if the file is not cut short.
    pub left: u64,
}

pub enum Opened<'a> {
    Stack(Box<Stack<'a>>),
    /// Any other file, from its first byte.
    Other(Box<dyn Read + 'a>),
}

impl<'a> Stack<'a> {
    /// Looks at the start of a file. In 2-D a stack of one counts as an array, which may have one layer.
    pub fn open(
        mut input: Box<dyn Read + 'a>,
        name: &Path,
        dimension: usize,
    ) -> Result<Opened<'a>> {
        let mut start = Vec::new();
        read_up_to(FIRST_BYTES, &mut input, &mut start, name)?;
        let end = npy::header_end(&start).filter(|_| start.starts_with(b"\x93NUMPY"));
        read_up_to(end.unwrap_or(0).min(LONGEST_HEADER), &mut input, &mut start, name)?;
        let is_stack =
            |shape: &[u64]| shape.len() == dimension + 1 && (dimension > 2 || shape[0] > 1);
        let header = end.and_then(|_| npy::header(&start).ok()).map(|(header, _)| header);
        let Some(header) = header.filter(|header| is_stack(header.shape())) else {
            return Ok(Opened::Other(Box::new(Cursor::new(start).chain(input))));
        };
        // This refuses any type but plain numbers.
        npy::symbols(&header, &[], 0).map_err(|error| error.in_file(name))?;
        let item_bytes = header.dtype().num_bytes().unwrap_or(1);
        let shape = Vec::from_iter(header.shape().iter().map(|&side| side as usize));
        if header.order() == Order::Fortran {
            input = Box::new(Cursor::new(in_raster_order(input, name, &shape, item_bytes)?));
        }
        let (name, sides, left) = (name.to_owned(), shape[1..].to_vec(), header.shape()[0]);
        Ok(Opened::Stack(Box::new(Self { input, name, header, item_bytes, sides, left })))
    }

    pub fn cells(&self) -> usize {
        volume(&self.sides)
    }

    /// The outer error is the file's, and the inner one this page's alone.
    pub fn next_page(&mut self) -> Result<Option<Result<Contents>>> {
        let (cells, mut bytes) = (self.cells(), Vec::new());
        if self.left == 0 {
            return Ok(None);
        }
        read_up_to(cells * self.item_bytes, &mut self.input, &mut bytes, &self.name)?;
        if bytes.len() < cells * self.item_bytes {
            self.left = 0;
            return Ok(Some(Err(Error::Input("the .npy file is cut short".to_owned()))));
        }
        self.left -= 1;
        let symbols = npy::symbols(&self.header, &bytes, cells);
        let page = symbols.and_then(|symbols| Array::of_slices(&self.sides[1..], symbols));
        Ok(Some(page.map(Contents::of_numbers)))
    }
}

/// Lengthens `bytes` to some length, or until the input ends.
fn read_up_to(
    length: usize,
    input: &mut impl Read,
    bytes: &mut Vec<u8>,
    name: &Path,
) -> Result<()> {
    let more = length.saturating_sub(bytes.len());
    bytes.reserve_exact(more);
    input.take(more as u64).read_to_end(bytes).map(drop).map_err(Error::reading(name))
}

/// In Fortran's order each page is spread over the whole file, which must then fit the memory.
fn in_raster_order(
    input: impl Read,
    name: &Path,
    shape: &[usize],
    item_bytes: usize,
) -> Result<Vec<u8>> {
    let stored = files::read_from(input, 0, name, memory::available() / 4)?;
    let items = volume(shape);
    if stored.len() / item_bytes < items {
        bail!(Input, "{}: the .npy file is cut short", name.display());
    }
    let item = |at| &stored[npy::in_fortran_order(at, shape) * item_bytes..][..item_bytes];
    Ok((0..items).flat_map(item).copied().collect())
}
