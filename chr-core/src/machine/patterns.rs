//! The work of the instructions that build terms and take them apart.

use super::registers::in_fours;
use super::{Machine, Registers};
use crate::compile::{Address, Code, Reg, Regs, SwitchTable};
use crate::syntax::TypeTest;
use crate::term::{Boxed, Tag, Word};

impl Machine {
    #[inline(always)]
    pub(super) fn make_struct(&mut self, code: &Code, registers: &Registers, functor: Word, args: Regs) -> Word {
        let (start, cells) = (self.heap.len(), &mut self.heap.cells.0);
        cells.push(functor);
        in_fours(functor.arity(), |position| cells.extend_from_slice(&registers.four(code.four(args, position))));
        cells.truncate(start + 1 + functor.arity());
        Word::pointer(Tag::Struct, start)
    }

    #[inline(always)]
    pub(super) fn unify_list(&mut self, registers: &mut Registers, term: Word, parts: [(Reg, bool); 2]) -> bool {
        let [(head, head_is_new), (tail, tail_is_new)] = parts;
        let term = self.heap.resolve(term);
        if term.is(Tag::List) {
            return self.unify_part(registers, self.heap[term.address() + 1], head, head_is_new)
                && self.unify_part(registers, self.heap[term.address() + 2], tail, tail_is_new);
        } else if !term.is(Tag::Var) {
            return false;
        }
        if head_is_new {
            registers[head] = self.heap.new_var();
        }
        if tail_is_new {
            registers[tail] = self.heap.new_var();
        }
        let list = self.heap.cons(registers[head], registers[tail]);
        self.heap.bind(term, list)
    }

    #[inline]
    pub(super) fn unify_struct(
        &mut self,
        registers: &mut Registers,
        term: Word,
        functor: Word,
        flagged: &[Reg],
    ) -> bool {
        let (term, (parts, _)) = (self.heap.resolve(term), flagged.as_chunks());
        if term.is(Tag::Struct) && self.heap[term.address()] == functor {
            return parts
                .iter()
                .zip(term.address() + 1..)
                .all(|(&[part, is_new], cell)| self.unify_part(registers, self.heap[cell], part, is_new.0 != 0));
        } else if !term.is(Tag::Var) {
            return false;
        }
        parts.iter().filter(|[_, is_new]| is_new.0 != 0).for_each(|&[part, _]| registers[part] = self.heap.new_var());
        let compound = self.heap.open_compound(functor);
        parts.iter().for_each(|&[part, _]| self.heap.push(registers[part]));
        self.heap.bind(term, compound)
    }

    #[inline(always)]
    fn unify_part(&mut self, registers: &mut Registers, value: Word, part: Reg, is_new: bool) -> bool {
        if is_new {
            registers[part] = self.heap.resolve(value);
        }
        is_new || registers[part] == value || self.unify_apart(registers[part], value)
    }

    #[inline(never)]
    fn unify_apart(&mut self, left: Word, right: Word) -> bool {
        self.heap.unify(left, right)
    }

    #[inline(always)]
    pub(super) fn match_compound(&self, registers: &mut Registers, term: Word, functor: Word, into: Reg) -> bool {
        let term = self.heap.resolve(term);
        let matches = self.heap.has_functor(term, functor);
        if matches {
            self.load_cells(registers, into, term.address() + 1, functor.arity());
        }
        matches
    }

    /// Copies `count` cells to the registers from `into` on.
    #[inline(always)]
    pub(super) fn load_cells(&self, registers: &mut Registers, into: Reg, start: usize, count: usize) {
        // Unrolled, because the counts are small and a loop would spend longer getting started.
        for offset in 0..4 {
            if offset == count {
                return;
            }
            registers[into.plus(offset)] = self.heap[start + offset];
        }
        self.load_many_cells(registers, into, start, count);
    }

    #[inline(never)]
    fn load_many_cells(&self, registers: &mut Registers, into: Reg, start: usize, count: usize) {
        (4..count).for_each(|offset| registers[into.plus(offset)] = self.heap[start + offset]);
    }

    /// The constant or the header at the top of a resolved term.
    #[inline(always)]
    pub(super) fn top(&self, term: Word) -> Word {
        if term.is_compound() { self.heap.functor(term) } else { term }
    }

    #[inline(always)]
    pub(super) fn switch(&self, code: &Code, term: Word, list: Address, table: u32) -> Address {
        let term = self.heap.resolve(term);
        if term.is(Tag::List) { list } else { self.choose_case(&code.switches[table as usize], term) }
    }

    #[inline(always)]
    pub(super) fn choose_case(&self, table: &SwitchTable, term: Word) -> Address {
        let top = self.top(term);
        let case = match table.cases.len() {
            _ if term.is(Tag::Var) => return table.unbound,
            ..=8 => table.cases.iter().position(|case| case.0 == top),
            _ => table.cases.binary_search_by_key(&top, |case| case.0).ok(),
        };
        case.map_or(table.otherwise, |at| table.cases[at].1)
    }

    #[inline(always)]
    pub(super) fn has_type(&self, term: Word, test: TypeTest) -> bool {
        let (heap, term) = (&self.heap, self.heap.resolve(term));
        match test {
            TypeTest::Var => term.is(Tag::Var),
            TypeTest::Nonvar => !term.is(Tag::Var),
            TypeTest::Atom => term.is(Tag::Atom) && term != Word::NIL,
            TypeTest::Number => heap.is_number(term),
            TypeTest::Integer => heap.is_number(term) && !heap.is_box(term, Boxed::Float),
            TypeTest::Float => heap.is_box(term, Boxed::Float),
            TypeTest::Atomic => !term.is(Tag::Var) && !term.is_compound(),
            TypeTest::Compound => term.is_compound(),
            TypeTest::Callable => (term.is(Tag::Atom) && term != Word::NIL) || term.is_compound(),
            TypeTest::String => heap.is_box(term, Boxed::String),
            TypeTest::Small => term.is(Tag::Int),
        }
    }
}
