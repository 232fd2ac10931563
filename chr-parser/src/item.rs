//! What a term at the top level of a file is.

use crate::{Rule, Span, Syntax, SyntaxError, Term, grammar_rules};

/// `Head :- Body`. A fact's body is `true`.
#[derive(Clone, Debug)]
pub struct Clause {
    /// An atom or a compound.
    pub head: Term,
    /// Any goal.
    pub body: Term,
}

/// One constraint of a `chr_constraint` declaration.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// The constraint's name.
    pub name: String,
    /// Its number of arguments.
    pub arity: usize,
    /// A mode with an optional type for each argument, such as `+int`; empty if only the arity was given.
    pub modes: Vec<Term>,
    /// Where it is declared.
    pub span: Span,
}

/// One top-level term of a file.
#[derive(Clone, Debug)]
pub enum Item {
    /// A CHR rule.
    Rule(Rule),
    /// A clause, or a grammar rule translated to one.
    Clause(Clause),
    /// A declaration of constraints.
    Constraints(Vec<Declaration>),
    /// Any other directive.
    Directive(Term),
}

impl Item {
    /// Classifies `term`, and checks its form.
    pub fn from_term(term: &Term) -> Result<Item, SyntaxError> {
        if let Some(rule) = Rule::from_term(term)? {
            return Ok(Item::Rule(rule));
        }
        match term.parts() {
            Some((":-" | "?-", [goal])) => directive(goal),
            // Older programs give these without `:-`.
            Some(("constraints" | "chr_constraint" | "chr_type" | "handler" | "rules", [_])) => directive(term),
            Some(("option", [name, _])) if name.as_atom().is_some_and(is_chr_option) => directive(term),
            Some(("-->", [head, body])) => grammar_rules::translate(head, body).map(Item::Clause),
            Some((":-", [head, body])) => clause(head, body.clone()),
            _ => clause(term, Term::atom("true")),
        }
    }
}

fn is_chr_option(name: &str) -> bool {
    let options = "check_guard_bindings optimize debug debug_compile mode type_declaration type_definition \
                   already_in_store already_in_heads line_numbers";
    options.split(' ').any(|option| option == name)
}

fn directive(goal: &Term) -> Result<Item, SyntaxError> {
    let Some(("chr_constraint" | "constraints", specs @ [_, ..])) = goal.parts() else {
        return Ok(Item::Directive(goal.clone()));
    };
    let specs = specs.iter().flat_map(|specs| specs.as_list().unwrap_or_else(|| specs.operands(",")));
    specs.map(declaration).collect::<Result<_, _>>().map(Item::Constraints)
}

fn declaration(spec: &Term) -> Result<Declaration, SyntaxError> {
    let span = spec.span();
    match spec.parts() {
        Some(("#", [spec, annotation])) if matches!(annotation.name(), Some("stored" | "default")) => declaration(spec),
        Some(("/", [name, arity])) if arity.as_int().is_some() => match (name.as_atom(), arity.as_int()) {
            (Some(name), Some(arity @ 0..=1024)) => {
                Ok(Declaration { name: name.into(), arity: arity as usize, modes: Vec::new(), span })
            }
            _ => Err(SyntaxError::new("expected an atom, `/` and an arity from 0 to 1024", span)),
        },
        Some((name, modes)) => Ok(Declaration { name: name.into(), arity: modes.len(), modes: modes.to_vec(), span }),
        None => Err(SyntaxError::new("expected a constraint, such as `leq/2` or `leq(?int, ?int)`", span)),
    }
}

fn clause(head: &Term, body: Term) -> Result<Item, SyntaxError> {
    let not_a_rule = |what: &str| {
        let error = SyntaxError::new(format!("{what} is neither a clause nor a rule"), head.span());
        Err(error.with_help("a rule is written `Heads <=> Guard | Body` or `Heads ==> Guard | Body`"))
    };
    match head.parts() {
        Some((arrow @ ("=>" | "->" | "<="), [_, _])) => not_a_rule(&format!("a term with the arrow `{arrow}`")),
        Some(("|" | "\\" | ";" | ",", [_, _])) => match head.subterms().find(|t| matches!(t.name(), Some("->" | "<=")))
        {
            Some(arrow) => not_a_rule(&format!("a term with the arrow `{}`", arrow.name().unwrap_or_default())),
            None => not_a_rule(&format!("a term joined by `{}`", head.name().unwrap_or_default())),
        },
        Some(_) => Ok(Item::Clause(Clause { head: head.clone(), body })),
        None => not_a_rule(&format!("`{head}`")),
    }
}
