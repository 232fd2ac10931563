#!/usr/bin/env python3
"""Checks `chr ft solve` against the `z3` command on random problems over file trees, and exits 1 if they differ.

Each problem is solved twice, since asking for a model takes another way through the rules. Every model is evaluated.
"""

import argparse
import itertools
import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from measure import positive, require
from trees.formulas import Problem
from trees.models import holds, trees_of
from trees.samples import problems

BATCH = 1000


def results(binary: str, batch: Sequence[Problem], *flags: str) -> list[dict[str, Any]]:
    command = [binary, "ft", "solve", "-", "--lines", "--json", "--jobs", "1", "--timeout", "60", *flags]
    text = "".join(f"{problem.text()}\n" for problem in batch)
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=False)
    return [json.loads(line) for line in done.stdout.splitlines()]


def is_model(problem: Problem, model: dict[str, Any]) -> bool:
    has_declared_kinds = all(node["kind"] in problem.kinds for node in model["nodes"])
    return has_declared_kinds and holds(problem.sought(), trees_of(model))


def complaints(binary: str, batch: Sequence[Problem]) -> Iterator[str]:
    for problem, plain, modelled in zip(batch, results(binary, batch), results(binary, batch, "--model"), strict=True):
        verdicts = [plain["verdict"], modelled["verdict"]]
        if verdicts != [problem.verdict] * 2:
            yield f"{' and '.join(verdicts)}, but Z3 says {problem.verdict}: {problem.text()}"
        elif problem.verdict in ("sat", "undetermined") and not is_model(problem, modelled["model"]):
            yield f"a wrong model: {problem.text()}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="the chr binary to check")
    parser.add_argument("count", nargs="?", type=positive, default=BATCH, help=f"how many problems (default: {BATCH})")
    parser.add_argument("--seed", type=int, default=1, help="which problems (default: 1)")
    options = parser.parse_args()
    require(options.binary, "z3")

    remaining = itertools.islice(problems(options.seed), options.count)
    verdicts: Counter[str] = Counter()
    failures = 0
    while batch := list(itertools.islice(remaining, BATCH)):
        verdicts.update(problem.verdict for problem in batch)
        for complaint in complaints(options.binary, batch):
            failures += 1
            print(complaint, flush=True)

    tally = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    print(f"{failures} failures in {options.count} problems: {tally}")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
