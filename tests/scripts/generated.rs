//! Random scripts, trees and promises.
//!
//! The scripts are executed, so no path may leave the working directory. None is absolute, no variable starts one that
//! goes on after it, a `..` only follows a name, only a constant loses its start, and a link's target only goes down.

use crate::real_shell::{DIRECTORY, Tree};
use proptest::prelude::*;
use proptest::sample::select;

const NAMES: [&str; 3] = ["a", "b", "c"];
const PLAIN_PATHS: [&str; 10] = ["a", "b", "c", "a", "b", "a/a", "a/b", "b/a", "b/c", "a/b/c"];
const ODD_PATHS: [&str; 12] =
    ["a/", "b/", "a/.", "./b", "a//b", "a/../b", "a/b/", "a/b/../c", ".", "''", "'b c'", "a/c/"];

const EXPANSIONS: [&str; 18] = [
    "$x",
    "\"$x\"",
    "$y",
    "\"$y\"",
    "\"$1\"",
    "$2",
    "\"$@\"",
    "$*",
    "${y:-c}",
    "\"${x:+b}\"",
    "${y:=b}",
    "${x%/*}",
    "${v##*/}",
    "a/$x",
    "${3-c}",
    "\"${y:?}\"",
    "b/$#",
    "`dirname a/b/c`",
];

/// `P` stands for a path, and `T` for the target of a link.
const COMMANDS: [&str; 58] = [
    "mkdir P",
    "mkdir -p P",
    "mkdir -p P",
    "mkdir P P",
    "rmdir P",
    "rmdir -p P",
    "rm P",
    "rm -f P",
    "rm -f P P",
    "rm -d P",
    "rm -r P",
    "rm -rf P",
    "rm -rf P",
    "touch P",
    "touch P P",
    "mv P P",
    "mv P P P",
    "mv -T P P",
    "cp P P",
    "cp -r P P",
    "cp -rT P P",
    "cp -a P P",
    "cp P P P",
    "ln -s T P",
    "ln -sf T P",
    "ln -sfn T P",
    "install P P",
    "install -d P",
    "install -D P P",
    "cat P",
    "cat <P",
    "echo x >P",
    "echo x >>P",
    ": >P",
    "printf '%s\\n' x >P",
    "echo x | cat >P",
    "echo x | tee P",
    "chmod u+rwx P",
    "chown : P",
    "true",
    "false",
    "cd P",
    "x=P",
    "y=P",
    "y=",
    "unset y; y=c",
    "shift",
    "set -- P P",
    "set -e",
    "set +e",
    "set -u",
    "{ false & wait $!; }",
    "if grep -qs x a; then rm -f P; fi",
    "exit",
    "exit 0",
    "exit 3",
    "z=$(mkdir P)",
    "[ -d P ] || mkdir P",
];

const TESTS: [&str; 15] = [
    "[ -d P ]",
    "[ -f P ]",
    "[ -e P ]",
    "test -e P",
    "[ ! -e P ]",
    "[ -L P ]",
    "[ -d P -a ! -f P ]",
    "[ -f P -o -d P ]",
    "[ \"$x\" = P ]",
    "[ -n \"$y\" ]",
    "[ -z $y ]",
    "[ $? -eq 1 ]",
    "[ $? != 2 ]",
    "[ $# -gt 1 ]",
    "[ -s P ]",
];

/// `A`, `B` and `C` stand for commands.
const COMPOUNDS: [&str; 24] = [
    "A; B",
    "A\nB\nC",
    "A && B",
    "A || B",
    "A && B || C",
    "! { A; }",
    "if A; then B; fi",
    "if A; then B; else C; fi",
    "if A; then :; elif B; then C; fi",
    "{ A; B; }",
    "( A; B )",
    "( set -e; A; B )",
    "{ A; } >a",
    "{ A; } 2>/dev/null",
    "for x in a b; do A; done",
    "for y; do A; B; done",
    "for x in a b/c; do A || continue; B && break; C; done",
    "case $x in (a) A;; (a/*|[bc]) B;; (*) C;; esac",
    "case \"$y\" in ('') A;; (?) B; esac",
    "z=$( A; B )",
    "{ F() { A || return; B; }; F b a; }",
    "{ F() { local x=c; A && return 2; B; }; F || C; }",
    "N=0; while [ $N -lt 2 ]; do N=$((N + 1)); A; done",
    "( trap 'rm -f c' EXIT; A; B )",
];

fn path() -> impl Strategy<Value = &'static str> {
    prop_oneof![12 => select(&PLAIN_PATHS[..]), 2 => select(&ODD_PATHS[..]), 3 => select(&EXPANSIONS[..])]
}

fn filled(templates: &'static [&'static str]) -> impl Strategy<Value = String> {
    (select(templates), [path(), path(), path()], select(&PLAIN_PATHS[..])).prop_map(|(template, paths, target)| {
        let mut paths = paths.into_iter();
        let mut fill =
            |character| if character == 'P' { paths.next().unwrap().into() } else { String::from(character) };
        template.replace(" T ", &format!(" {target} ")).chars().map(&mut fill).collect()
    })
}

