//! The directives that act while a file is read. Any other one is a goal to run at the start.

use super::files::File;
use super::{Definition, Key, Loading, ModuleId, Origin, library};
use crate::syntax;
use chr_parser::{CONS, DoubleQuotes, Syntax, SyntaxError, Term};

/// Options of SWI-Prolog's CHR compiler. None of these changes what a correct program does.
const CHR_OPTIONS: &str = "debug optimize line_numbers mode type_declaration type_definition \
    toplevel_show_store show_store verbosity debug_compile guard_simplification late_allocation store_counter \
    check_unnecessary_active check_impossible_rules set_semantics_rule storage_analysis observation_analysis \
    reduced_indexing functional_dependency_analysis occurrence_subsumption ai_observation_analysis ht_removal \
    mixed_stores inline_insertremove solver_events store dynattr declare_stored_constraints experiment";

/// Flags that make no difference here.
const HARMLESS_FLAGS: &str = "chr_toplevel_show_store generate_debug_info optimise verbose verbose_load autoload \
    stack_limit encoding toplevel_print_options answer_write_options debugger_write_options last_call_optimisation gc";

impl Loading<'_> {
    pub(super) fn directive(&mut self, goal: &Term, file: &mut File) {
        let (name, args) = goal.parts().unwrap_or_default();
        match (name, args) {
            (",", [_, _]) if goal.operands(",").iter().any(|goal| acts_on_loading(goal)) => {
                goal.operands(",").into_iter().for_each(|goal| self.directive(goal, file));
            }
            ("module", [name, exports, ..]) => {
                self.open_module(name, exports, file);
                self.publish_exports(file);
            }
            ("export", [exported]) => {
                self.export(&specs(std::slice::from_ref(exported)).cloned().collect::<Vec<_>>(), file)
            }
            ("use_module" | "autoload", [specs, rest @ ..]) => _ = self.use_modules(specs, rest.first(), file),
            ("ensure_loaded" | "consult" | "compile" | "load_files", [specs, ..]) => {
                _ = self.use_modules(specs, None, file)
            }
            (CONS, [_, _]) => _ = self.use_modules(goal, None, file),
            ("reexport", [specs, rest @ ..]) => {
                let imported = self.use_modules(specs, rest.first(), file);
                if let Some(exports) = &mut file.exports {
                    exports.predicates.extend(imported.predicates);
                    exports.operators.extend(imported.operators);
                }
            }
            ("begin_tests", [name, options @ ..]) => self.begin_tests(name, options.first(), file),
            ("end_tests", _) => self.end_tests(goal, file),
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
            ("initialization", [goal, ..]) => {
                let postponed = self.postponed(goal, file);
                self.initializations.push(postponed)
            }
            ("chr_type", [definition]) => self.program.types.push(definition.clone()),
            ("chr_option" | "option", [option, value]) => self.set_option(option, value, file),
            ("table" | "chr_preprocessor", _) => {
                self.error(SyntaxError::new(format!("`:- {name}` is not supported"), goal.span()))
            }
            ("chr_option" | "option" | "handler" | "rules" | "chr_declaration" | "style_check" | "encoding", _)
            | ("public" | "module_transparent" | "volatile" | "license" | "expects_dialect" | "mode", _) => {}
            _ => {
                let postponed = self.postponed(goal, file);
                self.program.startup.push(postponed)
            }
        }
    }

    /// Keeps a goal to run at the start.
    fn postponed(&mut self, goal: &Term, file: &File) -> (ModuleId, Term) {
        let goal = self.expand_goals(&self.with_load_context(goal, file), file);
        self.expect_directive(&goal);
        (file.module, goal)
    }

    /// `goal` with each question about the file being loaded replaced by its answer.
    pub(super) fn with_load_context(&self, goal: &Term, file: &File) -> Term {
        let Origin::File(path) = &file.origin else { return goal.clone() };
        goal.rewrite(&mut |part| {
            let ("prolog_load_context", [key, value]) = part.parts()? else { return None };
            let known = match key.as_atom()? {
                "directory" => Term::atom(file.folder().to_string_lossy()),
                "file" | "source" => Term::atom(path.to_string_lossy()),
                "module" => self.program.module_term(file.module),
                _ => return None,
            };
            Some(Term::compound("=", [value.clone(), known]).at(part.span()))
        })
    }

    fn set_option(&mut self, option: &Term, value: &Term, file: &File) {
        match (option.name().unwrap_or(""), value.as_atom()) {
            ("check_guard_bindings", Some("off")) => _ = self.unchecked_units.insert(file.unit),
            ("check_guard_bindings", _) => _ = self.unchecked_units.remove(&file.unit),
            (name, _) if syntax::is_listed(CHR_OPTIONS, name) => {}
            _ => self.warn(format!("the option `{option}` is unknown, and ignored"), option.span()),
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

    pub(super) fn make_dynamic(&mut self, key: Key) {
        if !matches!(self.program.predicates.get(&key), Some(Definition::Dynamic(_))) {
            self.expect_change(&key.name);
        }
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
                Some((":", [module, indicator])) => {
                    (self.program.module_named(module.name().unwrap_or("")).max(ModuleId::USER), indicator)
                }
                _ => (module, spec),
            };
            if let Some((slash @ ("/" | "//"), [name, arity])) = indicator.parts()
                && let (Some(name), Some(arity @ 0..)) = (name.as_atom(), arity.as_int())
            {
                let arity =
                    usize::try_from(arity).unwrap_or(usize::MAX).saturating_add(if slash == "//" { 2 } else { 0 });
                let key = Key { module, name: name.into(), arity };
                keys.extend(self.has_allowed_arity(&key, spec.span()).then_some(key));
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
        Some(
            "op" | "use_module"
                | "ensure_loaded"
                | "consult"
                | "compile"
                | "reexport"
                | "dynamic"
                | "set_prolog_flag"
                | CONS
        )
    )
}
