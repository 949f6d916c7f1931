//! The limits that long work keeps to: a stop, and the memory at hand.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::error::bail;
use super::{memory, text};
use crate::{Result, Stop};

/// The bytes of the program itself, its threads' stacks and its small buffers.
const OVERHEAD: f64 = 24e6;
/// However little memory there is, this much may be reserved. A refusal needs it to count patterns.
const LEAST_ROOM: f64 = 1e6;
/// Once half the memory is planned for, free pages are given back whenever a table grows by this.
const TRIM_STEP: u64 = 1 << 20;

/// A stop and an amount of memory. Clones share both.
///
/// Whatever can take long calls [`Limits::check`] as it goes. A caller may take an error for "too
/// large" and go on, so a result counts only if the stop is still clear at its end.
#[derive(Clone, Debug)]
pub struct Limits {
    pub stop: Stop,
    /// The memory that the whole job may plan for.
    pub bytes: f64,
    ledger: Arc<Ledger>,
}

#[derive(Debug, Default)]
struct Ledger {
    reserved: AtomicU64,
    ran_short: AtomicBool,
}

/// Bytes that count as taken until it is dropped.
#[derive(Debug)]
pub struct Reservation {
    ledger: Arc<Ledger>,
    bytes: u64,
}

impl Limits {
    /// With the memory that the user gave, or else that at hand.
    pub fn new(stop: &Stop, max_memory: Option<u64>) -> Self {
        let bytes = max_memory.unwrap_or_else(memory::available) as f64;
        Self { stop: stop.clone(), bytes, ledger: Arc::default() }
    }

    /// With the memory at hand, and no stop.
    pub fn at_hand() -> Self {
        Self::new(&Stop::default(), None)
    }

    /// For work that has been seen to fit, and must be finished, as a save must.
    pub fn none() -> Self {
        Self::new(&Stop::default(), Some(u64::MAX))
    }

    /// The same memory, under another stop.
    pub fn until(&self, stop: Stop) -> Self {
        Self { stop, ..self.clone() }
    }

    /// The same stop, and a part of the memory that keeps accounts of its own.
    pub fn share(&self, part: f64) -> Self {
        let bytes = OVERHEAD + part * (self.bytes - OVERHEAD);
        Self { stop: self.stop.clone(), bytes, ledger: Arc::default() }
    }

    /// Fails with [`Error::Stopped`](crate::Error::Stopped) if the work is to end.
    pub fn check(&self) -> Result<()> {
        self.stop.check()
    }

    /// The bytes that the whole job needs, with so many more than are reserved.
    pub fn needed_with(&self, more: f64) -> f64 {
        OVERHEAD + self.ledger.reserved.load(Relaxed) as f64 + more
    }

    pub fn has_room_for(&self, more: f64) -> bool {
        let fits = self.needed_with(more) <= self.bytes;
        self.ledger.ran_short.fetch_or(!fits, Relaxed);
        fits
    }

    /// Whether anything has lacked room since the last [`Limits::take_shortage`].
    pub fn is_short(&self) -> bool {
        self.ledger.ran_short.load(Relaxed)
    }

    /// The same, and it forgets the answer.
    pub fn take_shortage(&self) -> bool {
        self.ledger.ran_short.swap(false, Relaxed)
    }

    /// Reserves the bytes of a table that is about to be built.
    pub fn reserve(&self, bytes: usize) -> Result<Reservation> {
        let mut reservation = Reservation { ledger: Arc::clone(&self.ledger), bytes: 0 };
        self.resize(&mut reservation, bytes)?;
        Ok(reservation)
    }

    /// Makes a reservation hold so many bytes.
    pub fn resize(&self, reservation: &mut Reservation, bytes: usize) -> Result<()> {
        let before = std::mem::replace(&mut reservation.bytes, bytes as u64);
        // The sum wraps round, so this subtracts as well as it adds.
        self.ledger.reserved.fetch_add(reservation.bytes.wrapping_sub(before), Relaxed);
        let has_grown = reservation.bytes / TRIM_STEP > before / TRIM_STEP;
        if has_grown && 2.0 * self.needed_with(0.0) > self.bytes {
            memory::give_back();
        }
        let is_much = reservation.bytes > before && self.needed_with(0.0) > OVERHEAD + LEAST_ROOM;
        if is_much && !self.has_room_for(0.0) {
            bail!(TooLarge, "its tables need more than the {} at hand", text::bytes(self.bytes));
        }
        Ok(())
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.ledger.reserved.fetch_sub(self.bytes, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reservations_add_up_and_end_when_they_are_dropped() {
        let limits = Limits::new(&Stop::default(), Some(34_000_000));
        let mut first = limits.reserve(6_000_000).unwrap();
        assert!(!limits.take_shortage());
        assert!(limits.clone().reserve(6_000_000).is_err());
        assert!(limits.take_shortage() && !limits.take_shortage());
        limits.resize(&mut first, 2_000_000).unwrap();
        assert!(limits.has_room_for(8e6) && !limits.has_room_for(9e6));
        drop(first);
        assert!(limits.has_room_for(10e6));
    }
}
