//! The results of features, as the protocol's types.

use tower_lsp::lsp_types::{
    self as lsp, CodeActionKind, CompletionItemKind, DiagnosticSeverity, MarkupContent,
};

use super::state::View;
use crate::analysis::{Code, Diagnostic, FileId, Fix, Location, Severity};
use crate::ide::completion::{Completions, Sort};
use crate::ide::outline::{Symbol, SymbolKind};
use crate::ide::verdicts::with_help;

pub(super) fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: lsp::MarkupKind::Markdown, value }
}

pub(super) fn diagnostic(view: &View, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let related = diagnostic.related.iter().filter_map(|(at, message)| {
        Some(lsp::DiagnosticRelatedInformation { location: view.location(at)?, message: message.clone() })
    });
    lsp::Diagnostic {
        range: view.range_of(&diagnostic.at),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.name().to_owned())),
        source: Some("tag-lsp".to_owned()),
        message: with_help(diagnostic),
        related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
        tags: (diagnostic.code == Code::Unused).then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// A quick fix for a diagnostic or, without one, a rewrite.
pub(super) fn action(view: &View, fix: &Fix, mended: Option<&Diagnostic>) -> lsp::CodeAction {
    lsp::CodeAction {
        title: fix.title.clone(),
        kind: Some(if mended.is_some() {
            CodeActionKind::QUICKFIX
        } else {
            CodeActionKind::REFACTOR_REWRITE
        }),
        diagnostics: mended.map(|it| vec![diagnostic(view, it)]),
        edit: Some(view.edit([(fix.at.clone(), fix.text.clone())])),
        is_preferred: mended.map(|it| it.fixes.first() == Some(fix)),
        ..Default::default()
    }
}

pub(super) fn completions(view: &View, completions: Completions) -> lsp::CompletionList {
    let range = view.range(&completions.range);
    let items = completions.items.into_iter().enumerate().map(|(place, item)| {
        let snippet = item.snippet.filter(|_| view.abilities.snippets);
        lsp::CompletionItem {
            kind: Some(match item.sort {
                Sort::Keyword => CompletionItemKind::KEYWORD,
                Sort::Structure => CompletionItemKind::FUNCTION,
                Sort::Label => CompletionItemKind::CLASS,
                Sort::Node => CompletionItemKind::REFERENCE,
                Sort::Template => CompletionItemKind::STRUCT,
                Sort::Feature => CompletionItemKind::PROPERTY,
                Sort::Value => CompletionItemKind::ENUM_MEMBER,
                Sort::Variable => CompletionItemKind::VARIABLE,
                Sort::Word => CompletionItemKind::TEXT,
                Sort::File => CompletionItemKind::FILE,
            }),
            documentation: item.documentation.map(|it| lsp::Documentation::MarkupContent(markdown(it))),
            sort_text: Some(format!("{place:03}")),
            // What has been typed may hold a backtick or an escape.
            filter_text: Some(item.text.clone()).filter(|text| *text != item.label),
            insert_text_format: snippet.map(|_| lsp::InsertTextFormat::SNIPPET),
            text_edit: Some(lsp::TextEdit::new(range, snippet.map_or(item.text, str::to_owned)).into()),
            label: item.label,
            ..Default::default()
        }
    });
    lsp::CompletionList { is_incomplete: completions.is_cut, items: items.collect() }
}

fn symbol_kind(kind: SymbolKind) -> lsp::SymbolKind {
    match kind {
        SymbolKind::Tree => lsp::SymbolKind::FUNCTION,
        SymbolKind::Set => lsp::SymbolKind::STRUCT,
        SymbolKind::Family => lsp::SymbolKind::ENUM,
        SymbolKind::Template => lsp::SymbolKind::CONSTANT,
        SymbolKind::Entry => lsp::SymbolKind::STRING,
        SymbolKind::Test => lsp::SymbolKind::EVENT,
    }
}

#[expect(deprecated, reason = "the field `deprecated` must be given")]
pub(super) fn nested_symbol(view: &View, symbol: Symbol) -> lsp::DocumentSymbol {
    let children: Vec<_> = symbol.children.into_iter().map(|child| nested_symbol(view, child)).collect();
    lsp::DocumentSymbol {
        name: symbol.name,
        detail: symbol.detail,
        kind: symbol_kind(symbol.kind),
        tags: None,
        deprecated: None,
        range: view.range(&symbol.range),
        selection_range: view.range(&symbol.name_range),
        children: Some(children).filter(|children| !children.is_empty()),
    }
}

#[expect(deprecated, reason = "the field `deprecated` must be given")]
pub(super) fn flat_symbol(view: &View, file: FileId, symbol: &Symbol) -> Option<lsp::SymbolInformation> {
    Some(lsp::SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol_kind(symbol.kind),
        tags: None,
        deprecated: None,
        location: view.location(&Location { file, range: symbol.name_range.clone() })?,
        container_name: None,
    })
}
