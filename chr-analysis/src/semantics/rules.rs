//! A program as a system of rules over simple terms.

use super::host::Host;
use super::{Tree, Undecided, Var};
use chr_core::{Error, GoalKind, Outline, Program};
use chr_parser::{Diagnostic, Syntax, Term};
use hashbrown::HashMap;
use std::cell::Cell;
use std::time::Duration;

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
    pub host: Host,
    /// Whether a propagation rule fires only once on a tuple.
    pub has_history: bool,
    /// Whether anything so far has rested on taking an unknown for an integer.
    pub assumed_integers: Cell<bool>,
    /// Whether an overlap has been left out because only a cyclic term would make it.
    pub assumed_finite: Cell<bool>,
    deadline: Cell<Duration>,
}

impl<'p> System<'p> {
    /// The program's rules, for an analysis that may take `time`.
    pub fn new(program: &'p Program, time: Duration) -> Result<System<'p>, Error> {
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
        let system = System {
            program,
            rules,
            host: Host::new(program),
            has_history: true,
            assumed_integers: false.into(),
            assumed_finite: false.into(),
            deadline: Cell::default(),
        };
        system.allow(time);
        Ok(system)
    }

    /// Moves the deadline to `time` from now.
    pub fn allow(&self, time: Duration) {
        self.deadline.set(Outline(self.program).now() + time.min(Duration::from_secs(1 << 30)));
    }

    pub fn is_out_of_time(&self) -> bool {
        Outline(self.program).now() > self.deadline.get()
    }

    pub fn kind(&self, home: Option<usize>, goal: &Tree) -> Kind {
        match Outline(self.program).classify(home, &goal.to_term(&mut |Var(number)| Term::var(number.to_string()))) {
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
        notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.into()).collect()
    }
}
