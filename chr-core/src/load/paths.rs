//! Finding the file that a directive names.

use super::files::File;
use super::{Input, Loading, Origin};
use crate::syntax;
use chr_parser::{Diagnostic, Operators, Span, Style, Syntax, Term};
use std::path::{Path, PathBuf};

/// How many aliases may lead to one another, and how many folders one may stand for.
const LONGEST_ALIAS_CHAIN: usize = 8;
const MOST_FOLDERS: usize = 64;

impl Loading<'_> {
    /// The file that `spec` names in `file`. `None` for a library whose predicates are always there.
    pub(super) fn locate(&mut self, spec: &Term, file: &File) -> Result<Option<Input>, Diagnostic> {
        let found = match spec.parts() {
            Some((":", [_, inner])) => return chr_parser::with_stack(|| self.locate(inner, file)),
            Some(("library", [name])) => self.locate_library(name, file),
            Some((alias, [name])) => self.locate_by_alias(alias, name, file).map(Some),
            _ => self.locate_by_path(&path_text(spec), file).map(Some),
        };
        found.map_err(|diagnostic| diagnostic.at(self.program.place(spec.span())))
    }

    fn locate_library(&mut self, spec: &Term, file: &File) -> Result<Option<Input>, Diagnostic> {
        let name = &path_text(spec);
        if syntax::is_standard_library(name) {
            return Ok(None);
        }
        let module = Input::bundled(self.bundle, &format!("modules/{}", name.trim_start_matches("clp/")));
        let own = || self.search("library", spec, file);
        let found = module.map(Ok).or_else(own).or_else(|| Input::bundled(self.bundle, name).map(Ok));
        found.unwrap_or_else(|| Err(Diagnostic::warning(format!("library({name}) is not available")))).map(Some)
    }

    fn locate_by_alias(&mut self, alias: &str, name: &Term, file: &File) -> Result<Input, Diagnostic> {
        self.search(alias, name, file).unwrap_or_else(|| {
            let help = format!("a clause `file_search_path({alias}, Folder)` before this line says where to look");
            Err(self.missing(&format!("{alias}({})", path_text(name))).with_help(help))
        })
    }

    fn locate_by_path(&self, name: &str, file: &File) -> Result<Input, Diagnostic> {
        let bundled = || {
            let sibling = file.folder().join(name).to_string_lossy().replace('\\', "/");
            Input::bundled(self.bundle, &sibling).or_else(|| Input::bundled(self.bundle, name))
        };
        self.read_near(Path::new(name), file).unwrap_or_else(|| bundled().ok_or_else(|| self.missing(name)))
    }

    fn missing(&self, name: &str) -> Diagnostic {
        Diagnostic::error(match self.surroundings.may_read_files() {
            true => format!("cannot find the file `{name}`"),
            false => format!("cannot load `{name}`: this program may not read files"),
        })
    }

    /// Looks in each folder that an alias stands for.
    fn search(&mut self, alias: &str, name: &Term, file: &File) -> Option<Result<Input, Diagnostic>> {
        let folders = self.folders(alias, LONGEST_ALIAS_CHAIN, name.span());
        folders.into_iter().find_map(|folder| self.read_near(&folder.join(path_text(name)), file))
    }

    /// A relative path starts at the file that names it, or else at the working folder.
    fn read_near(&self, path: &Path, file: &File) -> Option<Result<Input, Diagnostic>> {
        if matches!(file.origin, Origin::Bundled(_)) || !self.surroundings.may_read_files() {
            return None;
        }
        let with_endings = |path: PathBuf| [".pl", ".chr", ""].map(|ending| format!("{}{ending}", path.display()));
        let mut candidates = [file.folder().join(path), path.into()].into_iter().flat_map(with_endings);
        candidates.find_map(|candidate| self.surroundings.read(Path::new(&candidate)))
    }

    fn folders(&mut self, alias: &str, aliases_left: usize, span: Span) -> Vec<PathBuf> {
        let folder = Term::var("Folder");
        let by_path = Term::compound("file_search_path", [Term::atom(alias), folder.clone()]);
        let mut specs = self.all_solutions(&by_path, &folder, span);
        if alias == "library" {
            let by_directory = Term::compound("library_directory", [folder.clone()]);
            specs.extend(self.all_solutions(&by_directory, &folder, span));
        }

        let mut folders = Vec::new();
        for spec in specs {
            match spec.parts() {
                _ if folders.len() >= MOST_FOLDERS => break,
                Some((_, [_])) if aliases_left == 0 => {}
                Some((outer, [inner])) => {
                    let outer_folders = self.folders(outer, aliases_left - 1, span);
                    folders.extend(outer_folders.into_iter().map(|folder| folder.join(path_text(inner))));
                }
                _ => folders.push(path_text(&spec).into()),
            }
        }
        folders
    }
}

/// The path that an atom, a string or `folder/name` spells.
fn path_text(spec: &Term) -> String {
    let plain = |part| Operators::standard().show(part, Style::PLAIN).within(4096).unwrap_or_default();
    spec.operands("/").into_iter().map(plain).collect::<Vec<_>>().join("/")
}
