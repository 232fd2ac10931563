//! Grammar rules (`-->`) to clauses, which thread the input through two more arguments.

use crate::{CONS, Clause, Kind, Syntax, SyntaxError, Term, with_stack};

pub(crate) fn translate(head: &Term, body: &Term) -> Result<Clause, SyntaxError> {
    let (input, rest) = (Term::var("_"), Term::var("_"));
    let (head, body) = match head.parts() {
        Some((",", [head, pushed_back])) => {
            let middle = Term::var("_");
            (head, Term::conjunction([goal(body, &input, &middle)?, goal(pushed_back, &rest, &middle)?]))
        }
        _ => (head, goal(body, &input, &rest)?),
    };
    Ok(Clause { head: nonterminal(head, &input, &rest)?, body })
}

fn nonterminal(term: &Term, input: &Term, rest: &Term) -> Result<Term, SyntaxError> {
    let extended = term.with_extra_args(&[input.clone(), rest.clone()]);
    extended.ok_or_else(|| SyntaxError::new(format!("`{term}` is not a nonterminal"), term.span()))
}

/// The goal that consumes `body` from `input` and leaves `rest`.
fn goal(body: &Term, input: &Term, rest: &Term) -> Result<Term, SyntaxError> {
    let consume = |terminals| Term::compound("=", [input.clone(), Term::list_with_tail(terminals, rest.clone())]);
    let in_place = |test: Term| Term::conjunction([test, consume(Vec::new())]);
    let translated = with_stack(|| {
        Ok(match (body.kind(), body.parts()) {
            (Kind::Var(_), _) => Term::compound("phrase", [body.clone(), input.clone(), rest.clone()]),
            (Kind::String(text), _) => consume(text.chars().map(|c| i64::from(u32::from(c)).into()).collect()),
            (Kind::Nil, _) | (_, Some((CONS, [_, _]))) => match body.as_list() {
                Some(terminals) => consume(terminals.into_iter().cloned().collect()),
                None => return Err(SyntaxError::new("terminals are a proper list", body.span())),
            },
            (_, Some((connective @ ("," | "->" | "*->"), [first, second]))) => {
                let middle = Term::var("_");
                Term::compound(connective, [goal(first, input, &middle)?, goal(second, &middle, rest)?])
            }
            (_, Some((";" | "|", [left, right]))) => {
                Term::compound(";", [goal(left, input, rest)?, goal(right, input, rest)?])
            }
            (_, Some(("\\+", [inner]))) => in_place(Term::compound("\\+", [goal(inner, input, &Term::var("_"))?])),
            (_, Some(("{}", [plain]))) => in_place(plain.clone()),
            (_, Some(("!", []))) => in_place(body.clone()),
            _ => nonterminal(body, input, rest)?,
        })
    })?;
    Ok(translated.at(body.span()))
}
