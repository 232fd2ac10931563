//! The files that the editor has open, and the program that each is a part of.

use chr::Source;
use chr::editor::{Checked, Lines, Position, Remark};
use chr_parser::Span;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};
use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

#[derive(Default)]
pub struct Documents {
    by_uri: BTreeMap<String, Document>,
    unpublished: BTreeSet<String>,
}

struct Document {
    path: Option<PathBuf>,
    /// Its name is its URI.
    source: Source,
    /// The program that starts from it.
    checked: OnceCell<Checked>,
}

impl Documents {
    pub fn set(&mut self, uri: &str, text: &str) {
        self.outdate(uri);
        self.by_uri.insert(
            uri.into(),
            Document { path: path_of(uri), source: Source::new(uri, text), checked: OnceCell::new() },
        );
        self.unpublished.insert(uri.into());
    }

    pub fn close(&mut self, uri: &str) {
        self.outdate(uri);
        self.by_uri.remove(uri);
        self.unpublished.remove(uri);
    }

    /// Forgets the programs that a file is a part of, and has all their open files checked again.
    fn outdate(&mut self, changed: &str) {
        let is_new = !self.by_uri.contains_key(changed);
        for document in self.by_uri.values_mut() {
            let is_outdated =
                |checked: &Checked| is_new || checked.sources().any(|(_, source)| source.name() == changed);
            if document.checked.get().is_some_and(is_outdated)
                && let Some(checked) = document.checked.take()
            {
                self.unpublished.extend(checked.sources().map(|(_, source)| source.name().to_string()));
            }
        }
        self.unpublished.retain(|uri| self.by_uri.contains_key(uri));
    }

    pub fn take_unpublished(&mut self) -> BTreeSet<String> {
        std::mem::take(&mut self.unpublished)
    }

    fn checked<'d>(&'d self, document: &'d Document) -> &'d Checked {
        document.checked.get_or_init(|| {
            let open = self.by_uri.values().filter_map(|other| Some((other.path.as_ref()?, other.source.clone())));
            let loader = open.fold(chr::loader(), |loader, (path, source)| loader.unsaved(path, source));
            Checked::new(match &document.path {
                Some(path) => loader.file(path),
                None => loader.source(document.source.clone()),
            })
        })
    }

    /// A file in each open file's program that has it, the largest program first.
    pub fn views(&self, uri: &str) -> Vec<View<'_>> {
        let programs = self.by_uri.values().map(|document| self.checked(document));
        let mut views: Vec<View> = programs.filter_map(|checked| View::new(checked, uri)).collect();
        views.sort_by_key(|view| std::cmp::Reverse(view.checked.sources().count()));
        views
    }

    pub fn view(&self, uri: &str) -> Option<View<'_>> {
        self.views(uri).into_iter().next()
    }
}

fn path_of(uri: &str) -> Option<PathBuf> {
    let path = percent_decode_str(uri.strip_prefix("file://")?).decode_utf8().ok()?;
    Some(path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path).into())
}

/// `None` for a source that is bundled, and so is in no file.
fn uri_of(source: &Source, is_open: bool) -> Option<String> {
    if is_open {
        return Some(source.name().into());
    }
    let path = std::path::absolute(source.name()).ok().filter(|path| Path::is_file(path))?;
    let path = path.to_string_lossy().replace('\\', "/");
    Some(format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)))
}

/// One file of a program.
pub struct View<'d> {
    pub checked: &'d Checked,
    pub number: u32,
    /// For each source of the program, its lines and its URI.
    files: Vec<(Lines<'d>, Option<String>)>,
}

impl<'d> View<'d> {
    fn new(checked: &'d Checked, uri: &str) -> Option<View<'d>> {
        let (number, _) = checked.sources().find(|(_, source)| source.name() == uri)?;
        let file = |(_, source): (u32, &'d Source)| {
            (Lines::new(source.text()), uri_of(source, source.name().starts_with("file://") || source.name() == uri))
        };
        Some(View { checked, number, files: checked.sources().map(file).collect() })
    }

    pub fn lines(&self, span: Span) -> &Lines<'d> {
        &self.files[span.source as usize - 1].0
    }

    pub fn uri(&self, span: Span) -> Option<&str> {
        self.files[span.source as usize - 1].1.as_deref()
    }

    pub fn cursor(&self, position: Position) -> Span {
        let top = Span { source: self.number, start: 0, end: 0 };
        let byte = self.lines(top).byte(position);
        Span { start: byte, end: byte, ..top }
    }

    pub fn range(&self, span: Span) -> Value {
        json!({ "start": self.lines(span).position(span.start), "end": self.lines(span).position(span.end) })
    }

    pub fn location(&self, span: Span) -> Option<Value> {
        Some(json!({ "uri": self.uri(span)?, "range": self.range(span) }))
    }

    pub fn diagnostic(&self, remark: &Remark) -> Value {
        json!({ "range": self.range(remark.span), "severity": if remark.is_error { 1 } else { 2 }, "source": "chr", "message": remark.message })
    }

    pub fn diagnostics(&self) -> Vec<Value> {
        self.checked.remarks(self.number).iter().map(|remark| self.diagnostic(remark)).collect()
    }
}
