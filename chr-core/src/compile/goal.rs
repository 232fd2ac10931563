//! Bodies, with the many control constructs reduced to a few.

use crate::load::{Callee, Definitions, Key, ModuleId};
use chr_parser::{Kind, Syntax, Term, with_stack};

pub enum Goal {
    /// An atom or a compound that is no control construct, and the module to look it up in.
    Simple(ModuleId, Term),
    Cut,
    All(Vec<Goal>),
    /// Alternatives, in order. With none it fails.
    Any(Vec<Branch>),
}

pub struct Branch {
    /// If it succeeds, the later branches are dropped.
    pub condition: Option<Goal>,
    /// Whether the condition's own other solutions survive, as with `*->`.
    pub is_soft: bool,
    pub then: Goal,
}

/// A condition that is nested deeper is left to run time, because each level adds to the frames of those inside.
const MAX_DEPTH: usize = 64;

const TRUE: Goal = Goal::All(Vec::new());
const FAIL: Goal = Goal::Any(Vec::new());

fn branch(condition: impl Into<Option<Goal>>, then: Goal) -> Branch {
    Branch { condition: condition.into(), is_soft: false, then }
}

fn not(goal: Goal) -> Goal {
    Goal::Any(vec![branch(goal, FAIL), branch(None, TRUE)])
}

impl Goal {
    pub fn new(program: &Definitions, module: ModuleId, body: &Term) -> Goal {
        Goal::nested(program, module, body, 0)
    }

    /// `depth` counts the conditions and negations round `body`.
    fn nested(program: &Definitions, module: ModuleId, body: &Term, depth: usize) -> Goal {
        let part = |body: &Term| with_stack(|| Goal::nested(program, module, body, depth));
        let inner = |body: &Term| match depth {
            MAX_DEPTH => Goal::Simple(module, Term::compound("call", [body.clone()]).at(body.span())),
            _ => with_stack(|| Goal::nested(program, module, body, depth + 1)),
        };
        let library = |name, args: &[&Term]| {
            Goal::Simple(ModuleId::SYSTEM, Term::compound(name, args.iter().copied().cloned()).at(body.span()))
        };
        let meta_call = || Goal::Simple(module, Term::compound("call", [body.clone()]).at(body.span()));
        let Some(key) = Key::of(module, body) else { return meta_call() };
        match (program.resolve(&key), &*key.name, body.args()) {
            (Callee::Dynamic(home), ..) => library("$dynamic_call", &[&program.module_term(home), body]),
            (Callee::Unknown, ..) => {
                let module = &program.module_term(module);
                Goal::All(vec![library("$must_exist", &[module, body]), library("$dynamic_call", &[module, body])])
            }
            // The directive `~@` calls a goal, which a built-in cannot.
            (Callee::Primitive(_), "format", [template, args]) if may_call_goals(template) => {
                library("$format_calling", &[&program.module_term(module), template, args])
            }
            (Callee::Constraint(_) | Callee::Clauses(..) | Callee::Primitive(_), ..) => {
                Goal::Simple(module, body.clone())
            }
            (_, "true" | "otherwise", _) => TRUE,
            (_, "fail" | "false", _) => FAIL,
            (_, "!", _) => Goal::Cut,
            (_, ",", _) => Goal::All(body.operands(",").into_iter().map(part).collect()),
            (_, ";" | "|" | "->" | "*->", _) => Goal::Any(branches(body, inner, part)),
            (_, "\\+" | "not", [goal]) => not(inner(goal)),
            (_, "\\=", args) => not(library("=", &[&args[0], &args[1]])),
            // `0 is X mod Y` only compares, because both sides are integers.
            (_, "is", [result, value])
                if result.as_int().is_some() && matches!(value.parts(), Some(("mod" | "rem" | "//", [_, _]))) =>
            {
                library("=:=", &[value, result])
            }
            (_, "once", [goal]) => Goal::Any(vec![branch(inner(goal), TRUE)]),
            (_, "ignore", [goal]) => Goal::Any(vec![branch(inner(goal), TRUE), branch(None, TRUE)]),
            (_, "forall", [condition, action]) => not(Goal::All(vec![inner(condition), not(inner(action))])),
            (_, "findall", [template, goal, list]) => {
                let bag = &Term::var("_");
                let collect = Goal::All(vec![inner(goal), library("$bag_add", &[bag, template]), FAIL]);
                Goal::All(vec![library("$bag_open", &[bag]), not(collect), library("$bag_close", &[bag, list])])
            }
            (_, ":", [name, goal]) => match name.as_atom().map(|name| program.module_named(name)) {
                None | Some(ModuleId::SYSTEM) => meta_call(),
                Some(module) => with_stack(|| Goal::nested(program, module, goal, depth)),
            },
            _ => Goal::Simple(module, body.clone()),
        }
    }

    /// Visits the simple goals, from left to right.
    pub fn each_term<'g>(&'g self, visit: &mut impl FnMut(&'g Term)) {
        with_stack(|| match self {
            Goal::Simple(_, term) => visit(term),
            Goal::Cut => {}
            Goal::All(goals) => goals.iter().for_each(|goal| goal.each_term(visit)),
            Goal::Any(branches) => {
                let parts = branches.iter().flat_map(|branch| branch.condition.iter().chain([&branch.then]));
                parts.for_each(|goal| goal.each_term(visit));
            }
        })
    }

    /// Whether a cut in this goal cuts the clause around it.
    pub fn cuts(&self) -> bool {
        with_stack(|| match self {
            Goal::Simple(_, term) => term.name() == Some("$cut_level"),
            Goal::Cut => true,
            Goal::All(goals) => goals.iter().any(Goal::cuts),
            Goal::Any(branches) => branches.iter().any(|branch| branch.then.cuts()),
        })
    }

    pub fn conjuncts(&self) -> &[Goal] {
        if let Goal::All(goals) = self { goals } else { std::slice::from_ref(self) }
    }

    pub fn is_true(&self) -> bool {
        self.conjuncts().is_empty()
    }
}

/// A chain of `\+ \+ ...` is as deep as it is long.
impl Drop for Branch {
    fn drop(&mut self) {
        with_stack(|| drop((self.condition.take(), std::mem::replace(&mut self.then, TRUE))));
    }
}

fn may_call_goals(template: &Term) -> bool {
    match template.kind() {
        Kind::Atom(text) | Kind::String(text) => text.contains("~@"),
        _ => true,
    }
}

fn branches(mut body: &Term, condition_of: impl Fn(&Term) -> Goal, part: impl Fn(&Term) -> Goal) -> Vec<Branch> {
    let mut alternatives = Vec::new();
    while let Some((";" | "|", [first, rest])) = body.parts() {
        alternatives.push(first);
        body = rest;
    }
    let to_branch = |term: &Term| match term.parts() {
        Some((arrow @ ("->" | "*->"), [condition, then])) => {
            Branch { condition: Some(condition_of(condition)), is_soft: arrow == "*->", then: part(then) }
        }
        _ => branch(None, part(term)),
    };
    alternatives.into_iter().chain([body]).map(to_branch).collect()
}
