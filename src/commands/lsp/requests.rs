//! The requests about a file.

use super::documents::{Documents, View};
use chr::Term;
use chr::editor::{Edit, EntryKind, Position};
use chr_core::Part;
use chr_parser::Span;
use lsp_server::ErrorCode;
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;

type Refusal = (ErrorCode, String);

/// Types that every editor's theme colours, in the order of `Colour`.
const TOKEN_TYPES: [&str; 6] = ["decorator", "type", "keyword", "string", "struct", "function"];

pub fn capabilities() -> Value {
    json!({
        "textDocumentSync": { "openClose": true, "change": 1 },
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
    let views = documents.views(params["textDocument"]["uri"].as_str().unwrap_or_default());
    let view = || views.first().ok_or((ErrorCode::InvalidParams, "the file is not open".to_string()));
    let position =
        |value: &Value| Position::deserialize(value).map_err(|error| (ErrorCode::InvalidParams, error.to_string()));
    let here = || position(&params["position"]);

    Ok(match method.strip_prefix("textDocument/").unwrap_or_default() {
        "definition" => json!(definition(view()?, here()?)),
        "references" => references(&views, here()?, params["context"]["includeDeclaration"] != false),
        "prepareRename" => {
            json!(view()?.checked.symbol_at(view()?.cursor(here()?)).map(|(span, _)| views[0].range(span)))
        }
        "rename" => rename(&views, here()?, params["newName"].as_str().unwrap_or_default())
            .map_err(|reason| (ErrorCode::RequestFailed, reason))?,
        "hover" => json!(hover(view()?, here()?)),
        "documentSymbol" => outline(view()?),
        "completion" => completions(view()?),
        "codeAction" => actions(view()?, [position(&params["range"]["start"])?, position(&params["range"]["end"])?]),
        "semanticTokens/full" => json!({ "data": tokens(view()?) }),
        _ => return Err((ErrorCode::MethodNotFound, format!("there is no method {method}"))),
    })
}

fn definition(view: &View, position: Position) -> Option<Value> {
    let (_, symbol) = view.checked.symbol_at(view.cursor(position))?;
    view.location(view.checked.definition(symbol)?)
}

fn references(views: &[View], position: Position, with_declarations: bool) -> Value {
    let mut found = BTreeMap::new();
    for view in views {
        let all = view.checked.symbol_at(view.cursor(position)).map(|(_, symbol)| view.checked.references(symbol));
        let wanted = all.into_iter().flatten().filter(|&(_, part)| with_declarations || part != Part::Declaration);
        found.extend(wanted.filter_map(|(span, _)| Some(((view.uri(span)?, span.start), view.location(span)?))));
    }
    found.into_values().collect()
}

fn text_edit(view: &View, edit: &Edit) -> Value {
    json!({ "range": view.range(edit.span), "newText": edit.text })
}

fn rename(views: &[View], position: Position, name: &str) -> Result<Value, String> {
    let mut by_file = BTreeMap::<&str, BTreeMap<u32, Value>>::new();
    for view in views {
        let Some((_, symbol)) = view.checked.symbol_at(view.cursor(position)) else { continue };
        for edit in view.checked.rename(symbol, name)? {
            let uri = view.uri(edit.span).ok_or("the name belongs to a bundled program")?;
            by_file.entry(uri).or_default().insert(edit.span.start, text_edit(view, &edit));
        }
    }
    if by_file.is_empty() {
        return Err("there is no constraint or predicate of the program's own here".into());
    }
    let changes: BTreeMap<&str, Vec<Value>> =
        by_file.into_iter().map(|(uri, edits)| (uri, edits.into_values().collect())).collect();
    Ok(json!({ "changes": changes }))
}

fn hover(view: &View, position: Position) -> Option<Value> {
    let (span, text) = view.checked.hover(view.cursor(position))?;
    Some(json!({ "contents": { "kind": "plaintext", "value": text }, "range": view.range(span) }))
}

fn outline(view: &View) -> Value {
    let entries = view.checked.entries(view.number).into_iter().map(|entry| {
        let kind = match entry.kind {
            EntryKind::Rule => 24,
            EntryKind::Constraint => 23,
            EntryKind::Predicate => 12,
        };
        json!({ "name": entry.name, "detail": entry.detail, "kind": kind, "range": view.range(entry.span), "selectionRange": view.range(entry.span) })
    });
    entries.collect()
}

fn completions(view: &View) -> Value {
    const FUNCTION: u8 = 3;
    const STRUCT: u8 = 22;
    let (own, given) = view.checked.completions();
    let own = own.into_iter().map(|symbol| {
        let (label, kind) = (Term::atom(symbol.name.clone()).to_string(), if symbol.is_constraint { STRUCT } else { FUNCTION });
        json!({ "label": label, "detail": format!("{label}/{}", symbol.arity), "kind": kind, "sortText": format!("0{label}") })
    });
    own.chain(given.into_iter().map(|name| json!({ "label": name, "kind": FUNCTION, "sortText": format!("1{name}") })))
        .collect()
}

fn actions(view: &View, range: [Position; 2]) -> Value {
    let [first, last] = range.map(|position| position.line);
    let is_in_range = |span: Span| (first..=last).contains(&view.lines(span).position(span.start).line);
    let remarks = view.checked.remarks(view.number).into_iter().filter(|remark| is_in_range(remark.span));
    let actions = remarks.filter_map(|remark| {
        let (title, edit) = remark.fix.as_ref()?;
        let changes = json!({ view.uri(edit.span)?: [text_edit(view, edit)] });
        Some(json!({ "title": title, "kind": "quickfix", "diagnostics": [view.diagnostic(&remark)], "edit": { "changes": changes } }))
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
