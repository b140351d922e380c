//! The flags that choose a parser and bound its input and its work.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use tag_lsp_engines::{self as engines, Formalism, Options};

use super::console::Failure;
use crate::analysis::{FileLimits, MOST_WORDS, Snapshot};
use crate::memory;

#[derive(Args)]
#[command(next_help_heading = "Parser")]
pub(super) struct Engine {
    /// Override the file's formalism, as in 'ns-mctag(2)'
    #[arg(long, value_name = "NAME")]
    pub(super) formalism: Option<Formalism>,
    /// Both give the same results [default: cky]
    #[arg(long, value_enum)]
    algorithm: Option<Algorithm>,
    #[command(flatten)]
    pub(super) limits: Limits,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct Limits {
    /// Time for one sentence; past it, the sentence is undecided
    #[arg(long, default_value = "30", value_parser = seconds, value_name = "SECONDS")]
    timeout: Duration,
    /// Memory for one sentence; past it, the sentence is undecided [default: 2048, or less under a cap]
    #[arg(long, value_name = "MEGABYTES")]
    max_memory: Option<NonZeroUsize>,
    /// Sentences to parse at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Words in a sentence; with more, it is undecided
    #[arg(long, default_value_t = Options::default().max_words, value_parser = up_to(MOST_WORDS), value_name = "N")]
    max_words: usize,
    /// Feature values in an item, and after unification
    #[arg(long, default_value_t = Options::default().max_feature_size, value_name = "N")]
    max_feature_size: usize,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Algorithm {
    /// Bottom-up, for every formalism
    Cky,
    /// With top-down prediction, for tag, vtag and dtg
    Earley,
}

fn seconds(text: &str) -> Result<Duration, String> {
    const A_CENTURY: f64 = 3.2e9;
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    let duration = seconds.map(|seconds| Duration::from_secs_f64(seconds.min(A_CENTURY)));
    duration.ok_or_else(|| "give a number of seconds, as in 10 or 0.5".to_owned())
}

impl Limits {
    pub(super) fn options(&self) -> Options {
        let asked = self.max_memory.map(|megabytes| megabytes.get().saturating_mul(1 << 20));
        let max_memory = asked.unwrap_or_else(|| memory::for_each_job(self.jobs(), 2));
        let Limits { max_words, max_feature_size, .. } = *self;
        Options { timeout: Some(self.timeout), max_memory, max_words, max_feature_size, ..Options::default() }
    }

    pub(super) fn files(&self) -> FileLimits {
        let Reading { max_nesting, size } = self.reading;
        FileLimits {
            megabytes: size.max_file_size,
            nesting: max_nesting,
            feature_size: self.max_feature_size,
        }
    }

    pub(super) fn jobs(&self) -> usize {
        self.jobs.map_or_else(memory::most_jobs, NonZeroUsize::get)
    }
}

impl Engine {
    pub(super) fn options(&self, snapshot: &Snapshot) -> Result<Options, Failure> {
        let formalism = snapshot.grammar().formalism();
        let algorithm = self.algorithm.map(|algorithm| match algorithm {
            Algorithm::Cky => engines::Algorithm::Cky,
            Algorithm::Earley => engines::Algorithm::Earley,
        });
        if algorithm.is_some_and(|algorithm| !algorithm.applies_to(formalism)) {
            return Err(Failure(format!(
                "`--algorithm earley` is for tag, vtag and dtg; use `--algorithm cky` for {formalism}"
            )));
        }
        Ok(Options { algorithm, ..self.limits.options() })
    }
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub(super) struct FileSize {
    /// The largest file that is read
    #[arg(long, default_value_t = FileLimits::default().megabytes, value_name = "MEGABYTES")]
    #[arg(value_parser = up_to(FileLimits::MOST_MEGABYTES))]
    pub(super) max_file_size: usize,
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub(super) struct Reading {
    /// How deep brackets and includes may nest
    #[arg(long, default_value_t = FileLimits::default().nesting, value_name = "N")]
    #[arg(value_parser = up_to(FileLimits::MOST_NESTING))]
    pub(super) max_nesting: usize,
    #[command(flatten)]
    pub(super) size: FileSize,
}

fn up_to(most: usize) -> RangedU64ValueParser<usize> {
    (1..=most as u64).into()
}
