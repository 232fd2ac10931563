"""The processor time that chr and Z3 take on a problem, each as a whole process."""

import resource
import signal
import subprocess
import sys

from . import smt
from .formulas import Problem, features

LIMIT_REACHED = 3
# The text of the slots grows with the square of a script's length.
MOST_SLOTS = 500


def timed(command: list[str], text: str, limit: int) -> tuple[subprocess.CompletedProcess[str], float]:
    """The limit is on processor time too, so that a busy machine stops no run early."""

    def set_limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False, preexec_fn=set_limit)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def chr_seconds(binary: str, problem: Problem, limit: int, repeats: int) -> float | None:
    """The best of several runs, or None if a limit stops one. A wrong verdict ends the benchmark."""
    text, times = problem.text(), []
    for _ in range(repeats):
        done, seconds = timed([binary, "ft", "solve", "-"], text, limit)
        if done.returncode in (LIMIT_REACHED, -signal.SIGKILL):
            return None
        if done.stdout.strip() != problem.verdict:
            sys.exit(f"got {(done.stdout or done.stderr)[:200]!r}, but the problem is {problem.verdict}")
        times.append(seconds)
    return min(times)


def z3_seconds(problem: Problem, limit: int, repeats: int) -> float | None:
    """The best run in either encoding, or None if neither gives the verdict within the limit."""
    has_few_features = len(features(problem.sought())) <= MOST_SLOTS
    times: list[float] = []
    for style in (smt.Arrays, smt.Slots) if has_few_features else (smt.Arrays,):
        text, expected = smt.script(problem, style)
        for _ in range(repeats):
            done, seconds = timed(["z3", "-in", "-memory:3000"], text, limit)
            if done.stdout.strip() != expected:
                break
            times.append(seconds)
            if seconds > 2 * min(times):
                break
    return min(times, default=None)
