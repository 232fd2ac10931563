//! Finding the `catch/3` for an exception.

use super::{Level, State};
use crate::compile::ir::{Label, Reg};
use crate::exception::{Exception, Raised};
use crate::term::{Atom, Snapshot, Undo, Word};

/// Unwinds to the innermost `catch/3` that takes `exception`, and gives where its recovery starts. If none does, the
/// state stays as it is, to be reported on.
pub fn catch(state: &mut State, exception: &Exception) -> Option<Label> {
    let ball = ball(state, exception)?;
    let catching = state.code.fixed().catching;
    let mut frame = state.control.frame();
    loop {
        let (handler, _) = state.control.frames(frame).find(|&(_, resume)| resume == catching)?;
        let [catcher, recovery, level] = state.control.saved(handler);
        frame = state.control.frame_before(handler);
        if would_catch(state, catcher, &ball, Level::of(level)) {
            state.undo_to(Level::of(level));
            state.globals.close_bags_above(Level::of(level));
            state.control.return_to(frame);

            let ball = state.heap.restore(&ball);
            let unification = state.heap.compound(Atom::EQUALS, &[catcher, ball]);
            state.registers[Reg(0)] = state.heap.compound(Atom::COMMA, &[unification, recovery]);
            return state.code.procedure(state.code.fixed().call).entry;
        }
    }
}

fn ball(state: &mut State, exception: &Exception) -> Option<Snapshot> {
    match &*exception.0 {
        Raised::Ball(ball) => Some(ball.clone()),
        Raised::Term(term) => {
            let ball = state.heap.import_fresh(&mut state.atoms, term);
            Some(state.heap.snapshot(ball))
        }
        _ => None,
    }
}

/// Whether the ball unifies with the catcher as it was when the choice point at `level` was made.
fn would_catch(state: &mut State, catcher: Word, ball: &Snapshot, level: Level) -> bool {
    let choice = state.control.choice(level);
    let floor = state.heap.set_floor(choice.floor as usize);
    let catches = state.heap.tentatively(|heap, now| {
        heap.tab().charge(now - choice.trail as usize);
        for position in (choice.trail as usize..now).rev() {
            if let Undo::Cell { address, old } = heap.trail()[position] {
                heap.set(address as usize, old);
            }
        }
        let ball = heap.restore(ball);
        heap.unify(catcher, ball)
    });
    state.heap.set_floor(floor);
    catches
}
