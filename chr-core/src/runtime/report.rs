//! Explaining why a goal was stopped: the cause, the place, and the constraints that matched.

use super::State;
use crate::compile::ir::{Label, Owner, Reg, Site};
use crate::error::{Error, describe_ball, describe_size};
use crate::exception::{Exception, Raised};
use crate::load::{Key, RuleId};
use crate::meter::Limit;
use crate::term::{Exporter, Tag};
use crate::{lint, syntax};
use chr_parser::{Diagnostic, Style, Syntax, Term};

/// How many callers a report names, and how far back it looks for them.
const CALLERS_SHOWN: usize = 4;
const FRAMES_SEARCHED: usize = 1000;

/// The error for an exception that nothing has caught, and that the instruction at `raised_at` has raised, if any. A
/// panic of an embedder's closure goes on from here.
pub fn report(state: &mut State, exception: Exception, raised_at: Option<Label>) -> Error {
    let ball = match *exception.0 {
        Raised::Halt(code) => return Error::Halted(code),
        Raised::OutputClosed => return Error::OutputClosed,
        Raised::Panic(panic) => std::panic::resume_unwind(panic.into_inner().unwrap_or_else(|lock| lock.into_inner())),
        Raised::Limit(limit) => {
            return Error::Limit { limit, diagnostic: Reporter(state).describe_limit(limit).into() };
        }
        Raised::Term(term) => term,
        Raised::Ball(ball) => {
            let ball = state.heap.restore(&ball);
            state.exporter().lettered().export_whole(ball)
        }
    };
    let mut diagnostic = Diagnostic::error(describe_ball(&ball, &state.operators));
    diagnostic.help = Reporter(state).nearest_predicate(&ball);

    let code = state.code.clone();
    if let Some(site) = raised_at.filter(|&at| code.at(at).can_throw()).and_then(|at| code.site(at)) {
        Reporter(state).describe_goal(site, &ball, &mut diagnostic);
        Reporter(state).describe_site(site, &mut diagnostic);
    }

    let frames =
        state.control.frames(state.control.frame()).take(if raised_at.is_some() { FRAMES_SEARCHED } else { 0 });
    let callers = frames.filter_map(|(frame, resume)| Some((frame, resume, code.site(resume)?)));
    for (frame, resume, site) in callers.take(CALLERS_SHOWN).collect::<Vec<_>>() {
        state.control.return_to(frame);
        state.control.pop_frame(code.saved_at(resume), &mut state.registers);
        Reporter(state).describe_site(site, &mut diagnostic);
    }
    diagnostic.notes.dedup();
    Error::Exception { ball, diagnostic: diagnostic.into() }
}

struct Reporter<'s>(&'s State);

impl Reporter<'_> {
    fn exporter(&self) -> Exporter<'_> {
        self.0.variables.naming(self.0.exporter())
    }

    fn nearest_predicate(&self, ball: &Term) -> Option<String> {
        let ("existence_error", [_, indicator]) = ball.args().first()?.parts()? else { return None };
        let [name, arity] = indicator.args() else { return None };
        let program = &self.0.program.definitions;
        lint::suggestion(
            program,
            &Key { module: program.main, name: name.as_atom()?.into(), arity: arity.as_int()? as usize },
        )
    }

    fn show(&self, term: &Term) -> String {
        self.0.operators.show(term, Style::GOAL).brief()
    }

    /// Adds the goal that raised, with the values of its variables.
    fn describe_goal(&self, site: &Site, ball: &Term, diagnostic: &mut Diagnostic) {
        let mut exporter = self.exporter();
        let value_of = |name: &str| {
            site.variables.iter().find(|(known, _)| &**known == name).map(|&(_, value)| self.0.registers.value(value))
        };
        if !site.goal.name().is_some_and(|name| name.starts_with('$') || name == "throw") {
            let goal = site.goal.rewrite(&mut |part| Some(exporter.export(value_of(part.as_var()?)?)));
            diagnostic.notes.push(format!("the goal was {}", self.show(&goal)));
        }
        let Owner::Rule { rule, .. } = site.owner else { return };
        let rule = &self.0.program.definitions.rule(rule).rule;
        let unbound = site
            .variables
            .iter()
            .find(|&&(_, register)| self.0.heap.resolve(self.0.registers.value(register)).is(Tag::Var));
        if let Some((name, _)) = unbound
            && ball.args().first().and_then(Term::as_atom) == Some("instantiation_error")
            && syntax::called_goals(&rule.guard).iter().any(|goal| goal.span() == site.goal.span())
        {
            diagnostic.help = Some(format!("to make the rule wait for a value, start its guard with `nonvar({name})`"));
        }
    }

    /// Adds the rule or clause that `site` is in. The first one gives the place.
    fn describe_site(&self, site: &Site, diagnostic: &mut Diagnostic) {
        let program = &self.0.program.definitions;
        let owner = match &site.owner {
            Owner::Rule { rule, active, tuple } => {
                let (mut exporter, heads) = (self.exporter(), &program.rule(*rule).rule.heads);
                let matched = |(head, &register): (usize, &Reg)| {
                    let args = if head == *active {
                        self.0.registers.first(register.index())
                    } else {
                        self.0.store.arguments(&self.0.heap, self.0.registers[register])
                    };
                    let name = heads[head].term.name().unwrap_or_default();
                    self.show(&Term::compound(name, args.iter().map(|&arg| exporter.export(arg))))
                };
                let matched: Vec<String> = tuple.iter().enumerate().map(matched).collect();
                format!("the rule {}, which matched {}", program.rule_name(*rule), matched.join(", "))
            }
            Owner::Clause(key) => format!("a clause of {key}"),
            Owner::Library => return,
        };
        match (program.place(site.goal.span()), diagnostic.place.is_some()) {
            (Some(place), true) => {
                diagnostic.notes.push(format!("called at {}:{} from {owner}", place.file, place.line))
            }
            (place, _) => {
                diagnostic.place = diagnostic.place.take().or(place.map(Box::new));
                diagnostic.notes.push(format!("in {owner}"));
            }
        }
    }

    fn describe_limit(&self, limit: Limit) -> Diagnostic {
        let (limits, program) = (self.0.meter.limits(), &self.0.program.definitions);
        let mut diagnostic = Diagnostic::error(match limit {
            Limit::Steps => format!("the limit of {} steps was reached", limits.steps.unwrap_or_default()),
            Limit::Time => format!("the time limit of {} s was reached", limits.time.unwrap_or_default().as_secs_f64()),
            Limit::Memory => format!("the memory limit of {} was reached", describe_size(limits.memory)),
            Limit::IntegerSize => "the limit on an integer's size, about five million digits, was reached".into(),
            Limit::Interrupted => "interrupted".into(),
        });
        let firings = |rule: &RuleId| self.0.observation.tallies()[rule.0 as usize].firings;
        let mut busiest: Vec<RuleId> = program.rule_ids().filter(|rule| firings(rule) > 0).collect();
        busiest.sort_by_key(|rule| std::cmp::Reverse(firings(rule)));
        if let Some(&first) = busiest.first() {
            let counts: Vec<_> = busiest
                .iter()
                .take(3)
                .map(|rule| format!("{} ({} times)", program.rule_name(*rule), firings(rule)))
                .collect();
            diagnostic = diagnostic.at(program.place(program.rule(first).rule.span));
            diagnostic.notes.push(format!("the rules that fired most: {}", counts.join(", ")));
        }
        diagnostic
    }
}
