//! Judging tests.

use std::hash::{DefaultHasher, Hash, Hasher};

use tag_lsp_engines::{BigUint, Count, Expectation, Limit, Options, Parse, Status};
use tag_lsp_syntax::{Kind, Span, ast};

use super::diagnostic::{Code, Diagnostic, Problem, Severity};
use super::lower::Claim;
use super::snapshot::{Snapshot, Test};
use crate::wording::{Front, describe_count, describe_limit};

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
        let Options {
            algorithm,
            ignore_features,
            max_links,
            timeout,
            max_memory,
            max_words,
            max_feature_size,
            cancel: _,
        } = options;
        let mut hasher = DefaultHasher::new();
        (self.grammar.fingerprint(words), accepts, count, test.has_unknown_word).hash(&mut hasher);
        (algorithm, ignore_features, max_links, timeout, max_memory, max_words, max_feature_size)
            .hash(&mut hasher);
        expectation.dependencies.hash(&mut hasher);
        expectation.derived.iter().flat_map(|tree| tree.shape()).for_each(|node| node.hash(&mut hasher));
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
