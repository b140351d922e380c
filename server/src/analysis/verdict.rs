//! Judging tests, and remembering the verdicts.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use tag_lsp_engines::{
    BigUint, Count, Expectation, Limit, MAX_FEATURE_DEPTH, MAX_FEATURE_SIZE, MAX_WORDS, Options, Parse,
    Status,
};
use tag_lsp_syntax::{Kind, Span, ast};

use super::diagnostic::{Code, Diagnostic, Problem, Severity};
use super::lower::Claim;
use super::snapshot::{Snapshot, Test};

/// How a test came out, whether or not it is a `todo`. It holds no places, so it outlives edits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Verdict {
    pub(crate) outcome: Outcome,
    /// `None` if a limit left it unknown.
    pub(crate) count: Option<Count>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Passed,
    Failed(Failure),
    Undecided(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// An `accept` has a word that no structure has. The snapshot's diagnostics already say so.
    UnknownWord,
    NoDerivation,
    /// A `reject` has a derivation.
    Accepted,
    Count,
    /// No derivation has the tree of `derives`.
    Tree,
    /// No derivation has the `deps`.
    Dependencies,
    /// Some have the tree and some the dependencies, but none has both.
    TreeAndDependencies,
}

/// Where a message is shown, which decides whether it names a flag or a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Front {
    CommandLine,
    Editor,
}

/// "no derivation", "1 derivation", "infinitely many derivations".
pub(crate) fn describe_count(count: &Count) -> String {
    match count {
        Count::Infinite => "infinitely many derivations".to_owned(),
        Count::Finite(count) if *count == BigUint::ZERO => "no derivation".to_owned(),
        Count::Finite(count) if *count == BigUint::from(1u8) => "1 derivation".to_owned(),
        Count::Finite(count) => format!("{count} derivations"),
    }
}

/// What cut a search short, and what raises that limit.
pub(crate) fn describe_limit(limit: Limit, front: Front) -> String {
    let raise = |flag: &str, setting: &str| match front {
        Front::CommandLine => format!("raise it with `{flag}`"),
        Front::Editor => format!("raise it with the setting `tag-lsp.{setting}`"),
    };
    match limit {
        Limit::Time => format!("the search reached the time limit; {}", raise("--timeout", "timeout")),
        Limit::Memory => {
            format!("the search reached the memory limit; {}", raise("--max-memory", "maxMemory"))
        }
        Limit::Links => "the search reached the limit on open links; raise it with `--max-links`".to_owned(),
        Limit::Cancelled => "the search was stopped".to_owned(),
        Limit::Length => format!("the sentence is longer than the limit of {MAX_WORDS} words"),
        Limit::FeatureSize => format!(
            "a feature structure grew past the limit of {MAX_FEATURE_SIZE} values or {MAX_FEATURE_DEPTH} levels; \
             look for a tree that nests a feature inside itself"
        ),
    }
}

impl Snapshot {
    /// Parses a test's sentence and checks its claims. Do not call it for a test that is blocked.
    pub(crate) fn judge(&self, test: &Test, options: &Options) -> Verdict {
        if test.has_unknown_word {
            let outcome =
                if test.claim.accepts { Outcome::Failed(Failure::UnknownWord) } else { Outcome::Passed };
            return Verdict { outcome, count: Some(Count::Finite(BigUint::ZERO)) };
        }
        self.judge_parse(test, &self.grammar.parse(&test.claim.words, options), options)
    }

    /// As [`Snapshot::judge`], for a caller that has parsed the sentence already.
    pub(crate) fn judge_parse(&self, test: &Test, parse: &Parse, options: &Options) -> Verdict {
        let (claim, count) = (&*test.claim, parse.count());
        let outcome = match (parse.status(), claim.accepts) {
            (Status::Undecided(limit), _) => Outcome::Undecided(limit),
            (Status::Rejected, true) if test.has_unknown_word => Outcome::Failed(Failure::UnknownWord),
            (Status::Rejected, true) => Outcome::Failed(Failure::NoDerivation),
            (Status::Rejected, false) => Outcome::Passed,
            (Status::Accepted, false) => Outcome::Failed(Failure::Accepted),
            (Status::Accepted, true) => match self.unmet_clause(claim, &count, options) {
                Ok(failure) => failure.map_or(Outcome::Passed, Outcome::Failed),
                Err(limit) => Outcome::Undecided(limit),
            },
        };
        Verdict { outcome, count: count.ok() }
    }

    fn unmet_clause(
        &self,
        claim: &Claim,
        count: &Result<Count, Limit>,
        options: &Options,
    ) -> Result<Option<Failure>, Limit> {
        if claim.count.is_some() && claim.count != Some(count.clone()?) {
            return Ok(Some(Failure::Count));
        }
        let is_met =
            |it: &Expectation| self.grammar.find(&claim.words, it, options).map(|found| found.is_some());
        let Expectation { derived, dependencies } = claim.expectation.clone();
        Ok(Some(match (derived.is_some(), !dependencies.is_empty()) {
            (false, false) => return Ok(None),
            _ if is_met(&claim.expectation)? => return Ok(None),
            (true, false) => Failure::Tree,
            (false, true) => Failure::Dependencies,
            _ if is_met(&Expectation { derived, dependencies: Vec::new() }) == Ok(false) => Failure::Tree,
            _ if is_met(&Expectation { derived: None, dependencies }) == Ok(false) => Failure::Dependencies,
            _ => Failure::TreeAndDependencies,
        }))
    }

