//! Ending long work early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{Error, Result};

/// Ends long work from another thread. Clones share one switch.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    requested: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Stop {
    /// Asks the work to stop, which it does at its next check.
    pub fn request(&self) {
        self.requested.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_requested(&self) -> bool {
        self.requested.load(Ordering::Relaxed)
    }

    pub(crate) fn switch(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.requested)
    }

    /// The same switch, which also stops the work when `left` has passed.
    pub(crate) fn within(&self, left: Option<Duration>) -> Self {
        let deadline = left.and_then(|left| Instant::now().checked_add(left));
        Self { requested: self.switch(), deadline }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if super::meter::look() || late || self.is_requested() {
            Err(Error::Stopped)
        } else {
            Ok(())
        }
    }
}
