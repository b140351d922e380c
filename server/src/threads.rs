//! Threads with room for deep recursion, and locks that outlive a panic.

use std::num::NonZero;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

/// Enough for the deepest item that a file may hold. Under `ulimit` all of it counts, used or not.
pub(crate) const STACK_BYTES: usize = 8 << 20;

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

pub(crate) fn builder() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

/// A panic costs one request, so the data behind a poisoned lock stays in use.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Shares `inputs` among this thread and new ones, `threads` in all. A shared pool might be busy with sentences.
pub(crate) fn for_each<T>(threads: usize, inputs: impl Iterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    let queue = Mutex::new(inputs);
    let run = || std::iter::from_fn(|| lock(&queue).next()).for_each(&work);
    thread::scope(|scope| {
        // If a thread cannot start, the others do its share.
        (1..threads).for_each(|_| drop(builder().spawn_scoped(scope, run)));
        run();
    });
}
