//! Running out of memory as a refusal, where Rust would abort.
//!
//! Large jobs are sized before they start. This is for what no estimate foresaw under a `ulimit`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};

use super::common::BAD_INPUT;

/// The system's allocator, which ends the process with a message when it fails.
pub struct Allocator;

// SAFETY: each call goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        // Standard error has no buffer, so this allocates nothing.
        let _ = io::stderr().write_all(
            b"error: this job needs more memory than the process may use. Raise the limit \
              (ulimit -v), lower --threads, or give a smaller job.\n",
        );
        signal_hook::low_level::exit(BAD_INPUT.into());
    }
    block
}
