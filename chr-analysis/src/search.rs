//! The graph of the states that can be reached from some, breadth first.

use crate::semantics::{Fingerprint, OUT_OF_TIME, State, System, Undecided, equivalent};
use hashbrown::HashMap;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Bfs, Walker};

pub struct Node {
    pub state: State,
    /// Whether all its transitions are known.
    pub is_complete: bool,
}

/// An edge has the number of its rule.
#[derive(Default)]
pub struct Search {
    pub graph: DiGraph<Node, usize>,
    by_fingerprint: HashMap<Fingerprint, Vec<NodeIndex>>,
    /// The nodes before this one have been expanded.
    expanded: usize,
    /// About how many words the states hold.
    size: usize,
    /// The states stand for all their instances.
    pub is_generic: bool,
    /// Why some nodes are not complete.
    pub undecided: Vec<Undecided>,
    pub has_disjunction: bool,
    /// Two nodes might be one state.
    pub may_have_twins: bool,
}

/// The search stops at about a gigabyte.
const MAX_SIZE: usize = 10_000_000;

impl Search {
    pub fn generic() -> Search {
        Search { is_generic: true, ..Search::default() }
    }

    pub fn state(&self, node: NodeIndex) -> &State {
        &self.graph[node].state
    }

    fn find(&mut self, state: &State, fingerprint: Fingerprint) -> Option<NodeIndex> {
        self.by_fingerprint.get(&fingerprint)?.iter().copied().find(|&node| {
            let verdict = equivalent(&self.graph[node].state, state);
            self.may_have_twins |= verdict.is_none();
            verdict == Some(true)
        })
    }

    pub fn add(&mut self, state: State) -> NodeIndex {
        self.add_within(state, usize::MAX).expect("there is no bound")
    }

    fn add_within(&mut self, state: State, max_states: usize) -> Option<NodeIndex> {
        let fingerprint = Fingerprint::of(&state);
        self.find(&state, fingerprint).or_else(|| {
            self.size += state.trees().map(|tree| tree.subtrees().count()).sum::<usize>() + state.history.len();
            let node = (self.graph.node_count() < max_states)
                .then(|| self.graph.add_node(Node { state, is_complete: false }))?;
            self.by_fingerprint.entry(fingerprint).or_default().push(node);
            Some(node)
        })
    }

    /// Expands one more node, and tells whether there was one to expand within the bounds.
    pub fn advance(&mut self, system: &System, max_states: usize) -> bool {
        let node = NodeIndex::new(self.expanded);
        if self.expanded == self.graph.node_count() {
            return false;
        } else if system.is_out_of_time() || self.size > MAX_SIZE {
            self.note(if self.size > MAX_SIZE { "the memory for the analysis ran out" } else { OUT_OF_TIME }.into());
            return false;
        }
        self.expanded += 1;
        let successors = system.successors(self.state(node), self.is_generic);
        self.has_disjunction |= successors.has_search;
        self.graph[node].is_complete = successors.undecided.is_empty();
        successors.undecided.into_iter().for_each(|reason| self.note(reason));
        for (rule, state) in successors.states {
            match self.add_within(state, max_states).filter(|_| !system.is_out_of_time()) {
                Some(next) if self.graph.edges_connecting(node, next).any(|edge| *edge.weight() == rule) => {}
                Some(next) => _ = self.graph.add_edge(node, next, rule),
                None => {
                    self.graph[node].is_complete = false;
                    self.note(if system.is_out_of_time() {
                        OUT_OF_TIME.into()
                    } else {
                        format!("the bound of {max_states} states was reached")
                    });
                    break;
                }
            }
        }
        true
    }

    pub fn exhaust(&mut self, system: &System, max_states: usize) {
        while self.advance(system, max_states) {}
    }

    fn note(&mut self, reason: Undecided) {
        if self.undecided.len() < 10 && !self.undecided.contains(&reason) {
            self.undecided.push(reason);
        }
    }

    pub fn is_final(&self, node: NodeIndex) -> bool {
        self.graph[node].is_complete && self.graph.neighbors(node).next().is_none()
    }

    /// In order of distance.
    pub fn reachable(&self, from: NodeIndex) -> Vec<NodeIndex> {
        Bfs::new(&self.graph, from).iter(&self.graph).collect()
    }

    /// A shortest derivation, as the rule and the node of each step.
    pub fn derivation(&self, from: NodeIndex, to: NodeIndex) -> Option<Vec<(usize, NodeIndex)>> {
        let (_, path) = astar(&self.graph, from, |node| node == to, |_| 1, |_| 0)?;
        path.windows(2)
            .map(|step| {
                Some((*self.graph.edges_connecting(step[0], step[1]).map(|edge| edge.weight()).min()?, step[1]))
            })
            .collect()
    }

    /// The earliest node that leads back to itself, and how.
    pub fn cycle(&self) -> Option<(NodeIndex, Vec<(usize, NodeIndex)>)> {
        let loops =
            |component: &Vec<NodeIndex>| component.len() > 1 || self.graph.contains_edge(component[0], component[0]);
        let start = kosaraju_scc(&self.graph).into_iter().filter(loops).flatten().min()?;
        let ways = self.graph.neighbors(start).filter_map(|next| {
            let rule = self.graph[self.graph.find_edge(start, next)?];
            Some([vec![(rule, next)], self.derivation(next, start)?].concat())
        });
        Some((start, ways.min_by_key(Vec::len)?))
    }

    /// One node of each set of states that is fully known and that no derivation leaves.
    pub fn ends(&self) -> Vec<NodeIndex> {
        let is_closed = |component: &Vec<NodeIndex>| {
            let members: hashbrown::HashSet<_> = component.iter().copied().collect();
            let is_known = |node: NodeIndex| self.graph[node].is_complete && !self.state(node).is_vague();
            component
                .iter()
                .all(|&node| is_known(node) && self.graph.neighbors(node).all(|next| members.contains(&next)))
        };
        let mut ends: Vec<_> = kosaraju_scc(&self.graph)
            .into_iter()
            .filter(is_closed)
            .filter_map(|component| component.into_iter().min())
            .collect();
        ends.sort();
        ends
    }
}