fn command() -> impl Strategy<Value = String> {
    let guarded = (filled(&TESTS), select(&["&&", "||"][..]), filled(&COMMANDS))
        .prop_map(|(test, operator, command)| format!("{test} {operator} {command}"));
    let simple = prop_oneof![6 => filled(&COMMANDS), 1 => filled(&TESTS), 2 => guarded];

    simple.prop_recursive(2, 6, 3, |inner| {
        (select(&COMPOUNDS[..]), [inner.clone(), inner.clone(), inner]).prop_map(|(template, parts)| {
            // A function or a counter is named by what it holds, so that it differs from those inside it.
            let number = parts.iter().map(String::len).sum::<usize>();
            let fill = |character| match character {
                'A' | 'B' | 'C' => parts[character as usize - 'A' as usize].clone(),
                'F' => format!("f{number}"),
                'N' => format!("n{number}"),
                other => other.to_string(),
            };
            template.chars().map(fill).collect()
        })
    })
}

pub fn script() -> impl Strategy<Value = String> {
    let start = select(
        &[
            "",
            "set -e\n",
            "set -e\n",
            "set -e\nrm -rf a b c\nmkdir -p a/b\ntouch b\n",
            "rm -rf a b c; mkdir -p a/a b/c; touch a/b c\n",
        ][..],
    );
    (start, prop::collection::vec(command(), 1..5))
        .prop_map(|(start, commands)| format!("v=a/b/c x=a/b y=\n{start}{}", commands.join("\n")))
}

pub fn tree() -> impl Strategy<Value = Tree> {
    fn directory(entry: impl Strategy<Value = Tree>) -> impl Strategy<Value = Tree> {
        prop::collection::vec((select(&NAMES[..]), entry), 0..5).prop_map(Tree::dir)
    }
    let leaf = || prop_oneof![8 => Just(Tree::Leaf("reg")), 8 => Just(Tree::dir([])), 1 => Just(Tree::Leaf("sock"))];
    directory(prop_oneof![leaf(), directory(prop_oneof![leaf(), directory(leaf())])])
}

/// A claim about the working directory before and after a run.
#[derive(Clone, Debug)]
pub enum Promise {
    Exists(&'static str),
    Existed(&'static str),
    IsDirectory(&'static str),
    IsEmpty(&'static str),
    /// What was at the first path is at the second.
    Moves(&'static str, &'static str),
    /// Nothing changes outside one entry.
    OnlyChanges(&'static str),
    ChangesNothing,
    Lacks(&'static str),
    And(Box<Promise>, Box<Promise>),
    Or(Box<Promise>, Box<Promise>),
}

impl Promise {
    pub fn formula(&self) -> String {
        let at = |root: &str, path: &str, end: &str| format!("resolve({root}, \"{DIRECTORY}\", \"{path}\", {end})");
        let missing = |root: &str, path: &str| format!("noresolve({root}, \"{DIRECTORY}\", \"{path}\")");
        match self {
            Promise::Exists(path) => format!("!{}", missing("after", path)),
            Promise::Existed(path) => format!("!{}", missing("before", path)),
            Promise::Lacks(path) => missing("after", path),
            Promise::IsDirectory(path) => format!("(exists d. {} & dir(d))", at("after", path, "d")),
            Promise::IsEmpty(path) => format!("(exists d. {} & d[{{}}])", at("after", path, "d")),
            Promise::Moves(from, to) => format!("(exists t. {} & {})", at("before", from, "t"), at("after", to, "t")),
            Promise::OnlyChanges(name) => {
                format!("(exists v w. {} & {} & v ~{{{name}}} w)", at("before", ".", "v"), at("after", ".", "w"))
            }
            Promise::ChangesNothing => "before = after".into(),
            Promise::And(one, other) => format!("({} & {})", one.formula(), other.formula()),
            Promise::Or(one, other) => format!("({} | {})", one.formula(), other.formula()),
        }
    }

    pub fn is_kept(&self, before: &Tree, after: &Tree) -> bool {
        let without = |tree: &Tree, name: &str| {
            let Tree::Dir(mut entries) = tree.clone() else { unreachable!("a working directory is a directory") };
            entries.remove(name);
            entries
        };
        match self {
            Promise::Exists(path) => after.at(path).is_some(),
            Promise::Existed(path) => before.at(path).is_some(),
            Promise::Lacks(path) => after.at(path).is_none(),
            Promise::IsDirectory(path) => matches!(after.at(path), Some(Tree::Dir(_))),
            Promise::IsEmpty(path) => after.at(path) == Some(&Tree::dir([])),
            Promise::Moves(from, to) => before.at(from).is_some() && before.at(from) == after.at(to),
            Promise::OnlyChanges(name) => without(before, name) == without(after, name),
            Promise::ChangesNothing => before == after,
            Promise::And(one, other) => one.is_kept(before, after) && other.is_kept(before, after),
            Promise::Or(one, other) => one.is_kept(before, after) || other.is_kept(before, after),
        }
    }
}

pub fn promise() -> impl Strategy<Value = Promise> {
    let path = || select(&PLAIN_PATHS[..]);
    let simple = prop_oneof![
        path().prop_map(Promise::Exists),
        path().prop_map(Promise::Existed),
        path().prop_map(Promise::Lacks),
        path().prop_map(Promise::IsDirectory),
        path().prop_map(Promise::IsEmpty),
        (path(), path()).prop_map(|(from, to)| Promise::Moves(from, to)),
        select(&NAMES[..]).prop_map(Promise::OnlyChanges),
        Just(Promise::ChangesNothing),
    ];
    simple.prop_recursive(2, 4, 2, |inner| {
        (inner.clone(), inner, 0..3).prop_map(|(one, other, choice)| match choice {
            0 => Promise::And(one.into(), other.into()),
            _ => Promise::Or(one.into(), other.into()),
        })
    })
}
