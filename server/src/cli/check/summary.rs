//! The totals of a check.

use serde_json::{Value, json};

use super::{Finding, Grammar, Judged};
use crate::analysis::{Outcome, Severity};
use crate::cli::console::{BAD, GOOD, paint};
use crate::wording::counted;

#[derive(Default)]
pub(super) struct Summary {
    /// Arguments that could not be checked at all.
    pub(super) unchecked: usize,
    grammars: usize,
    errors: usize,
    warnings: usize,
    passed: usize,
    failed: usize,
    undecided: usize,
    /// Known failures that still do not pass.
    todo: usize,
    blocked: usize,
}

impl Summary {
    pub(super) fn count(&mut self, grammars: &[Grammar], judged: &[Judged], findings: &[Finding]) {
        let at_level = |severity| findings.iter().filter(|it| it.diagnostic.severity == severity).count();
        (self.errors, self.warnings) = (at_level(Severity::Error), at_level(Severity::Warning));
        self.grammars = grammars.len();
        self.blocked = grammars.iter().map(|it| it.snapshot.tests().len()).sum::<usize>() - judged.len();
        for Judged { test, verdict, .. } in judged {
            *match verdict.outcome {
                Outcome::Passed => &mut self.passed,
                Outcome::Undecided(_) => &mut self.undecided,
                Outcome::Failed(_) if test.claim.is_todo => &mut self.todo,
                Outcome::Failed(_) => &mut self.failed,
            } += 1;
        }
    }

    pub(super) fn has_failed(&self, deny_warnings: bool) -> bool {
        self.errors + self.unchecked > 0 || (deny_warnings && self.warnings > 0)
    }

    pub(super) fn tests_json(&self) -> Value {
        let Summary { passed, failed, undecided, todo, blocked, .. } = self;
        json!({"passed": passed, "failed": failed, "undecided": undecided, "todo": todo, "blocked": blocked})
    }

    /// As in `failed: 4 tests passed, 1 failed; 1 error, 2 warnings`.
    pub(super) fn line(&self, has_failed: bool) -> String {
        let others = [
            (self.failed, "failed"),
            (self.undecided, "undecided"),
            (self.todo, "to do"),
            (self.blocked, "not judged until the errors are mended"),
        ];
        let mut line = if has_failed { paint(BAD, "failed") } else { paint(GOOD, "ok") };
        line += &format!(": {} passed", counted(self.passed, "test"));
        line.extend(others.iter().filter(|it| it.0 > 0).map(|(count, what)| format!(", {count} {what}")));
        if self.grammars > 1 {
            line += &format!(" in {} grammars", self.grammars);
        }
        let problems =
            [(self.errors, "error"), (self.warnings, "warning"), (self.unchecked, "unchecked file")];
        for (index, &(count, noun)) in problems.iter().filter(|it| it.0 > 0).enumerate() {
            line += &format!("{} {}", if index == 0 { ';' } else { ',' }, counted(count, noun));
        }
        line + "\n"
    }
}
