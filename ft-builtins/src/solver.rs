//! Posting formulas to a rule file, and asking it questions.

use crate::formula::VARIABLE_MARK;
use crate::lowering::{Lowering, Position};
use crate::writer::with_short_names;
use crate::{Formula, Model, Theory, Verdict};
use chr_core::{Answer, Engine, Error, Limit, Limits, Mark, Program, Progress};
use chr_parser::{Diagnostic, Syntax, Term};
use hashbrown::{HashMap, HashSet};
use std::ops::ControlFlow;

const DEFAULT_KINDS: [&str; 7] = ["dir", "reg", "symlink", "char", "block", "pipe", "sock"];

/// What a solver knows besides its store.
#[derive(Clone, Debug)]
struct State {
    kinds: std::sync::Arc<[String]>,
    has_posted: bool,
    is_refuted: bool,
}

/// An incremental solver: post formulas, ask about their conjunction, and undo to a checkpoint.
pub struct Solver {
    pub(crate) theory: Theory,
    pub(crate) program: Program,
    pub(crate) engine: Engine,
    /// Whether the rule file has `given/1`, `consistent/0`, `entailment/2` and `solved_forms/2`, and with them every
    /// quantifier. One that has not gets each formula through `holds/1`.
    takes_whole_formulas: bool,
    state: State,
    /// The formulas so far.
    posted: Vec<Term>,
    bound_count: u64,
    memory: usize,
}

/// A state that [`Solver::undo`] can go back to.
#[derive(Debug)]
#[must_use = "a checkpoint costs memory until it is undone"]
pub struct Checkpoint {
    mark: Mark,
    state: State,
    posted: usize,
}

impl Solver {
    /// A solver on a rule file of your own, which offers the entry points of the bundled one for `theory`.
    pub fn with_rules(theory: Theory, rules: &Program) -> Solver {
        let state = State { kinds: DEFAULT_KINDS.map(String::from).into(), has_posted: false, is_refuted: false };
        let (mut engine, memory) = (Engine::new(rules), Limits::default().memory);
        let takes_whole_formulas = theory == Theory::Files && defines(&mut engine, "solved_forms", 2);
        Solver {
            theory,
            program: rules.clone(),
            engine,
            takes_whole_formulas,
            state,
            posted: Vec::new(),
            bound_count: 0,
            memory,
        }
    }

    /// Sets the limits that each later call runs under.
    pub fn set_limits(&mut self, limits: Limits) {
        self.memory = limits.memory;
        self.engine.set_limits(limits);
    }

    /// Calls `callback` many times a second while the solver works. It can stop the work by breaking.
    pub fn on_progress(&mut self, callback: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'static) {
        self.engine.on_progress(callback);
    }

    /// The engine that runs the rule file: to watch the rules fire, or to read the store.
    pub fn engine(&mut self) -> &mut Engine {
        &mut self.engine
    }

    /// Replaces the default kinds, before anything is posted. `dir` and `reg` are always kinds.
    pub fn set_kinds(&mut self, kinds: &[&str]) -> Result<(), Error> {
        if self.state.has_posted || self.theory != Theory::Files {
            return Err(Diagnostic::error("kinds are declared once, before any formula, in the theory of files").into());
        }
        let mut seen = HashSet::new();
        let kinds: Vec<&str> = ["dir", "reg"].iter().chain(kinds).copied().filter(|kind| seen.insert(*kind)).collect();
        self.post_goal(&Term::compound("kinds", [Term::list(kinds.iter().copied().map(Term::atom))]))?;
        self.state.kinds = kinds.into_iter().map(String::from).collect();
        Ok(())
    }

    /// Adds a formula, and propagates without splitting cases. `false` means that the conjunction is unsatisfiable
    /// until an undo; `true` promises nothing, so ask [`is_satisfiable`](Self::is_satisfiable).
    pub fn post(&mut self, formula: &Formula) -> Result<bool, Error> {
        let term = self.lower(formula, Position::default())?;
        self.post_term(&term)
    }

    /// Adds a formula as [`post`](Self::post) does, but leaves all work on it to the next question. For the many
    /// states of a long script, that is far faster than propagating.
    pub fn assume(&mut self, formula: &Formula) -> Result<(), Error> {
        let term = self.lower(formula, Position::default())?;
        self.assume_term(&term)
    }