    /// A hash of all that a test's verdict depends on.
    pub(crate) fn verdict_key(&self, test: &Test, options: &Options) -> u64 {
        let Claim { accepts, words, count, expectation, .. } = &*test.claim;
        let Options { algorithm, ignore_features, max_links, timeout, max_memory, .. } = options;
        let mut hasher = DefaultHasher::new();
        (self.grammar.fingerprint(words), accepts, count, test.has_unknown_word).hash(&mut hasher);
        (algorithm, ignore_features, max_links, timeout, max_memory).hash(&mut hasher);
        expectation.dependencies.hash(&mut hasher);
        let mut nodes: Vec<_> = expectation.derived.iter().collect();
        while let Some(node) = nodes.pop() {
            (node.label, node.children.len()).hash(&mut hasher);
            nodes.extend(&node.children);
        }
        hasher.finish()
    }

    /// What a verdict has to report, if anything. It names the claim that fails, not yet the cause.
    pub(crate) fn verdict_diagnostic(
        &self,
        test: &Test,
        verdict: &Verdict,
        front: Front,
    ) -> Option<Diagnostic> {
        let (located, syntax) = self.test_syntax(test);
        let problem = match (verdict.outcome, syntax.todo) {
            (Outcome::Passed, None) | (Outcome::Failed(Failure::UnknownWord), _) => return None,
            (Outcome::Passed, Some(todo)) => {
                let problem =
                    Problem::new(Code::TestFailed, todo, "this test is marked `todo`, but it passes");
                let problem = problem.severity(Severity::Warning).help("remove `todo`");
                return Some(located.diagnostic(problem.fix(
                    "Remove `todo`",
                    todo.to(syntax.keyword.span.before()),
                    "",
                )));
            }
            (Outcome::Undecided(limit), _) => Problem::new(
                Code::Undecided,
                syntax.sentence,
                format!("undecided: {}", describe_limit(limit, front)),
            ),
            (Outcome::Failed(failure), _) => failed(failure, &test.claim, syntax, verdict.count.as_ref()),
        };
        let severity = if test.claim.is_todo { Severity::Hint } else { Severity::Error };
        Some(located.diagnostic(problem.severity(severity)))
    }
}

fn failed(failure: Failure, claim: &Claim, syntax: &ast::Test, count: Option<&Count>) -> Problem {
    let clause = |kind: Kind| -> Span {
        syntax.clauses.iter().find(|clause| clause.keyword.kind == kind).map_or(syntax.sentence, |it| it.span)
    };
    let found = count.map_or_else(|| "a derivation".to_owned(), describe_count);
    let (at, message) = match failure {
        Failure::UnknownWord | Failure::NoDerivation => {
            (syntax.sentence, "this sentence has no derivation".into())
        }
        Failure::Accepted => {
            (syntax.sentence, format!("this sentence should be rejected, but it has {found}"))
        }
        Failure::Count => {
            let expected = claim.count.as_ref().map(Count::to_string).unwrap_or_default();
            (clause(Kind::Parses), format!("this sentence has {found}, not {expected}"))
        }
        Failure::Tree => (clause(Kind::Derives), "no derivation has this derived tree".into()),
        Failure::Dependencies => (clause(Kind::Deps), "no derivation has these dependencies".into()),
        Failure::TreeAndDependencies => {
            (clause(Kind::Deps), "no derivation has both this derived tree and these dependencies".into())
        }
    };
    Problem::new(Code::TestFailed, at, message)
}

/// Verdicts by [`Snapshot::verdict_key`], for any number of threads. It keeps two generations and drops
/// the older when the newer is full, so the verdicts in use stay and memory does not grow with edits.
#[derive(Default)]
pub(crate) struct VerdictCache(Mutex<Generations>);

#[derive(Default)]
struct Generations {
    newer: FxHashMap<u64, Verdict>,
    older: FxHashMap<u64, Verdict>,
    /// The most tests that one grammar has had.
    tests: usize,
}

impl Generations {
    fn insert(&mut self, key: u64, verdict: Verdict) {
        if self.newer.len() >= 1024 + 2 * self.tests {
            self.older = std::mem::take(&mut self.newer);
        }
        self.newer.insert(key, verdict);
    }
}

impl VerdictCache {
    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self, key: u64) -> Option<Verdict> {
        let mut cache = self.lock();
        if let Some(verdict) = cache.older.remove(&key) {
            cache.insert(key, verdict);
        }
        cache.newer.get(&key).cloned()
    }

    /// The remembered verdict, or else a new one.
    pub(crate) fn judge(&self, snapshot: &Snapshot, test: &Test, options: &Options) -> Verdict {
        let key = snapshot.verdict_key(test, options);
        self.get(key).unwrap_or_else(|| {
            let verdict = snapshot.judge(test, options);
            let is_cancelled =
                options.cancel.as_ref().is_some_and(|it| it.load(std::sync::atomic::Ordering::Relaxed));
            let mut cache = self.lock();

            cache.tests = cache.tests.max(snapshot.tests.len());
            if !is_cancelled {
                cache.insert(key, verdict.clone());
            }
            verdict
        })
    }
}
