"""Sources, warnings and errors."""

import pickle

import pytest

from chr_rules import Bundled, Engine, Error, HaltError, InvalidError, Term, UncaughtError, load


def test_a_file_a_bundled_program_and_a_text_make_one_program(tmp_path):
    path = tmp_path / "pairs.chr"
    path.write_text("pair(A, B) :- gcd(A), gcd(B).")
    engine = Engine(load(path, Bundled("course/gcd"), "example :- pair(12, 18)."))
    engine.post("example")
    assert engine.store == [Term("gcd", 6)]


def test_a_syntax_error_has_its_place():
    with pytest.raises(InvalidError, match="program:2:") as raised:
        load(":- chr_constraint p/1.\np(X) <=> X > | true.")
    [diagnostic] = raised.value.diagnostics
    assert (diagnostic.severity, diagnostic.file, diagnostic.line) == ("error", "program", 2)


def test_a_missing_source_is_named(tmp_path):
    with pytest.raises(InvalidError, match="absent.chr"):
        load(tmp_path / "absent.chr")
    with pytest.raises(InvalidError, match="course/absent"):
        load(Bundled("course/absent"))


def test_a_files_name_is_not_taken_for_rules():
    with pytest.raises(ValueError, match=r"Path\('rules/leq.chr'\)"):
        load("rules/leq.chr")


def test_what_looks_wrong_is_a_warning():
    with pytest.warns(UserWarning, match="program:1:.*guard"):
        load("a <=> b | true.  b <=> true.")


def test_lints_are_those_of_the_command():
    [lint] = load(":- chr_constraint p/1.\np(Unused) <=> true.").lints()
    assert "Unused" in lint.message
    assert (lint.line, lint.column, lint.length) == (2, 3, 6)


def test_an_uncaught_exception_has_its_ball_and_its_rule():
    engine = Engine(load(":- chr_constraint age/1.\nage(N) <=> N < 0 | throw(negative(N))."))
    with pytest.raises(UncaughtError) as raised:
        engine.post("age(-1)")
    assert raised.value.ball == Term("negative", -1)
    assert raised.value.diagnostics[0].line == 2


def test_halt_ends_only_the_goal(engine):
    with pytest.raises(HaltError) as raised:
        engine.post("halt(3)")
    assert raised.value.code == 3
    assert engine.post("true")


def test_an_error_can_cross_to_another_process(engine):
    with pytest.raises(Error) as raised:
        engine.post("throw(ball(1))")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (str(copy), copy.ball) == (str(raised.value), Term("ball", 1))


def test_arguments_of_the_wrong_kind_are_explained(engine):
    with pytest.raises(TypeError, match="a source is"):
        load(["p <=> true."])
    with pytest.raises(TypeError, match="Program from load"):
        Engine("p <=> true.")
    with pytest.raises(TypeError, match="a goal is"):
        engine.post([Term("true")])
    with pytest.raises(ValueError, match="join_order"):
        load("", join_order="swi")
