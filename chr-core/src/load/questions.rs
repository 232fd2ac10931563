//! Asking the clauses that have been read so far: hooks, search paths and the conditions of `:- if`.
//!
//! **Invariant.** The sandbox holds every clause that the questions so far can reach. It is made anew when one of those
//! predicates gains a clause, and what goals have asserted in it is first written back to the program.

use super::{Definition, Definitions, Key, Loading, ModuleId, Sandbox};
use crate::error::Error;
use crate::syntax;
use chr_parser::{Clause, Name, Span, Syntax, Term};
use hashbrown::HashSet;

/// What a directive may call if it only sets data up, so that it can run early for a hook that reads the data.
const SETTERS: &str = "assert asserta assertz retract retractall nb_setval b_setval flag true fail ! = \\= == \\== is \
    member between atom_concat atomic_list_concat string_concat file_directory_name directory_file_path \
    absolute_file_name prolog_load_context file_search_path library_directory";

#[derive(Default)]
pub struct Questions {
    sandbox: Option<Box<dyn Sandbox>>,
    reach: Reach,
    /// The predicates that goals in the sandbox visibly change.
    changed: HashSet<Key>,
    /// Restores the global variables of the sandbox before.
    globals: Option<Term>,
    /// The sandboxes' budget is used up, which has been reported.
    is_spent: bool,
}

/// The names of the predicates that some goals can come to.
#[derive(Default)]
struct Reach {
    names: HashSet<Name>,
    /// A goal is computed, so any name can be called.
    is_unbounded: bool,
}

impl Reach {
    fn includes(&self, name: &str) -> bool {
        self.is_unbounded || self.names.contains(name)
    }

    /// Adds what `body` calls itself, and gives the names that are new.
    fn add_goals(&mut self, program: &Definitions, module: ModuleId, body: &Term) -> Vec<Name> {
        let (mut new, mut pending) = (Vec::new(), syntax::called_goals(body));
        while let Some(goal) = pending.pop() {
            let Some(key) = Key::of(module, goal) else {
                self.is_unbounded |= goal.as_var().is_some();
                continue;
            };
            match (&*key.name, goal.args()) {
                (":" | "^" | ">>", [_, inner]) | ("call" | "phrase", [inner, ..]) => {
                    pending.extend(syntax::called_goals(inner))
                }
                ("current_predicate" | "predicate_property", _) => self.is_unbounded = true,
                (_, args) => {
                    let inner = args.iter().zip(program.meta_arguments_of(&key)).filter(|(_, added)| added.is_some());
                    pending.extend(inner.flat_map(|(arg, _)| syntax::called_goals(arg.operands(":-")[0])));
                }
            }
            new.extend(self.names.insert(key.name.clone()).then_some(key.name));
        }
        new
    }

    /// Adds all that the clauses with these names can come to.
    fn close(&mut self, program: &Definitions, mut names: Vec<Name>) {
        while !names.is_empty() && !self.is_unbounded {
            let wanted: HashSet<Name> = names.drain(..).collect();
            for (key, definition) in program.predicates.iter().filter(|(key, _)| wanted.contains(&key.name)) {
                for clause in definition.clauses() {
                    names.extend(self.add_goals(program, key.module, &clause.body));
                }
            }
        }
    }
}

