//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use tag_lsp_engines::Formalism;

use super::limits::{Engine, FileSize, Limits, Reading};
use crate::wording;

/// Write, test and draw tree grammars: TAG, multi-component TAG, V-TAG and D-Tree Grammar.
///
/// With no command, runs the language server.
#[derive(Parser)]
#[command(name = "tag-lsp", bin_name = "tag-lsp", version, args_conflicts_with_subcommands = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    #[command(flatten)]
    serve: Serve,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Write a starter grammar
    New(New),
    /// Validate grammars and run their tests
    Check(Check),
    /// Parse sentences, count their derivations and draw them
    Parse(Parse),
    /// List or sample the sentences of a grammar
    Generate(Generate),
    /// Try a grammar's test sentences under every formalism that its trees are valid in
    Compare(Compare),
    /// Show the sentences gained, lost and changed in count between two grammars
    Diff(Diff),
    /// Format grammar files in place
    Fmt(Fmt),
    /// Convert another tool's grammar to .dtg
    #[command(subcommand)]
    Import(Import),
    /// Run the language server on standard input and output
    Serve(Serve),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Serve {
    /// Talk over standard input and output, as the server always does
    #[arg(long)]
    stdio: bool,
}

#[derive(Args)]
pub(super) struct New {
    /// The file to write; an existing one is never replaced
    #[arg(default_value = "grammar.dtg", value_hint = ValueHint::FilePath)]
    pub(super) file: PathBuf,
    #[arg(long, default_value = "tag", value_name = "NAME", help = formalism_names())]
    pub(super) formalism: Formalism,
}

#[derive(Args)]
pub(super) struct Check {
    /// Grammar files, or folders to search for them
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t, help = "How to report")]
    pub(super) format: CheckFormat,
    /// Exit with 1 if there are warnings
    #[arg(long)]
    pub(super) deny_warnings: bool,
    /// Name the structures that no passing test uses
    #[arg(long)]
    pub(super) coverage: bool,
    /// Check again whenever a file is saved
    #[arg(long)]
    pub(super) watch: bool,
    #[command(flatten)]
    pub(super) engine: Engine,
}

#[derive(Args)]
pub(super) struct Parse {
    /// The root grammar file
    pub(super) file: PathBuf,
    /// Each in quotes; with none, each line of standard input
    #[arg(value_name = "SENTENCE")]
    pub(super) sentences: Vec<String>,
    #[arg(long, value_enum, default_value_t, help = "How to report")]
    pub(super) format: ParseFormat,
    /// Derivations to show for each sentence; 0 only counts
    #[arg(long, default_value_t = 3, value_name = "N")]
    pub(super) max: usize,
    /// The pictures to draw of each derivation
    #[arg(
        long,
        value_enum,
        value_delimiter = ',',
        default_value = "derived,derivation",
        value_name = "PICTURES"
    )]
    pub(super) show: Vec<View>,
    /// Draw each node's features, after unification
    #[arg(long)]
    pub(super) show_features: bool,
    /// Parse as if the grammar had no features
    #[arg(long, conflicts_with = "show_features")]
    pub(super) ignore_features: bool,
    /// In vtag and dtg, the most links that may be open in one item
    #[arg(long, value_name = "N")]
    pub(super) max_links: Option<u32>,
    #[command(flatten)]
    pub(super) engine: Engine,
}

#[derive(Args)]
pub(super) struct Generate {
    /// The root grammar file
    pub(super) file: PathBuf,
    /// The most sentences to print [default: 100; 20 with --seed; all with --max-length]
    #[arg(long, value_name = "N")]
    pub(super) max: Option<usize>,
    /// The most words in a sentence [default: 12; 40 with --using]
    #[arg(long, value_name = "WORDS")]
    pub(super) max_length: Option<usize>,
    /// Sample at random instead of listing by length; the same seed gives the same sentences
    #[arg(long, value_name = "NUMBER")]
    pub(super) seed: Option<u64>,
    /// Print the shortest sentence that uses this tree, set or family
    #[arg(long, conflicts_with_all = ["max", "seed"], value_name = "NAME")]
    pub(super) using: Option<String>,
    #[arg(long, value_enum, default_value_t, help = "How to report")]
    pub(super) format: Format,
    #[command(flatten)]
    pub(super) engine: Engine,
}

