"""Long runs let other threads go on, and stop on Ctrl-C."""

import itertools
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from chr_rules import Bundled, Engine, Solver, Term, load

COUNTING = "count(N) <=> M is N + 1, count(M)."

# Only so that a run that misses its interruption fails the test, and does not hang it.
PATIENCE = 60


@contextmanager
def interrupted():
    """The signal comes from a Python thread, which could not send it if the block held the interpreter's lock."""
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as raised:
            timer.start()
            yield
        assert raised.value.__context__ is None
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)


@pytest.mark.parametrize("run", [Engine.post, lambda engine, goal: next(engine.solve(goal)), Engine.trace])
def test_ctrl_c_stops_a_goal(run):
    engine = Engine(load(":- chr_constraint kept/1."))
    engine.post("kept(1)")
    engine.set_limits(seconds=PATIENCE)
    with interrupted():
        run(engine, "kept(2), catch((repeat, fail), _, true)")

    assert engine.post("kept(3)")
    assert engine.store == [Term("kept", 1), Term("kept", 3)]


def test_ctrl_c_stops_hot_rules():
    engine = Engine(load(COUNTING))
    engine.set_limits(seconds=PATIENCE)
    with interrupted():
        engine.post("count(0)")
    assert engine.store == []


def test_ctrl_c_leaves_a_solver_as_it_was():
    pigeons = [f"p{number}" for number in range(14)]
    nests = [" | ".join(f"{pigeon} = h{hole}" for hole in range(13)) for pigeon in pigeons]
    apart = [f"{one} != {other}" for one, other in itertools.combinations(pigeons, 2)]
    solver = Solver()
    solver.set_limits(seconds=PATIENCE)
    with interrupted():
        solver.solve(" & ".join(f"({part})" for part in ["reg(x)", *nests, *apart]))

    assert solver.solve("dir(x)").model.keys() == {"x"}


def test_ctrl_c_ends_the_wait_for_an_analysis():
    program = load("n(A), n(B) <=> C is A * 2 + B, n(C).")
    with interrupted():
        program.explore(", ".join(f"n({3**power})" for power in range(14)), max_states=10**9, seconds=3)
    assert program.explore("n(1)").verdict == "terminating"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_ctrl_c_ends_the_wait_for_a_load(tmp_path):
    pipe = tmp_path / "slow.chr"
    os.mkfifo(pipe)
    with interrupted():
        load(pipe)
    pipe.write_text("")


def test_threads_share_a_program():
    program = load(Bundled("course/gcd"))

    def gcd(number):
        engine = Engine(program)
        engine.post(f"gcd({number}), gcd(12)")
        return engine.store[0].args[0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(gcd, [18, 35, 8, 9])) == [6, 1, 4, 3]


def test_an_engine_runs_one_goal_at_a_time():
    meeting = threading.Barrier(2, timeout=PATIENCE)
    engine = Engine(load(tests={"meet/0": lambda: meeting.wait() >= 0}))
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(engine.post, "meet, meet")
        meeting.wait()
        with pytest.raises(RuntimeError, match="already running"):
            engine.post("true")
        meeting.wait()
        assert running.result()
