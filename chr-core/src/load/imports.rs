//! Modules: what one offers, and what another takes of it.

use super::files::File;
use super::{Callee, Input, Key, Loading, ModuleId, Origin};
use chr_parser::{Clause, Severity, Syntax, SyntaxError, Term};

/// What a module file offers to those that load it.
#[derive(Clone, Default)]
pub struct Exports {
    pub predicates: Vec<Key>,
    /// `op/3` goals.
    pub operators: Vec<Term>,
}

impl Loading<'_> {
    pub(super) fn open_module(&mut self, name: &Term, exported: &Term, file: &mut File) {
        let (Some(name), Some(exported)) = (name.as_atom(), exported.as_list()) else {
            return self.error(SyntaxError::new("expected a module's name and a list of exports", name.span()));
        };
        if name != "user" {
            file.module = self.module_for(name);
        }
        if matches!(file.origin, Origin::Bundled(path) if path.starts_with("modules/")) {
            self.program.solvers.push(file.module);
        }
        file.exports = Some(Exports::default());
        self.export(&exported.into_iter().cloned().collect::<Vec<_>>(), file);
    }

    pub(super) fn module_for(&mut self, name: &str) -> ModuleId {
        self.close_sandbox();
        self.program.modules.push(name.into());
        ModuleId(self.program.modules.len() as u32 - 1)
    }

    pub(super) fn export(&mut self, exported: &[Term], file: &mut File) {
        let (operators, predicates): (Vec<Term>, Vec<Term>) = exported.iter().cloned().partition(is_operator);
        operators.iter().for_each(|goal| self.declare_operator(goal));
        let predicates = self.indicators(&predicates, file.module);
        if let Some(exports) = &mut file.exports {
            exports.predicates.extend(predicates);
            exports.operators.extend(operators);
        }
    }

    /// Loads files and imports from them: all, or as a list or `except(List)` says. Gives what is now known in `file`.
    pub(super) fn use_modules(&mut self, specs: &Term, selection: Option<&Term>, file: &File) -> Exports {
        let mut imported = Exports::default();
        for spec in specs.as_list().unwrap_or_else(|| vec![specs]) {
            match self.locate(spec, file) {
                Ok(Some(input)) => {
                    let Exports { predicates, operators } = self.import(&input, selection, file.module, false);
                    imported.predicates.extend(predicates);
                    imported.operators.extend(operators);
                }
                Ok(None) => {}
                Err(warning) if warning.severity == Severity::Warning => self.program.warnings.push(warning),
                Err(error) => self.errors.push(error),
            }
        }
        imported
            .predicates
            .extend(selection.map(|selection| self.rename_and_check(selection, file)).unwrap_or_default());
        imported
    }

    /// Gives the names that were asked for. The others are imported too, unless the name is taken.
    pub(super) fn import(
        &mut self,
        input: &Input,
        selection: Option<&Term>,
        module: ModuleId,
        is_main: bool,
    ) -> Exports {
        let Exports { predicates, operators } = self.consult(input, module, is_main);
        operators.iter().for_each(|goal| self.declare_operator(goal));

        let (is_exception, listed) = selected(selection);
        let listed: Vec<Term> = listed.into_iter().filter(|entry| !is_operator(entry)).map(original).cloned().collect();
        let listed = self.indicators(&listed, module);
        let mut chosen = Vec::new();
        for home in predicates {
            let key = home.in_module(module);
            self.expect_change(&key.name);
            if listed.contains(&key) != is_exception {
                chosen.push(key.clone());
                self.program.imports.insert(key, home);
            } else {
                self.program.imports.entry(key).or_insert(home);
            }
        }
        Exports { predicates: chosen, operators }
    }

    /// Defines each name that follows an `as`, and gives those.
    fn rename_and_check(&mut self, selection: &Term, file: &File) -> Vec<Key> {
        let mut renamed = Vec::new();
        for entry in selected(Some(selection)).1.into_iter().filter(|entry| !is_operator(entry)) {
            let Some(key) = self.indicators(std::slice::from_ref(original(entry)), file.module).pop() else { continue };
            if matches!(self.program.resolve(&key), Callee::Unknown) {
                self.warn(format!("{key} is not there to import"), entry.span());
            } else if let Some(("as", [_, name])) = entry.parts()
                && let Some(name) = name.as_atom()
            {
                let home = self.program.imports.remove(&key).map_or(ModuleId::SYSTEM, |home| home.module);
                let call = |name: &str| Term::compound(name, (0..key.arity).map(|at| Term::var(format!("_{at}"))));
                let body = Term::compound(":", [self.program.module_term(home), call(&key.name)]);
                self.add_clause(Clause { head: call(name), body }, file.module);
                renamed.push(Key { name: name.into(), ..key });
            }
        }
        renamed
    }
}

/// Whether the entries are those to leave out, and the entries.
fn selected(selection: Option<&Term>) -> (bool, Vec<&Term>) {
    match selection.map(|selection| (selection.parts(), selection.as_list())) {
        Some((Some(("except", [list])), _)) => (true, list.as_list().unwrap_or_default()),
        Some((_, Some(entries))) => (false, entries),
        _ => (true, Vec::new()),
    }
}

fn is_operator(entry: &Term) -> bool {
    matches!(entry.parts(), Some(("op", [_, _, _])))
}

fn original(entry: &Term) -> &Term {
    if let Some(("as", [indicator, _])) = entry.parts() { indicator } else { entry }
}
