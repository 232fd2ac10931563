//! Finding the `catch/3` for an exception.

use super::{Machine, Registers};
use crate::compile::{Address, Reg};
use crate::exception::{Exception, Raised};
use crate::term::Snapshot;

impl Machine {
    /// Unwinds to the innermost `catch/3` that takes `exception`, and readies its recovery goal. If none does, the
    /// machine stays as it is, to be reported on.
    pub(super) fn catch(&mut self, registers: &mut Registers, exception: &Exception) -> Option<Address> {
        let ball = self.ball(exception)?;
        let is_catching = |machine: &Machine, frame| machine.link(frame).0 == Address::CATCHING.0 as usize;
        let mut frame = self.frame;
        loop {
            frame = self.frames(frame).find(|&frame| is_catching(self, frame))?;
            let [catcher, recovery, level] = [4, 3, 2].map(|depth| self.stack[frame - depth]);
            frame = self.link(frame).1;
            if self.would_catch(catcher, &ball, level.value() as usize) {
                self.undo_to(level.value() as usize);
                self.close_bags_above(level.value() as usize);
                self.frame = frame;
                let ball = self.heap.restore(&ball);
                let unification = self.compound("=", &[catcher, ball]);
                registers[Reg(0)] = self.compound(",", &[unification, recovery]);
                return Some(Address::CALL);
            }
        }
    }

    fn ball(&mut self, exception: &Exception) -> Option<Snapshot> {
        match &*exception.0 {
            Raised::Ball(ball) => Some(ball.clone()),
            Raised::Term(term) => {
                let ball = self.heap.import_fresh(&mut self.atoms, term);
                Some(self.heap.snapshot(ball))
            }
            _ => None,
        }
    }

    /// Whether the ball unifies with the catcher as it was when the choice point at `level` was made.
    fn would_catch(&mut self, catcher: crate::term::Word, ball: &Snapshot, level: usize) -> bool {
        let (choice, heap) = (self.choices[level], &mut self.heap);
        let floor = std::mem::replace(&mut heap.floor, choice.floor as usize);
        let catches = heap.tentatively(|heap, now| {
            for position in (choice.trail as usize..now).rev() {
                if let crate::term::Undo::Cell { address, old } = heap.trail[position] {
                    heap.set(address as usize, old);
                }
            }
            let ball = heap.restore(ball);
            heap.unify(catcher, ball)
        });
        heap.floor = floor;
        catches
    }

    /// Drops the bags of the `findall`s that were abandoned along with the choice point at `level`.
    pub fn close_bags_above(&mut self, level: usize) {
        while let Some(bag) = self.bags.pop_if(|bag| bag.level > level) {
            self.snapshot_bytes -= bag.solutions.iter().map(Snapshot::bytes).sum::<usize>();
        }
    }
}
