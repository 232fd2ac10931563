//! Text. The library's many predicates on atoms and strings convert to strings and use these.

use super::{Outcome, Table};
use crate::number::Number;
use crate::runtime::State;
use crate::signatures::Purity::{Function, Test};
use crate::term::{Tag, Word};
use std::collections::BTreeSet;

pub const TABLE: Table = &[
    ("$text", 2, Function, |m, a| m.text_of(a[0]).and_then(|text| m.unify_string(a[1], &text))),
    ("$atom", 2, Function, |m, a| m.text_of(a[0]).and_then(|text| m.unify_atom(a[1], &text))),
    ("$codes", 2, Function, |m, a| m.text_of(a[0]).and_then(|text| unify_characters(m, a[1], &text, true))),
    ("$chars", 2, Function, |m, a| m.text_of(a[0]).and_then(|text| unify_characters(m, a[1], &text, false))),
    ("$number", 2, Function, |m, a| {
        match chr_parser::parse_number(&m.text_of(a[0])?).as_ref().and_then(Number::from_term) {
            Some(number) => m.unify_number(a[1], number),
            None => Ok(false),
        }
    }),
    ("$concat", 2, Function, concat),
    ("$substring", 4, Function, substring),
    ("$split_atoms", 3, Function, split_atoms),
    ("$positions", 3, Function, positions),
    ("$char_class", 2, Test, char_class),
    ("atom_length", 2, Function, |m, a| {
        let text = m.atomic_text(a[0])?.ok_or_else(|| m.wrong_type("text", a[0]))?;
        length(m, text, a[1])
    }),
    ("string_length", 2, Function, |m, a| m.text_of(a[0]).and_then(|text| length(m, text, a[1]))),
    ("char_code", 2, Function, char_code),
    ("string_upper", 2, Function, |m, a| {
        m.text_of(a[0]).and_then(|text| m.unify_string(a[1], &change_case(&text, char::to_uppercase)))
    }),
    ("string_lower", 2, Function, |m, a| {
        m.text_of(a[0]).and_then(|text| m.unify_string(a[1], &change_case(&text, char::to_lowercase)))
    }),
    ("split_string", 4, Function, split_string),
];

pub fn unify_characters(m: &mut State, list: Word, text: &str, as_codes: bool) -> Outcome {
    m.reserve(text.len(), 24)?;
    let item = |c: char| if as_codes { Word::int(u32::from(c).into()) } else { m.atom(c.encode_utf8(&mut [0; 4])) };
    let items: Vec<Word> = text.chars().map(item).collect();
    m.unify_list_of(list, &items)
}

fn concat(m: &mut State, a: &[Word]) -> Outcome {
    let mut text = String::new();
    for part in m.list_of(a[0])? {
        text += &m.atomic_text(part)?.ok_or_else(|| m.wrong_type("atomic", part))?;
        m.poll()?;
        if text.len() > 1 << 20 && text.len() > m.room() / 2 {
            return Err(crate::meter::Limit::Memory.into());
        }
    }
    m.unify_string(a[1], &text)
}

/// `'$substring'(Text, Before, Length, String)`.
fn substring(m: &mut State, a: &[Word]) -> Outcome {
    let (text, before, length) = (m.text_of(a[0])?, m.count_of(a[1])?, m.count_of(a[2])?);
    // In ASCII a character is a byte, so there is no need to count.
    match text.get(..before.saturating_add(length)).filter(|start| start.is_ascii()) {
        Some(start) => m.unify_string(a[3], &start[before..]),
        None => m.unify_string(a[3], &text.chars().skip(before).take(length).collect::<String>()),
    }
}

/// `'$split_atoms'(Text, Separator, Atoms)`.
fn split_atoms(m: &mut State, a: &[Word]) -> Outcome {
    let (text, separator) = (m.text_of(a[0])?, m.text_of(a[1])?);
    const SHORT: usize = 64;
    let most_parts = if text.len() < SHORT { text.len() } else { text.matches(&separator).count() };
    m.reserve(most_parts + 1, 128)?;
    let atoms: Vec<Word> = text.split(&separator).map(|part| m.atom(part)).collect();
    m.unify_list_of(a[2], &atoms)
}

fn positions(m: &mut State, a: &[Word]) -> Outcome {
    let (text, part) = (m.text_of(a[0])?, m.text_of(a[1])?);
    m.reserve(text.len(), 8)?;
    let starts = text.char_indices().map(|(byte, _)| byte).chain([text.len()]).enumerate();
    let mut found = Vec::new();
    for (position, byte) in starts {
        m.work(1 + part.len() / 64)?;
        found.extend(text[byte..].starts_with(&part).then(|| Word::count(position)));
    }
    m.unify_list_of(a[2], &found)
}

fn char_class(m: &mut State, a: &[Word]) -> Outcome {
    let Ok(character) = m.character_of(a[0]) else { return Ok(false) };
    Ok(match m.name_of(a[1])? {
        "alpha" => character.is_alphanumeric(),
        "upper" => character.is_uppercase(),
        "lower" => character.is_lowercase(),
        "space" => character.is_whitespace(),
        _ => false,
    })
}

fn length(m: &mut State, text: String, length: Word) -> Outcome {
    if !length.is(Tag::Var) {
        m.integer_of(length)?;
    }
    m.unify(length, Word::count(text.chars().count()))
}

fn char_code(m: &mut State, a: &[Word]) -> Outcome {
    if a[0].is(Tag::Var) {
        m.integer_of(a[1])?;
        return m.unify_atom(a[0], &m.character_of(a[1])?.to_string());
    } else if !a[0].is(Tag::Atom) {
        return Err(m.wrong_type("character", a[0]));
    }
    m.unify(a[1], Word::int(u32::from(m.character_of(a[0])?).into()))
}

/// A character whose other case is several characters stays as it is.
fn change_case<Cased: ExactSizeIterator<Item = char>>(text: &str, change: fn(char) -> Cased) -> String {
    text.chars()
        .map(|c| Some(change(c)).filter(|cased| cased.len() == 1).and_then(|mut cased| cased.next()).unwrap_or(c))
        .collect()
}

fn split_string(m: &mut State, a: &[Word]) -> Outcome {
    let (text, separators, padding) = (m.text_of(a[0])?, m.text_of(a[1])?, m.text_of(a[2])?);
    m.reserve(text.len(), 32)?;
    let [separators, padding] = [separators, padding].map(|set| set.chars().collect::<BTreeSet<char>>());
    let is_padding = |c| padding.contains(&c);
    let (mut rest, mut fields) = (Some(text.trim_matches(is_padding)), Vec::new());
    // Padding goes first, so a run of separators that are also padding counts as one.
    while let Some(text) = rest.map(|text| text.trim_start_matches(is_padding)) {
        let split = text.split_once(|c| separators.contains(&c));
        fields.push(m.heap.new_string(split.map_or(text, |split| split.0).trim_end_matches(is_padding)));
        rest = split.map(|split| split.1);
    }
    m.unify_list_of(a[3], &fields)
}
