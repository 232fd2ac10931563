//! Following one constraint or predicate through all the programs that share it.

use super::documents::Documents;
use super::view::View;
use chr::editor::{Edit, Position};
use chr_core::{Part, Symbol};
use chr_parser::Span;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// The symbol at a position, in each program that has this file or the file that defines it.
fn sightings<'d>(documents: &'d Documents, uri: &str, position: Position) -> Vec<(View<'d>, &'d Symbol)> {
    let at = |uri: &str, position: Position| {
        documents.views(uri).into_iter().filter_map(move |view| {
            let (_, symbol) = view.checked.symbol_at(view.cursor(position))?;
            Some((view, symbol))
        })
    };

    let mut all = Vec::new();
    for (view, symbol) in at(uri, position) {
        if let Some(definition) = view.checked.definition(symbol)
            && let Some(home) = view.uri(definition)
        {
            all.extend(at(home, view.lines(definition).position(definition.start)));
        }
        all.push((view, symbol));
    }
    all.sort_by_key(|(view, symbol)| (std::ptr::from_ref(view.checked), *symbol));
    all.dedup_by_key(|(view, symbol)| (std::ptr::from_ref(view.checked), *symbol));
    all
}

pub fn references(documents: &Documents, uri: &str, position: Position, with_declarations: bool) -> Value {
    let mut found = BTreeMap::new();
    for (view, symbol) in sightings(documents, uri, position) {
        for (span, part) in view.checked.references(symbol) {
            if let Some(uri) = view.uri(span)
                && (with_declarations || part != Part::Declaration)
            {
                found.insert((uri, span.start), json!(view.location(span)));
            }
        }
    }
    found.into_values().collect()
}

/// The edits of one file, by where they start.
struct FileEdits<'d> {
    text: &'d str,
    edits: BTreeMap<u32, (Edit, Value)>,
}

impl FileEdits<'_> {
    fn applied(&self) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for (Edit { span: Span { start, end, .. }, text: new }, _) in self.edits.values() {
            text += self.text.get(copied..*start as usize).unwrap_or_default();
            text += new;
            copied = *end as usize;
        }
        text + &self.text[copied..]
    }
}

/// A workspace edit, or why there is none.
pub fn rename(documents: &Documents, uri: &str, position: Position, name: &str) -> Result<Value, String> {
    let mut by_file = BTreeMap::<&str, FileEdits>::new();
    for (view, symbol) in sightings(documents, uri, position) {
        for edit in view.checked.rename(symbol, name)? {
            let uri = view.uri(edit.span).ok_or("the name belongs to a bundled program")?;
            let text = view.lines(edit.span).text();
            let for_editor = view.text_edit(&edit);

            let file = by_file.entry(uri).or_insert_with(|| FileEdits { text, edits: BTreeMap::new() });
            file.edits.insert(edit.span.start, (edit, for_editor));
        }
    }
    if by_file.is_empty() {
        return Err("there is no constraint or predicate of the program's own here".into());
    }
    try_out(documents, &by_file)?;

    let for_editor = |file: FileEdits| file.edits.into_values().map(|(_, edit)| edit).collect();
    let changes: BTreeMap<&str, Value> = by_file.into_iter().map(|(uri, file)| (uri, for_editor(file))).collect();
    Ok(json!({ "changes": changes }))
}

/// A name that is an operator, or was one, changes how the text around it reads.
fn try_out(documents: &Documents, by_file: &BTreeMap<&str, FileEdits>) -> Result<(), String> {
    let mut trial = documents.copy();
    for (uri, file) in by_file {
        trial.set(uri, &file.applied());
    }

    let largest_programs = by_file.keys().filter_map(|uri| trial.views(uri).into_iter().next());
    let errors: Vec<&str> = largest_programs.filter_map(|view| view.checked.first_error()).collect();
    match errors.first() {
        Some(error) => Err(format!("the program would no longer load: {error}")),
        None => Ok(()),
    }
}
