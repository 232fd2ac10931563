//! The directives that act while a file is read. Any other one is a goal to run at the start.

use super::files::{Exports, File};
use super::{Callee, Definition, Key, Loading, ModuleId, library};
use crate::syntax;
use chr_parser::{CONS, DoubleQuotes, Severity, SyntaxError, Term, Syntax};

/// Options of SWI-Prolog's CHR compiler. None changes what a correct program does.
const CHR_OPTIONS: &str = "debug optimize check_guard_bindings line_numbers mode type_declaration type_definition \
    toplevel_show_store show_store verbosity debug_compile guard_simplification late_allocation store_counter \
    check_unnecessary_active check_impossible_rules set_semantics_rule storage_analysis observation_analysis \
    reduced_indexing functional_dependency_analysis occurrence_subsumption ai_observation_analysis ht_removal \
    mixed_stores inline_insertremove solver_events store dynattr declare_stored_constraints experiment";

/// Flags that make no difference here.
const HARMLESS_FLAGS: &str = "chr_toplevel_show_store generate_debug_info optimise verbose verbose_load autoload \
    stack_limit encoding toplevel_print_options answer_write_options debugger_write_options last_call_optimisation gc";

impl Loading {
    pub(super) fn directive(&mut self, goal: &Term, file: &mut File) {
        let Some((name, args)) = goal.parts() else { return self.program.startup.push((file.module, goal.clone())) };
        match (name, args) {
            (",", [_, _]) if goal.operands(",").iter().any(|goal| acts_on_loading(goal)) => {
                goal.operands(",").into_iter().for_each(|goal| self.directive(goal, file));
            }
            ("module", [name, exports, ..]) => self.open_module(name, exports, file),
            ("use_module", [spec, imports]) => {
                self.load_files(spec, file);
                self.check_imports(imports, file);
            }
            ("use_module" | "ensure_loaded" | "consult" | "reexport" | "autoload", [specs, ..]) => {
                self.load_files(specs, file)
            }
            (CONS, [_, _]) => self.load_files(goal, file),
            ("include", [spec]) => match self.locate(spec, file) {
                Ok(input) => input.into_iter().for_each(|input| self.include(input, file, spec.span())),
                Err(diagnostic) => self.errors.push(diagnostic),
            },
            ("op", [_, _, _]) => self.declare_operator(goal),
            ("set_prolog_flag", [flag, value]) => self.set_flag(flag, value),
            ("dynamic" | "thread_local", _) => {
                self.indicators(args, file.module).into_iter().for_each(|key| self.make_dynamic(key))
            }
            ("discontiguous" | "multifile", _) => {
                for key in self.indicators(args, file.module) {
                    if name == "multifile" {
                        self.make_dynamic(key);
                    }
                }
            }
            ("meta_predicate", _) => {
                let declared =
                    specs(args).filter_map(|spec| Some((Key::of(file.module, spec)?, library::meta_arguments(spec))));
                self.program.meta_arguments.extend(declared);
            }
            ("initialization", [goal, when]) if when.as_atom() == Some("main") => {
                self.program.main_goal = Some(goal.clone())
            }
            ("initialization", [goal, ..]) => self.initializations.push((file.module, goal.clone())),
            ("chr_type", [definition]) => self.program.types.push(definition.clone()),
            ("chr_option" | "option", [option, _]) if !syntax::is_listed(CHR_OPTIONS, option.name().unwrap_or("")) => {
                self.warn(format!("the option `{option}` is unknown, and ignored"), option.span());
            }
            ("table" | "chr_preprocessor", _) => {
                self.error(SyntaxError::new(format!("`:- {name}` is not supported"), goal.span()))
            }
            ("chr_option" | "option" | "handler" | "rules" | "chr_declaration" | "style_check" | "encoding", _)
            | ("public" | "module_transparent" | "volatile" | "license" | "expects_dialect" | "mode", _) => {}
            _ => self.program.startup.push((file.module, goal.clone())),
        }
    }

