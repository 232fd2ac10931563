//! The code that no source spells: the ends of a query, waking, `call/N` and `catch/3`.

use super::builder::{BACKTRACK, Builder, RETURN};
use super::code::Fixed;
use super::ir::{Instruction, Label, ProcedureId, Reg};

impl Builder<'_, '_> {
    /// Starts with the wake-up loop. Gives the labels that the runtime needs.
    pub fn runtime_routines(&mut self) -> Fixed {
        let [wake, woken, succeeded, exhausted] = [(); 4].map(|()| self.new_label());
        self.place(wake);
        self.emit(Instruction::WakeNext { agenda: Reg(0), resume: woken });
        self.place_resume(woken);
        self.emit(Instruction::Jump { to: wake });

        self.place_resume(succeeded);
        self.emit(Instruction::Stop { succeeded: true });
        self.place_resume(exhausted);
        self.emit(Instruction::Stop { succeeded: false });
        Fixed { fail: BACKTRACK, proceed: RETURN, succeeded, exhausted, wake, ..Fixed::default() }
    }

    pub fn call_procedure(&mut self, arity: usize) {
        self.emit(Instruction::MetaCall { goal: Reg(0), extra: (1..arity as u32).map(Reg).collect() });
    }

    /// Gives the label that the goal returns to.
    pub fn catch_procedure(&mut self, call: ProcedureId) -> Label {
        let [no_alternative, catching] = [(); 2].map(|()| self.new_label());
        let level = self.mark();
        self.emit(Instruction::Try { resume: no_alternative });
        self.emit(Instruction::Call { procedure: call, args: [Reg(0).into()].into(), resume: catching });

        self.place_resume(catching);
        self.emit(Instruction::LeaveCatch { catcher: Reg(1), recovery: Reg(2), level });
        self.emit(Instruction::Return);

        self.place_resume(no_alternative);
        self.emit(Instruction::Fail);
        catching
    }
}
