"""The analyses, and traces."""

import pytest

from chr_rules import Engine, Term, load

COIN = "heads @ toss(C) <=> C = heads.  tails @ toss(C) <=> C = tails."


def test_explore_finds_every_final_state():
    report = load(COIN).explore("toss(C)")
    assert report.verdict == "terminating"
    assert sorted(final["bindings"]["C"] for final in report.data["finals"]) == ["heads", "tails"]


def test_explore_gives_up_at_its_bound():
    assert load("n(X) <=> n(s(X)).").explore(Term("n", "z"), max_states=5).verdict == "unknown"


def test_confluence():
    assert load(COIN).confluence().verdict == "not_confluent"
    assert load("a <=> b.  a <=> c.  b <=> c.").confluence().verdict == "confluent"


def test_equivalence():
    model = load("a <=> b.  b <=> c.")
    assert model.equivalent(load("a <=> c.  b <=> c.")).verdict == "equivalent"
    assert model.equivalent(load("a <=> c, c.  b <=> c.")).data["goal"] == "a"


def test_termination():
    assert load(COIN).termination(seconds=60).verdict == "terminating"
    assert load("a <=> b.  b <=> a.").termination().verdict == "not_terminating"


def test_a_completed_program_is_confluent():
    report = load(":- chr_constraint a/0, b/0, c/0.  a <=> b.  a <=> c.").complete()
    assert report.verdict == "completed"
    assert load(report.text).confluence().verdict == "confluent"


def test_logic():
    report = load("rain ==> wet.").logic()
    assert report.verdict is None
    assert "rain → wet" in str(report)


def test_a_report_is_not_mistaken_for_a_yes():
    with pytest.raises(TypeError, match="compare its verdict"):
        bool(load(COIN).confluence())


def test_a_trace_records_firings_and_changes_nothing(engine):
    engine.post("leq(A, B)")
    trace = engine.trace("leq(B, C)")
    assert [step["rule"] for step in trace.data["steps"]] == ["transitivity"]
    assert "activate" in engine.trace(Term("leq", 1, 2), verbose=True).text
    assert len(engine.store) == 1


def test_a_trace_tells_how_it_ended():
    engine = Engine(load("n(X) <=> Y is X + 1, n(Y)."))
    assert "\nerror: " in engine.trace("n(a)").text
    assert "\nlimit: " in engine.trace("n(0)").text
