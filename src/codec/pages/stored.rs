//! What a user gives to be decoded or checked: pages in one `.npy` or in a folder, or one array.

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::folder;
use super::sheet::MOST_CELLS;
use crate::base::error::bail;
use crate::base::{files, text};
use crate::codec::array::require_arrays;
use crate::codec::formats::{Contents, Opened, Stack};
use crate::{Constraint, Result};

/// A folder's pages are each read and let go by one thread, so a guess at their size will do.
const GUESSED_CELLS: usize = 1 << 16;

/// As an iterator, it gives each page in turn.
pub enum Stored<'a> {
    Stack(Box<Stack<'a>>),
    Folder(PathBuf, std::vec::IntoIter<OsString>),
    /// An array or a page, until it has been given.
    One(Option<Contents>),
}

/// A page that may have yet to be read.
pub enum Slot {
    File(PathBuf),
    Read(Result<Contents>),
}

impl<'a> Stored<'a> {
    pub fn open(path: &Path, constraint: &Constraint) -> Result<Self> {
        if path.is_dir() {
            require_arrays(constraint)?;
            return Ok(Self::Folder(path.to_owned(), folder::pages_in(path)?.into_iter()));
        }
        let (input, size) = files::open(path)?;
        Self::read(input, size, path, constraint)
    }

    /// `size` is 0 if it is not known, and errors call the input by `name`.
    pub fn read(
        input: Box<dyn Read + 'a>,
        size: u64,
        name: &Path,
        constraint: &Constraint,
    ) -> Result<Self> {
        require_arrays(constraint)?;
        let (alphabet, dimension) = (constraint.alphabet(), constraint.dimension());
        let stack = match Stack::open(input, name, dimension)? {
            Opened::Stack(stack) => stack,
            Opened::Other(input) => {
                let contents = Contents::load_from(input, size, name, alphabet, dimension)?;
                return Ok(Self::One(Some(contents)));
            }
        };
        if !(1..=MOST_CELLS).contains(&stack.cells()) {
            bail!(
                Input,
                "{}: its pages would be {}, and a page has from 1 to {} cells. If it is one array, check the constraint's `dimension`.",
                name.display(),
                text::sides(&stack.sides),
                text::count(MOST_CELLS as u64)
            );
        }
        Ok(Self::Stack(stack))
    }

    /// The pages that it claims to have left.
    pub fn pages(&self) -> u64 {
        match self {
            Self::Stack(stack) => stack.left,
            Self::Folder(_, names) => names.len() as u64,
            Self::One(contents) => contents.is_some().into(),
        }
    }

    /// About the cells of a page.
    pub fn cells(&self) -> usize {
        if let Self::Stack(stack) = self { stack.cells() } else { GUESSED_CELLS }
    }
}

impl Iterator for Stored<'_> {
    type Item = Result<Slot>;

    fn next(&mut self) -> Option<Result<Slot>> {
        match self {
            Self::Stack(stack) => stack.next_page().map(|page| page.map(Slot::Read)).transpose(),
            Self::Folder(path, names) => names.next().map(|name| Ok(Slot::File(path.join(name)))),
            Self::One(contents) => contents.take().map(|contents| Ok(Slot::Read(Ok(contents)))),
        }
    }
}

impl Slot {
    /// An error here is this page's alone.
    pub fn contents(self, constraint: &Constraint) -> Result<Contents> {
        match self {
            Self::File(path) => {
                Contents::load(&path, constraint.alphabet(), constraint.dimension())
            }
            Self::Read(contents) => contents,
        }
    }
}
