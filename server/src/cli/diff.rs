//! `diff`: what an edit does to the language.

use itertools::Itertools;
use serde_json::{Value, json};
use tag_lsp_engines::internal::Generated;
use tag_lsp_engines::{Count, Limit, Options, Status, Symbol};

use super::arguments::{Diff, Format};
use super::console::{self, BAD, Console, DOUBTFUL, Exit, Failure, GOOD, STRONG, paint};
use super::generate::{MOST_LISTED, describe_shortfall};
use super::{files, jobs};
use crate::analysis::{Snapshot, Workspace, text};
use crate::render::printable;
use crate::wording::{Front, counted, describe_limit, joined};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Gained,
    Lost,
    Changed,
    Undecided,
}

const KINDS: [(Kind, &str, &str, anstyle::Style); 4] = [
    (Kind::Gained, "gained", "+", GOOD),
    (Kind::Lost, "lost", "-", BAD),
    (Kind::Changed, "changed", "~", STRONG),
    (Kind::Undecided, "undecided", "?", DOUBTFUL),
];

struct Change<'a> {
    words: &'a [Symbol],
    kind: Kind,
    /// Before and after.
    counts: [Result<Count, Limit>; 2],
}

pub(super) fn run(console: &Console, workspace: &mut Workspace, arguments: &Diff) -> Result<(), Failure> {
    let old = files::valid_grammar(console, workspace, &arguments.old, None)?;
    let new = files::valid_grammar(console, workspace, &arguments.new, None)?;
    let (versions, options) = ([&*old, &*new], &arguments.limits.options());
    let (sentences, is_complete) = sentences(console, arguments, versions, options)?;
    let changes =
        jobs::map(console, arguments.limits.jobs(), &sentences, |words| change(versions, words, options));
    let changes: Vec<Change> = changes.into_iter().flatten().collect();
    if !changes.is_empty() || !is_complete {
        console.raise(Exit::Negative);
    }
    let of_kind = |kind: Kind| changes.iter().filter(move |change| change.kind == kind);
    if arguments.format == Format::Json {
        let mut report = json!({"sentences": sentences.len(), "complete": is_complete});
        for (kind, name, ..) in KINDS {
            report[name] = of_kind(kind).map(Change::json).collect();
        }
        console.print_json(&report);
        return Ok(());
    }
    let (mut lines, mut totals) = (String::new(), Vec::new());
    for (kind, name, sign, style) in KINDS {
        lines.extend(of_kind(kind).map(|change| format!("{} {}\n", paint(style, sign), change.text())));
        let total = of_kind(kind).count();
        totals.extend((total > 0 || kind != Kind::Undecided).then(|| format!("{total} {name}")));
    }
    console.print(&format!("{lines}{}: {}\n", counted(sentences.len(), "sentence"), totals.join(", ")));
    Ok(())
}

/// The sentences to try, each once, and whether they are all that were asked for.
fn sentences(
    console: &Console,
    arguments: &Diff,
    versions: [&Snapshot; 2],
    options: &Options,
) -> Result<(Vec<Vec<Symbol>>, bool), Failure> {
    let (mut all, mut is_complete) = (Vec::new(), true);
    if let Some(corpus) = &arguments.corpus {
        let text = text::read(corpus, arguments.limits.files().megabytes)?.text;
        all.extend(text.split(['\n', '\r']).map(text::words).filter(|words| !words.is_empty()));
        if all.is_empty() {
            return Err(Failure(format!("{} has no sentences", corpus.display())));
        }
    }
    if let Some(length) = arguments.max_length {
        let list = |version: &&Snapshot| version.grammar().sentences(length, MOST_LISTED, options);
        let listed = jobs::map(console, arguments.limits.jobs(), &versions, list);
        for (Generated { sentences, shortfall }, file) in
            listed.into_iter().zip([&arguments.old, &arguments.new])
        {
            all.extend(sentences);
            if let Some(shortfall) = shortfall {
                let (name, why) = (printable(&file.display().to_string()), describe_shortfall(shortfall));
                console.remark(&format!("note: not every sentence of {name} was tried: {why}\n"));
                is_complete = false;
            }
        }
    } else if arguments.corpus.is_none() {
        all.extend(versions.iter().flat_map(|version| version.tests()).map(|test| test.claim.words.clone()));
        if all.is_empty() {
            return Err(Failure(
                "neither grammar has tests; give `--corpus FILE` or `--max-length WORDS`".into(),
            ));
        }
    }
    Ok((all.into_iter().unique().collect(), is_complete))
}

fn change<'a>(versions: [&Snapshot; 2], words: &'a [Symbol], options: &Options) -> Option<Change<'a>> {
    let [old, new] = versions.map(|version| version.grammar());
    if old.fingerprint(words) == new.fingerprint(words) {
        return None;
    }
    let [(was, before), (is, after)] = [old, new].map(|grammar| {
        let parse = grammar.parse(words, options);
        (parse.status(), parse.count())
    });
    let kind = match (was, is) {
        (Status::Rejected, Status::Accepted) => Kind::Gained,
        (Status::Accepted, Status::Rejected) => Kind::Lost,
        _ if before.is_err() || after.is_err() => Kind::Undecided,
        _ if before != after => Kind::Changed,
        _ => return None,
    };
    Some(Change { words, kind, counts: [before, after] })
}

impl Change<'_> {
    fn json(&self) -> Value {
        let [old, new] = self.counts.each_ref().map(|count| count.as_ref().ok().map(Count::to_string));
        json!({"sentence": joined(self.words), "old": old, "new": new})
    }

    fn text(&self) -> String {
        let [old, new] =
            self.counts.each_ref().map(|count| count.as_ref().map_or("?".into(), Count::to_string));
        let limit = self.counts.iter().find_map(|count| count.as_ref().err());
        let why = limit
            .map(|&limit| format!(": {}", describe_limit(limit, Front::CommandLine)))
            .unwrap_or_default();
        format!("{} ({old} → {new}{why})", printable(&console::sentence(self.words)))
    }
}
