//! One grammar at one moment, with what has been worked out about it so far.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, Weak, mpsc};
use std::time::Duration;

use rustc_hash::FxHashMap;
use tag_lsp_engines::internal::Generated;
use tag_lsp_engines::{Options, Parse, Symbol};

use super::lane::Job;
use super::reports::Reporting;
use super::scheduler::{Case, Scheduler};
use crate::analysis::explain::Report;
use crate::analysis::{Outcome, Snapshot, Test, Verdict};
use crate::threads::lock;

/// How long a request tries a sentence whose cost is not known.
const GLANCE: Duration = Duration::from_millis(100);
/// How long a hover waits for the shortest sentence. The search goes on for the next hover.
const SHORTEST_WAIT: Duration = Duration::from_millis(150);
/// The same while tests are being judged, when the search has to share the processor with them.
const SHORTEST_WAIT_WHEN_BUSY: Duration = Duration::from_millis(3);
const SHORTEST_TIME: Duration = Duration::from_secs(2);
const SHORTEST_WORDS: usize = 30;

pub(crate) struct Revision {
    pub(super) snapshot: Arc<Snapshot>,
    pub(super) limits: Options,
    pub(super) scheduler: Arc<Scheduler>,
    /// One for each test that is not blocked.
    cases: OnceLock<Vec<Option<Arc<Case>>>>,
    /// The last revision's cases, kept running until it is known which of them still count.
    inherited: Mutex<Vec<Arc<Case>>>,
    /// For each test, what the last revision showed.
    earlier: Vec<Option<Finding>>,
    pub(super) reporting: Vec<Reporting>,
    /// A hover, its code actions and each page of pictures all ask for the same parse.
    last_parse: Mutex<Option<(usize, Arc<Parse>)>>,
    shortest: Mutex<FxHashMap<Symbol, Arc<OnceLock<Generated>>>>,
    /// The flags that stop the searches made on it.
    searches: Mutex<Vec<Weak<AtomicBool>>>,
}

/// What is known about a test.
#[derive(Clone)]
pub(crate) struct Finding {
    pub(crate) verdict: Verdict,
    pub(crate) report: Option<Arc<Report>>,
}

fn spelling<'a>(snapshot: &'a Snapshot, test: &Test) -> &'a str {
    let item = snapshot.locate(test.place).item;
    item.written(item.span())
}

impl Revision {
    pub(super) fn start(
        snapshot: Arc<Snapshot>,
        limits: &Options,
        scheduler: &Arc<Scheduler>,
        last: Option<&Revision>,
    ) -> Arc<Revision> {
        let mut shown: FxHashMap<&str, Finding> = FxHashMap::default();
        let mut inherited = Vec::new();
        if let Some(last) = last {
            snapshot.grammar().inherit(last.snapshot.grammar());
            let tests = last.snapshot.tests().iter().enumerate();
            shown.extend(
                tests.filter_map(|(index, it)| Some((spelling(&last.snapshot, it), last.shown(index)?))),
            );
            inherited.clone_from(&lock(&last.inherited));
            inherited.extend(last.cases.get().into_iter().flatten().flatten().cloned());
        }
        let earlier =
            |test: &Test| shown.get(spelling(&snapshot, test)).filter(|_| test.blocked_by.is_none()).cloned();
        let revision = Arc::new(Revision {
            earlier: snapshot.tests().iter().map(earlier).collect(),
            reporting: snapshot.tests().iter().map(|_| Reporting::default()).collect(),
            snapshot,
            limits: limits.clone(),
            scheduler: Arc::clone(scheduler),
            cases: OnceLock::new(),
            inherited: Mutex::new(inherited),
            last_parse: Mutex::default(),
            shortest: Mutex::default(),
            searches: Mutex::default(),
        });
        scheduler.submit(&revision);
        revision
    }

    pub(super) fn adopt(&self, cases: Vec<Option<Arc<Case>>>) {
        self.cases.get_or_init(|| cases);
        *lock(&self.inherited) = Vec::new();
    }

