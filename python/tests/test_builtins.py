"""Python functions as built-ins."""

import math

import pytest

from chr_rules import Engine, Term, Var, load


def test_a_test_decides_a_guard():
    engine = Engine(load("word(W) <=> shouts(W) | true.", tests={"shouts/1": str.isupper}))
    engine.post("word('HEY'), word(hello)")
    assert engine.store == [Term("word", "hello")]


def test_a_functions_result_is_unified_with_the_last_argument():
    engine = Engine(load(functions={"choose/3": math.comb, "price/2": {"tea": 0}.get}))
    assert next(engine.solve("choose(200, 100, N)"))["N"] == math.comb(200, 100)
    assert not engine.post("choose(4, 2, 7)")
    assert engine.post("price(tea, 0)")
    assert not engine.post("price(cake, _)")


def test_a_result_may_hold_the_callers_variables():
    engine = Engine(load(functions={"mirror/2": lambda items: [*reversed(items), Var("New")]}))
    assert engine.post("dif(A, B), mirror([A, B], [X, Y, Z]), X == B, Y == A, var(Z), Z \\== A, Z \\== B")


def test_a_call_wakes_no_constraint():
    seen = []
    rules = "watch(_) <=> tried | true."
    engine = Engine(load(rules, tests={"tried/0": lambda: seen.append(1)}, functions={"same/2": lambda value: value}))
    assert engine.post("watch(A), same(A, B), A == B")
    assert seen == [1]


@pytest.mark.parametrize("exception", [ValueError("mine"), KeyboardInterrupt(), SystemExit(2)])
def test_an_exception_reaches_the_caller_and_the_engine_goes_on(exception):
    def check(number):
        if number < 0:
            raise exception
        return True

    engine = Engine(load("n(X) ==> check(X).", tests={"check/1": check}))
    engine.post("n(1)")
    with pytest.raises(type(exception)) as raised:
        engine.post("n(2), catch(n(-1), _, true)")
    assert raised.value is exception
    assert raised.traceback[-1].name == "check"

    assert engine.post("n(3)")
    assert engine.store == [Term("n", 1), Term("n", 3)]


def test_an_exception_passes_through_hot_code_a_search_and_a_trace():
    engine = Engine(load("down(N) <=> inverse(N, _), M is N - 1, down(M).", functions={"inverse/2": lambda n: 1 / n}))
    with pytest.raises(ZeroDivisionError):
        engine.post("down(20000)")
    with pytest.raises(ZeroDivisionError):
        list(engine.solve("X = 1 ; down(3)"))
    with pytest.raises(ZeroDivisionError):
        engine.trace("down(3)")
    assert engine.store == []
    assert engine.post("inverse(2, 0.5), X = 2")


def test_a_result_that_is_no_term_names_its_function():
    engine = Engine(load(functions={"pair/1": lambda: (1, 2)}))
    with pytest.raises(TypeError, match="in the result of pair/1, a value of type tuple"):
        engine.post("pair(_)")


def test_a_built_in_may_use_another_engine_but_not_its_own(engine):
    own = Engine(load(tests={"other/0": lambda: engine.post("leq(a, b)"), "own/0": lambda: own.post("true")}))
    assert own.post("other")
    with pytest.raises(RuntimeError, match="already running"):
        own.post("own")
    assert own.post("true")


def test_a_badly_declared_built_in_is_refused():
    with pytest.raises(ValueError, match="prime/1"):
        load(tests={"prime": bool})
    with pytest.raises(ValueError, match="argument for its result"):
        load(functions={"now/0": float})
    with pytest.raises(ValueError, match="both"):
        load(tests={"p/1": bool}, functions={"p/1": int})
    with pytest.raises(TypeError, match="not callable"):
        load(tests={"p/1": True})
