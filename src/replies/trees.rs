//! Feature-tree problems.

use super::Status;
use crate::Error;
use crate::ft::{Explanation, Model, Problem, Solver, Theory, Verdict};
use chr_analysis::{Look, Picture};
use serde::Serialize;
use std::fmt;

#[derive(Clone, Copy, Debug)]
pub enum TreeQuestion {
    Solve { model: bool, explain: bool },
    Simplify,
}

#[derive(Clone, Debug, Serialize)]
pub struct TreeReply {
    pub verdict: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remainder: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<ModelReply>,
    #[serde(flatten)]
    pub clash: Option<Clash>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dot: Option<String>,
    #[serde(skip)]
    pub status: Status,
}

#[derive(Clone, Debug, Serialize)]
pub struct ModelReply {
    pub nodes: Vec<NodeReply>,
    #[serde(serialize_with = "super::as_object")]
    pub roots: Vec<(String, usize)>,
    #[serde(skip)]
    pub whole: Model,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum NodeReply {
    File { kind: String },
    Directory { kind: String, features: Features },
    Record { sort: String, features: Features },
}

type Features = std::collections::BTreeMap<String, usize>;

#[derive(Clone, Debug, Serialize)]
pub struct Clash {
    pub core: Vec<CoreLine>,
    pub rule: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct CoreLine {
    pub text: String,
    pub line: Option<usize>,
    pub column: Option<usize>,
}

impl TreeReply {
    pub fn new(
        solver: &mut Solver,
        theory: Theory,
        problem: &Problem,
        question: TreeQuestion,
    ) -> Result<TreeReply, Error> {
        let TreeQuestion::Solve { model, explain } = question else {
            let simplified = solver.simplify(problem)?;
            let verdict = if simplified.is_false() { Verdict::Unsat } else { Verdict::Sat };
            return Ok(TreeReply { formula: Some(simplified.to_string()), ..TreeReply::of_verdict(verdict) });
        };

        let solution = solver.solve(problem, model)?;
        let explanation = if explain && solution.verdict == Verdict::Unsat { solver.explain(problem)? } else { None };
        Ok(TreeReply {
            remainder: solution.remainder.map(|remainder| remainder.to_string()),
            model: solution.model.map(|model| ModelReply::new(theory, model)),
            clash: explanation.map(Clash::from),
            ..TreeReply::of_verdict(solution.verdict)
        })
    }

    fn of_verdict(verdict: Verdict) -> TreeReply {
        let status = matches!(verdict, Verdict::Sat | Verdict::Entailed).into();
        TreeReply {
            verdict: verdict.to_string(),
            formula: None,
            remainder: None,
            model: None,
            clash: None,
            dot: None,
            status,
        }
    }

    /// Gives the model as a Graphviz graph, in place of its drawing.
    pub fn with_dot(self) -> TreeReply {
        TreeReply { dot: self.model.as_ref().map(|model| model_picture(&model.whole).to_dot()), ..self }
    }

    /// The lines with tabs between them. A model, which has no one-line drawing, is given as JSON.
    pub fn one_line(&self) -> String {
        let text = TreeReply { model: None, ..self.clone() }.to_string();
        let model = self.model.as_ref().map(super::to_json);
        text.lines().map(str::trim).chain(model.as_deref()).collect::<Vec<_>>().join("\t")
    }
}

impl fmt::Display for TreeReply {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", self.formula.as_ref().unwrap_or(&self.verdict))?;
        if let Some(dot) = &self.dot {
            return f.write_str(dot);
        }
        self.remainder.iter().try_for_each(|remainder| writeln!(f, "remainder: {remainder}"))?;
        self.model.iter().try_for_each(|model| model.whole.fmt(f))?;
        self.clash.iter().try_for_each(|clash| clash.fmt(f))
    }
}

impl ModelReply {
    fn new(theory: Theory, model: Model) -> ModelReply {
        let nodes = model.nodes.iter().map(|node| {
            let (label, features) = (node.label.clone(), node.features.clone());
            match theory {
                Theory::Files if label != "dir" => NodeReply::File { kind: label },
                Theory::Files => NodeReply::Directory { kind: label, features },
                _ => NodeReply::Record { sort: label, features },
            }
        });
        ModelReply {
            nodes: nodes.collect(),
            roots: model.roots.iter().map(|(name, node)| (name.clone(), *node)).collect(),
            whole: model,
        }
    }
}

impl From<Explanation> for Clash {
    fn from(Explanation { core, rule, .. }: Explanation) -> Clash {
        let core = core.into_iter().map(|conjunct| {
            let (line, column) = conjunct.place.map(|place| (place.line, place.column)).unzip();
            CoreLine { text: conjunct.text, line, column }
        });
        Clash { core: core.collect(), rule }
    }
}

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.rule {
            Some(rule) => writeln!(f, "these clash, by the rule {rule}:")?,
            None => writeln!(f, "these clash:")?,
        }
        self.core.iter().try_for_each(|CoreLine { text, line, column }| {
            let place = line.zip(*column).map_or(String::new(), |(line, column)| format!("{line}:{column}"));
            writeln!(f, "  {place:7} {text}")
        })
    }
}

pub fn model_picture(model: &Model) -> Picture {
    let nodes = model.nodes.iter().zip(model.variables()).map(|(node, variables)| match variables[..] {
        [] => (node.label.clone(), Look::Plain),
        _ => (format!("{}: {}", variables.join(", "), node.label), Look::Start),
    });
    let mut edges = Vec::new();
    for (from, node) in model.nodes.iter().enumerate() {
        edges.extend(node.features.iter().map(|(feature, &to)| (from, to, feature.clone())));
    }
    Picture { nodes: nodes.collect(), edges }
}
