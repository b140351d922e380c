//! `parse`: verdicts, counts and pictures for sentences.

use std::collections::BTreeMap;
use std::io::{self, BufReader, IsTerminal};
use std::time::Instant;

use serde::Serialize;
use serde_json::{Value, json};
use tag_lsp_engines::{Count, Derivation, Formalism, Limit, Options, Parse, Status, Symbol};

use super::arguments::{self, ParseFormat, View};
use super::console::{self, BAD, Console, DOUBTFUL, Exit, FAINT, Failure, GOOD, STRONG, indented, paint};
use super::why::Why;
use super::{files, jobs};
use crate::analysis::{Snapshot, UnknownWord, Workspace, text};
use crate::render::{Picture, SvgStyle, TextStyle, latex_document, printable, svg_sheet};
use crate::wording::{Front, describe_count, describe_limit};

/// What a sentence's thread hands over.
enum Output {
    NotAccepted,
    Text(String),
    Json(Line),
    /// For standard error, when standard output is a document.
    Remark(String),
    Pictures(Vec<Picture>),
    Unreadable(text::Unreadable),
}

/// A line of JSON, with the verdict first.
#[derive(Serialize)]
struct Line {
    sentence: String,
    status: &'static str,
    count: Option<String>,
    millis: f64,
    derivations: Vec<Value>,
    #[serde(flatten)]
    more: BTreeMap<&'static str, Value>,
}

struct Parser<'a> {
    snapshot: &'a Snapshot,
    arguments: &'a arguments::Parse,
    options: Options,
    style: TextStyle,
}

struct Sentence {
    text: String,
    words: Vec<Symbol>,
    started: Instant,
    parse: Parse,
    count: Result<Count, Limit>,
}

pub(super) fn run(
    console: &Console,
    workspace: &mut Workspace,
    arguments: &arguments::Parse,
) -> Result<(), Failure> {
    let snapshot = &*files::valid_grammar(console, workspace, &arguments.file, arguments.engine.formalism)?;
    let arguments::Parse { ignore_features, max_links, .. } = *arguments;
    let options = Options { ignore_features, max_links, ..arguments.engine.options(snapshot)? };
    let formalism = snapshot.grammar().formalism();
    if max_links.is_some() && !matches!(formalism, Formalism::Vector | Formalism::DTree) {
        return Err(Failure(format!("`--max-links` is for vtag and dtg, not {formalism}")));
    }
    // That is loading, and no part of the first sentence's time.
    snapshot.grammar().prepare();
    let sentences: Box<dyn Iterator<Item = _> + Send> = if arguments.sentences.is_empty() {
        if io::stdin().is_terminal() {
            console.remark("Type one sentence on each line. Ctrl-C stops.\n");
        }
        let lines = text::lines(BufReader::new(io::stdin()), arguments.engine.limits.files().megabytes);
        Box::new(jobs::ReadAhead::new(lines)?)
    } else {
        Box::new(arguments.sentences.iter().cloned().map(Ok))
    };
    let parser = Parser { snapshot, arguments, options, style: console::text_style() };
    let work = |line, send: &dyn Fn(Output)| match line {
        Ok(text) => parser.answer(text, send),
        Err(cause) => send(Output::Unreadable(cause)),
    };
    let mut sheet = Vec::new();
    jobs::stream(console, arguments.engine.limits.jobs(), sentences, work, |output| match output {
        Output::NotAccepted => console.raise(Exit::Negative),
        Output::Text(text) => console.print(&text),
        Output::Json(line) => console.print_json(&line),
        Output::Remark(text) => console.remark(&text),
        Output::Pictures(pictures) => sheet.extend(pictures),
        Output::Unreadable(cause) => console.report(Failure(format!("cannot read standard input: {cause}"))),
    });
    match arguments.format {
        _ if sheet.is_empty() => {}
        ParseFormat::Svg => console.print_bytes((svg_sheet(&sheet, SvgStyle::default()) + "\n").as_bytes()),
        _ => console.print_bytes(latex_document(&sheet).as_bytes()),
    }
    Ok(())
}

