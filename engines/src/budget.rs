//! The time and memory that one sentence may take.

use std::sync::atomic::Ordering;
use std::time::Instant;

use crate::options::{Limit, Options};

/// How many steps go by between looks at the clock.
const CLOCK_INTERVAL: u32 = 1024;

/// Items and edges are numbered with 32 bits, which this much memory cannot exhaust.
const ADDRESSABLE: u64 = 48 << 30;

#[derive(Clone)]
pub(crate) struct Budget<'a> {
    options: &'a Options,
    deadline: Option<Instant>,
    bytes: u64,
    max_bytes: u64,
    steps: u32,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(options: &'a Options) -> Budget<'a> {
        let deadline = options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Budget {
            options,
            deadline,
            bytes: 0,
            max_bytes: ADDRESSABLE.min(options.max_memory as u64),
            steps: 0,
        }
    }

    /// Records one step of work that keeps `bytes` more in memory.
    #[inline]
    pub(crate) fn spend(&mut self, bytes: usize) -> Result<(), Limit> {
        self.bytes += bytes as u64;
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(CLOCK_INTERVAL) || self.bytes > self.max_bytes {
            self.check()
        } else {
            Ok(())
        }
    }

    pub(crate) fn refund(&mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_sub(bytes as u64);
    }

    #[cold]
    pub(crate) fn check(&self) -> Result<(), Limit> {
        if self.options.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Limit::Cancelled)
        } else if self.bytes > self.max_bytes {
            Err(Limit::Memory)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Limit::Time)
        } else {
            Ok(())
        }
    }
}
