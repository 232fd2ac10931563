"""The feature-tree solver."""

import pytest

from chr_rules import InvalidError, LimitError, Solver, Verdict


def test_a_with_block_takes_back_a_clash():
    solver = Solver()
    solver.post("old[log]f & reg(f) & old ~{log} new & new[log]^")
    assert solver.entails("!new[etc]^") is Verdict.UNDETERMINED

    with solver.mark():
        solver.assume("old[etc]e")
        assert solver.entails("!new[etc]^") is Verdict.ENTAILED
        solver.post("new[{}]")
        assert not solver.is_satisfiable()
    assert solver.is_satisfiable()


def test_only_sat_and_entailed_are_true():
    assert [verdict for verdict in Verdict if verdict] == ["sat", "entailed"]


def test_a_model_covers_what_was_posted():
    solver = Solver()
    solver.post("x[etc]y")
    model = solver.solve("reg(y)").model
    assert model["x"].features["etc"] is model["y"]
    assert model["y"].label == "reg"
    assert solver.solve("dir(y)")


def test_a_clash_is_explained():
    solution = Solver().solve("dir(z) & x[etc]y & x[etc]^")
    assert not solution
    assert solution.model is None
    assert [conjunct["text"] for conjunct in solution.data["core"]] == ["x[etc]y", "x[etc]^"]


def test_a_record_may_contain_itself():
    root = Solver("records").solve("x[next]x").model["x"]
    assert root.features["next"] is root
    assert "next" in repr(root)


def test_simplify():
    assert Solver().simplify("reg(x) & dir(x)") == "false"
    assert Solver().simplify("exists y. x = y & reg(y)") == "reg(x)"


def test_a_malformed_formula_has_its_place():
    with pytest.raises(InvalidError) as raised:
        Solver().post("x[etc]y & x[")
    assert raised.value.diagnostics[0].column == 13


def test_a_path_as_a_feature_is_a_warning():
    with pytest.warns(UserWarning, match="not a path"):
        Solver().solve('x["etc/passwd"]y')


def test_an_unknown_theory_is_refused():
    with pytest.raises(InvalidError, match="`files` or `records`"):
        Solver("graphs")


def test_limits_apply():
    solver = Solver()
    solver.set_limits(steps=1)
    with pytest.raises(LimitError):
        solver.solve("x[etc]y & x ~{tmp} z")
