//! Counting the work between two looks at a [`Stop`](crate::Stop), so that a test needs no clock.
//!
//! The innermost steps of each long loop call [`count`], and in unit tests every allocation counts
//! too. A unit is one or two nanoseconds. Outside unit tests, all this compiles to nothing.

#[cfg(test)]
pub use counting::{count, count_sweep, look, measure};

#[cfg(not(test))]
#[inline(always)]
pub fn count(_units: usize) {}

/// Counts a sweep, which a search may always finish, and so is no part of a gap between two looks.
#[cfg(not(test))]
#[inline(always)]
pub fn count_sweep(_units: usize) {}

/// Notes a look at the stop, and tells whether a test's budget of work is spent.
#[cfg(not(test))]
#[inline(always)]
pub fn look() -> bool {
    false
}

#[cfg(test)]
mod counting {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::cell::Cell;

    /// The work of one thread.
    #[derive(Clone, Copy, Debug)]
    pub struct Reading {
        pub total: usize,
        /// The most that was done between two looks.
        pub longest_gap: usize,
    }

    thread_local! {
        static TOTAL: Cell<usize> = const { Cell::new(0) };
        static AT_LAST_LOOK: Cell<usize> = const { Cell::new(0) };
        static LONGEST_GAP: Cell<usize> = const { Cell::new(0) };
        static BUDGET: Cell<usize> = const { Cell::new(usize::MAX) };
    }

    #[inline]
    pub fn count(units: usize) {
        TOTAL.set(TOTAL.get() + units);
    }

    pub fn count_sweep(units: usize) {
        count(units);
        AT_LAST_LOOK.set(AT_LAST_LOOK.get() + units);
    }

    pub fn look() -> bool {
        let total = TOTAL.get();
        LONGEST_GAP.set(LONGEST_GAP.get().max(total - AT_LAST_LOOK.replace(total)));
        total > BUDGET.get()
    }

    /// Runs some work on a pool of one thread, where every stop goes up once `budget` is spent.
    pub fn measure(budget: usize, work: impl FnOnce() + Send) -> Reading {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(8 << 20).build();
        pool.unwrap().install(|| {
            BUDGET.set(budget);
            work();
            look();
            Reading { total: TOTAL.get(), longest_gap: LONGEST_GAP.get() }
        })
    }

    struct Counting;

    #[global_allocator]
    static ALLOCATOR: Counting = Counting;

    // SAFETY: each call goes to the system's allocator as it is.
    unsafe impl GlobalAlloc for Counting {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            count(20 + layout.size() / 8);
            unsafe { System.alloc(layout) }
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            unsafe { System.dealloc(block, layout) }
        }
    }
}