    pub(crate) fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    pub(super) fn case(&self, test: usize) -> Option<&Case> {
        self.cases.get()?[test].as_deref()
    }

    pub(crate) fn finding(&self, test: usize) -> Option<Finding> {
        let case = self.case(test)?;
        Some(Finding { verdict: case.verdict.get()?.clone(), report: lock(&case.report).clone().flatten() })
    }

    /// The finding or, until there is one, the last that the test had: verdicts must not flicker.
    pub(crate) fn shown(&self, test: usize) -> Option<Finding> {
        self.finding(test).or_else(|| self.earlier[test].clone())
    }

    pub(crate) fn is_pending(&self, test: usize) -> bool {
        self.snapshot.tests()[test].blocked_by.is_none()
            && self.case(test).is_none_or(|it| it.verdict.get().is_none())
    }

    /// A flag for a search, which is set when this revision goes out of date.
    pub(crate) fn cancel_flag(&self) -> Arc<AtomicBool> {
        let flag = Arc::default();
        let mut searches = lock(&self.searches);
        if searches.len() == searches.capacity() {
            searches.retain(|search| search.strong_count() > 0);
        }
        searches.push(Arc::downgrade(&flag));
        flag
    }

    pub(super) fn retire(&self) {
        lock(&self.searches)
            .iter()
            .filter_map(Weak::upgrade)
            .for_each(|it| it.store(true, Ordering::Relaxed));
    }

    pub(crate) fn options(&self, cancel: &Arc<AtomicBool>) -> Options {
        Options { cancel: Some(Arc::clone(cancel)), ..self.limits.clone() }
    }

    /// The forest of a test's sentence. `None` if the test is blocked or undecided, or if it has no verdict
    /// yet and does not parse at a glance.
    pub(crate) fn parse(&self, test: usize, cancel: &Arc<AtomicBool>) -> Option<Arc<Parse>> {
        if let Some((_, parse)) = lock(&self.last_parse).as_ref().filter(|(last, _)| *last == test) {
            return Some(Arc::clone(parse));
        }
        let Test { claim, blocked_by: None, .. } = &self.snapshot.tests()[test] else { return None };
        let mut options = self.options(cancel);
        let verdict = self.case(test).and_then(|case| case.verdict.get());
        match verdict {
            Some(Verdict { outcome: Outcome::Undecided(_), count: None }) => return None,
            Some(_) => {}
            None if self.case(test).is_some_and(|case| case.queued.elapsed() > GLANCE) => return None,
            None => options.timeout = Some(GLANCE),
        }
        let parse = Arc::new(self.snapshot.grammar().parse(&claim.words, &options));
        // A forest that was cut short may be huge.
        if parse.count().is_err() {
            return verdict.map(|_| parse);
        }
        *lock(&self.last_parse) = Some((test, Arc::clone(&parse)));
        Some(parse)
    }

    /// The shortest sentence that uses a structure, unless the search is still running.
    pub(crate) fn shortest_using(&self, name: Symbol) -> Option<Generated> {
        let (sender, done) = mpsc::channel::<()>();
        let search = move || {
            let result = Arc::new(OnceLock::new());
            let (slot, grammar) = (Arc::downgrade(&result), Arc::downgrade(self.snapshot.grammar()));
            let options = Options { timeout: Some(SHORTEST_TIME), ..self.options(&self.cancel_flag()) };
            let job = move || {
                let found = grammar.upgrade().map(|it| it.shortest_using(name, SHORTEST_WORDS, &options));
                slot.upgrade().zip(found).map(|(slot, found)| slot.set(found));
                drop(sender);
            };
            self.scheduler.extras.push([Box::new(job) as Job]);
            result
        };
        let result = Arc::clone(lock(&self.shortest).entry(name).or_insert_with(search));
        done.recv_timeout(if self.scheduler.is_busy() { SHORTEST_WAIT_WHEN_BUSY } else { SHORTEST_WAIT })
            .ok();
        result.get().cloned()
    }
}
