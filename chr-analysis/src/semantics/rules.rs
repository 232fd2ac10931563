//! A program as a system of rules over simple terms.

use super::host::Host;
use super::{Budget, Functor, Split, Tree, Undecided, functor_of, spend};
use chr_core::{Error, GoalKind, Outline, Program};
use chr_parser::{Diagnostic, Syntax, Term};
use hashbrown::HashMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

#[derive(Clone)]
pub struct Head {
    pub tree: Tree,
    pub removed: bool,
}

#[derive(Clone)]
pub struct Rule {
    pub name: String,
    /// The rule as source text, on one line.
    pub text: String,
    /// The name of each variable, by its number.
    pub names: Vec<String>,
    pub heads: Vec<Head>,
    pub guard: Vec<Tree>,
    pub body: Tree,
    /// The program's rule in whose module the goals run; `None` for the main module.
    pub home: Option<usize>,
}

impl Rule {
    pub fn new(
        program: &Program,
        name: String,
        rule: &chr_parser::Rule,
        home: Option<usize>,
    ) -> Result<Rule, Undecided> {
        let mut names = Vec::new();
        let mut convert = |term: &Term| Tree::from_term(term, &mut names);
        let heads = rule
            .heads
            .iter()
            .map(|head| Ok(Head { tree: convert(&head.term)?, removed: head.removed }))
            .collect::<Result<_, Undecided>>()?;
        let (guard, body) =
            (rule.guard_goals().into_iter().map(&mut convert).collect::<Result<_, _>>()?, convert(&rule.body)?);
        let named =
            chr_parser::Rule { name: rule.name.clone().or_else(|| Some(Term::atom(name.as_str()))), ..rule.clone() };
        Ok(Rule { name, text: named.to_source(Outline(program).operators()), names, heads, guard, body, home })
    }

    pub fn is_propagation(&self) -> bool {
        self.heads.iter().all(|head| !head.removed)
    }

    pub fn head_trees(&self) -> impl Iterator<Item = &Tree> {
        self.heads.iter().map(|head| &head.tree)
    }

    pub fn removed(&self) -> impl Iterator<Item = &Tree> {
        self.heads.iter().filter(|head| head.removed).map(|head| &head.tree)
    }

    /// The whole rule as one term.
    pub fn to_tree(&self) -> Tree {
        let head = |head: &Head| Tree::node(if head.removed { "removed" } else { "kept" }, [head.tree.clone()]);
        Tree::node("rule", self.heads.iter().map(head).chain(self.guard.iter().cloned()).chain([self.body.clone()]))
    }
}

/// What a goal is to the abstract semantics.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Constraint,
    /// Output, which is no part of a state.
    Output,
    /// It ends, has at most one solution, and depends on its arguments alone.
    Function,
    /// It depends on its arguments alone.
    Pure,
    Opaque,
}

pub struct System<'p> {
    pub program: &'p Program,
    pub rules: Vec<Rule>,
    /// The rules that are assumed never to fire.
    pub preconditions: Vec<Rule>,
    pub host: Host,
    pub budget: Rc<Budget>,
    /// Whether a propagation rule fires only once on a tuple.
    pub has_history: bool,
    /// Whether anything so far has rested on taking an unknown for an integer.
    pub assumed_integers: Cell<bool>,
    /// Whether an overlap has been left out because only a cyclic term would make it.
    pub assumed_finite: Cell<bool>,
    /// Collects what open guards wait for, while that is wanted.
    pub(super) splits: RefCell<Option<Vec<Split>>>,
    /// The kinds of the goals that are known by their names alone.
    kinds: RefCell<HashMap<(Option<usize>, Functor), Kind>>,
}

impl<'p> System<'p> {
    pub fn new(program: &'p Program, budget: Rc<Budget>) -> Result<System<'p>, Error> {
        let (mut rules, mut constraints) = (Vec::new(), HashMap::new());
        for (number, (name, rule)) in Outline(program).rules().enumerate() {
            let refuse = |reason: String| {
                Diagnostic::error(format!("this rule cannot be analysed: {reason}"))
                    .at(Outline(program).place(rule.span))
            };
            for head in &rule.heads {
                let kind = Outline(program).classify(Some(number), &head.term);
                if *constraints.entry(head.term.indicator()).or_insert(kind) != kind {
                    return Err(refuse(format!("two modules have a constraint {}", head.term.indicator())).into());
                }
            }
            rules.push(Rule::new(program, name, rule, Some(number)).map_err(refuse)?);
        }
        let mut system = System { rules, ..System::without_rules(program, budget) };
        system.rules = system.rules.iter().cloned().map(|rule| system.with_guard_unfolded(rule)).collect();
        Ok(system)
    }

    fn without_rules(program: &'p Program, budget: Rc<Budget>) -> System<'p> {
        System {
            program,
            rules: Vec::new(),
            preconditions: Vec::new(),
            host: Host::new(program),
            budget,
            has_history: true,
            assumed_integers: false.into(),
            assumed_finite: false.into(),
            splits: None.into(),
            kinds: RefCell::default(),
        }
    }

    /// The system that the static analyses study.
    pub fn for_analysis(program: &'p Program, budget: Rc<Budget>) -> Result<System<'p>, Error> {
        let mut system = System::new(program, budget)?;
        system.assume_preconditions();
        Ok(system)
    }

    /// Another system of the same program, on the same budget.
    pub fn with_rules(&self, rules: Vec<Rule>) -> System<'p> {
        let preconditions = self.preconditions.clone();
        System { rules, preconditions, ..System::without_rules(self.program, self.budget.clone()) }
    }

    /// Whether a ground term can be evaluated.
    pub fn is_number(&self, home: Option<usize>, term: &Tree) -> bool {
        self.host.solve(home, &Tree::node("is", [Tree::Var(super::Var(0)), term.clone()]), true, 1).is_some()
    }

    pub fn kind(&self, home: Option<usize>, goal: &Tree) -> Kind {
        let key = (home, functor_of(goal));
        if let Some(&kind) = self.kinds.borrow().get(&key) {
            return kind;
        }
        let kind = self.classify(home, goal);
        if matches!(kind, Kind::Constraint | Kind::Output) {
            self.kinds.borrow_mut().insert(key, kind);
        }
        kind
    }

    fn classify(&self, home: Option<usize>, goal: &Tree) -> Kind {
        spend(100);
        match Outline(self.program).classify(home, &goal.to_plain_term()) {
            GoalKind::Constraint(_) => Kind::Constraint,
            GoalKind::Function => Kind::Function,
            GoalKind::Pure => Kind::Pure,
            GoalKind::Opaque => match goal.functor() {
                ("write" | "writeln" | "print" | "writeq" | "tab" | "format", 1) | ("format", 2) | ("nl", 0) => {
                    Kind::Output
                }
                _ => Kind::Opaque,
            },
        }
    }

    /// What the results so far rest on.
    pub fn notes(&self) -> Vec<String> {
        let notes = [
            (self.assumed_integers.get(), "whatever is compared or computed with is assumed to be an integer"),
            (self.assumed_finite.get(), "terms are assumed to be finite"),
            (
                self.host.has_posted.get(),
                "a clause runs to its end before any rule fires on the constraints that it posts",
            ),
        ];
        let notes = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.into());
        notes.chain(self.precondition_note()).collect()
    }
}
