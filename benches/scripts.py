#!/usr/bin/env python3
"""Times `chr ft solve` on runs of mkdir, touch and rm, posed as a script verifier would pose them.

Each run ends by looking up a file that is still there (sat) or one that was removed (unsat).
With a `z3` command on PATH, Z3 gets the same problems in two encodings and its better time counts.
Both sides are timed as whole processes, by processor time, best of three.
"""

import argparse
import random
import shutil
import sys

from trees.commands import create, mkdir, rm, run
from trees.formulas import Names, Problem, all_of, resolve
from trees.timing import chr_seconds, z3_seconds

ACTIONS = {"mkdir": mkdir, "touch": create, "rm": rm}
REPEATS = 3
CHR_LIMIT = 600


def script(length: int, verdict: str, depth: int) -> Problem:
    rng = random.Random(length)
    commands = []
    done: dict[str, list[Names]] = {"mkdir": [()], "touch": [], "rm": []}
    for i in range(length):
        files = done["touch"]
        action = rng.choices(list(done), [3, 5, 2 if files else 0])[0]
        if files and i == length // 4:
            action = "rm"
        if action == "rm":
            path = files.pop(rng.randrange(len(files)))
        else:
            path = (*rng.choice([d for d in done["mkdir"] if len(d) < depth]), f"n{i}")
        commands.append(ACTIONS[action](path))
        done[action].append(path)

    targets = done["touch" if verdict == "sat" else "rm"]
    if not targets:
        sys.exit(f"{length} commands are too few to leave a file to look up")
    formula, end = run("r", commands)
    return Problem(verdict, all_of(formula, resolve(end, targets[0], "found")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="the chr binary to time")
    parser.add_argument("commands", nargs="*", type=int, default=[100, 200, 400], help="lengths of the runs")
    parser.add_argument("--depth", type=int, default=4, help="the longest path; 1 puts everything in the root")
    parser.add_argument("--z3-limit", type=int, default=20, metavar="S", help="seconds for each Z3 run; 0 skips Z3")
    options = parser.parse_args()
    if not shutil.which(options.binary):
        parser.error(f"cannot run {options.binary}")
    if options.depth < 1:
        parser.error("the depth must be at least 1")
    with_z3 = options.z3_limit > 0 and shutil.which("z3") is not None

    print(f"{'commands':>8}{'verdict':>9}{'chr s':>9}" + (f"{'Z3 s':>9}{'ratio':>9}" if with_z3 else ""))
    for length in options.commands:
        for verdict in ("sat", "unsat"):
            problem = script(length, verdict, options.depth)
            ours = chr_seconds(options.binary, problem, CHR_LIMIT, REPEATS)
            if ours is None:
                sys.exit(f"{length} commands: chr has met a limit")
            row = f"{length:8}{verdict:>9}{ours:9.3f}"
            if with_z3:
                theirs = z3_seconds(problem, options.z3_limit, REPEATS)
                row += f"{theirs:9.3f}{theirs / ours:9.1f}" if theirs else f"{'gave up':>9}"
            print(row, flush=True)


if __name__ == "__main__":
    main()
