//! Compiled code, with the tables that its instructions refer to.

use super::{Address, Instruction, REGISTERS, Reg, Regs};
use crate::Miss;
use crate::builtins::Primitive;
use crate::load::{ConstraintId, Key, RuleId};
use crate::term::{Unchecked, Word};
use chr_parser::{Name, Term};
use hashbrown::HashMap;
use std::sync::Arc;

/// How many registers may hold constants.
pub const MAX_CONSTANTS: usize = 1 << 14;

/// The last register below the constants. It pads lists, and nothing needs its value.
pub const SCRATCH: Reg = Reg((REGISTERS - MAX_CONSTANTS - 1) as u16);

/// What the code of rules reports while it runs. Each kind is compiled apart, so plain code pays nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instrumentation {
    Plain,
    /// Counts attempts and candidates.
    Counting,
    /// Reports each step of the refined semantics, and leaves out the optimisations that would show.
    Observing,
    /// Only stores each constraint, for the analyses, which apply the rules themselves.
    Inert,
}

/// What an `Observe` instruction reports.
#[derive(Clone)]
pub enum Probe {
    Activate {
        constraint: ConstraintId,
        active: Reg,
    },
    /// The active constraint comes to an occurrence. `matched` will tell whether any tuple matched the heads.
    Try {
        rule: RuleId,
        active: Reg,
        matched: Reg,
    },
    Miss {
        rule: RuleId,
        reason: Miss,
        tuple: Vec<Reg>,
        matched: Reg,
    },
    /// A rule fires. The number of the enclosing firing goes to `outer`.
    Fire {
        rule: RuleId,
        tuple: Vec<Reg>,
        variables: Vec<(Name, Reg)>,
        matched: Reg,
        outer: Reg,
    },
    /// A body has run.
    Finish {
        outer: Reg,
    },
    Drop {
        active: Reg,
    },
}

/// Whose code this is.
#[derive(Clone)]
pub enum Owner {
    Library,
    Clause(Key),
    /// A rule, with the register of each head's constraint. The active one may not be stored: see `active`.
    Rule {
        rule: RuleId,
        active: usize,
        tuple: Arc<[Reg]>,
    },
}

/// The goal whose code starts at an address, for error messages.
#[derive(Clone)]
pub struct Site {
    pub start: Address,
    pub owner: Owner,
    pub goal: Term,
    /// Those of the goal's variables that have a value when it starts.
    pub variables: Vec<(Name, Reg)>,
}

/// Where a `Switch` goes for anything but a list cell.
#[derive(Clone)]
pub struct SwitchTable {
    pub unbound: Address,
    /// By constant or header, sorted.
    pub cases: Vec<(Word, Address)>,
    pub otherwise: Address,
}

#[derive(Clone, Default)]
pub struct Code {
    pub instructions: Unchecked<Instruction>,
    /// Lists of registers, each after its length, and padded so that it can be read in fours.
    pub lists: Unchecked<Reg>,
    /// The values of the registers from the last one down.
    pub constants: Vec<Word>,
    pub(super) constant_registers: HashMap<Word, Reg>,
    pub literals: Vec<Term>,
    pub switches: Vec<SwitchTable>,
    pub builtins: Vec<Primitive>,
    pub probes: Vec<Probe>,
    /// In order of address.
    pub sites: Vec<Site>,
    /// Where each procedure starts, by the key of its home.
    pub procedures: HashMap<Key, Address>,
    pub constraint_entries: Vec<Address>,
    /// For each instrumentation that has been compiled, the instruction to put at each constraint's entry.
    pub variants: HashMap<Instrumentation, Vec<Instruction>>,
}

/// The fixed code that every program starts with.
impl Address {
    pub const FAIL: Address = Address(0);
    pub const RETURN: Address = Address(1);
    /// Where a query returns to.
    pub const SUCCEEDED: Address = Address(2);
    /// The alternative of a query's first choice point.
    pub const EXHAUSTED: Address = Address(4);
    /// Where a woken task returns to, just before `WAKE`.
    pub const WOKEN: Address = Address(6);
    pub const WAKE: Address = Address(7);
    /// `call/1`.
    pub const CALL: Address = Address(8);
    /// `catch/3`.
    pub const CATCH: Address = Address(9);
    /// A frame that returns here is an active `catch/3`. It holds the catcher, the recovery and a mark.
    pub const CATCHING: Address = Address(12);
    /// The alternative of a choice point that is only there to be undone to.
    pub const NO_ALTERNATIVE: Address = Address(15);
}

impl Code {
    pub fn new() -> Code {
        use Instruction::*;
        let mut code = Code::default();
        let (none, first, level) = (code.add_list(&[]), code.add_list(&[Reg(0)]), Reg(3));
        let handler = code.add_list(&[Reg(1), Reg(2), level]);
        code.instructions.0 = vec![
            Fail,
            Return,
            Resume { saved: none },
            Stop { succeeded: true },
            Resume { saved: none },
            Stop { succeeded: false },
            Resume { saved: first },
            WakeNext,
            MetaCall { extra: 0 },
            Mark { level },
            Try { to: Address::NO_ALTERNATIVE },
            Call { to: Address::CALL, args: first, steps: 0 },
            Resume { saved: handler },
            LeaveCatch { level },
            Return,
            Resume { saved: none },
            Fail,
        ];
        code
    }

    pub fn here(&self) -> Address {
        Address(self.instructions.0.len() as u32)
    }

    pub(super) fn add_list(&mut self, registers: &[Reg]) -> Regs {
        let list = Regs(self.lists.0.len() as u32);
        self.lists.0.push(Reg(registers.len() as u16));
        self.lists.0.extend_from_slice(registers);
        self.lists.0.resize(list.0 as usize + 1 + registers.len().max(1).next_multiple_of(4), SCRATCH);
        list
    }

    #[inline(always)]
    pub fn list(&self, list: Regs) -> &[Reg] {
        let start = list.0 as usize;
        self.lists.run(start + 1, usize::from(self.lists[start].0))
    }

    /// Four registers of a list, from a position that is a multiple of four. Most lists are short, and a loop over
    /// single registers would spend longer getting started than copying.
    #[inline(always)]
    pub fn four(&self, list: Regs, position: usize) -> [Reg; 4] {
        self.lists.four(list.0 as usize + 1 + position)
    }

    /// The registers in a frame that returns to `resume`.
    #[inline(always)]
    pub fn saved_at(&self, resume: usize) -> Regs {
        let Instruction::Resume { saved } = self.instructions[resume] else {
            unreachable!("frames return to a `Resume`")
        };
        saved
    }

    /// The register that always holds `word`, while there are registers to spare.
    pub(super) fn constant(&mut self, word: Word) -> Option<Reg> {
        if self.constants.len() < MAX_CONSTANTS && !self.constant_registers.contains_key(&word) {
            self.constants.push(word);
            self.constant_registers.insert(word, Reg((REGISTERS - self.constants.len()) as u16));
        }
        self.constant_registers.get(&word).copied()
    }

    /// The goal of the user's program that the instruction at `address` belongs to.
    pub fn site(&self, address: usize) -> Option<&Site> {
        let after = self.sites.partition_point(|site| site.start.0 as usize <= address);
        self.sites[..after].last().filter(|site| !matches!(site.owner, Owner::Library))
    }
}
