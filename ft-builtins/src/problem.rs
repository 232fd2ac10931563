//! Whole problems, and their solutions.

use crate::{Formula, Model, Solver, Theory, reader, writer};
use chr_core::Error;
use chr_parser::{Diagnostic, Source, Syntax};
use std::fmt;
use std::ops::Range;

/// `[kinds dir, reg.] FORMULA [|= FORMULA]`. It displays in the notation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The kinds, if they are not the default ones.
    pub kinds: Option<Vec<String>>,
    /// The formula, or the left side of `|=`.
    pub formula: Formula,
    /// The right side of `|=`.
    pub consequence: Option<Formula>,
    /// What was read in a way that its writer may not have meant.
    pub warnings: Vec<Diagnostic>,
}

impl Problem {
    /// Reads a problem in the notation of `theory`.
    pub fn parse(theory: Theory, text: &str) -> Result<Problem, Error> {
        let source = Source::new("problem", text);
        Problem::parse_part(theory, &source, 0..source.text().len())
    }

    /// Reads the problem in a range of a source's bytes, such as one line. Messages give places in the whole source.
    pub fn parse_part(theory: Theory, source: &Source, range: Range<usize>) -> Result<Problem, Error> {
        // Places are 32 bits wide.
        if u32::try_from(range.end).is_err() || source.text().get(range.clone()).is_none() {
            let message = format!("the bytes {range:?} are not text within the first 4 GB of {}", source.name());
            return Err(Diagnostic::error(message).into());
        }
        reader::problem(theory, source, range).map_err(|error| error.in_source(source).into())
    }

    /// Whether this is what `simplify` makes of an unsatisfiable problem.
    pub fn is_false(&self) -> bool {
        self.formula.term == Formula::any([]).term
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(kinds) = &self.kinds {
            write!(f, "kinds {}. ", kinds.iter().map(|kind| writer::name(kind)).collect::<Vec<_>>().join(", "))?;
        }
        write!(f, "{}", self.formula)?;
        self.consequence.iter().try_for_each(|consequence| write!(f, " |= {consequence}"))
    }
}

/// The answer to a problem. It displays as the word that `chr ft solve` prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The formula has a model.
    Sat,
    /// It has none.
    Unsat,
    /// Every model of the left side satisfies the right side.
    Entailed,
    /// The left side has models, and none satisfies the right side.
    Disentailed,
    /// Some do, and some do not.
    Undetermined,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// A verdict with its evidence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The verdict.
    pub verdict: Verdict,
    /// If one was asked for: a model for `sat`, or a counterexample for `undetermined`.
    pub model: Option<Model>,
    /// For `undetermined` on records: what is still missing of the right side.
    pub remainder: Option<Formula>,
}

/// Each of these works on top of what has been posted, and leaves that as it was. The limits count for the whole call.
impl Solver {
    /// Decides a problem.
    pub fn solve(&mut self, problem: &Problem, with_model: bool) -> Result<Solution, Error> {
        self.within(problem, |solver| {
            solver.assume(&problem.formula)?;
            let Some(consequence) = &problem.consequence else {
                let (is_satisfiable, model) = solver.decide(with_model)?;
                return Ok(Solution {
                    verdict: if is_satisfiable { Verdict::Sat } else { Verdict::Unsat },
                    model,
                    remainder: None,
                });
            };
            let (verdict, model) = solver.decide_entailment(consequence, with_model)?;
            let has_remainder = verdict == Verdict::Undetermined && solver.theory == Theory::Records;
            Ok(Solution {
                verdict,
                model,
                remainder: if has_remainder { solver.remainder(consequence)? } else { None },
            })
        })
    }

    /// An equivalent problem: a disjunction of satisfiable solved forms, or `false`.
    pub fn simplify(&mut self, problem: &Problem) -> Result<Problem, Error> {
        if let Some(consequence) = &problem.consequence {
            return Err(consequence
                .error("only a formula can be simplified, and not `|=`".into(), consequence.term.span())
                .into());
        }
        let formula =
            self.within(problem, |solver| solver.assume(&problem.formula).and_then(|()| solver.solved_forms()))?;
        Ok(Problem { kinds: problem.kinds.clone(), formula, consequence: None, warnings: Vec::new() })
    }

    /// Does `work` with the problem's kinds and one budget, and undoes it.
    pub(crate) fn within<T>(
        &mut self,
        problem: &Problem,
        work: impl FnOnce(&mut Solver) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if problem.kinds.is_some() && self.theory != Theory::Files {
            return Err(Diagnostic::error("only the theory of files has kinds").into());
        }
        self.engine.share_budget(true);
        let outcome = self.tentatively(|solver| {
            problem
                .kinds
                .iter()
                .try_for_each(|kinds| solver.set_kinds(&kinds.iter().map(String::as_str).collect::<Vec<_>>()))?;
            work(solver)
        });
        self.engine.share_budget(false);
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_must_lie_between_characters_of_its_source() {
        let source = Source::new("two", "dir(é)\nreg(y)");
        let read = |range| Problem::parse_part(Theory::Files, &source, range).map(|problem| problem.to_string()).ok();
        assert_eq!(read(8..14).as_deref(), Some("reg(y)"));
        assert_eq!([read(0..5), read(8..15)], [None, None]);
    }
}
