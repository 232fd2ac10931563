//! Checking bytecode before it first runs, so that the executors may trust it.
//!
//! The compiler says which registers are live at the top of each block. The verifier does not repeat that analysis: it
//! checks the claim in one pass forwards, so a mistake in either is caught by the other.

use super::code::Procedure;
use super::ir::{Instruction, Label, Line, Reg, Role};
use crate::signatures::Signatures;

/// The bytecode of one graph.
pub struct Listing<'l> {
    /// The position of its first line.
    pub start: usize,
    pub lines: &'l [Line],
    /// Where each block starts, in order, and what is claimed to be live there.
    pub blocks: &'l [(Label, Vec<Reg>)],
    /// The blocks that are entered from outside, each with how many registers are filled then.
    pub entries: &'l [(Label, usize)],
    pub registers: usize,
}

type Checked = Result<(), &'static str>;

fn ensure(holds: bool, flaw: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(flaw) }
}

impl Listing<'_> {
    fn live_at(&self, label: Label) -> Result<&[Reg], &'static str> {
        let block = self.blocks.binary_search_by_key(&label, |(top, _)| *top).map_err(|_| "a jump to no block")?;
        Ok(&self.blocks[block].1)
    }

    fn is_resume(&self, label: Label) -> bool {
        matches!(self.lines[label.index() - self.start].instruction, Instruction::Resume { .. })
    }
}

struct Verifier<'v> {
    listing: &'v Listing<'v>,
    /// The block in which each register was last given a value.
    filled_in: Vec<Option<Label>>,
    block: Label,
}

impl Verifier<'_> {
    fn play(&mut self, role: Role, resume: Option<Label>) -> Checked {
        match role {
            Role::Reads(register) => {
                let is_filled = self.filled_in.get(register.index()) == Some(&Some(self.block));
                ensure(is_filled, "a register is read that may hold nothing")
            }
            Role::Writes(register) => {
                *self.filled_in.get_mut(register.index()).ok_or("a register is out of range")? = Some(self.block);
                Ok(())
            }
            Role::GoesTo(label) => {
                let live = self.listing.live_at(label)?;
                ensure(self.listing.is_resume(label) == (resume == Some(label)), "a frame and a `Resume` do not pair")?;
                live.iter().try_for_each(|&register| self.play(Role::Reads(register), None))
            }
        }
    }

    fn block(&mut self, top: Label, live: &[Reg], end: usize) -> Checked {
        self.block = top;
        live.iter().try_for_each(|&register| self.play(Role::Writes(register), None))?;

        let lines = &self.listing.lines[top.index() - self.listing.start..end - self.listing.start];
        for (position, line) in lines.iter().enumerate() {
            if let Instruction::Resume { saved } = &line.instruction {
                ensure(position == 0 && *saved.0 == *live, "a frame does not hold what is live")?;
            }
            let mut checked = Ok(());
            line.roles(&mut |role| checked = checked.and_then(|()| self.play(role, line.instruction.resume())));
            checked?;
        }

        let ends = lines.last().is_some_and(|last| last.instruction.ends_block());
        if ends { Ok(()) } else { self.play(Role::GoesTo(Label(end as u32)), None) }
    }
}

fn check_counts(instruction: &Instruction, procedures: &[Procedure], builtins: &Signatures) -> Checked {
    let (given, expected) = match instruction {
        Instruction::Call { procedure, args, .. } | Instruction::TailCall { procedure, args } => {
            (args.len(), procedures.get(procedure.0 as usize).map(|procedure| procedure.parameters))
        }
        Instruction::Store { constraint, args, .. } => {
            (args.len() + 1, procedures.get(constraint.0 as usize).map(|procedure| procedure.parameters))
        }
        Instruction::Builtin { builtin, args, .. } => (args.len(), builtins.indicator(*builtin).map(|known| known.1)),
        Instruction::Make { functor, args, .. } => (args.len(), Some(functor.arity())),
        Instruction::UnifyCompound { functor, args, .. } => (args.len(), Some(functor.arity())),
        Instruction::Match { functor, parts, .. } => {
            let is_inside = parts.iter().all(|part| (1..=functor.arity()).contains(&(part.offset as usize)));
            return ensure(is_inside, "a part lies outside its compound");
        }
        _ => return Ok(()),
    };
    ensure(expected == Some(given), "the number of arguments is wrong")
}

pub fn verify(listing: &Listing, procedures: &[Procedure], builtins: &Signatures) -> Checked {
    for &(entry, filled) in listing.entries {
        let is_filled = listing.live_at(entry)?.iter().all(|register| register.index() < filled);
        ensure(is_filled, "a procedure needs more than its arguments")?;
    }

    let mut verifier = Verifier { listing, filled_in: vec![None; listing.registers], block: Label::default() };
    for (number, (top, live)) in listing.blocks.iter().enumerate() {
        let next = listing.blocks.get(number + 1);
        verifier.block(*top, live, next.map_or(listing.start + listing.lines.len(), |(top, _)| top.index()))?;
    }

    listing.lines.iter().try_for_each(|line| check_counts(&line.instruction, procedures, builtins))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::ir::{Out, ProcedureId, Saved};
    use Instruction::*;

    /// Verifies a procedure of one argument and two registers.
    fn verdict(instructions: Vec<Instruction>, blocks: &[(u32, &[u32])]) -> Checked {
        let lines: Vec<Line> = instructions.into_iter().map(|instruction| Line { instruction, site: None }).collect();
        let blocks: Vec<_> =
            blocks.iter().map(|(top, live)| (Label(*top), live.iter().copied().map(Reg).collect())).collect();
        let listing = Listing { start: 0, lines: &lines, blocks: &blocks, entries: &[(Label(0), 1)], registers: 2 };
        verify(&listing, &[], &Signatures::default())
    }

    #[test]
    fn each_kind_of_flaw_is_refused() {
        let unify = || Unify { left: Reg(0).into(), right: Reg(1).into() };
        let new = |register| NewVar { into: Out(Reg(register)) };
        let resume = || Resume { saved: Saved::default() };
        assert_eq!(verdict(vec![new(1), unify(), Return], &[(0, &[0])]), Ok(()));

        for (instructions, blocks, flaw) in [
            (vec![unify(), Return], &[(0, &[0][..])][..], "may hold nothing"),
            (vec![unify(), Return], &[(0, &[0, 1])], "more than its arguments"),
            (vec![new(2), Return], &[(0, &[])], "out of range"),
            (vec![Jump { to: Label(7) }], &[(0, &[])], "no block"),
            (vec![new(1)], &[(0, &[])], "no block"),
            (vec![Jump { to: Label(1) }, resume(), Return], &[(0, &[]), (1, &[])], "do not pair"),
            (vec![Try { resume: Label(2) }, Return, Return], &[(0, &[]), (2, &[])], "do not pair"),
            (vec![Try { resume: Label(2) }, Return, resume(), Return], &[(0, &[0]), (2, &[0])], "what is live"),
            (vec![TailCall { procedure: ProcedureId(3), args: [].into() }], &[(0, &[])], "number of arguments"),
        ] {
            assert!(verdict(instructions, blocks).is_err_and(|found| found.contains(flaw)), "{flaw}");
        }
    }
}
