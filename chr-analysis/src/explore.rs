//! Every derivation of one goal.

use crate::evidence::Derivation;
use crate::report::{counted, note_lines};
use crate::search::Search;
use crate::semantics::{Budget, Scratch, State, StateDetails, System, Tree};
use crate::{Conclusion, Look, Options, Picture, Report};
use chr_core::{Error, Program};
use chr_parser::{Syntax, Term};
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use serde::Serialize;

/// What exploring a goal has found.
pub struct Exploration {
    /// The final states, and whether the goal terminates. The conclusion is unknown if the search was cut short.
    pub report: Report,
    /// The graph of states.
    pub picture: Picture,
}

#[derive(Serialize)]
struct Details {
    states: usize,
    termination: &'static str,
    finals: Vec<Final>,
    cycle: Option<Vec<Step>>,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct Final {
    #[serde(flatten)]
    state: StateDetails,
    derivation: Vec<Step>,
}

#[derive(Serialize)]
struct Step {
    rule: String,
    state: String,
}

struct Explorer<'p> {
    system: System<'p>,
    search: Search,
    globals: Vec<String>,
    starts: Vec<NodeIndex>,
}

/// Explores `goal` under the abstract semantics.
pub fn explore(program: &Program, goal: &Term, options: &Options) -> Result<Exploration, Error> {
    let mut system = System::new(program, Budget::new(program, options.time).into())?;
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
        let (search, program) = (&self.search, self.system.program);
        let cycle = self.cycle();
        let (termination, conclusion, verdict) = self.verdict(cycle.is_some());
        let nodes: Vec<NodeIndex> = search.graph.node_indices().filter(|&node| search.is_final(node)).collect();
        let mut text = format!("{}, {} final\n{verdict}\n", counted(search.graph.node_count(), "state"), nodes.len());

        let (mut finals, arrivals) = (Vec::new(), self.arrivals());
        for (&node, number) in nodes.iter().zip(1..) {
            let mut path: Vec<_> = std::iter::successors(Some(node), |node| arrivals[node.index()]).collect();
            path.reverse();
            let Some(derivation) = search.along(&path) else { continue };
            text += &format!("\nfinal state {number}: {}\n", self.text(node));
            text += &derivation.text(&self.system, &self.globals);
            finals.push(Final {
                state: search.state(node).details(program, &self.globals),
                derivation: self.steps(&derivation),
            });
        }
        text.extend(cycle.iter().map(|cycle| format!("\na cycle:\n{}", cycle.text(&self.system, &self.globals))));

        let notes = self.notes(&nodes);
        text += &format!("{}{}", if notes.is_empty() { "" } else { "\n" }, note_lines(&notes));
        let cycle = cycle.map(|cycle| self.steps(&cycle));
        Report::new(conclusion, text, &Details { states: search.graph.node_count(), termination, finals, cycle, notes })
    }

    fn cycle(&self) -> Option<Derivation> {
        let is_sound = |cycle: &Derivation| self.system.budget.grant(4, || cycle.is_loop(&self.system));
        self.search.cycle().map(|(_, cycle)| cycle).filter(is_sound)
    }

    fn has_doubtful_cycle(&self) -> bool {
        self.search.on_cycles().next().is_some() && self.cycle().is_none()
    }

    fn verdict(&self, has_cycle: bool) -> (&'static str, Conclusion, &'static str) {
        let is_whole = self.search.undecided.is_empty() && !self.has_doubtful_cycle();
        match (is_whole, has_cycle) {
            (true, false) => ("terminating", Conclusion::Holds, "terminating: every derivation ends"),
            (true, true) => (
                "weakly_terminating",
                Conclusion::Holds,
                "weakly terminating: the states are finitely many, but there is a cycle",
            ),
            (false, true) => (
                "unknown",
                Conclusion::Unknown,
                "unknown: not every derivation was followed, but one is a cycle, and never ends",
            ),
            (false, false) => ("unknown", Conclusion::Unknown, "unknown: not every derivation was followed"),
        }
    }

    fn steps(&self, derivation: &Derivation) -> Vec<Step> {
        let step = |(rule, state): &(usize, State)| Step {
            rule: self.system.rules[*rule].name.clone(),
            state: state.text(self.system.program, &self.globals),
        };
        derivation.steps.iter().map(step).collect()
    }

    /// For each node, the one that first reached it. The search is breadth first, so these make shortest derivations.
    fn arrivals(&self) -> Vec<Option<NodeIndex>> {
        let mut arrivals = vec![None; self.search.graph.node_count()];
        for edge in self.search.graph.edge_references().filter(|edge| !self.starts.contains(&edge.target())) {
            arrivals[edge.target().index()].get_or_insert(edge.source());
        }
        arrivals
    }

    fn notes(&self, finals: &[NodeIndex]) -> Vec<String> {
        let remarks = [
            (self.search.has_disjunction, "each alternative of a disjunction is shown as a derivation of its own"),
            (self.has_doubtful_cycle(), "a cycle has built-ins that could not be decided, so it may not be one"),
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
