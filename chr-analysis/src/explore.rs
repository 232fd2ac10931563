//! Every derivation of one goal.

use crate::report::{counted, note_lines};
use crate::search::Search;
use crate::semantics::{Scratch, State, System, Tree};
use crate::{Conclusion, Look, Options, Picture, Report};
use chr_core::{Error, Program};
use chr_parser::{Syntax, Term};
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use serde_json::{Value, json};
use std::time::Duration;

/// What exploring a goal has found.
pub struct Exploration {
    /// The final states, and whether the goal terminates. The conclusion is unknown if the search was cut short.
    pub report: Report,
    /// The graph of states.
    pub picture: Picture,
}

struct Explorer<'p> {
    system: System<'p>,
    search: Search,
    globals: Vec<String>,
    starts: Vec<NodeIndex>,
}

/// Explores `goal` under the abstract semantics.
pub fn explore(program: &Program, goal: &Term, options: &Options) -> Result<Exploration, Error> {
    let mut system = System::new(program, options.time.unwrap_or(Duration::from_secs(3)))?;
    system.has_history = options.has_history;
    let globals: Vec<String> =
        goal.variables().into_iter().filter(|name| !name.starts_with('_')).map(String::from).collect();
    let (mut names, mut search) = (globals.clone(), Search::default());
    let states = Tree::from_term(goal, &mut names).and_then(|goal| {
        let state = State { fresh: names.len() as u32, ..State::with_globals(globals.len()) };
        system.run(None, &goal, Scratch::new(state, false))
    });
    let states = states.unwrap_or_else(|reason| {
        search.undecided.push(format!("in the goal, {reason}"));
        Vec::new()
    });
    let starts: Vec<NodeIndex> = states.into_iter().map(|state| search.add(state)).collect();
    search.has_disjunction = starts.len() > 1;
    search.exhaust(&system, options.max_states);
    let explorer = Explorer { system, search, globals, starts };
    Ok(Exploration { report: explorer.report(), picture: explorer.picture() })
}

impl Explorer<'_> {
    fn text(&self, node: NodeIndex) -> String {
        self.search.state(node).text(self.system.program, &self.globals)
    }

    fn report(&self) -> Report {
        let (search, cycle) = (&self.search, self.search.cycle());
        let (termination, conclusion, verdict) = match (&search.undecided[..], &cycle) {
            ([], None) => ("terminating", Conclusion::Holds, "terminating: every derivation ends"),
            ([], Some(_)) => (
                "weakly_terminating",
                Conclusion::Holds,
                "weakly terminating: the states are finitely many, but there is a cycle",
            ),
            _ => ("unknown", Conclusion::Unknown, "unknown: not every derivation was followed"),
        };
        let finals: Vec<NodeIndex> = search.graph.node_indices().filter(|&node| search.is_final(node)).collect();
        let mut text = format!("{}, {} final\n{verdict}\n", counted(search.graph.node_count(), "state"), finals.len());
        let (mut finals_json, arrivals) = (Vec::new(), self.arrivals());
        for (number, &node) in finals.iter().enumerate() {
            let mut steps: Vec<_> =
                std::iter::successors(Some(node), |node| arrivals[node.index()].map(|(_, from)| from)).collect();
            let start = steps.pop().unwrap_or(node);
            let steps: Vec<_> =
                steps.into_iter().rev().filter_map(|node| Some((arrivals[node.index()]?.0, node))).collect();
            text += &format!(
                "\nfinal state {}: {}\n{}",
                number + 1,
                self.text(node),
                derivation_text(&self.system, search, &self.globals, start, &steps)
            );
            let mut json = search.state(node).json(self.system.program, &self.globals);
            json["derivation"] = steps
                .iter()
                .map(|&(rule, node)| json!({ "rule": self.system.rules[rule].name, "state": self.text(node) }))
                .collect();
            finals_json.push(json);
        }
        if let Some((start, steps)) = &cycle {
            text += &format!("\na cycle:\n{}", derivation_text(&self.system, search, &self.globals, *start, steps));
        }
        let notes = self.notes(&finals);
        text += &format!("{}{}", if notes.is_empty() { "" } else { "\n" }, note_lines(&notes));
        let json = json!({
            "states": search.graph.node_count(),
            "termination": termination,
            "finals": Value::from(finals_json),
            "notes": notes,
        });
        Report { conclusion, text, json }
    }

    /// For each node, the step that first reached it. The search is breadth first, so these make shortest derivations.
    fn arrivals(&self) -> Vec<Option<(usize, NodeIndex)>> {
        let mut arrivals = vec![None; self.search.graph.node_count()];
        for edge in self.search.graph.edge_references().filter(|edge| !self.starts.contains(&edge.target())) {
            arrivals[edge.target().index()].get_or_insert((*edge.weight(), edge.source()));
        }
        arrivals
    }

    fn notes(&self, finals: &[NodeIndex]) -> Vec<String> {
        let remarks = [
            (self.search.has_disjunction, "each alternative of a disjunction is shown as a derivation of its own"),
            (self.search.may_have_twins, "some states were too alike to compare, and may be listed twice"),
            (
                finals.iter().any(|&node| self.search.state(node).is_vague()),
                "a final state has built-ins that could not be decided",
            ),
        ];
        let remarks = remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark)| remark.into());
        self.search.undecided.iter().cloned().chain(remarks).chain(self.system.notes()).collect()
    }

    fn picture(&self) -> Picture {
        let look = |node: NodeIndex| match self.search.state(node).is_failed {
            true => Look::Failed,
            false if self.search.is_final(node) => Look::Final,
            false if !self.search.graph[node].is_complete => Look::Unexplored,
            false if self.starts.contains(&node) => Look::Start,
            false => Look::Plain,
        };
        let edges = self.search.graph.edge_references();
        Picture {
            nodes: self.search.graph.node_indices().map(|node| (self.text(node), look(node))).collect(),
            edges: edges
                .map(|edge| {
                    (edge.source().index(), edge.target().index(), self.system.rules[*edge.weight()].name.clone())
                })
                .collect(),
        }
    }
}

/// A state on each line, after the rule that leads to it.
pub(crate) fn derivation_text(
    system: &System,
    search: &Search,
    globals: &[String],
    start: NodeIndex,
    steps: &[(usize, NodeIndex)],
) -> String {
    let width = steps.iter().map(|&(rule, _)| system.rules[rule].name.chars().count()).max().unwrap_or(0).min(60);
    let line = |label: &str, arrow, node| {
        format!("  {label:width$} {arrow} {}\n", search.state(node).text(system.program, globals))
    };
    steps.iter().fold(line("", " ", start), |text, &(rule, node)| text + &line(&system.rules[rule].name, "↦", node))
}
