//! The graph of the states that can be reached from some, breadth first.

use crate::evidence::Derivation;
use crate::semantics::{Fingerprint, State, System, Undecided, equivalent, spend};
use hashbrown::HashMap;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};

pub struct Node {
    pub state: State,
    /// Whether all its transitions are known.
    pub is_complete: bool,
}

/// The node that a search starts from.
pub fn start() -> NodeIndex {
    NodeIndex::new(0)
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
    /// A search that starts in `state`, which is its first node.
    pub fn from(state: State, is_generic: bool) -> Search {
        let mut search = Search { is_generic, ..Search::default() };
        search.add(state);
        search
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
        spend(10 + 4 * state.history.len());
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
        }
        let is_too_large = (self.size > MAX_SIZE).then(|| "the bound on memory was reached".into());
        if let Some(bound) = system.budget.check().err().or(is_too_large) {
            self.note(bound);
            return false;
        }
        self.expanded += 1;
        if !self.is_generic && system.breaks_precondition(self.state(node), false) != Some(false) {
            self.note("a state may break a precondition".into());
            return true;
        }

        let successors = system.successors(self.state(node), self.is_generic);
        self.has_disjunction |= successors.has_search;
        self.graph[node].is_complete = successors.undecided.is_empty();
        successors.undecided.into_iter().for_each(|reason| self.note(reason));
        for (rule, state) in successors.states {
            match self.add_within(state, max_states).filter(|_| !system.budget.is_spent()) {
                Some(next) if self.graph.edges_connecting(node, next).any(|edge| *edge.weight() == rule) => {}
                Some(next) => _ = self.graph.add_edge(node, next, rule),
                None => {
                    self.graph[node].is_complete = false;
                    let bound = system.budget.check().err();
                    self.note(bound.unwrap_or_else(|| format!("the bound of {max_states} states was reached")));
                    break;
                }
            }
        }
        true
    }

    pub fn exhaust(&mut self, system: &System, max_states: usize) {
        while self.advance(system, max_states) {}
    }

    /// Expands nodes until `find` finds something. It is asked after 1, 2, 4, ... more of them, and at the end.
    pub fn until<T>(&mut self, system: &System, max_states: usize, find: impl Fn(&Search) -> Option<T>) -> Option<T> {
        let mut batch = 1;
        loop {
            let has_more = (0..batch).all(|_| self.advance(system, max_states));
            let found = find(self);
            if found.is_some() || !has_more {
                return found;
            }
            batch *= 2;
        }
    }

    fn note(&mut self, reason: Undecided) {
        if self.undecided.len() < 10 && !self.undecided.contains(&reason) {
            self.undecided.push(reason);
        }
    }

    pub fn is_final(&self, node: NodeIndex) -> bool {
        self.graph[node].is_complete && self.graph.neighbors(node).next().is_none()
    }

    /// A shortest derivation.
    pub fn derivation(&self, from: NodeIndex, to: NodeIndex) -> Option<Derivation> {
        let (_, path) = astar(&self.graph, from, |node| node == to, |_| 1, |_| 0)?;
        self.along(&path)
    }

    pub fn along(&self, path: &[NodeIndex]) -> Option<Derivation> {
        let step = |ends: &[NodeIndex]| {
            let rule = self.graph.edges_connecting(ends[0], ends[1]).map(|edge| *edge.weight()).min()?;
            Some((rule, self.state(ends[1]).clone()))
        };
        Some(Derivation {
            start: self.state(*path.first()?).clone(),
            steps: path.windows(2).map(step).collect::<Option<_>>()?,
        })
    }

    /// The earliest node that leads back to itself and has no undecided built-ins, and a shortest way.
    pub fn cycle(&self) -> Option<(NodeIndex, Derivation)> {
        let entry = self.on_cycles().filter(|&node| !self.state(node).is_vague()).min()?;
        let back = |next| astar(&self.graph, next, |node| node == entry, |_| 1, |_| 0);
        let (_, path) = self.graph.neighbors(entry).filter_map(back).min()?;
        Some((entry, self.along(&[&[entry][..], &path].concat())?))
    }

    pub fn on_cycles(&self) -> impl Iterator<Item = NodeIndex> {
        let loops = |nodes: &Vec<NodeIndex>| nodes.len() > 1 || self.graph.contains_edge(nodes[0], nodes[0]);
        kosaraju_scc(&self.graph).into_iter().filter(loops).flatten()
    }

    /// The sets of states that are fully known and that no derivation leaves, the nearest first.
    pub fn ends(&self) -> Vec<Vec<NodeIndex>> {
        let is_closed = |component: &Vec<NodeIndex>| {
            let members: hashbrown::HashSet<_> = component.iter().copied().collect();
            let stays = |&node: &NodeIndex| {
                self.graph[node].is_complete && self.graph.neighbors(node).all(|next| members.contains(&next))
            };
            component.iter().all(stays) && component.iter().all(|&node| !self.state(node).is_vague())
        };
        let mut ends: Vec<_> = kosaraju_scc(&self.graph).into_iter().filter(is_closed).collect();
        ends.iter_mut().for_each(|nodes| nodes.sort());
        ends.sort();
        ends
    }
}
