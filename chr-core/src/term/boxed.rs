//! Floats, big integers and strings: a header and raw bits.

use super::{Atom, Heap, Tag, Word};
use crate::number::Number;
use dashu_int::{IBig, Sign, UBig};

/// The digit of a big integer has the width of the processor's words, and a cell holds this many.
const DIGITS_PER_CELL: usize = size_of::<Word>() / size_of::<dashu_int::Word>();

/// What a box holds. It stands where another header has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Boxed {
    Float = u32::MAX - 3,
    Positive,
    Negative,
    String,
}

impl Boxed {
    /// Whether `word` is the header of a box, so that raw bits follow it.
    #[inline(always)]
    pub fn starts_at(word: Word) -> bool {
        word.is(Tag::Header) && word.name().0 >= Boxed::Float as u32
    }
}

/// Multiplies digits in place, the lowest first, and gives what is carried out of them.
#[inline(never)]
fn multiply(digits: &mut [Word], factor: u64) -> u64 {
    // Within a group no product waits for another, and the sums are one chain of additions.
    let ((groups, rest), mut high) = (digits.as_chunks_mut::<4>(), 0);
    for group in groups {
        let (products, mut carry) = (group.map(|digit| digit.0.carrying_mul(factor, 0)), false);
        for (digit, (low, next_high)) in group.iter_mut().zip(products) {
            (digit.0, carry) = low.carrying_add(high, carry);
            high = next_high;
        }
        high += u64::from(carry);
    }
    for digit in rest {
        (digit.0, high) = digit.0.carrying_mul(factor, high);
    }
    high
}

impl Heap {
    fn new_box(&mut self, kind: Boxed, bits: impl ExactSizeIterator<Item = u64>) -> Word {
        let boxed = Word::pointer(Tag::Boxed, self.len());
        self.push(Word::header(Atom(kind as u32), bits.len()));
        self.tab().charge(bits.len());
        self.cells.edit(|cells| cells.extend(bits.map(Word)));
        boxed
    }

    /// The header and the bits of a box.
    pub fn box_cells(&self, boxed: Word) -> &[Word] {
        let length = self[boxed.address()].arity() + 1;
        self.tab().charge(length);
        self.run(boxed.address(), length)
    }

    pub fn is_box(&self, term: Word, kind: Boxed) -> bool {
        term.is(Tag::Boxed) && self[term.address()].name().0 == kind as u32
    }

    pub fn is_number(&self, term: Word) -> bool {
        term.is(Tag::Int) || (term.is(Tag::Boxed) && !self.is_box(term, Boxed::String))
    }

    pub fn new_number(&mut self, number: &Number) -> Word {
        match number {
            Number::Int(value) => Word::try_int(*value).unwrap_or_else(|| self.new_big(&IBig::from(*value))),
            Number::Big(value) => self.new_big(value),
            Number::Float(value) => {
                self.extend(&[Word::header(Atom(Boxed::Float as u32), 1), Word(value.to_bits())]);
                Word::pointer(Tag::Boxed, self.len() - 2)
            }
        }
    }

    #[allow(clippy::useless_conversion, reason = "a digit has 32 bits on some processors")]
    fn new_big(&mut self, value: &IBig) -> Word {
        let (sign, digits) = value.as_sign_words();
        let kind = if sign == Sign::Negative { Boxed::Negative } else { Boxed::Positive };
        let cell = |digits: &[dashu_int::Word]| {
            digits.iter().enumerate().fold(0, |cell, (place, &digit)| cell | u64::from(digit) << (32 * place))
        };
        self.new_box(kind, digits.chunks(DIGITS_PER_CELL).map(cell))
    }

    /// A big integer times a positive small one, which needs no copy of either. `None` for other operands, and for an
    /// integer so long that its size must be checked.
    pub fn scaled(&mut self, big: Word, factor: Word) -> Option<Word> {
        let factor = u64::try_from(factor.as_int()?).ok().filter(|&factor| factor > 0)?;
        if !self.is_box(big, Boxed::Positive) && !self.is_box(big, Boxed::Negative) {
            return None;
        }
        let (header, start) = (self[big.address()], self.len());
        let length = Some(header.arity()).filter(|&length| length < 1 << 16)?;

        self.tab().charge(length / 2);
        self.cells.edit(|cells| {
            cells.extend_from_within(big.address()..=big.address() + length);
            let top = multiply(&mut cells[start + 1..], factor);
            cells.extend((top != 0).then_some(Word(top)));
            cells[start] = Word::header(header.name(), cells.len() - start - 1);
        });
        Some(Word::pointer(Tag::Boxed, start))
    }

    /// The value of a resolved term, if it is a number.
    pub fn number(&self, term: Word) -> Option<Number> {
        if term.is(Tag::Int) {
            return Some(Number::Int(term.value()));
        } else if self.is_box(term, Boxed::Float) {
            return Some(Number::Float(f64::from_bits(self[term.address() + 1].0)));
        } else if !self.is_number(term) {
            return None;
        }
        let sign = if self.is_box(term, Boxed::Negative) { Sign::Negative } else { Sign::Positive };
        let split = |cell: &Word| -> [dashu_int::Word; DIGITS_PER_CELL] {
            std::array::from_fn(|place| (cell.0 >> (32 * place)) as dashu_int::Word)
        };
        let digits: Vec<_> = self.box_cells(term)[1..].iter().map(split).collect();
        Some(IBig::from_parts(sign, UBig::from_words(digits.as_flattened())).into())
    }

    /// A string is its UTF-8 bytes, padded with `0xff`, which UTF-8 never uses.
    pub fn new_string(&mut self, text: &str) -> Word {
        let padded = |chunk: &[u8]| u64::from_le_bytes(std::array::from_fn(|at| *chunk.get(at).unwrap_or(&0xff)));
        self.new_box(Boxed::String, text.as_bytes().chunks(8).map(padded))
    }

    /// The text of a resolved term, if it is a string.
    pub fn string(&self, term: Word) -> Option<String> {
        let cells = self.is_box(term, Boxed::String).then(|| &self.box_cells(term)[1..])?;
        let mut bytes = Vec::with_capacity(cells.len() * 8);
        cells.iter().for_each(|cell| bytes.extend_from_slice(&cell.0.to_le_bytes()));
        while bytes.pop_if(|byte| *byte == 0xff).is_some() {}
        String::from_utf8(bytes).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaling_carries_through_digits_of_all_ones() {
        let (mut heap, factor) = (Heap::new(), (1 << 59) + 12345);
        for bits in (64..800).step_by(32) {
            let big: IBig = (IBig::ONE << bits) - 1;
            let [term, expected] = [big.clone(), big * factor].map(|value| heap.new_big(&value));
            let product = heap.scaled(term, Word::int(factor)).unwrap();
            assert_eq!(heap.box_cells(product), heap.box_cells(expected));
        }
    }
}