    /// Whether what has been posted has a model.
    pub fn is_satisfiable(&mut self) -> Result<bool, Error> {
        let question = if self.takes_whole_formulas { "consistent" } else { "satisfiable" };
        Ok(!self.state.is_refuted && self.engine.solve(&Term::atom(question)).advance()?)
    }

    /// A model of what has been posted, if there is one.
    pub fn model(&mut self) -> Result<Option<Model>, Error> {
        if self.state.is_refuted {
            return Ok(None);
        }
        let variables = self.free_variables();
        let goal =
            Term::conjunction([Term::atom("satisfiable"), Term::compound("model", [Term::list(variables.clone())])]);
        self.engine.solve(&goal).next().map(|answer| Model::read(&answer?, &variables)).transpose()
    }

    /// Whether what has been posted entails `formula`, entails its negation, or does neither.
    pub fn entails(&mut self, formula: &Formula) -> Result<Verdict, Error> {
        Ok(self.decide_entailment(formula, false)?.0)
    }

    /// Notes what has been posted so far. Checkpoints nest: undoing one ends those made after it.
    pub fn mark(&mut self) -> Checkpoint {
        Checkpoint { mark: self.engine.mark(), state: self.state.clone(), posted: self.posted.len() }
    }

    /// Takes back all that was posted since `checkpoint`. One that has ended is ignored.
    pub fn undo(&mut self, checkpoint: Checkpoint) {
        if self.engine.undo(checkpoint.mark) {
            self.state = checkpoint.state;
            self.posted.truncate(checkpoint.posted);
        }
    }

    pub(crate) fn tentatively<T>(&mut self, work: impl FnOnce(&mut Solver) -> T) -> T {
        let checkpoint = self.mark();
        let outcome = work(self);
        self.undo(checkpoint);
        outcome
    }

    pub(crate) fn lower(&mut self, formula: &Formula, position: Position) -> Result<Term, Error> {
        let mut lowering = Lowering {
            theory: self.theory,
            eliminates_quantifiers: self.takes_whole_formulas,
            kinds: &self.state.kinds,
            formula,
            bound_count: &mut self.bound_count,
            renamed: HashMap::new(),
        };
        Ok(lowering.lower(&formula.term, position)?)
    }

    pub(crate) fn post_term(&mut self, term: &Term) -> Result<bool, Error> {
        self.enter("holds", term)
    }

    pub(crate) fn assume_term(&mut self, term: &Term) -> Result<(), Error> {
        let entry_point = if self.takes_whole_formulas { "given" } else { "holds" };
        self.enter(entry_point, term).map(drop)
    }

    fn enter(&mut self, entry_point: &str, term: &Term) -> Result<bool, Error> {
        let holds = self.post_goal(&Term::compound(entry_point, [term.clone()]))?;
        self.posted.push(term.clone());
        Ok(holds)
    }

    /// In order of appearance. A verdict alone does not need them, so they are found only on demand.
    fn free_variables(&self) -> Vec<Term> {
        let mut seen = HashSet::new();
        let parts = self.posted.iter().flat_map(|formula| formula.subterms());
        let is_free = |part: &&Term| part.as_var().is_some_and(|name| name.starts_with(VARIABLE_MARK));
        parts.filter(is_free).filter(|&variable| seen.insert(variable)).cloned().collect()
    }

    fn post_goal(&mut self, goal: &Term) -> Result<bool, Error> {
        self.state.is_refuted = self.state.is_refuted || !self.engine.post(goal)?;
        self.state.has_posted = true;
        Ok(!self.state.is_refuted)
    }

    pub(crate) fn decide(&mut self, with_model: bool) -> Result<(bool, Option<Model>), Error> {
        if with_model { self.model().map(|model| (model.is_some(), model)) } else { Ok((self.is_satisfiable()?, None)) }
    }

    pub(crate) fn decide_entailment(
        &mut self,
        formula: &Formula,
        with_model: bool,
    ) -> Result<(Verdict, Option<Model>), Error> {
        let term = self.lower(formula, Position::consequence())?;
        if self.takes_whole_formulas && !with_model {
            return Ok((self.entailment(term)?, None));
        }
        let mut decide_with = |term: &Term, with_model| {
            self.tentatively(|solver| solver.assume_term(term).and_then(|()| solver.decide(with_model)))
        };
        Ok(match decide_with(&Term::compound("not", [term.clone()]), with_model)? {
            (false, _) => (Verdict::Entailed, None),
            (true, counterexample) if decide_with(&term, false)?.0 => (Verdict::Undetermined, counterexample),
            (true, _) => (Verdict::Disentailed, None),
        })
    }

