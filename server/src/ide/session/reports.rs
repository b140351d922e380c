//! Explanations: the second pass, which begins when the easy verdicts are out.
//!
//! A report stays with its case through edits. It may cite more of the grammar than the verdict depends
//! on, so it is made again once the user pauses.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Revision;
use super::lane::Job;
use crate::analysis::{Outcome, explain};
use crate::threads::lock;

impl Revision {
    /// Queues the failed tests that have no report; with `renew`, those with an old one too.
    pub(super) fn queue_reports(self: &Arc<Self>, renew: bool) {
        let mut wanted: Vec<usize> = (0..self.snapshot.tests().len()).collect();
        wanted.retain(|&test| {
            let Some(case) = self.case(test) else { return false };
            matches!(case.verdict.get().map(|verdict| verdict.outcome), Some(Outcome::Failed(_)))
                && (renew || lock(&case.report).is_none())
                && !self.reporting[test].is_queued.swap(true, Ordering::Relaxed)
        });
        wanted.sort_by_key(|&test| self.snapshot.tests()[test].claim.words.len());
        self.scheduler.explaining.push(wanted.into_iter().map(|test| {
            let (revision, cancel) = (Arc::downgrade(self), self.cancel_flag());
            Box::new(move || revision.upgrade().into_iter().for_each(|it| it.make_report(test, &cancel)))
                as Job
        }));
    }

    /// Brings a judged test's report up to date: why it fails or, for a `reject` that passes, why it does.
    pub(crate) fn make_report(&self, index: usize, cancel: &Arc<AtomicBool>) {
        let Some((case, verdict)) = self.case(index).and_then(|it| Some((it, it.verdict.get()?))) else {
            return;
        };
        if self.reporting[index].is_done.load(Ordering::Acquire) {
            return;
        }
        let (test, options) = (&self.snapshot.tests()[index], self.options(cancel));
        let report = match verdict.outcome {
            Outcome::Passed if !test.claim.accepts && !test.has_unknown_word => {
                explain::sentence(&self.snapshot, &test.claim.words, &options)
            }
            Outcome::Failed(_) => explain::test(&self.snapshot, test, verdict, &options),
            _ => return,
        };
        if !cancel.load(Ordering::Relaxed) {
            *lock(&case.report) = Some(report.map(Arc::new));
            self.reporting[index].is_done.store(true, Ordering::Release);
            self.scheduler.announce();
        }
    }
}

/// How far a revision is with one test's report.
#[derive(Default)]
pub(super) struct Reporting {
    is_queued: AtomicBool,
    is_done: AtomicBool,
}
