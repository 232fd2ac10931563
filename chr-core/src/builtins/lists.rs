//! Walking and sorting lists, and the bags of `findall/3`.

use super::{Outcome, Table};
use crate::Purity::{Effects, Function, Test};
use crate::exception::Exception;
use crate::machine::{Bag, Machine};
use crate::term::{Atom, Snapshot, Tag, Word};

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
        m.bags.push(Bag { level: m.choices.len(), solutions: Vec::new() });
        m.unify(a[0], Word::count(m.bags.len() - 1))
    }),
    ("$bag_add", 2, Effects, bag_add),
    ("$bag_close", 2, Effects, bag_close),
];

/// `'$skip_list'(Length, List, Tail)`.
fn skip_list(m: &mut Machine, a: &[Word]) -> Outcome {
    let mut length = 0;
    let tail = m.heap.walk_list(a[1], |_| length += 1);
    m.work(length / 8)?;
    Ok(m.heap.unify(a[0], Word::int(length)) && m.heap.unify(a[2], tail))
}

fn fresh_list(m: &mut Machine, a: &[Word]) -> Outcome {
    let length = m.count_of(a[0])?;
    m.reserve(length, 32)?;
    let items: Vec<Word> = (0..length).map(|_| m.heap.new_var()).collect();
    m.unify_list_of(a[1], &items)
}

/// `'$skip_unlike'(Term, List, Rest)` drops the leading elements that do not unify with the term.
fn skip_unlike(m: &mut Machine, a: &[Word]) -> Outcome {
    let (mut rest, mut skipped) = (a[1], 0);
    while let Some(item) = rest.is(Tag::List).then(|| m.heap.arg(rest, 0)) {
        if if item.is_immediate() && a[0].is_immediate() { item == a[0] } else { m.heap.can_unify(item, a[0]) } {
            break;
        }
        (rest, skipped) = (m.heap.arg(rest, 1), skipped + 1);
        // Only a cyclic list has more elements than the heap has cells.
        if skipped > m.heap.len() {
            return Err(m.wrong_type("list", a[1]));
        }
    }
    m.work(skipped as i64 / 8)?;
    m.unify(a[2], rest)
}

/// Sorts by the argument at `position`, or by the whole element if that is zero.
fn sort(m: &mut Machine, list: Word, position: usize, order: &str, sorted: Word) -> Outcome {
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
    let compare = |left: &(Word, Word), right: &(Word, Word)| m.heap.compare(&m.atoms, left.0, right.0);
    merge_sort(&mut items, &mut Vec::new(), &|left, right| {
        if is_descending { compare(right, left) } else { compare(left, right) }.is_le()
    });
    items.dedup_by(|later, earlier| drops_equals && compare(later, earlier).is_eq());
    m.unify_list_of(sorted, &items.into_iter().map(|(_, item)| item).collect::<Vec<_>>())
}

/// The standard library's sort may panic on an order that is not total, and that of cyclic terms is not.
fn merge_sort<T: Copy>(items: &mut [T], spare: &mut Vec<T>, in_order: &impl Fn(&T, &T) -> bool) {
    let middle = items.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut items[..middle], spare, in_order);
    merge_sort(&mut items[middle..], spare, in_order);
    spare.clear();
    spare.extend_from_slice(&items[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle {
        let takes_left = right == items.len() || in_order(&spare[left], &items[right]);
        items[left + right - middle] = if takes_left { spare[left] } else { items[right] };
        *(if takes_left { &mut left } else { &mut right }) += 1;
    }
}

fn keysort(m: &mut Machine, a: &[Word]) -> Outcome {
    match m.list_of(a[0])?.into_iter().find(|&item| !m.heap.has_functor(item, Word::header(Atom::MINUS, 2))) {
        Some(item) => Err(m.wrong_type("pair", item)),
        None => sort(m, a[0], 1, "@=<", a[1]),
    }
}

fn bag_add(m: &mut Machine, a: &[Word]) -> Outcome {
    let (number, solution) = (m.count_of(a[0])?, m.heap.snapshot(a[1]));
    m.reserve(solution.bytes(), 1)?;
    let Some(bag) = m.bags.get_mut(number) else { return Ok(false) };
    m.snapshot_bytes += solution.bytes();
    bag.solutions.push(solution);
    Ok(true)
}

fn bag_close(m: &mut Machine, a: &[Word]) -> Outcome {
    let Some(Bag { solutions, .. }) = m.bags.pop() else { return Ok(false) };
    let bytes = solutions.iter().map(Snapshot::bytes).sum();
    let room = m.reserve(bytes, 1);
    m.snapshot_bytes -= bytes;
    room?;
    let items: Vec<Word> = solutions.into_iter().map(|solution| m.heap.restore(&solution)).collect();
    m.unify_list_of(a[1], &items)
}
