//! The requests that this server adds to the protocol. `docs/protocol.md` describes them.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::LspServiceBuilder;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier, Url, notification};

use super::state::View;
use super::{CancelOnDrop, Server, in_background, settings};
use crate::ide::pictures::{self, Figure, Page};
use crate::ide::verdicts::{self, State};
use crate::render::{Origin, SvgStyle, TextStyle, Theme};

pub(super) fn register(builder: LspServiceBuilder<Server>) -> LspServiceBuilder<Server> {
    #[cfg(debug_assertions)]
    let builder = builder.custom_method("tag-lsp/panic", Server::panic);
    builder.custom_method("tag-lsp/pictures", Server::pictures).custom_method("tag-lsp/tests", Server::tests)
}

pub(super) enum TestsChanged {}

impl notification::Notification for TestsChanged {
    type Params = Value;
    const METHOD: &'static str = "tag-lsp/testsChanged";
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PicturesParams {
    text_document: TextDocumentIdentifier,
    position: Position,
    index: Option<usize>,
    format: Option<Format>,
    theme: Option<String>,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
enum Format {
    #[default]
    Text,
    Svg,
    Latex,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TestsParams {
    text_document: Option<TextDocumentIdentifier>,
    wait: Option<bool>,
}

impl Server {
    async fn pictures(&self, params: PicturesParams) -> Result<Option<Value>> {
        let PicturesParams { text_document, position, index, format, theme } = params;
        let theme = settings::theme(theme.as_deref().unwrap_or("light"));
        let theme = theme.ok_or_else(|| Error::invalid_params("the theme must be \"light\" or \"dark\""))?;
        let Some(view) = self.state().view(&text_document.uri) else { return Ok(None) };
        let cancel = CancelOnDrop(Arc::clone(&view.cancel));
        let is_stale = || cancel.0.load(Ordering::Relaxed);
        if let Some(test) = pictures::awaited_test(view.cursor(position)) {
            self.publisher.wait_until(|| is_stale() || !view.revision.is_pending(test)).await;
        }
        let draw = move || {
            let found = pictures::page(view.cursor(position), index.unwrap_or(0))?;
            Some(page(&view, &found, format.unwrap_or_default(), theme))
        };
        let page = in_background(draw).await;
        if is_stale() { Err(Error::content_modified()) } else { Ok(page) }
    }

    async fn tests(&self, params: TestsParams) -> Result<Value> {
        let only = params.text_document.map(|document| document.uri);
        let mut views = Vec::new();
        let is_ready = || {
            // A grammar with no open file is judged only while something holds it.
            if views.is_empty()
                || only.is_none()
                || views.iter().any(|view: &View| view.cancel.load(Ordering::Relaxed))
            {
                let mut state = self.state();
                views = only
                    .as_ref()
                    .map(|uri| state.view(uri).into_iter().collect())
                    .unwrap_or_else(|| state.views());
            }
            let is_pending =
                |view: &View| verdicts::progress(&view.revision, only.as_ref().map(|_| view.file)).0 > 0;
            params.wait != Some(true) || !views.iter().any(is_pending)
        };
        self.publisher.wait_until(is_ready).await;
        let parses = self.state().session.parses();
        Ok(in_background(move || json!({"tests": tests(&views, only.as_ref()), "parses": parses})).await)
    }

    /// Lets the tests see that a panic costs only its request, on either kind of thread.
    #[cfg(debug_assertions)]
    async fn panic(&self, (holding_state,): (bool,)) -> Result<()> {
        self.update(|_| assert!(!holding_state, "asked to panic"));
        in_background(|| panic!("asked to panic")).await
    }
}

fn page(view: &View, page: &Page, format: Format, theme: Theme) -> Value {
    let picture = |Figure { view: kind, title, picture }: &Figure| {
        let origins = if format == Format::Svg { picture.origins() } else { Vec::new() };
        let source =
            |origin: Option<Origin>| view.location(&pictures::source_of(view.revision.snapshot(), origin?)?);
        json!({
            "kind": match kind {
                pictures::View::Elementary => "elementary",
                pictures::View::Derived => "derived",
                pictures::View::Derivation => "derivation",
                pictures::View::Dependencies => "dependencies",
            },
            "title": title,
            "content": match format {
                Format::Text => picture.text(TextStyle::default()),
                Format::Svg => picture.svg(SvgStyle { theme, ids: true }),
                Format::Latex => picture.latex(),
            },
            "nodes": origins.into_iter().map(source).collect::<Vec<_>>(),
        })
    };
    json!({
        "kind": if page.is_sentence { "sentence" } else { "structure" },
        "title": page.title,
        "location": view.location(&page.at),
        "summary": page.summary,
        "count": page.count.as_ref().map(ToString::to_string),
        "index": page.index,
        "hasNext": page.has_next,
        "pictures": page.figures.iter().map(picture).collect::<Vec<_>>(),
    })
}

fn tests(views: &[View], only: Option<&Url>) -> Vec<Value> {
    // A file in two grammars has its tests listed twice, as does one that repeats a test.
    let mut seen: FxHashMap<String, usize> = FxHashMap::default();
    let listed = views.iter().flat_map(|view| {
        verdicts::list(&view.revision, only.map(|_| view.file)).into_iter().map(move |test| (view, test))
    });
    let entries = listed.filter_map(|(view, test)| {
        let location = view.location(&test.at)?;
        let name = format!("{} {}", location.uri, test.label);
        let number = *seen.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        Some(json!({
            "id": format!("{name} {number}"),
            "label": test.label,
            "location": location,
            "state": match test.state {
                State::Pending => "pending",
                State::Passed => "passed",
                State::Failed => "failed",
                State::Undecided => "undecided",
                State::Todo => "todo",
                State::Blocked => "blocked",
            },
            "count": test.count.map(|count| count.to_string()),
            "message": test.message,
        }))
    });
    entries.collect()
}
