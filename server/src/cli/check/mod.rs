//! `check`: validate grammars and run their tests.

mod coverage;
mod summary;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};
use tag_lsp_engines::{Options, Symbol};

use self::coverage::Coverage;
use self::summary::Summary;
use super::arguments::{Check, CheckFormat};
use super::console::{Console, Exit, Failure};
use super::why::Why;
use super::{diagnostics, files, jobs};
use crate::analysis::{Diagnostic, Outcome, Severity, Snapshot, Test, Verdict, Workspace};
use crate::wording::Front;

/// How often `--watch` looks at the files.
const POLL: Duration = Duration::from_millis(100);

struct Grammar {
    snapshot: Arc<Snapshot>,
    options: Options,
}

struct Judged<'a> {
    grammar: &'a Grammar,
    test: &'a Test,
    verdict: Verdict,
    key: Option<u64>,
    /// With `--coverage`, the structures that a passing test uses.
    used: Vec<Symbol>,
}

struct Finding<'a> {
    snapshot: &'a Snapshot,
    diagnostic: Diagnostic,
    test: Option<&'a Judged<'a>>,
}

struct Checker<'a> {
    console: &'a Console,
    arguments: &'a Check,
    /// With `--watch`, the last run's verdicts by their keys.
    earlier: FxHashMap<u64, Verdict>,
}

pub(super) fn run(console: &Console, workspace: &mut Workspace, arguments: &Check) -> Result<(), Failure> {
    let mut checker = Checker { console, arguments, earlier: FxHashMap::default() };
    if !arguments.watch {
        checker.check(workspace);
        return Ok(());
    }
    let listing = || arguments.files.iter().map(|path| files::expand(path).ok()).collect::<Vec<_>>();
    loop {
        if arguments.format == CheckFormat::Human && std::io::stdout().is_terminal() {
            console.print_bytes(b"\x1b[H\x1b[2J");
        }
        let listed = listing();
        checker.check(workspace);
        console.remark("Watching for changes. Ctrl-C stops.\n");
        while !workspace.refresh() && listing() == listed {
            std::thread::sleep(POLL);
        }
        // An editor may save in several steps.
        std::thread::sleep(POLL / 2);
        workspace.refresh();
    }
}

