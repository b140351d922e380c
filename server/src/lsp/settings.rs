//! What the user has set, and what the client can do.

use std::time::Duration;

use serde_json::Value;
use tag_lsp_engines::Options;
use tower_lsp::lsp_types::ClientCapabilities;

use super::positions::Encoding;
use crate::ide::default_memory;
use crate::render::Theme;

#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    timeout: Duration,
    max_memory: usize,
    pub(super) hints: bool,
    svg_hovers: bool,
    theme: Theme,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            timeout: Duration::from_secs(10),
            max_memory: default_memory(super::REQUEST_THREADS),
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
    /// Takes the settings that `given` holds. Returns a complaint about each bad one.
    pub(super) fn update(&mut self, given: &Value) -> Vec<String> {
        let given = given.get("tag-lsp").unwrap_or(given);
        let mut complaints = Vec::new();
        for (name, value) in given.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null()) {
            let positive = value.as_f64().filter(|&number| number > 0.0);
            let (taken, expected) = match name.as_str() {
                "timeout" => {
                    let timeout =
                        positive.map(|seconds| Duration::from_secs_f64(seconds.min(u32::MAX.into())));
                    (timeout.map(|it| self.timeout = it), "a number of seconds above 0")
                }
                "maxMemory" => {
                    let bytes = positive.map(|megabytes| (megabytes * f64::from(1 << 20)) as usize);
                    (bytes.map(|it| self.max_memory = it), "a number of megabytes above 0")
                }
                "hints" => (value.as_bool().map(|it| self.hints = it), "true or false"),
                "svgHovers" => (value.as_bool().map(|it| self.svg_hovers = it), "true or false"),
                "theme" => {
                    (value.as_str().and_then(theme).map(|it| self.theme = it), "\"light\" or \"dark\"")
                }
                // Plugins keep settings of their own in the same section.
                _ => continue,
            };
            if taken.is_none() {
                complaints.push(format!("The setting tag-lsp.{name} must be {expected}, not {value}."));
            }
        }
        complaints
    }

    /// The theme of SVG in hovers; `None` for text.
    pub(super) fn svg(&self) -> Option<Theme> {
        self.svg_hovers.then_some(self.theme)
    }

    pub(super) fn limits(&self) -> Options {
        Options { timeout: Some(self.timeout), max_memory: self.max_memory, ..Options::default() }
    }

    pub(super) fn has_same_limits(&self, other: &Settings) -> bool {
        (self.timeout, self.max_memory) == (other.timeout, other.max_memory)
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