    /// Leaves both questions to the rule file, which can share work between them.
    fn entailment(&mut self, consequence: Term) -> Result<Verdict, Error> {
        if self.state.is_refuted {
            return Ok(Verdict::Entailed);
        }
        let name = "_verdict";
        let goal = Term::compound("entailment", [consequence, Term::var(name)]);
        let mark = self.engine.mark();
        let outcome = self.engine.post(&goal);
        let word = self.engine.value(name);
        self.engine.undo(mark);

        match (outcome?, word.as_ref().and_then(Term::as_atom)) {
            (true, Some("entailed")) => Ok(Verdict::Entailed),
            (true, Some("disentailed")) => Ok(Verdict::Disentailed),
            (true, Some("undetermined")) => Ok(Verdict::Undetermined),
            _ => Err(Diagnostic::error("the rule file's entailment/2 has given no verdict").into()),
        }
    }

    pub(crate) fn remainder(&mut self, formula: &Formula) -> Result<Option<Formula>, Error> {
        let goal = Term::compound("remainder", [self.lower(formula, Position::consequence())?, Term::var("Result")]);
        let answer = self.engine.solve(&goal).next().transpose()?;
        let remainder = answer.as_ref().and_then(|answer| answer.get("Result"));
        Ok(remainder.map(|term| Formula { term: with_short_names(term, &self.free_variables()), source: None }))
    }

    pub(crate) fn solved_forms(&mut self) -> Result<Formula, Error> {
        if self.state.is_refuted {
            return Ok(Formula::any([]));
        }
        if self.takes_whole_formulas { self.solved_forms_at_once() } else { self.solved_forms_in_turn() }
    }

    fn solved_forms_at_once(&mut self) -> Result<Formula, Error> {
        let variables = self.free_variables();
        let goal = Term::compound("solved_forms", [Term::list(variables.clone()), Term::var("Result")]);
        let Some(answer) = self.engine.solve(&goal).next().transpose()? else { return Ok(Formula::any([])) };

        let forms = answer.get("Result").and_then(Term::as_list);
        let forms = forms.ok_or_else(|| Diagnostic::error("the rule file's solved_forms/2 has given no list"))?;
        let named = forms.into_iter().map(|form| with_short_names(&with_equations(&answer, Some(form)), &variables));
        Ok(Formula::any(named.map(|term| Formula { term, source: None })))
    }

    fn solved_forms_in_turn(&mut self) -> Result<Formula, Error> {
        let variables = self.free_variables();
        let goal = Term::compound("solved_form", [Term::list(variables.clone()), Term::var("Result")]);
        let (mut forms, mut seen, mut bytes) = (Vec::new(), HashSet::new(), 0);
        for answer in self.engine.solve(&goal) {
            let answer = answer?;
            let form = with_short_names(&with_equations(&answer, answer.get("Result")), &variables);
            if seen.insert(form.clone()) {
                bytes += form.subterms().count() * 2 * size_of::<Term>();
                forms.push(Formula { term: form, source: None });
            }
            if bytes > self.memory {
                return Err(Error::limit(Limit::Memory, "the simplified formula does not fit the memory limit"));
            }
        }
        Ok(Formula::any(forms))
    }
}

fn defines(engine: &mut Engine, name: &str, arity: i64) -> bool {
    let indicator = Term::compound("/", [Term::atom(name), Term::from(arity)]);
    matches!(engine.solve(&Term::compound("current_predicate", [indicator])).advance(), Ok(true))
}

/// A solved form, after the equations between the free variables that its answer has aliased.
fn with_equations(answer: &Answer, form: Option<&Term>) -> Term {
    let aliases = answer.bindings.iter().filter(|(name, _)| name.starts_with(VARIABLE_MARK));
    let equations = aliases.map(|(name, first)| Term::compound("eq", [first.clone(), Term::var(name.as_str())]));
    let says_something = |form: &&Term| form.as_atom() != Some("true") && **form != Formula::all([]).term;
    Term::compound("and", [Term::list(equations.chain(form.filter(says_something).cloned()))])
}