impl Loading<'_> {
    /// `template` as the first solution of `goal` leaves it. An error is reported at `span`, and counts as a failure.
    pub(super) fn ask(&mut self, module: ModuleId, goal: &Term, template: &Term, span: Span) -> Option<Term> {
        if self.questions.is_spent {
            return None;
        }
        let new_names = self.questions.reach.add_goals(&self.program, module, goal);
        if !new_names.is_empty() {
            self.close_sandbox();
        }

        let goal = Term::compound(":", [self.program.module_term(module), goal.clone()]);
        let answer = self.open_sandbox().and_then(|sandbox| sandbox.first(&goal, template));
        answer.unwrap_or_else(|error| {
            self.report(&error, span);
            None
        })
    }

    /// `template` for each solution of `goal` in `user`, whose predicate need not exist.
    pub(super) fn all_solutions(&mut self, goal: &Term, template: &Term, span: Span) -> Vec<Term> {
        let module = ModuleId::USER;
        let asserts_it = |body: &Term| syntax::asserted_heads(body).any(|head| head.name() == goal.name());
        let Some(key) = Key::of(module, goal) else { return Vec::new() };
        let sets_it = |(module, directive): &(ModuleId, Term)| {
            self.setters(*module, directive).is_some_and(|goals| goals.into_iter().any(asserts_it))
        };
        if self.program.startup.iter().any(sets_it) {
            self.make_dynamic(key);
        } else if self.program.definition(&key).is_none() {
            return Vec::new();
        }

        let all = Term::var("_");
        let found = self.ask(module, &Term::compound("findall", [template, goal, &all].map(Term::clone)), &all, span);
        found.iter().filter_map(Term::as_list).flatten().cloned().collect()
    }

    /// Must come before a change to a predicate called `name`.
    pub(super) fn expect_change(&mut self, name: &str) {
        if self.questions.sandbox.is_some() && self.questions.reach.includes(name) {
            self.close_sandbox();
        }
    }

    /// Must come before a directive is added, which might set data up for a hook.
    pub(super) fn expect_directive(&mut self, module: ModuleId, goal: &Term) {
        if self.questions.sandbox.is_some() && self.is_setup(module, goal) {
            self.close_sandbox();
        }
    }

    /// Notes the dynamic predicates that a directive will visibly change, by itself or through clauses that set data up.
    pub(super) fn note_changes(&mut self, module: ModuleId, directive: &Term) {
        let goals = self.setters(module, directive).unwrap_or_else(|| vec![directive]);
        let changed: Vec<Key> = goals.into_iter().flat_map(|goal| self.program.changed_by(module, goal)).collect();
        self.changed_at_start.extend(changed);
    }

    /// Makes the program start with the global variables that the questions have left.
    pub(super) fn keep_globals(&mut self) {
        if let Some(settings) = self.questions.globals.take().filter(|goal| goal.as_atom() != Some("true")) {
            self.program.startup.insert(0, (ModuleId::USER, settings));
        }
    }

    /// Keeps what goals have asserted.
    pub(super) fn close_sandbox(&mut self) {
        let Some(mut sandbox) = self.questions.sandbox.take() else { return };
        self.questions.globals = Some(sandbox.globals());

        for key in std::mem::take(&mut self.questions.changed) {
            let head = Term::compound(key.name.clone(), (0..key.arity).map(|_| Term::var("_")));
            let (body, all) = (Term::var("_"), Term::var("_"));
            let qualified = Term::compound(":", [self.program.module_term(key.module), head.clone()]);
            let each = Term::compound("clause", [qualified, body.clone()]);
            let question = Term::compound("findall", [Term::compound(":-", [head, body]), each, all.clone()]);
            if let Ok(Some(found)) = sandbox.first(&question, &all) {
                let clause = |term: &Term| Clause { head: term.args()[0].clone(), body: term.args()[1].clone() };
                let clauses = found.as_list().into_iter().flatten().map(clause).collect();
                self.program.predicates.insert(key, Definition::Dynamic(clauses));
            }
        }
    }

    fn open_sandbox(&mut self) -> Result<&mut Box<dyn Sandbox>, Error> {
        let sandbox = match self.questions.sandbox.take() {
            Some(sandbox) => sandbox,
            None => self.new_sandbox()?,
        };
        Ok(self.questions.sandbox.insert(sandbox))
    }

    fn new_sandbox(&mut self) -> Result<Box<dyn Sandbox>, Error> {
        let reach = &mut self.questions.reach;
        reach.close(&self.program, reach.names.iter().cloned().collect());
        let directives = std::mem::take(&mut self.program.startup);
        let (setup, others): (Vec<_>, _) =
            directives.into_iter().partition(|(module, goal)| self.is_setup(*module, goal));
        self.program.startup = others;
        for (module, goal) in &setup {
            let names = self.questions.reach.add_goals(&self.program, *module, goal);
            self.questions.reach.close(&self.program, names);
        }

        let clauses = self.program.clauses_only(|name| self.questions.reach.includes(name));
        let bodies = clauses.clauses().map(|(module, clause)| (module, &clause.body));
        let bodies = bodies.chain(setup.iter().map(|(module, goal)| (*module, goal)));
        self.questions.changed = bodies.flat_map(|(module, body)| self.program.changed_by(module, body)).collect();

        let mut sandbox = self.surroundings.sandbox(clauses)?;
        let nothing = Term::atom("true");
        sandbox.first(self.questions.globals.as_ref().unwrap_or(&nothing), &nothing)?;
        for (module, goal) in setup {
            if let Err(error) =
                sandbox.first(&Term::compound(":", [self.program.module_term(module), goal.clone()]), &nothing)
            {
                self.report(&error, goal.span());
            }
        }
        Ok(sandbox)
    }

    /// Whether a directive only sets data up, and the questions can come to that data.
    fn is_setup(&self, module: ModuleId, directive: &Term) -> bool {
        let reach = &self.questions.reach;
        let sets_data = |goal: &Term| match goal.name() {
            Some("nb_setval") => reach.includes("nb_getval") || reach.includes("b_getval"),
            Some("flag") => reach.includes("flag"),
            _ => syntax::asserted_heads(goal).filter_map(Term::name).any(|name| reach.includes(name)),
        };
        !reach.names.is_empty() && self.setters(module, directive).is_some_and(|goals| goals.into_iter().any(sets_data))
    }

    /// The built-in goals that a directive comes to, through the program's clauses too, if all of them are setters.
    fn setters<'t>(&'t self, module: ModuleId, directive: &'t Term) -> Option<Vec<&'t Term>> {
        let (mut setters, mut visited) = (Vec::new(), HashSet::new());
        let mut bodies = vec![(module, directive)];
        while let Some((module, body)) = bodies.pop() {
            for goal in syntax::called_goals(body) {
                if let Some((":", [name, inner])) = goal.parts() {
                    bodies.push((self.program.module_named(name.as_atom()?), inner));
                    continue;
                }
                let key = Key::of(module, goal)?;
                match self.program.definition(&key) {
                    Some((_, Definition::Constraint(_))) => return None,
                    Some((home, definition)) if visited.insert(home) => {
                        bodies.extend(definition.clauses().iter().map(|clause| (home.module, &clause.body)));
                    }
                    Some(_) => {}
                    None if syntax::is_listed(SETTERS, &key.name) => setters.push(goal),
                    None => return None,
                }
            }
        }
        Some(setters)
    }

    /// Asks nothing more, after an error that would only come again.
    pub(super) fn stop_asking(&mut self) {
        self.questions.is_spent = true;
    }

    fn report(&mut self, error: &Error, span: Span) {
        self.questions.is_spent |= matches!(error, Error::Limit { .. });
        let cause = match error.diagnostics().first() {
            _ if self.questions.is_spent => "it needs more steps, time or memory than loading allows".into(),
            Some(first) => first.message.clone(),
            None => error.to_string(),
        };
        let mut diagnostic = chr_parser::Diagnostic::error(format!("a goal that ran to load this went wrong: {cause}"));
        diagnostic
            .notes
            .push("hooks and conditions run while loading, within bounds and without input or output".into());
        self.errors.push(diagnostic.at(self.program.place(span)));
    }
}
