//! Judges tests in the background.
//!
//! A sentence first gets a moment on the quick lane. If that is not enough it starts again on the next
//! lane, with more time, so easy sentences never queue behind hard ones. Work is shared by key between
//! revisions: an edit neither repeats nor interrupts what it cannot affect, and stops the rest.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tag_lsp_engines::{Limit, Options};
use tokio::sync::Notify;

use super::Revision;
use super::lane::{Job, Lane};
use crate::analysis::explain::Report;
use crate::analysis::{Outcome, Snapshot, Verdict};
use crate::memory;
use crate::threads::{self, lock};

/// The time that a sentence gets on each lane but the last, where it gets all that the user allows.
const BUDGETS: [Duration; 2] = [Duration::from_millis(100), Duration::from_secs(1)];
/// How many verdicts are kept beyond those in use, for an undo.
const RECENT: usize = 1024;
/// Fewer keys than this are not worth starting a thread for.
const KEYS_PER_THREAD: usize = 64;

/// The work on one test. Dropping it stops that work.
pub(super) struct Case {
    /// Held until there is a verdict.
    input: Mutex<Option<Input>>,
    pub(super) queued: Instant,
    pub(super) verdict: OnceLock<Verdict>,
    /// `None` until one has been looked for.
    pub(super) report: Mutex<Option<Option<Arc<Report>>>>,
    cancel: Arc<AtomicBool>,
}

#[derive(Clone)]
struct Input {
    snapshot: Arc<Snapshot>,
    test: usize,
    limits: Options,
}

impl Drop for Case {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

pub(super) struct Scheduler {
    cores: usize,
    planning: Arc<Lane>,
    judging: [Arc<Lane>; BUDGETS.len() + 1],
    pub(super) explaining: Arc<Lane>,
    /// For what a hover would like to show.
    pub(super) extras: Arc<Lane>,
    cases: Mutex<FxHashMap<u64, Weak<Case>>>,
    recent: Mutex<VecDeque<Arc<Case>>>,
    /// How many verdicts have been worked out.
    pub(super) parses: AtomicUsize,
    /// Whether there are results that have not been shown.
    pub(super) has_news: AtomicBool,
}

/// Each hard sentence may take all the memory that one is allowed.
fn hard_lane_width() -> usize {
    (memory::most_jobs() / 2).clamp(1, 4)
}

/// The memory that a sentence may take if the user does not say, in a server that has `other_threads` besides.
pub(crate) fn default_memory(other_threads: usize) -> usize {
    // Two lanes judge hard sentences and one explains them, and a request may parse one too.
    memory::for_each_job(3 * hard_lane_width() + 1, memory::most_jobs() + 2 + other_threads)
}

impl Scheduler {
    pub(super) fn start(drained: &Arc<Notify>) -> std::io::Result<Arc<Scheduler>> {
        let (cores, few) = (memory::most_jobs(), hard_lane_width());
        let lane = |width| Lane::start(width, drained);

        Ok(Arc::new(Scheduler {
            cores,
            planning: lane(1)?,
            judging: [lane(cores)?, lane(few)?, lane(few)?],
            explaining: lane(few)?,
            extras: lane(1)?,
            cases: Mutex::default(),
            recent: Mutex::default(),
            parses: AtomicUsize::new(0),
            has_news: AtomicBool::new(false),
        }))
    }

    pub(super) fn is_busy(&self) -> bool {
        self.judging.iter().chain([&self.planning, &self.explaining]).any(|lane| lane.is_busy())
    }

    pub(super) fn has_easy_work(&self) -> bool {
        self.planning.is_busy() || self.judging[0].is_busy()
    }

    /// Notes that there are results to show.
    pub(super) fn announce(&self) {
        self.has_news.store(true, Ordering::Release);
    }

    pub(super) fn submit(self: &Arc<Self>, revision: &Arc<Revision>) {
        let (scheduler, revision) = (Arc::clone(self), Arc::downgrade(revision));
        let plan = move || revision.upgrade().into_iter().for_each(|revision| scheduler.plan(&revision));
        self.planning.push([Box::new(plan) as Job]);
    }

    /// Finds or starts the case of each test.
    fn plan(self: &Arc<Self>, revision: &Revision) {
        let (snapshot, limits) = (&revision.snapshot, &revision.limits);
        let mut started: Vec<(usize, Weak<Case>)> = Vec::new();
        let keys = self.keys(snapshot, limits);
        let mut known = lock(&self.cases);
        let cases = snapshot.tests().iter().enumerate().map(|(index, test)| {
            let key = keys[index]?;
            Some(known.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
                let cancel = Arc::default();
                let limits = Options { cancel: Some(Arc::clone(&cancel)), ..limits.clone() };
                let input = Mutex::new(Some(Input { snapshot: Arc::clone(snapshot), test: index, limits }));
                let case = Arc::new(Case {
                    input,
                    queued: Instant::now(),
                    verdict: OnceLock::new(),
                    report: Mutex::default(),
                    cancel,
                });
                known.insert(key, Arc::downgrade(&case));
                started.push((test.claim.words.len(), Arc::downgrade(&case)));
                case
            }))
        });
        revision.adopt(cases.collect());
        known.retain(|_, case| case.strong_count() > 0);
        started.sort_by_key(|(length, _)| *length);
        self.judging[0].push(started.into_iter().map(|(_, case)| self.attempt(case, 0)));
        self.announce();
    }

    /// The key of each test that is not blocked. Every edit waits for them, so all cores take a share.
    fn keys(&self, snapshot: &Snapshot, limits: &Options) -> Vec<Option<u64>> {
        let tests = snapshot.tests();
        let mut keys = vec![None; tests.len()];
        let threads = self.cores.min(tests.len() / KEYS_PER_THREAD);
        threads::for_each(threads, keys.iter_mut().zip(tests), |(key, test)| {
            *key = test.blocked_by.is_none().then(|| snapshot.verdict_key(test, limits));
        });
        keys
    }

    fn attempt(self: &Arc<Self>, case: Weak<Case>, lane: usize) -> Job {
        let scheduler = Arc::clone(self);
        Box::new(move || {
            let Some(Input { snapshot, test, mut limits }) = input(&case) else { return };
            let budget = BUDGETS.get(lane).copied().filter(|&it| limits.timeout.is_none_or(|all| it < all));
            limits.timeout = budget.or(limits.timeout);
            let began = Instant::now();
            let judged = catch_unwind(AssertUnwindSafe(|| snapshot.judge(&snapshot.tests()[test], &limits)));
            let verdict =
                judged.unwrap_or(Verdict { outcome: Outcome::Undecided(Limit::Cancelled), count: None });
            // Even a test that passed may have run out of time before it had its count.
            let is_whole = verdict.count.is_some() && !matches!(verdict.outcome, Outcome::Undecided(_));
            if !is_whole && budget.is_some_and(|budget| began.elapsed() >= budget) {
                scheduler.judging[lane + 1].push([scheduler.attempt(case, lane + 1)]);
            } else if let Some(case) = case.upgrade() {
                scheduler.parses.fetch_add(1, Ordering::Relaxed);
                case.verdict.get_or_init(|| verdict);
                scheduler.finish(case);
            }
        })
    }

    fn finish(&self, case: Arc<Case>) {
        self.announce();
        lock(&case.input).take();
        let mut recent = lock(&self.recent);
        recent.truncate(RECENT - 1);
        recent.push_front(case);
    }
}

/// A job holds its case only for a moment, so that the case can be dropped while the job runs.
fn input(case: &Weak<Case>) -> Option<Input> {
    lock(&case.upgrade()?.input).clone()
}
