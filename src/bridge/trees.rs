//! A feature-tree solver. Formulas are in the notation of `chr ft`.

use super::{LimitsRequest, Reply, failure, serve};
use crate::ft::{self, Checkpoint, Formula, Problem, Solver, Theory};
use crate::replies::{Remark, TreeQuestion, TreeReply, drawn, model_picture, to_json};
use crate::{Diagnostic, Error};
use serde::{Deserialize, Serialize};

pub struct SolverObject {
    theory: Theory,
    solver: Solver,
    marks: Vec<Checkpoint>,
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
enum Request {
    Limits(LimitsRequest),
    Post {
        formula: String,
    },
    Assume {
        formula: String,
    },
    IsSatisfiable,
    Entails {
        formula: String,
    },
    /// With what has been posted, and with a model or an explanation.
    Solve {
        problem: String,
    },
    Simplify {
        problem: String,
    },
    Mark,
    /// Goes back to the latest mark.
    Undo,
}

#[derive(Serialize)]
struct Solved {
    /// The command's JSON.
    data: TreeReply,
    text: String,
    svg: Option<String>,
    warnings: Vec<Remark>,
}

impl SolverObject {
    pub fn new(theory: &str) -> Result<SolverObject, String> {
        let known = [Theory::Files, Theory::Records].into_iter().find(|known| known.name() == theory);
        let theory = known.ok_or_else(|| failure(&Diagnostic::error("a theory is `files` or `records`").into()))?;
        Ok(SolverObject { theory, solver: ft::solver(theory).map_err(|error| failure(&error))?, marks: Vec::new() })
    }

    /// For setting a progress callback.
    pub fn solver(&mut self) -> &mut Solver {
        &mut self.solver
    }

    pub fn call(&mut self, request: &str) -> Reply {
        serve(request, |request| {
            Ok(match request {
                Request::Limits(limits) => to_json(&self.solver.set_limits(limits.limits()?)),
                Request::Post { formula } => to_json(&self.solver.post(&Formula::parse(self.theory, &formula)?)?),
                Request::Assume { formula } => to_json(&self.solver.assume(&Formula::parse(self.theory, &formula)?)?),
                Request::IsSatisfiable => to_json(&self.solver.is_satisfiable()?),
                Request::Entails { formula } => {
                    to_json(&self.solver.entails(&Formula::parse(self.theory, &formula)?)?.to_string())
                }
                Request::Solve { problem } => {
                    self.answer(&problem, TreeQuestion::Solve { model: true, explain: true })?
                }
                Request::Simplify { problem } => self.answer(&problem, TreeQuestion::Simplify)?,
                Request::Mark => to_json(&self.marks.push(self.solver.mark())),
                Request::Undo => to_json(&self.marks.pop().map(|mark| self.solver.undo(mark)).is_some()),
            })
        })
    }

    fn answer(&mut self, problem: &str, question: TreeQuestion) -> Result<String, Error> {
        let problem = Problem::parse(self.theory, problem)?;
        let data = TreeReply::new(&mut self.solver, self.theory, &problem, question)?;
        let svg = data.model.as_ref().and_then(|model| drawn(&model_picture(&model.whole)));
        let warnings = problem.warnings.iter().cloned().map(Remark::from).collect();
        Ok(to_json(&Solved { text: data.to_string(), data, svg, warnings }))
    }
}