    fn open_module(&mut self, name: &Term, exported: &Term, file: &mut File) {
        let (Some(name), Some(exported)) = (name.as_atom(), exported.as_list()) else {
            return self.error(SyntaxError::new("expected a module's name and a list of exports", name.span()));
        };
        if name != "user" {
            file.module = ModuleId(self.program.modules.len() as u32);
            self.program.modules.push(name.into());
        }
        let (operators, predicates): (Vec<Term>, Vec<Term>) =
            exported.into_iter().cloned().partition(|export| export.name() == Some("op"));
        operators.iter().for_each(|goal| self.declare_operator(goal));
        file.exports = Some(Exports { predicates: self.indicators(&predicates, file.module), operators });
    }

    fn load_files(&mut self, specs: &Term, file: &File) {
        for spec in specs.as_list().unwrap_or_else(|| vec![specs]) {
            match self.locate(spec, file) {
                Ok(input) => input.iter().for_each(|input| self.consult(input, file.module, false)),
                Err(warning) if warning.severity == Severity::Warning => self.program.warnings.push(warning),
                Err(error) => self.errors.push(error),
            }
        }
    }

    fn check_imports(&mut self, imports: &Term, file: &File) {
        for import in imports.as_list().into_iter().flatten().filter(|import| import.name() != Some("op")) {
            let keys = self.indicators(std::slice::from_ref(import), file.module);
            if let Some(key) = keys.iter().find(|key| matches!(self.program.resolve(key), Callee::Unknown)) {
                self.warn(format!("{key} is not there to import"), import.span());
            }
        }
    }

    pub(super) fn declare_operator(&mut self, goal: &Term) {
        let declared = match goal.args() {
            [priority, specifier, names] => self.program.operators.declare(priority, specifier, names),
            _ => Err(SyntaxError::new("expected `op(Priority, Type, Name)`", goal.span())),
        };
        declared.unwrap_or_else(|error| self.error(error));
    }

    fn set_flag(&mut self, flag: &Term, value: &Term) {
        self.program.double_quotes = match (flag.name().unwrap_or(""), value.as_atom()) {
            ("double_quotes", Some("codes")) => DoubleQuotes::Codes,
            ("double_quotes", Some("chars")) => DoubleQuotes::Chars,
            ("double_quotes", Some("atom")) => DoubleQuotes::Atom,
            ("double_quotes", Some("string")) => DoubleQuotes::String,
            (flag, _) if syntax::is_listed(HARMLESS_FLAGS, flag) => return,
            _ => return self.warn(format!("setting the flag `{flag}` to `{value}` is not supported"), flag.span()),
        };
    }

    fn make_dynamic(&mut self, key: Key) {
        let definition = self.program.predicates.entry(key).or_insert(Definition::Dynamic(Vec::new()));
        if let Definition::Clauses(clauses) = definition {
            *definition = Definition::Dynamic(std::mem::take(clauses));
        }
    }

    /// The predicates that `name/arity` and `name//arity` terms stand for.
    pub(super) fn indicators(&mut self, args: &[Term], module: ModuleId) -> Vec<Key> {
        let mut keys = Vec::new();
        for spec in specs(args) {
            let (module, indicator) = match spec.parts() {
                Some((":", [module, indicator])) => (self.program.module_named(module.name().unwrap_or("")), indicator),
                _ => (module, spec),
            };
            if let Some((slash @ ("/" | "//"), [name, arity])) = indicator.parts()
                && let (Some(name), Some(arity @ 0..)) = (name.as_atom(), arity.as_int())
            {
                keys.push(Key { module, name: name.into(), arity: arity as usize + if slash == "//" { 2 } else { 0 } });
            } else {
                self.warn(format!("`{spec}` is not of the form name/arity, and is ignored"), spec.span());
            }
        }
        keys
    }
}

fn specs(args: &[Term]) -> impl Iterator<Item = &Term> {
    args.iter().flat_map(|specs| specs.as_list().unwrap_or_else(|| specs.operands(",")))
}

fn acts_on_loading(goal: &Term) -> bool {
    matches!(
        goal.name(),
        Some("op" | "use_module" | "ensure_loaded" | "consult" | "dynamic" | "set_prolog_flag" | CONS)
    )
}