impl Checker<'_> {
    fn check(&mut self, workspace: &mut Workspace) {
        let Checker { console, arguments, .. } = *self;
        let mut summary = Summary::default();
        let grammars = self.load(workspace, &mut summary);
        if grammars.is_empty() && arguments.format != CheckFormat::Json {
            return;
        }
        let judged = self.judge(&grammars);
        self.earlier = judged.iter().filter_map(|it| Some((it.key?, it.verdict.clone()))).collect();
        let findings = findings(&grammars, &judged);
        summary.count(&grammars, &judged, &findings);
        let has_failed = summary.has_failed(arguments.deny_warnings);
        if has_failed {
            console.raise(Exit::Negative);
        }
        let coverage = arguments.coverage.then(|| Coverage::new(&grammars, &judged));
        if arguments.format == CheckFormat::Json {
            let mut report = json!({"diagnostics": self.json(&findings), "tests": summary.tests_json()});
            if let Some(coverage) = coverage {
                report["coverage"] = coverage.json();
            }
            console.print_json(&report);
        } else {
            self.print(&findings);
            console.print(&(coverage.map(|it| it.text()).unwrap_or_default() + &summary.line(has_failed)));
        }
    }

    /// Each grammar that the arguments name or are part of, once.
    fn load(&self, workspace: &mut Workspace, summary: &mut Summary) -> Vec<Grammar> {
        let mut report = |failure| {
            summary.unchecked += 1;
            self.console.report(failure);
        };
        let expanded =
            self.arguments.files.iter().filter_map(|path| files::expand(path).map_err(&mut report).ok());
        let given: Vec<PathBuf> = expanded.flatten().collect();
        let mut roots: Vec<PathBuf> = Vec::new();
        for root in given.iter().flat_map(|file| workspace.roots_of(file, &[])) {
            if !roots.contains(&root) {
                roots.push(root);
            }
        }
        let engine = &self.arguments.engine;
        let mut load = |root: &PathBuf| -> Result<Grammar, Failure> {
            let snapshot = workspace.analyse(&files::spelling(root, &given), engine.formalism)?;
            Ok(Grammar { options: engine.options(&snapshot)?, snapshot })
        };
        let mut grammars: Vec<Grammar> =
            roots.iter().filter_map(|root| load(root).map_err(&mut report).ok()).collect();
        // A root that is not in a folder above its parts is found only now.
        let whole = grammars.iter().map(|it| it.snapshot.sources()).filter(|sources| sources[0].is_root());
        let included: FxHashSet<PathBuf> = whole
            .flat_map(|sources| &sources[1..])
            .filter(|it| !it.is_root())
            .map(|it| it.path.clone())
            .collect();
        grammars.retain(|it| !included.contains(&it.snapshot.sources()[0].path));
        grammars
    }

    fn judge<'a>(&self, grammars: &'a [Grammar]) -> Vec<Judged<'a>> {
        let tests = grammars.iter().flat_map(|it| it.snapshot.tests().iter().map(move |test| (it, test)));
        let tests: Vec<(&Grammar, &Test)> = tests.filter(|(_, test)| test.blocked_by.is_none()).collect();
        let (earlier, Check { coverage, watch, .. }) = (&self.earlier, self.arguments);
        jobs::map(self.console, self.arguments.engine.limits.jobs(), &tests, |&(grammar, test)| {
            let Grammar { snapshot, options } = grammar;
            let mut used = Vec::new();
            let key = watch.then(|| snapshot.verdict_key(test, options));
            let verdict = match key.and_then(|key| earlier.get(&key)) {
                _ if *coverage && test.claim.accepts => {
                    let parse = snapshot.grammar().parse(&test.claim.words, options);
                    let verdict = snapshot.judge_parse(test, &parse, options);
                    if verdict.outcome == Outcome::Passed {
                        used = parse.structures_used();
                    }
                    verdict
                }
                Some(verdict) => verdict.clone(),
                None => snapshot.judge(test, options),
            };
            Judged { grammar, test, verdict, key, used }
        })
    }

    fn json(&self, findings: &[Finding]) -> Vec<Value> {
        jobs::map(self.console, self.arguments.engine.limits.jobs(), findings, |finding| {
            let (diagnostic, why) = finding.explained();
            let mut object = diagnostics::json(finding.snapshot, &diagnostic);
            if let Some((name, value)) = why.map(|why| why.json(finding.snapshot)) {
                object[name] = value;
            }
            object
        })
    }

    fn print(&self, findings: &[Finding]) {
        let for_github = self.arguments.format == CheckFormat::Github;
        let mut seen = [0; 3];
        let has_room = |finding: &&Finding| {
            let seen = &mut seen[finding.diagnostic.severity as usize];
            *seen += 1;
            for_github || *seen <= diagnostics::MOST_SHOWN
        };
        let shown: Vec<&Finding> = findings.iter().filter(has_room).collect();
        let describe = |finding: &&Finding, send: &dyn Fn(String)| {
            let (diagnostic, why) = finding.explained();
            send(match diagnostic.severity {
                _ if for_github => diagnostics::annotation(finding.snapshot, &diagnostic),
                Severity::Hint => diagnostics::snippet(finding.snapshot, &diagnostic) + "\n",
                _ => {
                    diagnostics::snippet(finding.snapshot, &diagnostic)
                        + &why.map(|why| why.details()).unwrap_or_default()
                        + "\n"
                }
            });
        };
        let jobs = self.arguments.engine.limits.jobs();
        jobs::stream(self.console, jobs, shown.iter(), describe, |text| self.console.print(&text));
        if shown.len() < findings.len() {
            let more = findings.len() - shown.len();
            self.console.print(&format!("{more} more are not shown; `--format json` lists them all\n"));
        }
    }
}

/// Every diagnostic, by grammar and place.
fn findings<'a>(grammars: &'a [Grammar], judged: &'a [Judged]) -> Vec<Finding<'a>> {
    let of_grammar = |grammar: &'a Grammar| {
        let snapshot = &*grammar.snapshot;
        let validation = snapshot.diagnostics().iter().map(|it| (it.clone(), None));
        let verdicts = grammar.own(judged).filter_map(|it| {
            Some((snapshot.verdict_diagnostic(it.test, &it.verdict, Front::CommandLine)?, Some(it)))
        });
        let mut found: Vec<Finding> = validation
            .chain(verdicts)
            .map(|(diagnostic, test)| Finding { snapshot, diagnostic, test })
            .collect();
        found.sort_by_key(|it| (it.diagnostic.at.file, it.diagnostic.at.range.start));
        found
    };
    grammars.iter().flat_map(of_grammar).collect()
}

impl Grammar {
    fn own<'a>(&'a self, judged: &'a [Judged]) -> impl Iterator<Item = &'a Judged<'a>> {
        judged.iter().filter(move |it| std::ptr::eq(it.grammar, self))
    }
}

impl Finding<'_> {
    /// The diagnostic with its cause. This is slow, and so comes after all verdicts.
    fn explained(&self) -> (Diagnostic, Option<Why>) {
        let mut diagnostic = self.diagnostic.clone();
        let why =
            self.test.and_then(|it| Why::of_test(self.snapshot, it.test, &it.verdict, &it.grammar.options));
        if let Some(why) = &why {
            why.amend(self.snapshot, &mut diagnostic);
        }
        (diagnostic, why)
    }
}
