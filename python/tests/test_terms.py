"""Values go to the engine and come back as they were."""

import copy
import math
import pickle

import pytest

from chr_rules import Engine, String, Term, Var, load

X = Var("X")


def through(engine, value):
    return next(engine.solve(Term("=", X, value)))["X"]


def nested(depth):
    term = "z"
    for _ in range(depth):
        term = Term("s", term)
    return term


def doubled(depth):
    term = "z"
    for _ in range(depth):
        term = Term("f", term, term)
    return term


@pytest.mark.parametrize(
    "value",
    [
        *[0, -1, 2**53, -(2**53), 2**60, 2**63, -(2**63) - 1, 2**64],
        pytest.param(-(7**20_000), id="beyond Python's limit on digits"),
        *[0.1, -0.0, 1.0, 1e300, 5e-324, math.inf, -math.inf],
        *["a", "", "Upper", "it's", "[]", "a\\b\n\0", "\N{SNAKE}", "p :- halt"],
        *[String(""), String('say "hi"')],
        *[[], [[]], [1, "a", [2.5, String("s")]], Term("f", [Term("g", 1)], Var("Y")), Term("[|]", 1, Var("T"))],
    ],
)
def test_a_value_comes_back(engine, value):
    result = through(engine, value)
    assert result == value
    assert type(result) is type(value)


def test_odd_floats_come_back(engine):
    assert math.isnan(through(engine, math.nan))
    assert math.copysign(1, through(engine, -0.0)) == -1


@pytest.mark.parametrize(
    ("value", "text"),
    [("a b", "'a b'"), (String("a b"), '"a b"'), ([], "[]"), ("[]", "'[]'"), (10**30, "1" + "0" * 30), (1.0, "1.0")],
)
def test_a_value_is_the_term_that_rules_write(engine, value, text):
    assert engine.post(f"X = {text}")
    assert engine.post(Term("==", X, value))


def test_a_str_is_a_goals_text_but_an_atom_inside_a_term(engine):
    assert engine.post(Term("atom", "leq(A, B)"))
    assert engine.post(Term("string", String("leq")))
    assert engine.store == []


def test_a_constraint_without_arguments_is_a_term_that_can_be_posted_again():
    engine = Engine(load(":- chr_constraint 'front door'/0."))
    engine.post("'front door'")
    [door] = engine.store
    assert (door.name, door.args) == ("front door", ())

    engine.post(door)
    assert engine.store == ["front door", "front door"]


def test_each_anonymous_variable_is_its_own(engine):
    anything = Var("_")
    assert engine.post(Term("=", [anything, anything], [1, 2]))
    assert not engine.post(Term("=", [X, X], [1, 2]))


def test_whatever_can_be_an_index_is_an_integer(engine):
    class Seven:
        def __index__(self):
            return 7

    assert through(engine, Seven()) == 7


def test_terms_are_equal_when_prolog_finds_them_identical():
    assert Term("f", 1) != Term("f", 1.0)
    assert Term("f", "a") != Term("f", String("a"))
    assert Term("f", "X") != Term("f", X)
    assert len({Term("f", "a", [1]), Term("f", Term("a"), [1])}) == 1
    assert len({Term("a"), "a"}) == 1


def test_sharing_makes_no_difference_to_equality():
    assert doubled(2) == Term("f", Term("f", "z", "z"), Term("f", "z", "z"))


def test_terms_print_as_text():
    assert repr([Term("+", 1, Term("f", "a b", [X, String("s")]))]) == """[1+f('a b', [X, "s"])]"""


def test_a_program_has_its_own_operators():
    program = load(":- op(700, xfx, likes).")
    assert program.parse("a likes b") == Term("likes", "a", "b")
    assert program.show(Term("likes", "a", "b")) == "a likes b"


def test_a_deep_term_needs_no_recursion(engine):
    term = nested(20_000)
    result = through(engine, term)
    assert result == term
    assert hash(result) == hash(term)
    assert str(term).count("s(") == 20_000
    assert pickle.loads(pickle.dumps(term)) == term
    assert copy.deepcopy(term) == term


def test_a_shared_term_is_not_unfolded(engine):
    assert engine.post(Term("=", X, doubled(100)))
    assert engine.value("X") == doubled(100)


def test_a_cyclic_term_comes_through_its_variable(engine):
    assert next(engine.solve("X = f(X)"))["X"] == Term("f", X)

    engine.post("X = f(X)")
    assert engine.value("X") == Term("@", X, [Term("=", X, Term("f", X))])


@pytest.mark.parametrize(
    ("value", "complaint"),
    [(None, "NoneType"), (True, "atom 'true'"), ((1, 2), "tuple"), ([{}], "dict"), (b"", "bytes")],
)
def test_other_values_are_refused(engine, value, complaint):
    with pytest.raises(TypeError, match=complaint):
        engine.post(Term("=", X, value))


def test_a_list_that_contains_itself_is_refused(engine):
    items = []
    items.append(Term("f", items))
    with pytest.raises(ValueError, match="contains itself"):
        engine.post(Term("=", X, items))


@pytest.mark.parametrize("name", ["x", "", "A B", 3])
def test_a_variable_has_a_variables_name(name):
    with pytest.raises(ValueError, match="starts with a capital"):
        Var(name)
