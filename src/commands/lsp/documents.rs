//! The files that the editor has open, and the program that starts from each.
//!
//! **Invariant.** A program is kept only while it agrees with the open files. `forget_stale` makes it agree with the disk.

use super::view::{Project, View, path_of};
use chr::Source;
use chr::editor::Checked;
use serde_json::Value;
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(Default)]
pub struct Documents {
    by_uri: BTreeMap<String, Document>,
    has_changed: bool,
}

struct Document {
    path: Option<PathBuf>,
    /// Its name is its URI.
    source: Source,
    project: OnceCell<Project>,
    /// What the editor has been told about this text.
    published: Option<Vec<Value>>,
}

impl Documents {
    pub fn set(&mut self, uri: &str, text: &str) {
        // A program may know a file that has just been opened by another name.
        let is_new = !self.by_uri.contains_key(uri);
        self.forget(|project| is_new || project.has(uri));

        let source = Source::new(uri, text);
        let document = Document { path: path_of(uri), source, project: OnceCell::new(), published: None };
        self.by_uri.insert(uri.into(), document);
        self.has_changed = true;
    }

    pub fn close(&mut self, uri: &str) {
        self.forget(|project| project.has(uri));
        self.by_uri.remove(uri);
    }

    /// Forgets the programs with a file that is not open and has changed, where an edit would land in the wrong place.
    pub fn forget_stale(&mut self) {
        self.forget(Project::is_stale);
    }

    pub fn forget(&mut self, is_outdated: impl Fn(&Project) -> bool) {
        for document in self.by_uri.values_mut() {
            if document.project.get().is_some_and(&is_outdated) {
                document.project.take();
                self.has_changed = true;
            }
        }
    }

    /// The same texts, to try edits on.
    pub fn copy(&self) -> Documents {
        let mut copy = Documents::default();
        for (uri, document) in &self.by_uri {
            copy.set(uri, document.source.text());
        }
        copy
    }

    /// The diagnostics of each file that has been edited, or whose diagnostics have changed.
    pub fn take_news(&mut self) -> Vec<(String, Vec<Value>)> {
        if !std::mem::take(&mut self.has_changed) {
            return Vec::new();
        }

        let diagnostics = |uri: &str| self.views(uri).first().map(View::diagnostics).unwrap_or_default();
        let current: Vec<Vec<Value>> = self.by_uri.keys().map(|uri| diagnostics(uri)).collect();

        let mut news = Vec::new();
        for ((uri, document), diagnostics) in self.by_uri.iter_mut().zip(current) {
            if document.published.as_ref() != Some(&diagnostics) {
                document.published = Some(diagnostics.clone());
                news.push((uri.clone(), diagnostics));
            }
        }
        news
    }

    /// A file as a part of each program that has it, the largest program first.
    pub fn views(&self, uri: &str) -> Vec<View<'_>> {
        let projects = self.by_uri.values().map(|document| document.project.get_or_init(|| self.load(document)));
        let mut views: Vec<View> = projects.filter_map(|project| project.view(uri)).collect();
        views.sort_by_key(|view| Reverse(view.checked.sources().count()));
        views
    }

    fn load(&self, document: &Document) -> Project {
        let mut loader = chr::loader();
        for open in self.by_uri.values() {
            if let Some(path) = &open.path {
                loader = loader.unsaved(path, open.source.clone());
            }
        }

        let loader = match &document.path {
            Some(path) => loader.file(path),
            None => loader.source(document.source.clone()),
        };
        Project::new(Checked::new(loader), |name| self.by_uri.contains_key(name))
    }
}
