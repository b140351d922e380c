//! Standard output and error, and the exit code.

use std::cell::Cell;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use itertools::Itertools;
use tag_lsp_engines::Symbol;

use crate::render::{TextStyle, printable};
use crate::wording::joined;

pub(super) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(super) const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const STRONG: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();

/// Why a command cannot go on. The exit code is 2.
pub(super) struct Failure(pub(super) String);

impl<E: std::fmt::Display> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure(error.to_string())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Success = 0,
    /// The command ran, and the answer is no.
    Negative = 1,
    Failure = 2,
}

/// Text may hold colour. It is removed where it is not wanted.
pub(super) struct Console {
    exit: Cell<Exit>,
    bars: MultiProgress,
}

impl Console {
    pub(super) fn new() -> Console {
        Console { exit: Cell::new(Exit::Success), bars: MultiProgress::new() }
    }

    pub(super) fn exit(&self) -> Exit {
        self.exit.get()
    }

    /// Makes the exit code at least this bad. Call it before printing the cause: the pipe may be closed.
    pub(super) fn raise(&self, exit: Exit) {
        self.exit.set(self.exit().max(exit));
    }

    pub(super) fn print(&self, text: &str) {
        self.write(anstream::stdout(), text.as_bytes());
    }

    /// For data, from which no escape sequence may be removed.
    pub(super) fn print_bytes(&self, bytes: &[u8]) {
        self.write(io::stdout(), bytes);
    }

    pub(super) fn print_json(&self, value: &impl serde::Serialize) {
        match serde_json::to_string(value) {
            Ok(line) => self.print_bytes((line + "\n").as_bytes()),
            Err(error) => self.report(error.into()),
        }
    }

    /// When the reader has gone, the process ends quietly with the exit code so far.
    fn write(&self, mut stdout: impl Write, bytes: &[u8]) {
        if let Err(error) = self.bars.suspend(|| stdout.write_all(bytes).and_then(|()| stdout.flush())) {
            let _ = self.bars.clear();
            if error.kind() != ErrorKind::BrokenPipe {
                self.report(Failure(format!("cannot write the output: {error}")));
            }
            std::process::exit(self.exit() as i32);
        }
    }

    /// Writes to standard error.
    pub(super) fn remark(&self, text: &str) {
        let _ = self.bars.suspend(|| anstream::stderr().write_all(text.as_bytes()));
    }

    pub(super) fn report(&self, Failure(message): Failure) {
        self.raise(Exit::Failure);
        self.remark(&format!("{}: {}\n", paint(BAD, "error"), printable_lines(&message)));
    }

    pub(super) fn progress(&self) -> Progress<'_> {
        Progress { bars: &self.bars, busy_since: Instant::now(), bar: None }
    }
}

/// A bar that shows on a terminal once work has taken a moment, and goes when there is none left.
pub(super) struct Progress<'a> {
    bars: &'a MultiProgress,
    busy_since: Instant,
    bar: Option<ProgressBar>,
}

impl Progress<'_> {
    pub(super) const DELAY: Duration = Duration::from_millis(250);

    pub(super) fn set(&mut self, done: usize, length: usize) {
        if done >= length {
            (self.bar, self.busy_since) = (None, Instant::now());
        } else if self.busy_since.elapsed() >= Progress::DELAY {
            let bar = self.bar.get_or_insert_with(|| {
                let style =
                    ProgressStyle::with_template("{bar:30.cyan/dim} {pos}/{len} sentences, {elapsed}");
                let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("━─");
                self.bars
                    .add(ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear))
            });
            bar.set_length(length as u64);
            bar.set_position(done as u64);
        }
    }
}

/// The terminal's width, if standard output is one.
pub(super) fn width() -> Option<usize> {
    let size = io::stdout().is_terminal().then(|| ::console::Term::stdout().size_checked());
    size.flatten().map(|(_, columns)| usize::from(columns))
}

/// For pictures that are then [`indented`].
pub(super) fn text_style() -> TextStyle {
    TextStyle {
        colour: AutoStream::choice(&io::stdout()) != ColorChoice::Never,
        max_width: width().map(|width| width.saturating_sub(2)),
    }
}

pub(super) fn paint(style: Style, text: &str) -> String {
    format!("{style}{}{style:#}", printable(text))
}

pub(super) fn printable_lines(text: &str) -> String {
    text.lines().map(printable).join("\n")
}

pub(super) fn indented(text: &str) -> String {
    text.lines().map(|line| if line.is_empty() { "\n".to_owned() } else { format!("  {line}\n") }).collect()
}

/// A sentence for a person to read, so never blank.
pub(super) fn sentence(words: &[Symbol]) -> String {
    if words.is_empty() { "ε".to_owned() } else { joined(words) }
}
