//! Why a formula is unsatisfiable.

use crate::lowering::Position;
use crate::{Formula, Problem, Solver};
use chr_core::{Error, EventKind, Outline};
use chr_parser::{Place, Span, Syntax, Term};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

/// A clash among the conjuncts of a formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// Conjuncts that clash, and would not with any one left out.
    pub core: Vec<Conjunct>,
    /// The rule that found the clash. If cases were split, it closed the last one.
    pub rule: Option<String>,
}

/// A part of a formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conjunct {
    /// The part, as it was written.
    pub text: String,
    /// Where, if it was read from a text.
    pub place: Option<Place>,
}

/// A way to add a formula to a solver.
type Add = fn(&mut Solver, &Term) -> Result<(), Error>;

impl Solver {
    /// Explains the problem's formula, if it is unsatisfiable on top of what has been posted.
    pub fn explain(&mut self, problem: &Problem) -> Result<Option<Explanation>, Error> {
        self.within(problem, |solver| {
            let whole = solver.lower(&problem.formula, Position::default())?;
            let parts = conjuncts(&whole, problem.formula.source.is_some());
            // The many checks share what is propagated. But across disjunctions little is, and waiting pays.
            let has_cases = whole.subterms().any(|part| matches!(part.parts(), Some(("or", [_]))));
            let add: Add =
                if has_cases { Solver::assume_term } else { |solver, term| solver.post_term(term).map(drop) };
            if solver.with_added(add, &parts, Solver::is_satisfiable)? {
                return Ok(None);
            }

            let core = solver.minimal_clash(add, &parts)?;
            let describe = |part: &&Term| match &problem.formula.source {
                Some(source) => {
                    Conjunct { text: source.slice(part.span()).into(), place: Some(source.place(part.span())) }
                }
                None => Conjunct { text: Formula { term: Term::clone(part), source: None }.to_string(), place: None },
            };
            Ok(Some(Explanation { rule: solver.refuting_rule(&core)?, core: core.iter().map(describe).collect() }))
        })
    }

    fn with_added<T>(
        &mut self,
        add: Add,
        parts: &[&Term],
        work: impl FnOnce(&mut Solver) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.tentatively(|solver| add(solver, &conjunction(parts)).and_then(|()| work(solver)))
    }

    /// A minimal part of `parts` that clashes with what is posted, given that the whole does. It halves them, as
    /// Junker's QuickXplain does, so a small core in a long formula takes few checks.
    fn minimal_clash<'t>(&mut self, add: Add, parts: &[&'t Term]) -> Result<Vec<&'t Term>, Error> {
        if !self.is_satisfiable()? {
            return Ok(Vec::new());
        } else if parts.len() <= 1 {
            return Ok(parts.to_vec());
        }
        let (first, second) = parts.split_at(parts.len() / 2);
        let of_second = self.with_added(add, first, |solver| solver.minimal_clash(add, second))?;
        let of_first = self.with_added(add, &of_second, |solver| solver.minimal_clash(add, first))?;
        Ok([of_first, of_second].concat())
    }

    /// The last rule with the body `false` to fire on `core`; failing that, the last rule of all.
    fn refuting_rule(&mut self, core: &[&Term]) -> Result<Option<String>, Error> {
        let refutes: Vec<bool> = Outline(&self.program)
            .rules()
            .map(|(_, rule)| matches!(rule.body.as_atom(), Some("false" | "fail")))
            .collect();
        let latest = Arc::new(Mutex::new([None, None]));
        let seen = latest.clone();
        self.engine.observe(move |event| {
            if let (EventKind::Fire, Some(rule), Ok(mut latest)) = (event.kind(), event.rule_number(), seen.lock()) {
                latest[usize::from(refutes[rule])] = Some(rule);
            }
            ControlFlow::Continue(())
        });
        let outcome =
            self.tentatively(|solver| solver.post_term(&conjunction(core)).and_then(|_| solver.is_satisfiable()));
        self.engine.stop_observing();
        let rule = outcome.map(|_| latest.lock().ok().and_then(|latest| latest[1].or(latest[0])))?;
        Ok(rule.and_then(|rule| Some(Outline(&self.program).rules().nth(rule)?.0)))
    }
}

fn conjunction(parts: &[&Term]) -> Term {
    Term::compound("and", [Term::list(parts.iter().copied().cloned())])
}

/// The conjuncts of a formula, looking inside `exists`. In a text, a ψ-term is one conjunct: its parts have no place.
fn conjuncts(formula: &Term, is_from_text: bool) -> Vec<&Term> {
    let (mut parts, mut pending) = (Vec::new(), vec![formula]);
    while let Some(formula) = pending.pop() {
        match formula.parts() {
            Some(("and", [inner])) => pending.extend(inner.as_list().into_iter().flatten().rev()),
            Some(("exists", [_, body])) if !is_from_text || body.span() != Span::default() => pending.push(body),
            _ => parts.push(formula),
        }
    }
    parts
}
