//! The requests about a file.

use super::documents::Documents;
use super::symbols;
use super::view::View;
use chr::Term;
use chr::editor::{EntryKind, Position};
use chr_parser::Span;
use lsp_server::ErrorCode;
use serde::Deserialize;
use serde_json::{Value, json};

type Refusal = (ErrorCode, String);

const WHOLE_TEXT: u8 = 1;

/// Types that every editor's theme colours, in the order of `Colour`.
const TOKEN_TYPES: [&str; 6] = ["decorator", "type", "keyword", "string", "struct", "function"];

pub fn capabilities() -> Value {
    json!({
        "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "completionProvider": {},
        "hoverProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "semanticTokensProvider": { "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": [] }, "full": true },
    })
}

pub fn answer(documents: &Documents, method: &str, params: &Value) -> Result<Value, Refusal> {
    let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
    let views = documents.views(uri);
    let view = || views.first().ok_or((ErrorCode::InvalidParams, "the file is not open".to_string()));
    let position =
        |value: &Value| Position::deserialize(value).map_err(|error| (ErrorCode::InvalidParams, error.to_string()));
    let here = || position(&params["position"]);

    Ok(match method.strip_prefix("textDocument/").unwrap_or_default() {
        "definition" => json!(definition(view()?, here()?)),
        "references" => symbols::references(documents, uri, here()?, params["context"]["includeDeclaration"] != false),
        "prepareRename" => json!(name_range(view()?, here()?)),
        "rename" => symbols::rename(documents, uri, here()?, params["newName"].as_str().unwrap_or_default())
            .map_err(|reason| (ErrorCode::RequestFailed, reason))?,
        "hover" => json!(hover(view()?, here()?)),
        "documentSymbol" => outline(view()?),
        "completion" => completions(view()?),
        "codeAction" => actions(view()?, position(&params["range"]["start"])?, position(&params["range"]["end"])?),
        "semanticTokens/full" => json!({ "data": tokens(view()?) }),
        _ => return Err((ErrorCode::MethodNotFound, format!("there is no method {method}"))),
    })
}

fn definition(view: &View, position: Position) -> Option<Value> {
    let (_, symbol) = view.checked.symbol_at(view.cursor(position))?;
    view.location(view.checked.definition(symbol)?)
}

fn name_range(view: &View, position: Position) -> Option<Value> {
    let (span, _) = view.checked.symbol_at(view.cursor(position))?;
    Some(view.range(span))
}

fn hover(view: &View, position: Position) -> Option<Value> {
    let (span, text) = view.checked.hover(view.cursor(position))?;
    Some(json!({ "contents": { "kind": "plaintext", "value": text }, "range": view.range(span) }))
}

fn outline(view: &View) -> Value {
    const FUNCTION: u8 = 12;
    const STRUCT: u8 = 23;
    const EVENT: u8 = 24;

    let entries = view.checked.entries(view.number).into_iter().map(|entry| {
        let kind = match entry.kind {
            EntryKind::Rule => EVENT,
            EntryKind::Constraint => STRUCT,
            EntryKind::Predicate => FUNCTION,
        };
        let range = view.range(entry.span);
        json!({ "name": entry.name, "detail": entry.detail, "kind": kind, "range": range, "selectionRange": range })
    });
    entries.collect()
}

/// The program's own names sort first.
fn completions(view: &View) -> Value {
    const FUNCTION: u8 = 3;
    const STRUCT: u8 = 22;

    let (own, given) = view.checked.completions();
    let own = own.into_iter().map(|symbol| {
        let label = Term::atom(symbol.name.clone()).to_string();
        let detail = format!("{label}/{}", symbol.arity);
        let kind = if symbol.is_constraint { STRUCT } else { FUNCTION };
        json!({ "label": label, "detail": detail, "kind": kind, "sortText": format!("0{label}") })
    });
    let given =
        given.into_iter().map(|name| json!({ "label": name, "kind": FUNCTION, "sortText": format!("1{name}") }));
    own.chain(given).collect()
}

/// The fixes on the lines of a range.
fn actions(view: &View, first: Position, last: Position) -> Value {
    let is_in_range = |span: Span| (first.line..=last.line).contains(&view.lines(span).position(span.start).line);
    let remarks = view.checked.remarks(view.number).into_iter().filter(|remark| is_in_range(remark.span));

    let actions = remarks.filter_map(|remark| {
        let (title, edit) = view.checked.fix(&remark)?;
        let edit = json!({ "changes": { view.uri(edit.span)?: [view.text_edit(&edit)] } });
        Some(json!({ "title": title, "kind": "quickfix", "diagnostics": [view.diagnostic(&remark)], "edit": edit }))
    });
    actions.collect()
}

/// Five numbers for each token, whose place is counted from the one before.
fn tokens(view: &View) -> Vec<u32> {
    let (mut numbers, mut previous) = (Vec::new(), Position { line: 0, character: 0 });
    for (span, colour) in view.checked.colours(view.number) {
        let [start, end] = [span.start, span.end].map(|byte| view.lines(span).position(byte));
        let across = if start.line == previous.line { start.character - previous.character } else { start.character };
        numbers.extend([start.line - previous.line, across, end.character - start.character, colour as u32, 0]);
        previous = start;
    }
    numbers
}
