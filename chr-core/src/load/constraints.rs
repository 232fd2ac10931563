//! Deciding which names are constraints.

use super::definitions::Constraint;
use super::files::File;
use super::{Callee, ConstraintId, Definition, Key, LoadedRule, Loading};
use crate::syntax::{self, MAX_HEADS};
use chr_parser::{Declaration, Rule, Span, Syntax, SyntaxError, Term};

impl Loading<'_> {
    pub(super) fn declare_constraints(&mut self, declarations: Vec<Declaration>, file: &File) {
        self.declaring_units.insert(file.unit);
        for Declaration { name, arity, modes, span } in declarations {
            let declared = self.declare(Key { module: file.module, name: name.into(), arity }, modes, span);
            self.program.constraints[declared.0 as usize].is_declared = true;
        }
    }

    fn declare(&mut self, key: Key, modes: Vec<Term>, span: Span) -> ConstraintId {
        self.has_allowed_arity(&key, span);
        let new = ConstraintId(self.program.constraints.len() as u32);
        match self.program.predicates.get(&key) {
            Some(Definition::Constraint(known)) => return *known,
            Some(Definition::Clauses(clauses) | Definition::Dynamic(clauses)) if !clauses.is_empty() => {
                self.clause_for_constraint(&clauses[0].head.clone());
            }
            _ if syntax::is_protected(&key.name, key.arity) => {
                self.error(SyntaxError::new(format!("{key} is built in, so it cannot be a constraint"), span));
            }
            _ => {}
        }
        self.program.predicates.insert(key.clone(), Definition::Constraint(new));
        self.program.constraints.push(Constraint { key, modes, is_declared: false, span });
        new
    }

    pub(super) fn clause_for_constraint(&mut self, head: &Term) {
        let error =
            SyntaxError::new(format!("{} is a constraint, so it cannot have clauses", head.indicator()), head.span());
        self.error(error.with_help("write a rule with `<=>`, or rename the predicate"));
    }

    pub(super) fn add_rule(&mut self, mut rule: Rule, file: &File) {
        if rule.heads.len() > MAX_HEADS {
            return self.error(SyntaxError::new(format!("a rule may have at most {MAX_HEADS} heads"), rule.span));
        }
        rule.guard = self.expand_goals(&rule.guard, file);
        rule.body = self.expand_goals(&rule.body, file);
        self.program.rules.push(LoadedRule {
            module: file.module,
            rule,
            constraints: Vec::new(),
            guard_may_bind: false,
        });
        self.rule_units.push(file.unit);
    }

    /// Gives each head its constraint. This waits for the end, because a declaration may follow its use.
    pub(super) fn resolve_heads(&mut self) {
        let mut rules = std::mem::take(&mut self.program.rules);
        let declares: Vec<bool> = self.rule_units.iter().map(|unit| self.declaring_units.contains(unit)).collect();
        for (loaded, &declares) in rules.iter_mut().zip(&declares) {
            for head in &loaded.rule.heads {
                let key = Key::of(loaded.module, &head.term).expect("the reader checks that heads are callable");
                loaded.constraints.push(self.head_constraint(key, head.term.span(), declares));
            }
        }
        for (loaded, unit) in rules.iter_mut().zip(&self.rule_units) {
            loaded.guard_may_bind = self.unchecked_units.contains(unit);
        }

        // Textbooks declare nothing, and leave in the store whatever a body calls that is not defined.
        let asserted = self.note_asserted(&rules);
        for (loaded, _) in rules.iter().zip(declares).filter(|(_, declares)| !declares) {
            for goal in syntax::called_goals(&loaded.rule.body) {
                if let Some(key) = Key::of(loaded.module, goal)
                    && matches!(self.program.resolve(&key), Callee::Unknown)
                    && !asserted.contains(&goal.indicator())
                    && key.arity <= syntax::MAX_ARITY
                {
                    self.declare(key, Vec::new(), goal.span());
                }
            }
        }
        self.program.rules = rules;
    }

    /// The names that the program visibly asserts. Where the library has such a name, the program's own use wins.
    fn note_asserted(&mut self, rules: &[LoadedRule]) -> hashbrown::HashSet<String> {
        let in_rules = rules.iter().map(|loaded| (loaded.module, &loaded.rule.body));
        let in_clauses = self.program.clauses().map(|(module, clause)| (module, &clause.body));
        let bodies =
            in_rules.chain(in_clauses).chain(self.program.startup.iter().map(|(module, goal)| (*module, goal)));
        let keys: Vec<Key> = bodies
            .flat_map(|(module, body)| syntax::asserted_heads(body).filter_map(move |head| Key::of(module, head)))
            .collect();
        for key in &keys {
            if self.program.definition(key).is_none() && matches!(self.program.resolve(key), Callee::Clauses(..)) {
                self.program.predicates.insert(key.clone(), Definition::Dynamic(Vec::new()));
            }
        }
        keys.iter().map(Key::to_string).collect()
    }

    fn head_constraint(&mut self, key: Key, span: Span, file_declares: bool) -> ConstraintId {
        if let Some((_, Definition::Constraint(constraint))) = self.program.definition(&key) {
            return *constraint;
        }
        if key.arity == 2 && matches!(&*key.name, "@" | "\\") {
            let message = format!("the operator `{}` has been redefined, so this rule cannot be read", key.name);
            self.error(
                SyntaxError::new(message, span)
                    .with_help("CHR needs it as it is: choose another symbol in the `op` directive"),
            );
        } else if file_declares {
            self.warn(format!("{key} is in a rule's head, but is not declared with `:- chr_constraint`"), span);
            let fix = chr_parser::Fix::Declare(format!(":- chr_constraint {key}."));
            self.program.warnings.last_mut().into_iter().for_each(|warning| warning.fix = Some(fix.clone().into()));
        }
        self.declare(key, Vec::new(), span)
    }
}
