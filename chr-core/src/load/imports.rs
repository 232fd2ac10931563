//! Modules: what one offers, and what another takes of it.

use super::files::File;
use super::{Callee, Input, Key, Loading, ModuleId, Origin};
use chr_parser::{Clause, Diagnostic, Severity, Syntax, SyntaxError, Term};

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
                Ok(None) => imported.predicates.extend(self.rename_and_check(selection, &[], file.module)),
                Err(warning) if warning.severity == Severity::Warning => self.program.warnings.push(warning),
                Err(error) => self.errors.push(error),
            }
        }
        imported
    }

    /// Gives the names that were asked for. The others are imported too, unless the program or the library has the name.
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
        let (renamed, listed): (Vec<&Term>, Vec<&Term>) =
            listed.into_iter().filter(|entry| !is_operator(entry)).partition(|entry| new_name(entry).is_some());
        let [renamed, listed] = [renamed, listed]
            .map(|entries| self.indicators(&entries.into_iter().map(original).cloned().collect::<Vec<_>>(), module));

        let mut chosen = Vec::new();
        for home in predicates.iter().filter(|home| !renamed.contains(&home.in_module(module))).cloned() {
            let key = home.in_module(module);
            self.expect_change(&key.name);
            if listed.contains(&key) != is_exception {
                chosen.push(key.clone());
                self.import_chosen(key, home);
            } else if matches!(self.program.resolve(&key), Callee::Unknown) {
                self.program.imports.entry(key).or_insert(home);
            }
        }
        chosen.extend(self.rename_and_check(selection, &predicates, module));
        Exports { predicates: chosen, operators }
    }

    /// As in SWI-Prolog, the first module to be asked for a name keeps it.
    fn import_chosen(&mut self, key: Key, home: Key) {
        let origin = |home: &Key| self.program.definition(home).map(|(origin, _)| origin.module);
        let earlier = self.program.imports.get(&key).filter(|_| self.chosen_imports.contains(&key)).and_then(origin);
        if let (Some(first), Some(second)) = (earlier, origin(&home))
            && first != second
        {
            let [first, second] = [first, second].map(|module| self.program.module_term(module));
            let clash = Diagnostic::warning(format!("both {first} and {second} export {key}, and {first}'s is used"));
            self.program.warnings.push(clash.with_help("leave one out with `use_module(File, except([Name/Arity]))`"));
            return;
        }
        self.chosen_imports.insert(key.clone());
        self.program.imports.insert(key, home);
    }

    /// Defines each name that follows an `as`, and gives those. What is not `exported` may be the library's.
    fn rename_and_check(&mut self, selection: Option<&Term>, exported: &[Key], module: ModuleId) -> Vec<Key> {
        let mut renamed = Vec::new();
        for entry in selected(selection).1.into_iter().filter(|entry| !is_operator(entry)) {
            let Some(key) = self.indicators(std::slice::from_ref(original(entry)), module).pop() else { continue };
            let home = exported.iter().find(|home| home.in_module(module) == key).map(|home| home.module);
            if home.is_none() && matches!(self.program.resolve(&key), Callee::Unknown) {
                self.warn(format!("{key} is not there to import"), entry.span());
            } else if let Some(name) = new_name(entry) {
                let call = |name: &str| Term::compound(name, (0..key.arity).map(|at| Term::var(format!("_{at}"))));
                let home = self.program.module_term(home.unwrap_or(ModuleId::SYSTEM));
                self.add_clause(
                    Clause { head: call(name), body: Term::compound(":", [home, call(&key.name)]) },
                    module,
                );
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

fn new_name(entry: &Term) -> Option<&str> {
    if let Some(("as", [_, name])) = entry.parts() { name.as_atom() } else { None }
}
