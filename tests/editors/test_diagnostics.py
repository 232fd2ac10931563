"""Errors and lints as one types, and their fixes."""

import pytest
from lsprotocol import types


async def test_remarks_come_and_go_as_one_types(editor):
    file = await editor.open("p(X) <=> q r.\n")
    assert [remark[:2] for remark in file.remarks] == [("Error", "r")]
    await file.change("p(X) <=> q.\n")
    assert file.remarks == [("Warning", "X", "the variable X occurs only once")]
    await file.change("p(_) <=> q.\n")
    assert file.remarks == []


@pytest.mark.parametrize(
    ("before", "place", "after"),
    [
        ("p(X) <=> true.", "X", "p(_X) <=> true."),
        ("p :- writln(a).", "writln", "p :- writeln(a)."),
        ("p(N) <=> N mod 2 = 0 | true.", "mod", "p(N) <=> N mod 2 =:= 0 | true."),
        (
            ":- module(m, []).\n:- chr_constraint p/0.\np, q <=> true.",
            "q <=>",
            ":- module(m, []).\n:- chr_constraint q/0.\n:- chr_constraint p/0.\np, q <=> true.",
        ),
        (
            ":- module(m, []). :- chr_constraint p/0.\np, q <=> true.",
            "q <=>",
            ":- module(m, []). :- chr_constraint q/0.\n:- chr_constraint p/0.\np, q <=> true.",
        ),
    ],
)
async def test_a_fix_removes_its_remark(editor, before, place, after):
    file = await editor.open(before)
    [fix] = await file.fixes(place)
    await editor.apply(fix.edit)
    assert (file.text, file.remarks) == (after, [])


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
async def test_places_are_right_after_any_line_end_and_beyond_the_basic_plane(editor, newline):
    text = "% 𝔘\nsay('😀😀', Loud) <=> '𝔘'('😀'), say(é, _).\n".replace("\n", newline)
    file = await editor.open(text)
    assert file.remarks == [("Warning", "Loud", "the variable Loud occurs only once")]
    assert ("'𝔘'", "struct") in await file.colours()

    [fix] = await file.fixes("Loud")
    await editor.apply(fix.edit)
    await file.rename("say(é", "tell")
    assert file.text == text.replace("say", "tell").replace("Loud", "_Loud")


async def test_checking_runs_no_directive(editor):
    witness = editor.folder / "witness"
    write = f"open('{witness}', write, S), close(S)"
    file = await editor.open(f":- {write}.\n:- initialization(({write})).\n:- halt(3).\n:- repeat, fail.\np <=> true.")
    assert file.remarks == []
    assert not witness.exists()


async def test_a_hook_runs_without_files_or_output(editor):
    witness = editor.folder / "witness"
    file = await editor.open(f"term_expansion(a, b) :- writeln(noise), open('{witness}', write, _).\na.\np <=> true.")
    assert [remark[0] for remark in file.remarks] == ["Error"]
    assert not witness.exists()
    assert "removed by rule1" in await file.hover("p <=>")


async def test_a_loaded_file_is_read_as_the_editor_holds_it(editor):
    library = editor.save("library.chr", "helper.\n")
    main = await editor.open(":- ensure_loaded(library).\nmain :- helper.\n")
    await library.open()
    assert main.remarks == []

    library.text = "other.\n"
    changes = [types.TextDocumentContentChangeWholeDocument(library.text)]
    params = types.DidChangeTextDocumentParams(types.VersionedTextDocumentIdentifier(1, library.uri), changes)
    await main.checked_after(editor.client.text_document_did_change, params)
    assert main.remarks == [("Warning", "helper", "unknown predicate helper/0")]

    await main.checked_after(editor.client.text_document_did_close, types.DidCloseTextDocumentParams(library.id))
    assert main.remarks == []


async def test_an_error_in_a_loaded_file_is_shown_at_the_top(editor):
    editor.save("library.chr", "\nhelper(.\n")
    main = await editor.open("\n:- ensure_loaded(library).\n")
    [(severity, underlined, message)] = main.remarks
    assert (severity, underlined) == ("Error", "")
    assert "library.chr:2: " in message


async def test_a_missing_file_is_found_once_it_is_saved(editor):
    main = await editor.open(":- ensure_loaded(library).\n")
    assert main.remarks == [("Error", "library", "cannot find the file `library`")]
    library = editor.save("library.chr", "")
    await main.checked_after(editor.client.text_document_did_save, types.DidSaveTextDocumentParams(library.id))
    assert main.remarks == []


async def test_a_buffer_with_no_file_is_checked(editor):
    file = await editor.unsaved("untitled:1", "p(X) <=> true.").open()
    [fix] = await file.fixes("X")
    await editor.apply(fix.edit)
    assert file.text == "p(_X) <=> true."
