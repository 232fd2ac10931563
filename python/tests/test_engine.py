"""Posting, solving, marks, limits and output."""

import io

import pytest

from chr_rules import Engine, InvalidError, LimitError, Term, Var, load

COUNTING = ":- chr_constraint count/1.  up @ count(N) <=> M is N + 1, count(M)."


def test_two_numbers_add_up():
    engine = Engine(load("n(A), n(B) <=> C is A + B, n(C)."))
    engine.post("n(1), n(2)")
    assert engine.store[0].args[0] == 3


def test_variables_last_from_goal_to_goal(engine):
    assert engine.post("leq(A, B)")
    assert engine.value("A") == Var("A")
    assert engine.post(Term(",", Term("leq", Var("B"), Var("A")), Term("=", Var("A"), 7)))
    assert engine.value("B") == 7
    with pytest.raises(KeyError):
        engine.value("C")


def test_a_failed_goal_changes_nothing(engine):
    assert not engine.post("leq(a, b), fail")
    assert engine.store == []


def test_answers_are_found_on_demand(engine):
    answers = engine.solve("between(1, inf, X), leq(X, Y), dif(Y, 0)")
    first, second = next(answers), next(answers)
    assert (first["X"], second["X"]) == (1, 2)
    assert "Y" not in second
    assert second.store == engine.store == [Term("leq", 2, Var("Y"))]
    assert second.waiting == [Term("dif", Var("Y"), 0)]


def test_a_search_is_undone_when_it_runs_out(engine):
    answers = engine.solve("member(X, [1, 2]), leq(X, 3)")
    assert [answer["X"] for answer in answers] == [1, 2]
    assert list(answers) == []
    assert engine.store == []


def test_a_search_is_undone_when_it_is_closed_or_dropped(engine):
    answers = engine.solve("leq(a, b)")
    next(answers)
    answers.close()
    assert engine.store == []

    next(engine.solve("leq(a, b)"))
    assert engine.store == []


def test_an_answer_can_be_kept(engine):
    answers = engine.solve("member(X, [1, 2, 3])")
    with pytest.raises(RuntimeError, match="no answer to keep"):
        answers.keep()

    for answer in answers:
        if answer["X"] == 2:
            answers.keep()
    assert engine.value("X") == 2


def test_a_search_does_not_go_on_after_the_engine_has_changed(engine):
    answers = engine.solve("member(X, [1, 2]), leq(X, 3)")
    next(answers)
    engine.post("leq(a, b)")

    with pytest.raises(InvalidError, match="this search has ended"):
        next(answers)
    with pytest.raises(RuntimeError, match="no answer to keep"):
        answers.keep()
    assert engine.store == [Term("leq", "a", "b")]


def test_a_with_block_undoes_even_after_an_exception(engine):
    engine.post("leq(A, B)")
    with pytest.raises(ZeroDivisionError), engine.mark():
        engine.post("leq(B, A)")
        assert engine.store == []
        raise ZeroDivisionError
    assert engine.store == [Term("leq", Var("A"), Var("B"))]


def test_marks_nest_and_can_be_committed(engine):
    with engine.mark():
        with engine.mark() as inner:
            engine.post("leq(a, b)")
            inner.commit()
        assert len(engine.store) == 1
    assert engine.store == []

    with pytest.raises(RuntimeError, match="already ended"):
        inner.commit()


@pytest.mark.parametrize(
    ("limits", "goal", "name"),
    [
        ({"steps": 1000}, "catch(count(0), _, true)", "steps"),
        ({"seconds": 0.05}, "count(0)", "time"),
        ({"memory": 1 << 22}, "numlist(1, 10000000, L)", "memory"),
    ],
)
def test_a_limit_stops_a_goal_and_not_the_engine(limits, goal, name):
    engine = Engine(load(COUNTING))
    engine.set_limits(**limits)
    with pytest.raises(LimitError) as raised:
        engine.post(goal)
    assert raised.value.limit == name

    engine.set_limits()
    assert engine.post("X is 6 * 7")


@pytest.mark.parametrize("limits", [{"steps": -1}, {"steps": 1.5}, {"seconds": float("nan")}, {"memory": "2G"}])
def test_a_bad_limit_is_named(engine, limits):
    with pytest.raises(ValueError, match=next(iter(limits))):
        engine.set_limits(**limits)


def test_endless_output_meets_the_memory_limit():
    engine = Engine(load(""), output=io.StringIO())
    engine.set_limits(memory=1 << 22)
    with pytest.raises(LimitError, match="memory"):
        engine.post("repeat, write('a line of some forty characters or so'), fail")


def test_statistics_count_firings(engine):
    engine.post("leq(A, B), leq(B, C)")
    assert engine.statistics().firings["transitivity"] == 1


def test_output_goes_to_pythons_stdout(engine, capsys):
    assert not engine.post("writeln(hello), fail")
    assert capsys.readouterr().out == "hello\n"


def test_output_can_be_collected():
    output = io.StringIO()
    engine = Engine(load(":- initialization(write(ready))."), output=output)
    assert len(list(engine.solve("member(X, [1, 2]), write(X)"))) == 2
    assert output.getvalue() == "ready12"
