//! What the user has set, and what the client can do.

use std::time::Duration;

use serde_json::Value;
use tag_lsp_engines::Options;
use tower_lsp::lsp_types::ClientCapabilities;

use super::positions::Encoding;
use crate::analysis::{FileLimits, MOST_WORDS};
use crate::ide::default_memory;
use crate::render::Theme;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Limits {
    timeout: Duration,
    memory: usize,
    words: usize,
    pub(super) files: FileLimits,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    pub(super) limits: Limits,
    pub(super) hints: bool,
    svg_hovers: bool,
    theme: Theme,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            limits: Limits {
                timeout: Duration::from_secs(10),
                memory: default_memory(super::REQUEST_THREADS),
                words: Options::default().max_words,
                files: FileLimits::default(),
            },
            hints: true,
            svg_hovers: false,
            theme: Theme::Light,
        }
    }
}

pub(super) fn theme(name: &str) -> Option<Theme> {
    match name {
        "light" => Some(Theme::Light),
        "dark" => Some(Theme::Dark),
        _ => None,
    }
}

impl Settings {
    /// Takes the settings that `given` holds; `null` is the default. Returns a complaint about each bad one.
    pub(super) fn update(&mut self, given: &Value) -> Vec<String> {
        let given = given.get("tag-lsp").unwrap_or(given);
        let mut complaints = Vec::new();
        for (name, value) in given.as_object().into_iter().flatten() {
            if value.is_null() {
                self.reset(name);
                continue;
            }
            let positive = value.as_f64().filter(|&number| number > 0.0);
            let whole = |place: &mut usize, most: usize| {
                let number =
                    positive.filter(|it| it.fract() == 0.0).map(|it| it as usize).filter(|&it| it <= most);
                (number.map(|it| *place = it), format!("a whole number from 1 to {most}"))
            };
            let Limits { timeout, memory, words, files } = &mut self.limits;
            let (taken, expected) = match name.as_str() {
                "timeout" => {
                    let time = positive.map(|seconds| Duration::from_secs_f64(seconds.min(u32::MAX.into())));
                    (time.map(|it| *timeout = it), "a number of seconds above 0".to_owned())
                }
                "maxMemory" => {
                    let bytes = positive.map(|megabytes| (megabytes * f64::from(1 << 20)) as usize);
                    (bytes.map(|it| *memory = it), "a number of megabytes above 0".to_owned())
                }
                "maxWords" => whole(words, MOST_WORDS),
                "maxFeatureSize" => whole(&mut files.feature_size, u32::MAX as usize),
                "maxFileSize" => whole(&mut files.megabytes, FileLimits::MOST_MEGABYTES),
                "maxNesting" => whole(&mut files.nesting, FileLimits::MOST_NESTING),
                "hints" => (value.as_bool().map(|it| self.hints = it), "true or false".to_owned()),
                "svgHovers" => (value.as_bool().map(|it| self.svg_hovers = it), "true or false".to_owned()),
                "theme" => (
                    value.as_str().and_then(theme).map(|it| self.theme = it),
                    "\"light\" or \"dark\"".to_owned(),
                ),
                // Plugins keep settings of their own in the same section.
                _ => continue,
            };
            if taken.is_none() {
                complaints.push(format!("The setting tag-lsp.{name} must be {expected}, not {value}."));
            }
        }
        complaints
    }

    fn reset(&mut self, name: &str) {
        let default = Settings::default();
        let (ours, theirs) = (&mut self.limits, default.limits);
        match name {
            "timeout" => ours.timeout = theirs.timeout,
            "maxMemory" => ours.memory = theirs.memory,
            "maxWords" => ours.words = theirs.words,
            "maxFeatureSize" => ours.files.feature_size = theirs.files.feature_size,
            "maxFileSize" => ours.files.megabytes = theirs.files.megabytes,
            "maxNesting" => ours.files.nesting = theirs.files.nesting,
            "hints" => self.hints = default.hints,
            "svgHovers" => self.svg_hovers = default.svg_hovers,
            "theme" => self.theme = default.theme,
            _ => {}
        }
    }

    /// The theme of SVG in hovers; `None` for text.
    pub(super) fn svg(&self) -> Option<Theme> {
        self.svg_hovers.then_some(self.theme)
    }
}

impl Limits {
    pub(super) fn options(self) -> Options {
        Options {
            timeout: Some(self.timeout),
            max_memory: self.memory,
            max_words: self.words,
            max_feature_size: self.files.feature_size,
            ..Options::default()
        }
    }
}

/// The client's capabilities, read once.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Abilities {
    pub(super) encoding: Encoding,
    pub(super) snippets: bool,
    pub(super) nested_symbols: bool,
    pub(super) progress: bool,
    pub(super) watches_files: bool,
    pub(super) refreshes_hints: bool,
}

impl Abilities {
    pub(super) fn of(client: &ClientCapabilities) -> Abilities {
        let (text, workspace) = (client.text_document.as_ref(), client.workspace.as_ref());
        let has = |flag: Option<bool>| flag.unwrap_or(false);
        let encodings = client.general.as_ref().and_then(|it| it.position_encodings.as_deref());
        Abilities {
            encoding: Encoding::choose(encodings.unwrap_or_default()),
            snippets: has(
                text.and_then(|it| it.completion.as_ref()?.completion_item.as_ref()?.snippet_support)
            ),
            nested_symbols: has(
                text.and_then(|it| it.document_symbol.as_ref()?.hierarchical_document_symbol_support)
            ),
            progress: has(client.window.as_ref().and_then(|it| it.work_done_progress)),
            watches_files: has(workspace.and_then(|it| it.did_change_watched_files?.dynamic_registration)),
            refreshes_hints: has(workspace.and_then(|it| it.inlay_hint.as_ref()?.refresh_support)),
        }
    }
}
