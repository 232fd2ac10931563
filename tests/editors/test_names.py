"""Definitions, references and renaming."""

import pytest
from pygls.exceptions import JsonRpcException

ORDER = """\
:- module(order, [leq/2, small/1]).
:- chr_constraint leq/2.
leq(X, X) <=> true.
small(0).
small(1).
"""
MAIN = """\
:- use_module(order).
main(X) :- small(X), leq(X, 1).
"""


async def test_a_definition_is_found_in_a_file_that_is_not_open(editor):
    editor.save("order.chr", ORDER)
    main = await editor.open(MAIN)
    assert await main.definition("leq") == "order.chr: :- chr_constraint «leq»/2."
    assert await main.definition("small") == "order.chr: «small»(0)."
    assert await main.definition("X") is None


async def test_references_cover_every_open_program_that_shares_the_definition(editor):
    editor.save("order.chr", ORDER)
    main = await editor.open(MAIN)
    await editor.open(":- use_module(order).\nother :- leq(1, 2).\n", "other.chr")
    await editor.open("leq(_, _) <=> true.\n", "unrelated.chr")
    assert await main.references("leq", declaration=False) == [
        "main.chr: main(X) :- small(X), «leq»(X, 1).",
        "order.chr: :- module(order, [«leq»/2, small/1]).",
        "order.chr: «leq»(X, X) <=> true.",
        "other.chr: other :- «leq»(1, 2).",
    ]


async def test_renaming_crosses_files(editor):
    order = editor.save("order.chr", ORDER)
    main = await editor.open(MAIN)
    other = await editor.open(MAIN, "other.chr")
    await main.rename("leq", "'at most'")
    assert main.text == other.text == MAIN.replace("leq", "'at most'")
    assert editor.files[order.uri].text == ORDER.replace("leq", "'at most'")


async def test_renaming_sees_a_file_that_has_changed_on_the_disk(editor):
    editor.save("order.chr", ORDER)
    main = await editor.open(MAIN)
    order = editor.save("order.chr", "% A new first line.\n" + ORDER)
    await main.rename("leq", "le")
    assert editor.files[order.uri].text == order.text.replace("leq", "le")


@pytest.mark.parametrize(
    "text",
    [
        "old(1, 2). keep(1). p :- keep(X), old(X, _), X = keep(1, 2).",
        ":- chr_constraint old(+int, ?any).\nold(A, B) # Id \\ old(A, B) <=> true pragma passive(Id).",
        ":- op(700, xfx, old).\nA old B, (B) old A <=> A = B.",
        "old(1, 2). keep(1). p(L) :- maplist(old, L, _), maplist(keep, L), maplist(old(1), L), call(old, 1, _).",
        "old(1, 2). p(L) :- maplist([X]>>old(X), L, _), maplist([X, Y]>>old(X, Y), L, _), call(user:old, 1, _).",
        "old(1, 2). p :- \\+ old(1, 1), findall(X, old(X, _), _), setof(X, Y^old(X, Y), _), freeze(X, old(X, _)).",
        "old --> [a], old. keep(1). p :- phrase(old, [a]).",
        ":- dynamic old/2.\np :- assertz(old(1, 2)), assertz((old(X, X) :- old(1, X))), retract(old(_, _)).",
        "old(1, 2). p :- current_predicate(old/2), listing(old/2), clause(old(_, _), _).",
        "old(_, _) ==> true. p :- find_chr_constraint(old(_, _)), current_chr_constraint(old(_, _)).",
        "old(1, 2).\n:- initialization(old(_, _)).\n:- begin_tests(t).\ntest(a) :- old(1, _).\n:- end_tests(t).",
    ],
)
async def test_renaming_changes_every_use_and_nothing_else(editor, text):
    """The program spells both `old` and `keep` as `name`."""
    file = await editor.open(text.replace("old", "name").replace("keep", "name"))
    await file.rename("name", "new")
    assert file.text == text.replace("old", "new").replace("keep", "name")


@pytest.mark.parametrize(
    ("text", "place", "name", "reason"),
    [
        ("p <=> q.", "p", "q", "q/0 is taken"),
        ("p(_) <=> true.", "p", "write", "write/1 is taken"),
        ("p <=> true.", "p", "Two words", "is not an atom"),
        ("p <=> true.\nq :- p(", "p", "r", "the program has errors"),
        ("p <=> writeln(a).", "writeln", "say", "no constraint or predicate"),
        (":- use_module(library(course/leq)).\np :- leq(1, 2).", "leq(1", "le", "bundled"),
        ("A xor A <=> true.", "xor", "differs", "would no longer load"),
    ],
)
async def test_a_renaming_that_would_break_the_program_is_refused(editor, text, place, name, reason):
    file = await editor.open(text)
    with pytest.raises(JsonRpcException, match=reason):
        await file.rename(place, name)
