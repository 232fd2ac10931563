#!/usr/bin/env python3
"""Times `chr ft solve` on runs of mkdir, touch and rm, posed as a script verifier would pose them.

Each run ends by looking up a file that is still there (sat) or one that was removed (unsat).
With a `z3` command on PATH, Z3 gets the same problems in two encodings and its better time counts.
Both sides are timed as whole processes, best of three.
"""

import argparse
import random
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

LEAVES = "(reg) (symlink) (char) (block) (pipe) (sock)"

Path = tuple[str, ...]


class Literal(NamedTuple):
    """One of x ~{f} y, x[f]y, x[f]^, x[{}] and reg(x)."""

    form: str
    x: str
    f: str = ""
    y: str = ""


@dataclass
class Script:
    """The literals that relate each root to the next, and a path to look up from the last root."""

    literals: list[Literal]
    root: str
    lookup: Path

    def features(self) -> list[str]:
        return sorted({literal.f for literal in self.literals} - {""})

    def with_lookup(self) -> list[Literal]:
        """The literals, with the look-up spelt out as a chain of entries."""
        nodes = [self.root, *(f"step{i}" for i in range(len(self.lookup)))]
        return self.literals + [Literal("feat", x, f, y) for x, f, y in zip(nodes, self.lookup, nodes[1:])]


def command(i: int, action: str, path: Path) -> Iterator[Literal]:
    """Root i + 1 is root i, changed only along the path."""
    old, new = f"r{i}", f"r{i + 1}"
    for depth, f in enumerate(path[:-1]):
        old_child, new_child = f"a{i}_{depth}", f"b{i}_{depth}"
        yield Literal("sim", old, f, new)
        yield Literal("feat", old, f, old_child)
        yield Literal("feat", new, f, new_child)
        old, new = old_child, new_child
    without, having = (new, old) if action == "rm" else (old, new)
    yield Literal("sim", old, path[-1], new)
    yield Literal("absent", without, path[-1])
    yield Literal("feat", having, path[-1], f"e{i}")
    yield Literal("empty" if action == "mkdir" else "reg", f"e{i}")


def script(commands: int, verdict: str, depth: int) -> Script:
    rng = random.Random(commands)
    literals: list[Literal] = []
    done: dict[str, list[Path]] = {"mkdir": [()], "touch": [], "rm": []}
    for i in range(commands):
        files = done["touch"]
        action = rng.choices(list(done), [3, 5, 2 if files else 0])[0]
        if files and i == commands // 4:
            action = "rm"
        if action == "rm":
            path = files.pop(rng.randrange(len(files)))
        else:
            path = (*rng.choice([d for d in done["mkdir"] if len(d) < depth]), f"n{i}")
        literals += command(i, action, path)
        done[action].append(path)
    targets = done["touch" if verdict == "sat" else "rm"]
    if not targets:
        sys.exit(f"{commands} commands are too few to leave a file to look up")
    return Script(literals, f"r{commands}", targets[0])


def notation(run: Script) -> str:
    forms = {
        "sim": "{x} ~{{{f}}} {y}",
        "feat": "{x}[{f}]{y}",
        "absent": "{x}[{f}]^",
        "empty": "{x}[{{}}]",
        "reg": "reg({x})",
    }
    parts = [forms[form].format(x=x, f=f, y=y) for form, x, f, y in run.literals]
    return " & ".join([*parts, f'resolve({run.root}, "/", "/{"/".join(run.lookup)}", found)'])


def smt(run: Script, datatypes: str, declaration: str, facts: list[str]) -> str:
    names = sorted({name for literal in run.with_lookup() for name in (literal.x, literal.y)} - {""})
    lines = [datatypes, *(declaration.format(x=x) for x in names), *(f"(assert {fact})" for fact in facts)]
    return "\n".join([*lines, "(check-sat)"])


def as_arrays(run: Script) -> str:
    """A directory is an array from numbered features to trees. Z3's better encoding when unsat."""
    number = {f: i for i, f in enumerate(run.features())}
    forms = {
        "sim": "(and ((_ is dir) {x}) ((_ is dir) {y})"
        " (= (entries {y}) (store (entries {x}) {f} (select (entries {y}) {f}))))",
        "feat": "(and ((_ is dir) {x}) (= (select (entries {x}) {f}) {y}))",
        "absent": "(=> ((_ is dir) {x}) (= (select (entries {x}) {f}) none))",
        "empty": "(= {x} (dir ((as const (Array Int Tree)) none)))",
        "reg": "(= {x} reg)",
    }
    return smt(
        run,
        f"(declare-datatypes ((Tree 0)) (((none) {LEAVES} (dir (entries (Array Int Tree))))))",
        "(declare-const {x} Tree) (assert (distinct {x} none))",
        [forms[form].format(x=x, f=number.get(f), y=y) for form, x, f, y in run.with_lookup()],
    )


def as_slots(run: Script) -> str:
    """A directory has a slot for each named feature, and a number for the rest. Better when sat."""
    features = run.features()

    def fact(literal: Literal) -> str:
        form, x, f, y = literal
        if form == "sim":
            same = " ".join(f"(= ({g} {x}) ({g} {y}))" for g in ["rest", *features] if g != f)
            return f"(and ((_ is dir) {x}) ((_ is dir) {y}) {same})"
        return {
            "feat": f"(and ((_ is dir) {x}) (= ({f} {x}) (some {y})))",
            "absent": f"(=> ((_ is dir) {x}) (= ({f} {x}) none))",
            "empty": f"(= {x} (dir 0{' none' * len(features)}))",
            "reg": f"(= {x} reg)",
        }[form]

    slots = " ".join(f"({f} Slot)" for f in features)
    return smt(
        run,
        f"(declare-datatypes ((Tree 0) (Slot 0)) (({LEAVES} (dir (rest Int) {slots})) ((none) (some (child Tree)))))",
        "(declare-const {x} Tree)",
        [fact(literal) for literal in run.with_lookup()],
    )


def timed(program: list[str], text: str) -> tuple[str, float]:
    """The first line of output and the best time of three. A run of two seconds is not repeated."""
    answer, best = "", float("inf")
    for _ in range(3):
        start = time.perf_counter()
        done = subprocess.run(program, input=text, capture_output=True, text=True, check=False)
        answer, best = (done.stdout or done.stderr).partition("\n")[0], min(best, time.perf_counter() - start)
        if best > 2:
            break
    return answer, best


def z3_seconds(run: Script, verdict: str, limit: int, slots: bool) -> float | None:
    """Z3's better time, or None if neither encoding gives the verdict within the limit."""
    encodings = [as_arrays, as_slots] if slots else [as_arrays]
    tries = [timed(["z3", "-in", f"-T:{limit}", "-memory:3000"], encode(run)) for encode in encodings]
    return min((seconds for answer, seconds in tries if answer == verdict), default=None)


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
    for commands in options.commands:
        for verdict in ("sat", "unsat"):
            run = script(commands, verdict, options.depth)
            answer, ours = timed([options.binary, "ft", "solve", "-"], notation(run))
            if answer != verdict:
                sys.exit(f"{commands} commands: got {answer!r}, but the problem is {verdict}")
            row = f"{commands:8}{verdict:>9}{ours:9.3f}"
            if with_z3:
                # The slots grow with the square of the length, and are of no use past 200 commands.
                theirs = z3_seconds(run, verdict, options.z3_limit, slots=commands <= 200)
                row += f"{theirs:9.3f}{theirs / ours:9.1f}" if theirs else f"{'gave up':>9}"
            print(row, flush=True)


if __name__ == "__main__":
    main()
