//! Pages: arrays of one size that each carry the same number of bytes, and decode alone.
//!
//! A page is a box on the [cylinder](super::cylinder). Its data is scrambled, so the bits that it
//! holds vary only a little. Data that overflows it is scrambled anew. `docs/pages.md` has the format.
//!
//! | File | Job |
//! | --- | --- |
//! | `message` | The bytes that a page carries: its header, its data and its checksum |
//! | `sheet` | From those bytes to a page's symbols, and back |
//! | `room` | How much fits, by sampling |
//! | `writer`, `reader` | One page at a time |
//! | `stored`, `folder` | Pages in one `.npy`, or in a file each |
//! | `assembly`, `faults` | Putting a file together, and naming the pages that were wrong |
//! | `streams`, `pipeline` | Whole files, on all threads and in constant memory |

mod assembly;
mod faults;
mod folder;
mod message;
mod pipeline;
mod reader;
mod room;
mod sheet;
mod stored;
mod streams;
mod writer;

pub use faults::{Fault, FaultKind, Recovery};
pub use pipeline::in_order;
pub use reader::Reader;
pub use stored::{Slot, Stored};
pub use streams::{Source, Target, Written};
pub use writer::Pages;
