"""Hovering, the outline, completion and colours, also while the text is half typed."""

import re

from editor import ROOT

MANUAL = (ROOT / "docs/editors.md").read_text(encoding="utf-8")
PROGRAM = """\
:- chr_constraint gcd/1.
zero @ gcd(0) <=> true.
step @ gcd(N) \\ gcd(M) <=> N =< M, positive(N) | R is M mod N, gcd(R).
positive(N) :- N > 0.
"""


async def test_the_manual_shows_real_hovers(editor):
    [program] = re.findall(r"^```prolog\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE)
    shown = re.findall(r"^```text\n(.*?)\n```", MANUAL, re.DOTALL | re.MULTILINE)
    file = await editor.open(program)
    assert [await file.hover("gcd"), await file.hover("step")] == shown


async def test_looking_at_the_store_is_not_posting(editor):
    file = await editor.open("a @ p ==> q.\nb @ p ==> find_chr_constraint(q), current_chr_constraint(q).")
    assert (await file.hover("q")).endswith("posted by a")


async def test_the_outline_lists_rules_constraints_and_predicates(editor):
    file = await editor.open(PROGRAM + "gcd(1) ==> true.")
    assert await file.outline() == [
        ("gcd/1", "gcd"),
        ("zero", "zero @ gcd(0) <=> true"),
        ("step", "step @ gcd(N) \\ gcd(M) <=> N =< M, positive(N) | R is M mod N, gcd(R)"),
        ("positive/1", "positive"),
        ("rule3", "gcd(1) ==> true"),
    ]


async def test_kept_heads_removed_heads_and_guards_have_their_own_colours(editor):
    file = await editor.open("step @ gcd(N) \\ gcd(\n  M) <=> N =< M | rest(M, N), gcd(N).\nrest(_, _).")
    assert await file.colours() == [
        ("step", "decorator"),
        ("gcd(N)", "type"),
        ("gcd(", "keyword"),
        ("  M)", "keyword"),
        ("N =< M", "string"),
        ("rest", "function"),
        ("gcd", "struct"),
        ("rest", "function"),
    ]


async def test_completion_offers_the_programs_names_first(editor):
    file = await editor.open(PROGRAM + "next @ gcd(X) <=> posi")
    offered = await file.completions()
    assert offered[:2] == ["gcd/1", "positive/1"]
    assert {"maplist", "format", "findall"} <= set(offered)


async def test_the_other_rules_are_served_at_every_key_of_a_new_one(editor):
    typed = "new @ gcd([A, 'é😀'|_]), gcd(\"s\") ==> A > 0'a /* c */ | (gcd({A}) ; true)."
    file = await editor.open(PROGRAM)
    for length in range(len(typed) + 1):
        await file.change(PROGRAM + typed[:length])
        assert "kept by step" in await file.hover("gcd")
        assert await file.definition("positive") == "main.chr: «positive»(N) :- N > 0."
        assert ("gcd(M)", "keyword") in await file.colours()
    assert file.remarks == []


async def test_the_rules_after_a_broken_one_are_served(editor):
    file = await editor.open("broken @ p(X <=> .\n" + PROGRAM)
    assert [remark[0] for remark in file.remarks] == ["Error"]
    assert "step" in dict(await file.outline())