#[derive(Args)]
pub(super) struct Compare {
    /// The root grammar file
    pub(super) file: PathBuf,
    /// Each in quotes; with none, those of the file's tests
    #[arg(value_name = "SENTENCE")]
    pub(super) sentences: Vec<String>,
    #[arg(long, value_enum, default_value_t, help = "How to report")]
    pub(super) format: Format,
    #[command(flatten)]
    pub(super) limits: Limits,
}

#[derive(Args)]
pub(super) struct Diff {
    /// The grammar before
    pub(super) old: PathBuf,
    /// The grammar after
    pub(super) new: PathBuf,
    /// Try each line of this file, instead of both grammars' tests
    #[arg(long, value_name = "FILE")]
    pub(super) corpus: Option<PathBuf>,
    /// Try every sentence of either grammar up to this length, instead of their tests
    #[arg(long, value_name = "WORDS")]
    pub(super) max_length: Option<usize>,
    #[arg(long, value_enum, default_value_t, help = "How to report")]
    pub(super) format: Format,
    #[command(flatten)]
    pub(super) limits: Limits,
}

#[derive(Args)]
pub(super) struct Fmt {
    /// Grammar files, or folders to search for them; `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    /// Change nothing; name the files that would change, and exit with 1 if there are any
    #[arg(long)]
    pub(super) check: bool,
    #[command(flatten)]
    pub(super) reading: Reading,
}

#[derive(Clone, Subcommand)]
pub(super) enum Import {
    /// The XTAG English grammar
    Xtag {
        /// The folder that holds the grammar
        #[arg(value_hint = ValueHint::DirPath)]
        dir: PathBuf,
        #[command(flatten)]
        target: Target,
    },
    /// An XML grammar compiled by XMG
    Xmg {
        /// The trees
        grammar: PathBuf,
        /// The lemma file
        #[arg(long, value_name = "FILE")]
        lemmas: Option<PathBuf>,
        /// The morph file
        #[arg(long, value_name = "FILE")]
        morphs: Option<PathBuf>,
        #[command(flatten)]
        target: Target,
    },
    /// A grammar in Alto's tulipac format
    Tulipac {
        /// The root .tag file
        file: PathBuf,
        #[command(flatten)]
        target: Target,
    },
}

#[derive(Args, Clone)]
pub(super) struct Target {
    /// The root file to write [default: standard output]
    #[arg(short, long, value_name = "OUT.dtg")]
    pub(super) output: Option<PathBuf>,
    /// The label of a sentence
    #[arg(long, value_name = "LABEL")]
    pub(super) start: Option<String>,
    /// Replace files that exist
    #[arg(long)]
    pub(super) force: bool,
    #[command(flatten)]
    pub(super) size: FileSize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    #[default]
    Human,
    Json,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum CheckFormat {
    #[default]
    Human,
    Json,
    /// Annotations for GitHub Actions
    Github,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum ParseFormat {
    #[default]
    Human,
    Json,
    Svg,
    Latex,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum View {
    /// The derived tree
    Derived,
    /// The derivation tree; in dtg, the SA-tree
    Derivation,
    /// Arcs between the words
    Dependencies,
    /// Each structure that the derivation uses
    Elementary,
}

impl Command {
    pub(super) fn limits(&self) -> Option<&Limits> {
        match self {
            Command::Check(Check { engine, .. })
            | Command::Parse(Parse { engine, .. })
            | Command::Generate(Generate { engine, .. }) => Some(&engine.limits),
            Command::Compare(Compare { limits, .. }) | Command::Diff(Diff { limits, .. }) => Some(limits),
            _ => None,
        }
    }
}

/// As they are written in a shell.
fn formalism_names() -> String {
    let written =
        |it: Formalism| if it.bound().is_some() { format!("'{}(d)'", it.name()) } else { it.to_string() };
    wording::one_of(Formalism::all(1).map(written))
}