impl Parser<'_> {
    fn answer(&self, text: String, send: &dyn Fn(Output)) {
        let (started, words) = (Instant::now(), text::words(&text));
        let parse = self.snapshot.grammar().parse(&words, &self.options);
        let sentence = &Sentence { text, words, started, count: parse.count(), parse };
        if sentence.parse.status() != Status::Accepted {
            send(Output::NotAccepted);
        }
        match self.arguments.format {
            ParseFormat::Json => send(Output::Json(self.json(sentence))),
            ParseFormat::Human => self.human(sentence, &|text| send(Output::Text(text))),
            ParseFormat::Svg | ParseFormat::Latex => {
                if sentence.parse.status() != Status::Accepted {
                    send(Output::Remark(self.verdict(sentence)));
                }
                for (derivation, number) in self.derivations(sentence).zip(1..) {
                    let caption = format!("{}: {}", sentence.text.trim(), sentence.heading(number));
                    let mut pictures = self.pictures(&derivation).into_iter();
                    let first = pictures.next().map(|picture| picture.titled(&caption));
                    send(Output::Pictures(first.into_iter().chain(pictures).collect()));
                }
            }
        }
    }

    fn derivations<'a>(&self, sentence: &'a Sentence) -> impl Iterator<Item = Derivation> + 'a {
        let max = self.arguments.max;
        (max > 0).then(|| sentence.parse.derivations().take(max)).into_iter().flatten()
    }

    fn pictures(&self, derivation: &Derivation) -> Vec<Picture> {
        let features = self.arguments.show_features;
        let draw = |view: &View| match view {
            View::Derived => vec![Picture::derived(derivation, features)],
            View::Derivation => vec![Picture::derivation(derivation)],
            View::Dependencies => vec![Picture::dependencies(derivation)],
            View::Elementary => {
                let copies = derivation.instances.iter().enumerate();
                copies
                    .map(|(id, copy)| {
                        Picture::instance(derivation, id, features).titled(&copy.structure.name)
                    })
                    .collect()
            }
        };
        self.arguments.show.iter().flat_map(draw).collect()
    }

    /// Each word that no structure has, once.
    fn unknown_words(&self, Sentence { words, parse, .. }: &Sentence) -> Vec<(Symbol, UnknownWord)> {
        if parse.status() != Status::Rejected {
            return Vec::new();
        }
        let distinct = words.iter().enumerate().filter(|(index, word)| !words[..*index].contains(word));
        distinct.filter_map(|(_, &word)| Some((word, self.snapshot.unknown_word(word)?))).collect()
    }

    fn why(&self, sentence: &Sentence) -> Option<Why> {
        let Sentence { words, parse, count, .. } = sentence;
        let is_known = |&word: &Symbol| self.snapshot.unknown_word(word).is_none();
        match parse.status() {
            _ if self.arguments.max == 0 => None,
            Status::Accepted if count.is_ok() && !sentence.is_unambiguous() => {
                Why::of_readings(parse, words, &self.options)
            }
            Status::Rejected if !words.is_empty() && words.iter().all(is_known) => {
                Why::of_rejection(self.snapshot, words, &self.options)
            }
            _ => None,
        }
    }

    fn verdict(&self, sentence: &Sentence) -> String {
        let status = sentence.parse.status();
        let (style, detail) = match (status, &sentence.count) {
            (Status::Rejected, _) => (BAD, String::new()),
            (Status::Accepted, Ok(count)) => (GOOD, format!(" ({})", describe_count(count))),
            (Status::Accepted, Err(limit)) => {
                (GOOD, format!(" (not counted: {})", describe_limit(*limit, Front::CommandLine)))
            }
            (Status::Undecided(limit), _) => {
                (DOUBTFUL, format!(" ({})", describe_limit(limit, Front::CommandLine)))
            }
        };
        let mut lines = format!(
            "{}: {}{detail}\n",
            paint(style, status_name(status)),
            paint(STRONG, &console::sentence(&sentence.words))
        );
        if sentence.words.is_empty() && status == Status::Rejected {
            lines += "  a blank line is the empty sentence\n";
        }
        for (_, UnknownWord { message, help, .. }) in self.unknown_words(sentence) {
            lines += &format!("  {}\n  help: {}\n", printable(&message), printable(&help));
        }
        lines
    }

    fn human(&self, sentence: &Sentence, send: &dyn Fn(String)) {
        send(self.verdict(sentence));
        let mut is_long = false;
        for (derivation, number) in self.derivations(sentence).zip(1..) {
            let mut text = String::new();
            if !sentence.is_unambiguous() {
                text += &format!("\n{}\n", paint(FAINT, &sentence.heading(number)));
            }
            text.extend(
                self.pictures(&derivation).iter().map(|it| format!("\n{}", indented(&it.text(self.style)))),
            );
            send(text);
            is_long = true;
        }
        let why = self.why(sentence).map(|why| why.cause(self.snapshot) + &why.details()).unwrap_or_default();
        if is_long || !why.is_empty() {
            send(why + "\n");
        }
    }

    fn json(&self, sentence: &Sentence) -> Line {
        let derivations =
            self.derivations(sentence).map(|it| json!({"derived": it.derived().to_string()})).collect();
        let millis = sentence.started.elapsed().as_micros() as f64 / 1000.0;
        let entry = |(word, it): (Symbol, UnknownWord)| json!({"word": word.as_str(), "message": it.message, "help": it.help});
        let unknown: Vec<Value> = self.unknown_words(sentence).into_iter().map(entry).collect();
        let more = [
            sentence.count.as_ref().err().map(|&limit| ("limit", limit_name(limit).into())),
            (!unknown.is_empty()).then(|| ("unknown_words", unknown.into())),
            self.why(sentence).map(|why| why.json(self.snapshot)),
        ];
        Line {
            sentence: sentence.text.clone(),
            status: status_name(sentence.parse.status()),
            count: sentence.count.as_ref().ok().map(Count::to_string),
            millis,
            derivations,
            more: more.into_iter().flatten().collect(),
        }
    }
}

impl Sentence {
    fn is_unambiguous(&self) -> bool {
        self.count == Ok(Count::Finite(1u8.into()))
    }

    fn heading(&self, number: usize) -> String {
        match &self.count {
            Ok(Count::Finite(count)) => format!("derivation {number} of {count}"),
            _ => format!("derivation {number}"),
        }
    }
}

fn status_name(status: Status) -> &'static str {
    match status {
        Status::Accepted => "accepted",
        Status::Rejected => "rejected",
        Status::Undecided(_) => "undecided",
    }
}

fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Memory => "max-memory",
        Limit::Links => "max-links",
        Limit::Length => "sentence-length",
        Limit::FeatureSize => "feature-size",
        _ => "timeout",
    }
}
