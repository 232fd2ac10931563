//! The engine's controls that are not in the public API.

use super::Engine;
use crate::machine::Output;
use crate::{Error, ErrorExt};
use chr_parser::{Diagnostic, DiagnosticExt, Style, Term, TermExt};

/// What the commands, the analyses and the tests need, and users do not.
#[doc(hidden)]
#[easy_ext::ext(EngineExt)]
pub impl Engine {
    /// Runs the program's directives, unless they have run. As in SWI-Prolog, one that fails or throws does not stop
    /// the others, and what they post does not stay. A failure gives a warning, and an exception an error.
    fn start_directives(&mut self) -> Result<Vec<Diagnostic>, Error> {
        let (program, mut complaints) = (self.machine.program.clone(), Vec::new());
        let pending =
            if std::mem::replace(&mut self.has_started, true) { &[][..] } else { &program.definitions.startup };
        for (module, goal) in pending {
            let place = || program.definitions.place(goal.span());
            let own_variables = goal.rewrite(&mut |part| Some(Term::var(format!("_ {}", part.as_var()?))));
            let outcome =
                self.solve(&Term::compound(":", [program.definitions.module_term(*module), own_variables])).advance();
            match outcome {
                Ok(true) => {}
                Ok(false) => complaints.push(Diagnostic::warning("this directive failed").at(place())),
                Err(Error::Exception { diagnostic, .. }) if diagnostic.place.is_none() => {
                    complaints.push(diagnostic.at(place()))
                }
                Err(Error::Exception { diagnostic, .. }) => complaints.push(*diagnostic),
                Err(error) => return Err(error),
            }
        }
        Ok(complaints)
    }

    /// A term as text, with the operators that the goals so far have declared; unless it is too long.
    fn show(&self, term: &Term, style: Style) -> Result<String, Error> {
        let text = self.machine.operators.show(term, style).within(self.machine.budget.limits.memory / 4);
        text.map_err(|_| Error::limit(crate::Limit::Memory, "the answer is too long to show within the memory limit"))
    }

    /// Whether the output so far ends in the middle of a line. From now on it counts as ended.
    fn take_open_line(&mut self) -> bool {
        std::mem::take(&mut self.machine.output.column) > 0
    }

    /// Takes back [`Engine::set_output`].
    fn use_standard_output(&mut self) {
        self.machine.output = Output::default();
    }

    /// Sends what programs write to `user_error` where their other output goes.
    fn merge_error_output(&mut self) {
        self.machine.output.merges_errors = true;
    }

    /// While on, the goals count against the limits together, rather than each anew.
    fn share_budget(&mut self, shares: bool) {
        if shares {
            self.machine.reset_budget();
        }
        self.shares_budget = shares;
    }

    /// Makes constraints only pile up in the store, with no rule tried.
    fn suspend_rules(&mut self) {
        self.machine.observation.is_inert = true;
    }

    /// Whether a goal since the last call has used the store, the database, the clock, the input or random numbers.
    fn take_use_of_state(&mut self) -> bool {
        std::mem::take(&mut self.machine.observation.has_used_state)
    }

    /// How many constraints have been stored, including those that are gone.
    fn constraints_ever_stored(&self) -> u64 {
        self.machine.store.next_age - 1
    }

    /// Collects garbage at every safe point, which exposes a missing root.
    fn stress_collector(&mut self) {
        self.machine.budget.stress = true;
        self.machine.budget.request_safe_point();
    }
}
