#!/usr/bin/env python3
"""Runs random programs in `chr` and in SWI-Prolog, and compares the order in which their rules fire.

    order.py CHR_BINARY [COUNT [SEED]]

The goals alias variables and bind them late. It fails unless 99.5% of the programs agree.
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

NAMES = ["p", "q", "r", "s"]
REQUIRED = 0.995
BATCH = 100


def head(rng: random.Random, name: str, arity: int, number: int, is_plain: bool) -> str:
    args = [rng.choice(["X", "X", "Y", "Y", "Z", "_", "_", *([] if is_plain else ["a", "f(X)"])]) for _ in range(arity)]
    return f"{name}(I{number}, {', '.join(args)})"


def rule(rng: random.Random, arities: dict[str, int], number: int, is_plain: bool) -> str:
    """A body posts only constraints that are later than its heads, so every program ends."""
    names = [rng.choice(NAMES[:3]) for _ in range(rng.choice([1, 2, 2, 2, 3]))]
    heads = [head(rng, name, arities[name], at, is_plain) for at, name in enumerate(names)]
    known = [name for name in "XYZ" if name in "".join(heads)] or ["a"]

    def pick() -> str:
        return rng.choice(known)

    guard = rng.choice(["", "", "", f"nonvar({pick()}) | ", f"{pick()} == {pick()} | ", f"{pick()} \\== b | "])
    guard = "" if is_plain else guard
    body = [f"write(r{number}({', '.join(f'I{at}' for at in range(len(heads)))}))"]
    if rng.random() < 0.3:
        body.append(f"ignore({pick()} = {rng.choice([pick(), 'a'])})")
    if rng.random() < 0.4:
        later = rng.choice(NAMES[NAMES.index(max(names)) + 1 :])
        body.append(f"{later}(n{number}, {', '.join(pick() for _ in range(arities[later]))})")

    kept = rng.choice([0, len(heads), len(heads), rng.randrange(len(heads) + 1)])
    left = " \\ ".join(", ".join(part) for part in (heads[:kept], heads[kept:]) if part)
    return f"{left} {'==>' if kept == len(heads) else '<=>'} {guard}{', '.join(body)}."


def program(rng: random.Random, module: str) -> str:
    arities = {name: rng.choice([1, 2]) for name in NAMES}
    goals = []
    for number in range(rng.randint(3, 7)):
        name = rng.choice(NAMES[:3])
        goals.append(f"{name}({number}, {', '.join(rng.choice('AABBCDa') for _ in range(arities[name]))})")
    for _ in range(rng.randint(1, 4)):
        binding = f"ignore({rng.choice('ABCD')} = {rng.choice(['A', 'B', 'C', 'D', 'a', 'b', 'f(E)'])})"
        goals.insert(rng.randint(len(goals) // 2, len(goals)), binding)

    declared = ", ".join(f"{name}/{arity + 1}" for name, arity in arities.items())
    # Constraints that no pattern and no guard looks into are woken in another way.
    is_plain = rng.random() < 0.3
    rules = [rule(rng, arities, number, is_plain) for number in range(rng.randint(1, 4))]
    start = [f":- module({module}, []).", ":- use_module(library(chr)).", f":- chr_constraint {declared}."]
    return "\n".join([*start, *rules, f"main :- {', '.join(goals)}.\n"])


def output(command: list[str]) -> list[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False, timeout=600).stdout.splitlines()


def main(binary: str, count: str = "2000", seed: str = "1") -> None:
    rng, differing = random.Random(int(seed)), 0
    with tempfile.TemporaryDirectory() as folder:
        for first in range(0, int(count), BATCH):
            files = [Path(folder) / f"m{number}.pl" for number in range(first, min(first + BATCH, int(count)))]
            for file in files:
                file.write_text(program(rng, file.stem))

            goal = f"forall(member(M, [{', '.join(file.stem for file in files)}]), (ignore(M:main), nl))"
            theirs = output(["swipl", "-g", f"load_files({[str(file) for file in files]}), {goal}", "-t", "halt"])
            ours = output([binary, "run", "--quiet", "--join-order", "written", *map(str, files), "-g", goal])
            for file, expected, found in zip(files, theirs, ours, strict=True):
                if expected != found:
                    differing += 1
                    print(f"{file.read_text()}SWI-Prolog: {expected}\nchr:        {found}\n")

    print(f"{int(count) - differing} of {count} programs agree")
    sys.exit(differing > (1 - REQUIRED) * int(count))


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 1 else sys.exit(__doc__)
