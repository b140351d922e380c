//! The standard requests and notifications.

use rustc_hash::FxHashSet;
use serde_json::Value;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::settings::Abilities;
use super::state::View;
use super::{Server, capabilities, convert, in_background, semantic_tokens};
use crate::ide::{actions, completion, folding, formatting, hover, navigation, outline, rename, verdicts};

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

fn uris(folders: Vec<WorkspaceFolder>) -> Vec<Url> {
    folders.into_iter().map(|folder| folder.uri).collect()
}

impl Server {
    fn configure(&self, given: &Value) {
        self.update(|state| {
            let old = state.settings.limits;
            for complaint in state.settings.update(given) {
                let client = self.client.clone();
                tokio::spawn(async move { client.show_message(MessageType::WARNING, complaint).await });
            }
            state.session.make_news();
            let limits = state.settings.limits;
            if limits != old {
                state.session.set_limits(limits.options(), limits.files);
            }
        });
    }

    async fn answer_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        work: impl FnOnce(&View, crate::ide::Cursor) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.answer(&at.text_document.uri, move |view| work(view, view.cursor(at.position))).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities);
        let folders = params.workspace_folders.map_or_else(|| params.root_uri.into_iter().collect(), uris);
        self.state().abilities = abilities;
        self.state().change_folders(&folders, &[]);
        self.configure(&params.initialization_options.unwrap_or_default());
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        Ok(InitializeResult {
            capabilities: capabilities::capabilities(abilities.encoding),
            server_info: Some(ServerInfo { name: "tag-lsp".to_owned(), version }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.state().abilities.watches_files {
            self.client.register_capability(vec![capabilities::file_watcher()]).await.ok();
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = params.text_document;
        self.update(|state| state.open(uri, version, &text));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.update(|state| state.change(uri, version, &params.content_changes));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.update(|state| state.session.check_disk());
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.update(|state| state.close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.update(|state| {
            let paths = params.changes.iter().filter_map(|change| state.uris.path(&change.uri));
            paths.for_each(|path| state.session.reload(&path));
        });
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.update(|state| state.change_folders(&uris(params.event.added), &uris(params.event.removed)));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.configure(&params.settings);
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.answer_at(params.text_document_position_params, |view, cursor| {
            let (span, text) = hover::hover(cursor, view.settings.svg())?;
            Some(Hover {
                contents: HoverContents::Markup(convert::markdown(text)),
                range: Some(view.range(&span)),
            })
        })
        .await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.answer_at(params.text_document_position, |view, cursor| {
            Some(convert::completions(view, completion::complete(cursor)?).into())
        })
        .await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.answer_at(params.text_document_position_params, |view, cursor| {
            let found = navigation::definitions(cursor);
            Some(GotoDefinitionResponse::Array(found.iter().filter_map(|at| view.location(at)).collect()))
        })
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_definitions = params.context.include_declaration;
        self.answer_at(params.text_document_position, move |view, cursor| {
            let found =
                navigation::references(cursor).into_iter().filter(|it| with_definitions || !it.is_definition);
            Some(found.filter_map(|it| view.location(&it.at)).collect())
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.answer_at(params.text_document_position_params, |view, cursor| {
            let highlights = navigation::highlights(cursor).into_iter().map(|it| DocumentHighlight {
                range: view.range_of(&it.at),
                kind: Some(if it.is_definition {
                    DocumentHighlightKind::WRITE
                } else {
                    DocumentHighlightKind::READ
                }),
            });
            Some(highlights.collect())
        })
        .await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.answer_at(params, |view, cursor| {
            let (at, placeholder) = rename::renamable(cursor)?;
            Some(PrepareRenameResponse::RangeWithPlaceholder { range: view.range_of(&at), placeholder })
        })
        .await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let answer = self.answer_at(params.text_document_position, move |view, cursor| {
            Some(rename::rename(cursor, &params.new_name).map(|edits| view.edit(edits)))
        });
        answer.await?.transpose().map_err(|why| Error { message: why.into(), ..Error::new(REQUEST_FAILED) })
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.answer(&params.text_document.uri, |view| {
            let symbols = outline::outline(view.document());
            Some(if view.abilities.nested_symbols {
                DocumentSymbolResponse::Nested(
                    symbols.into_iter().map(|it| convert::nested_symbol(view, it)).collect(),
                )
            } else {
                let all = symbols.iter().flat_map(|symbol| [symbol].into_iter().chain(&symbol.children));
                DocumentSymbolResponse::Flat(
                    all.filter_map(|it| convert::flat_symbol(view, view.file, it)).collect(),
                )
            })
        })
        .await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        let views = self.state().views();
        let search = move || {
            let mut seen = FxHashSet::default();
            let files = views.iter().flat_map(|view| {
                view.revision
                    .snapshot()
                    .sources()
                    .iter()
                    .enumerate()
                    .map(move |(file, source)| ((view, file), source))
            });
            let files =
                files.filter(|(_, source)| seen.insert(&source.path)).map(|(key, it)| (key, it.document()));
            let found = outline::search(files, &params.query);
            found
                .iter()
                .filter_map(|((view, file), symbol)| convert::flat_symbol(view, *file, symbol))
                .collect()
        };
        Ok(Some(in_background(search).await))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.answer(&params.text_document.uri, |view| {
            let ranges = folding::folds(view.document()).into_iter().map(|fold| FoldingRange {
                start_line: fold.first_line as u32,
                end_line: fold.last_line as u32,
                kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
                ..Default::default()
            });
            Some(ranges.collect())
        })
        .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.answer(&params.text_document.uri, |view| {
            Some(semantic_tokens::tokens(view, 0..usize::MAX).into())
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let range = params.range;
        self.answer(&params.text_document.uri, move |view| {
            Some(semantic_tokens::tokens(view, view.span(range)).into())
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let (range, only) = (params.range, params.context.only);
        let is_wanted = move |kind: CodeActionKind| {
            only.as_ref().is_none_or(|only| only.iter().any(|it| kind.as_str().starts_with(it.as_str())))
        };
        self.answer(&params.text_document.uri, move |view| {
            let (cursor, mut found) = (view.cursor(range.start), Vec::new());
            if is_wanted(CodeActionKind::QUICKFIX) {
                for diagnostic in actions::fixable(cursor, view.span(range).end) {
                    found.extend(
                        diagnostic.fixes.iter().map(|fix| convert::action(view, fix, Some(&diagnostic))),
                    );
                }
            }
            if is_wanted(CodeActionKind::REFACTOR_REWRITE) {
                found.extend(actions::pins(cursor).iter().map(|pin| convert::action(view, pin, None)));
            }
            Some(found.into_iter().map(Into::into).collect())
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let range = params.range;
        self.answer(&params.text_document.uri, move |view| {
            let span = view.span(range);
            let hints = verdicts::hints(&view.revision, view.file);
            let hints =
                hints.filter(|(offset, _)| view.settings.hints && (span.start..=span.end).contains(offset));
            let hints = hints.map(|(offset, label)| InlayHint {
                position: view.range(&(offset..offset)).start,
                label: label.into(),
                padding_left: Some(true),
                padding_right: None,
                kind: None,
                text_edits: None,
                tooltip: None,
                data: None,
            });
            Some(hints.collect())
        })
        .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.answer(&params.text_document.uri, |view| {
            let edits = formatting::formatting_edits(view.document());
            Some(edits.into_iter().map(|(span, text)| TextEdit::new(view.range(&span), text)).collect())
        })
        .await
    }
}
