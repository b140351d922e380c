//! Work on many sentences at once, with results in the order of the input.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::{io, thread};

use super::console::{Console, Progress};
use crate::threads::{self, lock};

/// More threads than this gain nothing, and their stacks may not fit.
const MOST_JOBS: usize = 256;

/// `work` sends any number of pieces for each input. `deliver` gets each as soon as all earlier inputs
/// are done. A slow input occupies one thread, while the others go on past it. `inputs` may block.
pub(super) fn stream<T: Send, R: Send>(
    console: &Console,
    jobs: usize,
    inputs: impl Iterator<Item = T> + Send,
    work: impl Fn(T, &dyn Fn(R)) + Sync,
    mut deliver: impl FnMut(R),
) {
    let (least, most) = inputs.size_hint();
    let inputs = Mutex::new(inputs.fuse().enumerate());
    let known = AtomicUsize::new(least);
    let next = || {
        let mut inputs = lock(&inputs);
        let (index, input) = inputs.next()?;
        known.fetch_max(index + 1 + inputs.size_hint().0, Ordering::Relaxed);
        Some((index, input))
    };
    thread::scope(|scope| {
        // `None` ends an input's pieces.
        let (sender, pieces) = mpsc::sync_channel::<(usize, Option<R>)>(64);
        let mut started = 0;
        for _ in 0..jobs.min(MOST_JOBS).min(most.unwrap_or(jobs)) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            let worker = move || {
                while let Some((index, input)) = next() {
                    let send = |piece| drop(sender.send((index, piece)));
                    work(input, &|piece| send(Some(piece)));
                    send(None);
                }
            };
            started += usize::from(threads::builder().spawn_scoped(scope, worker).is_ok());
        }
        drop(sender);
        // Under a tight cap on memory no thread can start.
        while let Some((_, input)) = (started == 0).then(next).flatten() {
            let deliver = RefCell::new(&mut deliver);
            work(input, &|piece| deliver.borrow_mut()(piece));
        }
        let mut progress = console.progress();
        let mut waiting: BTreeMap<usize, Vec<Option<R>>> = BTreeMap::new();
        let (mut done, mut turn) = (0, 0);
        loop {
            match pieces.recv_timeout(Progress::DELAY) {
                Ok((index, piece)) => {
                    done += usize::from(piece.is_none());
                    waiting.entry(index).or_default().push(piece);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            progress.set(done, known.load(Ordering::Relaxed));
            while let Some(ready) = waiting.remove(&turn) {
                ready.into_iter().for_each(|piece| piece.map_or_else(|| turn += 1, &mut deliver));
            }
        }
    });
}

pub(super) fn map<'a, T: Sync, R: Send>(
    console: &Console,
    jobs: usize,
    inputs: &'a [T],
    work: impl Fn(&'a T) -> R + Sync,
) -> Vec<R> {
    let mut results = Vec::with_capacity(inputs.len());
    stream(console, jobs, inputs.iter(), |input, send| send(work(input)), |result| results.push(result));
    results
}

/// An iterator that another thread runs ahead of, so that `size_hint` tells how much is waiting.
pub(super) struct ReadAhead<T> {
    source: Receiver<T>,
    ready: VecDeque<T>,
}

impl<T: Send + 'static> ReadAhead<T> {
    const MOST: usize = 10_000;

    pub(super) fn new(mut items: impl Iterator<Item = T> + Send + 'static) -> io::Result<ReadAhead<T>> {
        let (sender, source) = mpsc::sync_channel(Self::MOST);
        thread::Builder::new().spawn(move || items.try_for_each(|item| sender.send(item)))?;
        Ok(ReadAhead { source, ready: VecDeque::new() })
    }
}

impl<T: Send + 'static> Iterator for ReadAhead<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let next = self.ready.pop_front().or_else(|| self.source.recv().ok());
        self.ready.extend(self.source.try_iter().take(Self::MOST - self.ready.len()));
        next
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.ready.len(), None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn others_finish_while_the_first_is_stuck_and_order_is_kept() {
        let (last_done, wait) = mpsc::channel();
        let wait = Mutex::new(wait);
        let inputs: Vec<usize> = (0..500).collect();
        let results = map(&Console::new(), 2, &inputs, |&input| {
            match input {
                0 => wait.lock().unwrap().recv().unwrap(),
                499 => last_done.send(()).unwrap(),
                _ => {}
            }
            input
        });
        assert_eq!(results, inputs);
    }
}
