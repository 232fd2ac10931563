//! The fields of instructions. A field's type says what the instruction does with it.

use crate::term::{Tag, Word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reg(pub u32);

impl Reg {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A register that is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Out(pub Reg);

/// A register or a constant. No constant has the tag `Unbound`, so that tag marks a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand(Word);

impl Operand {
    #[inline(always)]
    pub fn register(self) -> Option<Reg> {
        self.0.is(Tag::Unbound).then_some(Reg(self.0.address() as u32))
    }

    /// The constant, unless this is a register.
    #[inline(always)]
    pub fn word(self) -> Word {
        self.0
    }
}

impl From<Reg> for Operand {
    fn from(register: Reg) -> Operand {
        Operand(Word::pointer(Tag::Unbound, register.index()))
    }
}

impl From<Word> for Operand {
    fn from(constant: Word) -> Operand {
        Operand(constant)
    }
}

/// In a graph, the number of a block. In bytecode, the position of an instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Label(pub u32);

impl Label {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn next(self) -> Label {
        Label(self.0 + 1)
    }
}

/// A predicate or a constraint that has code. A constraint's number is that of its procedure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ProcedureId(pub u32);

/// One of the store's indexes. Those of a constraint are consecutive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexId(pub u32);

/// A cell to load: its distance from the address in a pointer, and where it goes.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub offset: u32,
    pub into: Reg,
}

/// An argument of a compound that is unified.
#[derive(Clone, Copy, Debug)]
pub enum Slot {
    /// It is loaded, or made as a new variable.
    New(Reg),
    Known(Operand),
}

/// Where a `Switch` goes for one constant or header.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub top: Word,
    pub to: Label,
}

/// The registers in a frame.
#[derive(Clone, Debug, Default)]
pub struct Saved(pub Box<[Reg]>);

/// One thing that an instruction does.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Reads(Reg),
    Writes(Reg),
    GoesTo(Label),
}

pub trait Field {
    fn roles(&self, _visit: &mut impl FnMut(Role)) {}

    fn labels(&mut self, _visit: &mut impl FnMut(&mut Label)) {}
}

impl Field for Reg {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        visit(Role::Reads(*self));
    }
}

impl Field for Out {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        visit(Role::Writes(self.0));
    }
}

impl Field for Operand {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        self.register().roles(visit);
    }
}

impl Field for Part {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        visit(Role::Writes(self.into));
    }
}

impl Field for Slot {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        match self {
            Slot::New(into) => visit(Role::Writes(*into)),
            Slot::Known(value) => value.roles(visit),
        }
    }
}

impl Field for Saved {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        self.0.iter().for_each(|&register| visit(Role::Writes(register)));
    }
}

impl Field for Label {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        visit(Role::GoesTo(*self));
    }

    fn labels(&mut self, visit: &mut impl FnMut(&mut Label)) {
        visit(self);
    }
}

impl Field for Case {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        self.to.roles(visit);
    }

    fn labels(&mut self, visit: &mut impl FnMut(&mut Label)) {
        visit(&mut self.to);
    }
}

impl<F: Field> Field for Option<F> {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        self.iter().for_each(|field| field.roles(visit));
    }
}

impl<F: Field> Field for Box<[F]> {
    fn roles(&self, visit: &mut impl FnMut(Role)) {
        self.iter().for_each(|field| field.roles(visit));
    }

    fn labels(&mut self, visit: &mut impl FnMut(&mut Label)) {
        self.iter_mut().for_each(|field| field.labels(visit));
    }
}
