//! A queue of jobs with threads of its own.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use tokio::sync::Notify;

use crate::threads::{self, lock};

pub(super) type Job = Box<dyn FnOnce() + Send>;

/// Its threads last as long as the process.
#[derive(Default)]
pub(super) struct Lane {
    queue: Mutex<Queue>,
    has_work: Condvar,
}

#[derive(Default)]
struct Queue {
    waiting: VecDeque<Job>,
    running: usize,
}

impl Lane {
    /// `drained` is notified whenever a thread finds nothing more to do.
    pub(super) fn start(width: usize, drained: &Arc<Notify>) -> std::io::Result<Arc<Lane>> {
        let lane = Arc::new(Lane::default());
        for _ in 0..width {
            let (lane, drained) = (Arc::clone(&lane), Arc::clone(drained));
            threads::builder().spawn(move || lane.work(&drained))?;
        }
        Ok(lane)
    }

    /// Queues jobs, in their order, ahead of those that wait: the newest work is what the user is looking at.
    pub(super) fn push(&self, jobs: impl IntoIterator<Item = Job, IntoIter: DoubleEndedIterator>) {
        let mut queue = lock(&self.queue);
        for job in jobs.into_iter().rev() {
            queue.waiting.push_front(job);
            self.has_work.notify_one();
        }
    }

    pub(super) fn is_busy(&self) -> bool {
        let queue = lock(&self.queue);
        queue.running > 0 || !queue.waiting.is_empty()
    }

    fn work(&self, drained: &Notify) {
        let mut queue = lock(&self.queue);
        loop {
            let Some(job) = queue.waiting.pop_front() else {
                drained.notify_one();
                queue = self.has_work.wait(queue).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            queue.running += 1;
            drop(queue);
            // The panic has been reported on standard error.
            catch_unwind(AssertUnwindSafe(job)).ok();
            queue = lock(&self.queue);
            queue.running -= 1;
        }
    }
}
