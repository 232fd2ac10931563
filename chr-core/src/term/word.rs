//! The tagged word.

use super::Atom;

/// What a [`Word`] is: its three lowest bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// A 61-bit integer. Its tag is zero, so two of them add and compare as they are.
    Int,
    /// The address of a variable's cell, which holds its value or an `Unbound` word.
    Var,
    Atom,
    /// The address of a `Header`, which the arguments follow.
    Struct,
    /// A list cell has no header. The address is one before its head, so that arguments are found as in a `Struct`.
    List,
    /// The address of a `Header`, which the raw bits of a float, a big integer or a string follow.
    Boxed,
    /// A name and a count of the words that follow.
    Header,
    /// The content of an unbound variable's cell: the address of its attributes, or zero.
    Unbound,
}

/// A term, or one cell of a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Word(pub u64);

impl Word {
    /// The integer zero, which also stands for "no constraint".
    pub const NONE: Word = Word(0);
    pub const NIL: Word = Word::atom(Atom::NIL);
    pub const CONS: Word = Word::header(Atom::CONS, 2);
    pub const UNBOUND: Word = Word::pointer(Tag::Unbound, 0);
    /// The most words that can follow a header.
    pub const MAX_ARITY: usize = (1 << 29) - 1;

    /// An integer that is known to fit.
    pub const fn int(value: i64) -> Word {
        Word((value << 3) as u64)
    }

    pub const fn count(value: usize) -> Word {
        Word::int(value as i64)
    }

    pub fn try_int(value: i64) -> Option<Word> {
        value.checked_mul(8).map(|tagged| Word(tagged as u64))
    }

    pub const fn atom(atom: Atom) -> Word {
        Word::pointer(Tag::Atom, atom.0 as usize)
    }

    pub const fn pointer(tag: Tag, address: usize) -> Word {
        Word((address as u64) << 3 | tag as u64)
    }

    pub const fn header(name: Atom, arity: usize) -> Word {
        Word((name.0 as u64) << 32 | (arity as u64) << 3 | Tag::Header as u64)
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Int,
            1 => Tag::Var,
            2 => Tag::Atom,
            3 => Tag::Struct,
            4 => Tag::List,
            5 => Tag::Boxed,
            6 => Tag::Header,
            _ => Tag::Unbound,
        }
    }

    #[inline(always)]
    pub const fn is(self, tag: Tag) -> bool {
        self.0 & 7 == tag as u64
    }

    /// Whether this is a small integer or an atom: a term that equals another only if their words are equal.
    #[inline(always)]
    pub fn is_immediate(self) -> bool {
        self.0 & 5 == 0
    }

    /// Whether this has neither the tag `Var` nor `Unbound`, which alone are one below those of immediates.
    #[inline(always)]
    pub fn is_value(self) -> bool {
        !Word(self.0.wrapping_add(1)).is_immediate()
    }

    #[inline(always)]
    pub fn is_compound(self) -> bool {
        self.is(Tag::Struct) || self.is(Tag::List)
    }

    /// Whether the payload is a heap address.
    #[inline(always)]
    pub fn is_pointer(self) -> bool {
        !self.is_immediate() && !self.is(Tag::Header)
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        (self.0 >> 3) as usize
    }

    /// The value of an `Int`.
    #[inline(always)]
    pub fn value(self) -> i64 {
        self.0 as i64 >> 3
    }

    pub fn as_int(self) -> Option<i64> {
        self.is(Tag::Int).then(|| self.value())
    }

    pub fn as_atom(self) -> Option<Atom> {
        self.is(Tag::Atom).then(|| Atom(self.address() as u32))
    }

    /// The name in a `Header`.
    #[inline(always)]
    pub fn name(self) -> Atom {
        Atom((self.0 >> 32) as u32)
    }

    /// The count in a `Header`.
    #[inline(always)]
    pub fn arity(self) -> usize {
        (self.0 as u32 >> 3) as usize
    }

    /// The first cell of what this points to.
    #[inline(always)]
    pub fn first_cell(self) -> usize {
        self.address() + usize::from(self.is(Tag::List))
    }

    /// The same kind of pointer, to an object whose first cell is `cell`.
    #[inline(always)]
    pub fn moved_to(self, cell: usize) -> Word {
        Word(((cell - usize::from(self.is(Tag::List))) as u64) << 3 | self.0 & 7)
    }
}
