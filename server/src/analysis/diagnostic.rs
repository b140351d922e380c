//! What is wrong, where, and how to mend it.

use std::ops::Range;

use tag_lsp_syntax::{Span, SyntaxError};

/// A file's place in [`Snapshot::sources`](super::Snapshot::sources). The root is 0.
pub(crate) type FileId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Location {
    pub(crate) file: FileId,
    /// In bytes.
    pub(crate) range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Severity {
    Error,
    Warning,
    Hint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Code {
    Syntax,
    Formalism,
    NotInFormalism,
    UndefinedName,
    DuplicateName,
    NodeShape,
    Foot,
    Anchor,
    LinkSource,
    LinkCycle,
    ChainOrder,
    PairShape,
    Unlexicalized,
    NoSiteSegment,
    Unusable,
    Unused,
    UnknownWord,
    TestFailed,
    Undecided,
}

/// `At` is a [`Span`] while the diagnostic is kept with its item, which may move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic<At = Location> {
    pub(crate) code: Code,
    pub(crate) severity: Severity,
    pub(crate) at: At,
    pub(crate) message: String,
    /// How to mend it.
    pub(crate) help: Option<String>,
    /// Other places, and what each is.
    pub(crate) related: Vec<(At, String)>,
    /// The likeliest first.
    pub(crate) fixes: Vec<Fix<At>>,
}

/// One replacement that mends a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fix<At = Location> {
    pub(crate) title: String,
    pub(crate) at: At,
    pub(crate) text: String,
}

/// A diagnostic within one item.
pub(super) type Problem = Diagnostic<Span>;

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Hint => "hint",
        }
    }
}

impl Code {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Code::Syntax => "syntax",
            Code::Formalism => "formalism",
            Code::NotInFormalism => "not-in-formalism",
            Code::UndefinedName => "undefined-name",
            Code::DuplicateName => "duplicate-name",
            Code::NodeShape => "node-shape",
            Code::Foot => "foot",
            Code::Anchor => "anchor",
            Code::LinkSource => "link-source",
            Code::LinkCycle => "link-cycle",
            Code::ChainOrder => "chain-order",
            Code::PairShape => "pair-shape",
            Code::Unlexicalized => "unlexicalized",
            Code::NoSiteSegment => "no-site-segment",
            Code::Unusable => "unusable",
            Code::Unused => "unused",
            Code::UnknownWord => "unknown-word",
            Code::TestFailed => "test-failed",
            Code::Undecided => "undecided",
        }
    }
}

impl<At> Diagnostic<At> {
    /// A diagnostic at its code's usual level.
    pub(crate) fn new(code: Code, at: At, message: impl Into<String>) -> Self {
        let is_warning = matches!(code, Code::NoSiteSegment | Code::Unusable | Code::Unused);
        let severity = if is_warning { Severity::Warning } else { Severity::Error };
        Diagnostic { code, severity, at, message: message.into(), help: None, related: vec![], fixes: vec![] }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn severity(self, severity: Severity) -> Self {
        Diagnostic { severity, ..self }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub(crate) fn related(mut self, at: At, what: impl Into<String>) -> Self {
        self.related.push((at, what.into()));
        self
    }

    pub(crate) fn fix(mut self, title: impl Into<String>, at: At, text: impl Into<String>) -> Self {
        self.fixes.push(Fix { title: title.into(), at, text: text.into() });
        self
    }
}

impl Problem {
    /// The diagnostic, for an item at `offset` in a file whose lines end in `line_end`.
    pub(super) fn placed(self, file: FileId, offset: usize, line_end: &str) -> Diagnostic {
        let place = |span: Span| Location { file, range: span.at(offset) };
        let fix = |Fix { title, at, text }: Fix<Span>| Fix {
            title,
            at: place(at),
            text: text.replace('\n', line_end),
        };
        Diagnostic {
            code: self.code,
            severity: self.severity,
            at: place(self.at),
            message: self.message,
            help: self.help,
            related: self.related.into_iter().map(|(at, what)| (place(at), what)).collect(),
            fixes: self.fixes.into_iter().map(fix).collect(),
        }
    }
}

impl From<&SyntaxError> for Problem {
    fn from(error: &SyntaxError) -> Problem {
        let SyntaxError { span, message, hint, related, fix } = error.clone();
        let fixes = fix.into_iter().map(|(title, at, text)| Fix { title, at, text }).collect();
        let related = related.into_iter().collect();
        Diagnostic { help: hint, related, fixes, ..Diagnostic::new(Code::Syntax, span, message) }
    }
}
