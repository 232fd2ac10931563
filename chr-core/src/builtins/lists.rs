//! Walking and sorting lists, and the bags of `findall/3`.

use super::{Outcome, Table};
use crate::exception::Exception;
use crate::runtime::State;
use crate::signatures::Purity::{Effects, Function, Test};
use crate::term::{Atom, Snapshot, Tag, Word};
use std::cmp::Ordering;

pub const TABLE: Table = &[
    ("is_list", 1, Test, |m, a| Ok(m.heap.walk_list(a[0], |_| {}) == Word::NIL)),
    ("$skip_list", 3, Function, skip_list),
    ("$fresh_list", 2, Function, fresh_list),
    ("$skip_unlike", 3, Function, skip_unlike),
    ("msort", 2, Function, |m, a| sort(m, a[0], 0, "@=<", a[1])),
    ("sort", 2, Function, |m, a| sort(m, a[0], 0, "@<", a[1])),
    ("sort", 4, Function, |m, a| {
        let order = m.atoms.name(m.atom_of(a[1])?).clone();
        sort(m, a[2], m.count_of(a[0])?, &order, a[3])
    }),
    ("keysort", 2, Function, keysort),
    ("$bag_open", 1, Effects, |m, a| {
        let bag = m.globals.open_bag(m.control.level());
        m.unify(a[0], Word::count(bag))
    }),
    ("$bag_add", 2, Effects, bag_add),
    ("$bag_close", 2, Effects, bag_close),
];

/// `'$skip_list'(Length, List, Tail)`.
fn skip_list(m: &mut State, a: &[Word]) -> Outcome {
    let mut length = 0;
    let tail = m.heap.walk_list(a[1], |_| length += 1);
    Ok(m.heap.unify(a[0], Word::int(length)) && m.heap.unify(a[2], tail))
}

fn fresh_list(m: &mut State, a: &[Word]) -> Outcome {
    let length = m.count_of(a[0])?;
    m.reserve(length, 32)?;
    let items: Vec<Word> = (0..length).map(|_| m.heap.new_var()).collect();
    m.unify_list_of(a[1], &items)
}

/// `'$skip_unlike'(Term, List, Rest)` drops the leading elements that do not unify with the term.
fn skip_unlike(m: &mut State, a: &[Word]) -> Outcome {
    let (mut rest, mut skipped) = (a[1], 0);
    while let Some(item) = rest.is(Tag::List).then(|| m.heap.arg(rest, 0)) {
        m.work(1)?;
        if !m.heap.clash(item, a[0]) && (item == a[0] || m.heap.can_unify(item, a[0])) {
            break;
        }
        (rest, skipped) = (m.heap.arg(rest, 1), skipped + 1);
        // Only a cyclic list has more elements than the heap has cells.
        if skipped > m.heap.len() {
            return Err(m.wrong_type("list", a[1]));
        }
    }
    m.unify(a[2], rest)
}

/// Sorts by the argument at `position`, or by the whole element if that is zero.
fn sort(m: &mut State, list: Word, position: usize, order: &str, sorted: Word) -> Outcome {
    let (is_descending, drops_equals) = match order {
        "@<" | "<" => (false, true),
        "@=<" | "=<" => (false, false),
        "@>" | ">" => (true, true),
        "@>=" | ">=" => (true, false),
        _ => return Err(Exception::domain_error("order", chr_parser::Term::atom(order))),
    };
    let keyed = |item: Word| match m.heap.args(item).get(position.wrapping_sub(1)) {
        _ if position == 0 => Ok((item, item)),
        Some(&key) => Ok((m.heap.resolve(key), item)),
        None if item.is_compound() => Err(Exception::error(
            "existence_error",
            [chr_parser::Term::atom("argument"), (position as i64).into(), m.term(item)],
        )),
        None => Err(m.wrong_type("compound", item)),
    };
    let mut items: Vec<(Word, Word)> = m.list_of(list)?.into_iter().map(keyed).collect::<Result<_, _>>()?;
    let mut compare = |left: &(Word, Word), right: &(Word, Word)| {
        m.work(1)?;
        let order = m.heap.compare(&m.atoms, left.0, right.0);
        Ok(if is_descending { order.reverse() } else { order })
    };
    merge_sort(&mut items, &mut Vec::new(), &mut compare)?;

    let mut kept: Vec<(Word, Word)> = Vec::with_capacity(items.len());
    for item in items {
        if !drops_equals || kept.last().map(|last| compare(last, &item)).transpose()? != Some(Ordering::Equal) {
            kept.push(item);
        }
    }
    m.unify_list_of(sorted, &kept.into_iter().map(|(_, item)| item).collect::<Vec<_>>())
}

/// The standard library's sort may panic on an order that is not total, and that of cyclic terms is not.
fn merge_sort<T: Copy>(
    items: &mut [T],
    spare: &mut Vec<T>,
    compare: &mut impl FnMut(&T, &T) -> Result<Ordering, Exception>,
) -> Result<(), Exception> {
    let middle = items.len() / 2;
    if middle == 0 {
        return Ok(());
    }
    merge_sort(&mut items[..middle], spare, compare)?;
    merge_sort(&mut items[middle..], spare, compare)?;
    spare.clear();
    spare.extend_from_slice(&items[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle {
        let takes_left = right == items.len() || compare(&spare[left], &items[right])?.is_le();
        items[left + right - middle] = if takes_left { spare[left] } else { items[right] };
        *(if takes_left { &mut left } else { &mut right }) += 1;
    }
    Ok(())
}

fn keysort(m: &mut State, a: &[Word]) -> Outcome {
    match m.list_of(a[0])?.into_iter().find(|&item| !m.heap.has_functor(item, Word::header(Atom::MINUS, 2))) {
        Some(item) => Err(m.wrong_type("pair", item)),
        None => sort(m, a[0], 1, "@=<", a[1]),
    }
}

fn bag_add(m: &mut State, a: &[Word]) -> Outcome {
    let (number, solution) = (m.count_of(a[0])?, m.heap.snapshot(a[1]));
    m.reserve(solution.bytes(), 1)?;
    m.globals.add_solution(number, solution);
    Ok(true)
}

fn bag_close(m: &mut State, a: &[Word]) -> Outcome {
    let solutions = m.globals.close_bag();
    m.reserve(solutions.iter().map(Snapshot::bytes).sum(), 1)?;
    let items: Vec<Word> = solutions.into_iter().map(|solution| m.heap.restore(&solution)).collect();
    m.unify_list_of(a[1], &items)
}
