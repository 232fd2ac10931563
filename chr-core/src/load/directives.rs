//! The directives that act while a file is read. Any other one is a goal to run at the start.

use super::expansion::restored;
use super::files::File;
use super::{Definition, Key, Loading, ModuleId, Origin, library};
use crate::syntax;
use chr_parser::{CONS, DoubleQuotes, Syntax, SyntaxError, Term, with_stack};
use hashbrown::{HashMap, HashSet};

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
            (",", [_, _]) if acts_on_loading(goal) => self.directives_in_turn(goal, file),
            (";", [left, otherwise])
                if acts_on_loading(goal)
                    && let Some(("->", [condition, then])) = left.parts() =>
            {
                let branch = match share_variables(condition, then) {
                    true => self.as_bound_by(condition, then, file),
                    false => self.holds(condition, file).then(|| then.clone()),
                };
                with_stack(|| self.directive(branch.as_ref().unwrap_or(otherwise), file));
            }
            ("catch", [attempt, _, recovery]) if loads_a_file(attempt) => {
                let is_there = self.locate(&attempt.args()[0], file).is_ok();
                with_stack(|| self.directive(if is_there { attempt } else { recovery }, file));
            }
            ("forall", [generator, action])
                if generator.name() == Some("member") && (action.name() == Some("op") || loads_a_file(action)) =>
            {
                let all = Term::var("_").at(goal.span());
                let query = Term::compound("findall", [action, generator, &all].map(Term::clone));
                for action in self.as_bound_by(&query, &all, file).iter().filter_map(Term::as_list).flatten() {
                    with_stack(|| self.directive(action, file));
                }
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
                self.note_changes(file.module, &postponed.1);
                self.program.startup.push(postponed)
            }
        }
    }

    /// Follows a conjunction. Goals that do not act on loading stay together, so that they keep their bindings.
    fn directives_in_turn(&mut self, conjunction: &Term, file: &mut File) {
        let mut earlier = Vec::new();
        for group in conjunction.operands(",").chunk_by(|one, next| !acts_on_loading(one) && !acts_on_loading(next)) {
            let goal = Term::conjunction(group.iter().copied().cloned()).at(group[0].span());
            if !acts_on_loading(&goal) {
                // The directive asserts for itself, and only once.
                let is_query = |goal: &&Term| syntax::asserted_heads(goal).next().is_none();
                earlier.extend(group.iter().copied().filter(is_query).cloned());
                with_stack(|| self.directive(&goal, file));
                continue;
            }

            let bound = match earlier.iter().any(|query| share_variables(query, &goal)) {
                true => self.as_bound_by(&Term::conjunction(earlier.clone()), &goal, file),
                false => Some(goal),
            };
            let Some(bound) = bound else { return };
            with_stack(|| self.directive(&bound, file));
        }
    }

    /// `goal` with the values that `query` gives its variables, if that succeeds.
    fn as_bound_by(&mut self, query: &Term, goal: &Term, file: &File) -> Option<Term> {
        let bound = self.ask(file.module, &self.with_load_context(query, file), goal, goal.span())?;
        self.is_small_enough(&bound, goal).then(|| restored(&bound, &HashMap::new(), goal))
    }

    /// Keeps a goal to run at the start.
    fn postponed(&mut self, goal: &Term, file: &File) -> (ModuleId, Term) {
        let goal = self.expand_goals(goal, file);
        let goal = self.with_load_context(&goal, file);
        self.expect_directive(file.module, &goal);
        (file.module, goal)
    }

    /// `goal`, after one that gives `prolog_load_context/2` its answers.
    pub(super) fn with_load_context(&self, goal: &Term, file: &File) -> Term {
        if !self.asks_for_context {
            return goal.clone();
        }
        let mut context = vec![("module", self.program.module_term(file.module)), ("dialect", Term::atom("swi"))];
        if let Origin::File(path) = &file.origin {
            let [path, folder] = [path.as_path(), file.folder()].map(|path| Term::atom(path.to_string_lossy()));
            context.extend([("file", path.clone()), ("source", path), ("directory", folder)]);
        }

        let pairs = context.into_iter().map(|(key, value)| Term::compound("-", [Term::atom(key), value]));
        let setting = Term::compound("b_setval", [Term::atom("$loading"), Term::list(pairs)]);
        Term::compound(",", [setting, goal.clone()]).at(goal.span())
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

/// Whether `directive` has a goal that must act before the rest of the file is read.
fn acts_on_loading(directive: &Term) -> bool {
    let acts = |goal: &Term| matches!(goal.name(), Some("op" | "dynamic" | "set_prolog_flag" | CONS));
    // Under a condition, a declaration with a variable waits for the run to give it a value.
    let acts_if_nested = |goal: &Term| loads_a_file(goal) || acts(goal) && goal.variables().is_empty();
    directive.operands(",").into_iter().any(acts) || syntax::called_goals(directive).into_iter().any(acts_if_nested)
}

fn share_variables(one: &Term, other: &Term) -> bool {
    let names: HashSet<&str> = one.variable_occurrences().collect();
    other.variable_occurrences().any(|name| names.contains(name))
}

fn loads_a_file(goal: &Term) -> bool {
    matches!(goal.parts(), Some(("use_module" | "ensure_loaded" | "consult" | "compile" | "reexport", [_, ..])))
}
