//! `generate`: the sentences of a grammar.

use serde_json::json;
use tag_lsp_engines::Symbol;
use tag_lsp_engines::internal::{Generated, Shortfall};
use unicode_normalization::UnicodeNormalization;

use super::arguments::{Format, Generate};
use super::console::{Console, Exit, Failure};
use super::files;
use crate::analysis::Workspace;
use crate::wording::{Front, counted, describe_limit, joined};

/// The most sentences that are listed when only their length is limited.
pub(super) const MOST_LISTED: usize = 100_000;

pub(super) fn run(console: &Console, workspace: &mut Workspace, arguments: &Generate) -> Result<(), Failure> {
    let snapshot = files::valid_grammar(console, workspace, &arguments.file, arguments.engine.formalism)?;
    let (grammar, options) = (snapshot.grammar(), &arguments.engine.options(&snapshot)?);
    let length = arguments.max_length.unwrap_or(if arguments.using.is_some() { 40 } else { 12 });
    let Generated { sentences, shortfall } = match (&arguments.using, arguments.seed) {
        (Some(name), _) => {
            let name = Symbol::from(&name.nfc().collect::<String>());
            if snapshot.definition(name).is_none() {
                return Err(Failure(format!(
                    "{} has no tree, set or family `{name}`",
                    arguments.file.display()
                )));
            }
            grammar.shortest_using(name, length, options)
        }
        (None, Some(seed)) => grammar.sample(length, arguments.max.unwrap_or(20), seed, options),
        (None, None) => {
            let most =
                arguments.max.unwrap_or(if arguments.max_length.is_some() { MOST_LISTED } else { 100 });
            grammar.sentences(length, most, options)
        }
    };
    if sentences.is_empty() || matches!(shortfall, Some(Shortfall::Limit(_))) {
        console.raise(Exit::Negative);
    }
    let line = |words: &Vec<Symbol>| match arguments.format {
        Format::Human => joined(words) + "\n",
        Format::Json => format!("{}\n", json!({"sentence": joined(words), "length": words.len()})),
    };
    console.print_bytes(sentences.iter().map(line).collect::<String>().as_bytes());
    match shortfall {
        Some(Shortfall::Count) if arguments.max.is_some() => {}
        Some(Shortfall::Count) => console.remark("note: there are more; raise the number with `--max`\n"),
        Some(shortfall) => {
            console.remark(&format!("note: there may be others: {}\n", describe_shortfall(shortfall)))
        }
        None if sentences.is_empty() => {
            let words = counted(length, "word");
            console
                .remark(&format!("note: there is none of up to {words}; raise that with `--max-length`\n"));
        }
        None => {}
    }
    Ok(())
}

pub(super) fn describe_shortfall(shortfall: Shortfall) -> String {
    match shortfall {
        Shortfall::Count => format!("there are more than {MOST_LISTED}"),
        Shortfall::Lexicon => "the lexicon is large, and only part of it was tried".to_owned(),
        Shortfall::Limit(limit) => describe_limit(limit, Front::CommandLine),
    }
}
