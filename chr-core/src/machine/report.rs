//! Explaining why a goal was stopped: the cause, the place, and the constraints that matched.

use super::{Machine, Registers};
use crate::compile::{Owner, Reg, Site};
use crate::error::{Error, describe_ball, describe_size};
use crate::exception::{Exception, Limit, Raised};
use crate::load::{Key, RuleId};
use crate::term::{Exporter, Tag, Word};
use crate::{lint, syntax};
use chr_parser::{Diagnostic, DiagnosticExt, Style, Term, TermExt};

/// How many callers a report names, and how far back it looks for them.
const CALLERS_SHOWN: usize = 4;
const FRAMES_SEARCHED: usize = 1000;

impl Machine {
    pub(super) fn report(&mut self, registers: &mut Registers, exception: Exception) -> Error {
        let ball = match *exception.0 {
            Raised::Halt(code) => return Error::Halted(code),
            Raised::OutputClosed => return Error::OutputClosed,
            Raised::Limit(limit) => return Error::Limit { limit, diagnostic: self.describe_limit(limit).into() },
            Raised::Term(term) => term,
            Raised::Ball(ball) => {
                let ball = self.heap.restore(&ball);
                self.exporter().lettered().export_whole(ball)
            }
        };
        let mut diagnostic = Diagnostic::error(describe_ball(&ball, &self.operators));
        diagnostic.help = self.nearest_predicate(&ball);
        let (code, mut callers) = (self.code.clone(), 0);
        if let Some(site) = code.site(self.raised_at) {
            self.describe_goal(site, registers, &ball, &mut diagnostic);
            self.describe_site(site, registers, &mut diagnostic);
        }
        for _ in 0..FRAMES_SEARCHED {
            if self.frame == 0 || callers == CALLERS_SHOWN {
                break;
            } else if let Some(site) = code.site(self.pop_frame(&code, registers) - 2) {
                self.describe_site(site, registers, &mut diagnostic);
                callers += 1;
            }
        }
        diagnostic.notes.dedup();
        Error::Exception { ball, diagnostic: diagnostic.into() }
    }

    fn nearest_predicate(&self, ball: &Term) -> Option<String> {
        let ("existence_error", [_, indicator]) = ball.args().first()?.parts()? else { return None };
        let [name, arity] = indicator.args() else { return None };
        let program = &self.program.definitions;
        lint::suggestion(
            program,
            &Key { module: program.main, name: name.as_atom()?.into(), arity: arity.as_int()? as usize },
        )
    }

    fn show(&self, term: &Term) -> String {
        self.operators.show(term, Style::GOAL).brief()
    }

    /// Adds the goal that raised, with the values of its variables.
    fn describe_goal(&self, site: &Site, registers: &Registers, ball: &Term, diagnostic: &mut Diagnostic) {
        let mut exporter = self.naming_exporter();
        let value_of =
            |name: &str| site.variables.iter().find(|(known, _)| &**known == name).map(|&(_, at)| registers[at]);
        if !site.goal.name().is_some_and(|name| name.starts_with('$') || name == "throw") {
            let goal = site.goal.rewrite(&mut |part| Some(exporter.export(value_of(part.as_var()?)?)));
            diagnostic.notes.push(format!("the goal was {}", self.show(&goal)));
        }
        let Owner::Rule { rule, .. } = site.owner else { return };
        let rule = &self.program.definitions.rule(rule).rule;
        let unbound = site.variables.iter().find(|&&(_, register)| self.heap.resolve(registers[register]).is(Tag::Var));
        if let Some((name, _)) = unbound
            && ball.args().first().and_then(Term::as_atom) == Some("instantiation_error")
            && syntax::called_goals(&rule.guard).iter().any(|goal| goal.span() == site.goal.span())
        {
            diagnostic.help = Some(format!("to make the rule wait for a value, start its guard with `nonvar({name})`"));
        }
    }

    /// Adds the rule or clause that `site` is in. The first one gives the place.
    fn describe_site(&self, site: &Site, registers: &Registers, diagnostic: &mut Diagnostic) {
        let program = &self.program.definitions;
        let owner = match &site.owner {
            Owner::Rule { rule, active, tuple } => {
                let (mut exporter, heads) = (self.naming_exporter(), &program.rule(*rule).rule.heads);
                let matched = |(head, &register): (usize, &Reg)| {
                    let args = if head == *active {
                        &registers.0[..register.0.into()]
                    } else {
                        self.store.parts(&self.heap, registers[register]).1
                    };
                    self.show(&export_all(&mut exporter, heads[head].term.name().unwrap_or_default(), args))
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
        let (limits, program) = (self.budget.limits, &self.program.definitions);
        let mut diagnostic = Diagnostic::error(match limit {
            Limit::Steps => format!("the limit of {} steps was reached", limits.steps.unwrap_or_default()),
            Limit::Time => format!("the time limit of {} s was reached", limits.time.unwrap_or_default().as_secs_f64()),
            Limit::Memory => format!("the memory limit of {} was reached", describe_size(limits.memory)),
            Limit::IntegerSize => "the limit on an integer's size, about five million digits, was reached".into(),
            Limit::Interrupted => "interrupted".into(),
        });
        let firings = |rule: &RuleId| self.tallies[rule.0 as usize].firings;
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

    /// A stored constraint as a tree.
    pub fn export_constraint(&self, exporter: &mut Exporter, constraint: Word) -> Term {
        let (name, args) = self.store.parts(&self.heap, constraint);
        export_all(exporter, self.atoms.name(name), args)
    }
}

fn export_all(exporter: &mut Exporter, name: &str, args: &[Word]) -> Term {
    Term::compound(name, args.iter().map(|&arg| exporter.export(arg)))
}
