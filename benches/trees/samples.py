"""Random problems with many disjunctions, each with Z3's verdict.

A conjunction grows while it stays satisfiable, so that a verdict hangs on the last part to be added.
"""

import random
import subprocess
from collections.abc import Iterator

from . import commands
from .formulas import (
    POSIX_KINDS,
    Formula,
    Names,
    Problem,
    absent,
    all_of,
    any_of,
    denied,
    eq,
    feat,
    fence,
    kind,
    maybe,
    noresolve,
    resolve,
    sim,
    variables,
)
from .smt import Slots, constants

COMMANDS = [commands.mkdir, commands.rm, commands.try_mkdir, commands.ensure, commands.rm_f, commands.touch]


class Oracle:
    """A running Z3, and the conjunction that it has been told."""

    def __init__(self, z3: "subprocess.Popen[str]", names: Names, kinds: Names) -> None:
        assert z3.stdin is not None and z3.stdout is not None
        self.input, self.output = z3.stdin, z3.stdout
        self.encoding = Slots(names, kinds)
        self.declared: set[str] = set()
        self.input.write(f"(reset) {self.encoding.datatype()}\n")

    def encode(self, formula: Formula) -> str:
        new = [x for x in variables(formula) if x not in self.declared]
        self.declared.update(new)
        self.input.write(constants(new))
        return self.encoding.encode(formula)

    def add(self, formula: Formula) -> None:
        self.input.write(f"(assert {self.encode(formula)})\n")

    def allows(self, formula: Formula) -> bool:
        self.input.write(f"(push) (assert {self.encode(formula)}) (check-sat) (pop)\n")
        self.input.flush()
        answer = self.output.readline().strip()
        if answer not in ("sat", "unsat"):
            raise RuntimeError(f"Z3 says {answer!r}")
        return answer == "sat"


class Vocabulary:
    """A few variables, features and kinds, and random formulas over them."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.trees = list("xyzuvwst")[: rng.randint(3, 8)]
        self.names = tuple("fgh")[: rng.randint(1, 3)]
        self.kinds = rng.choice([POSIX_KINDS, POSIX_KINDS[:2], POSIX_KINDS[:3]])
        self.disjunctions = rng.choice([0.1, 0.5, 0.9])
        self.commands = rng.choice([0, 0, 0.3, 0.6])

    def path(self) -> Names:
        return tuple(self.rng.choices(self.names, k=self.rng.randint(1, 3)))

    def literal(self) -> Formula:
        rng = self.rng
        x, y = rng.sample(self.trees, 2) if rng.random() < 0.97 else [rng.choice(self.trees)] * 2
        f = rng.choice(self.names)
        some = tuple(name for name in self.names if rng.random() < 0.45)
        weights = {
            eq(x, y): 2,
            kind(x, rng.choice([*self.kinds[:2], rng.choice(self.kinds)])): 2,
            feat(x, f, y): 2,
            maybe(x, f, y): 1,
            absent(x, f): 2,
            fence(x, some): 2,
            sim(x, some, y): 5,
            resolve(x, self.path(), y): 1,
            noresolve(x, self.path()): 1,
        }
        literal = rng.choices(list(weights), list(weights.values()))[0]
        return denied(literal) if rng.random() < 0.35 else literal

    def formula(self, depth: int = 0) -> Formula:
        rng = self.rng
        if rng.random() < self.commands / (1 + 3 * depth):
            return rng.choice(COMMANDS)(self.path())(*rng.sample(self.trees, 2))
        if depth == 2 or rng.random() > self.disjunctions / (1 + 3 * depth):
            return self.literal()
        cases = [[self.formula(depth + 1) for _ in range(rng.randint(1, 3))] for _ in range(rng.randint(2, 3))]
        return any_of(*(all_of(*case) for case in cases))


def grown(z3: "subprocess.Popen[str]", rng: random.Random) -> Iterator[Problem]:
    """The problems that are met while one conjunction grows."""
    words = Vocabulary(rng)
    oracle = Oracle(z3, words.names, words.kinds)
    parts: list[Formula] = []
    for _ in range(rng.randint(6, 24)):
        part = words.formula()
        is_allowed = oracle.allows(part)

        if len(parts) >= 3 and (not is_allowed or rng.random() < 0.3):
            if rng.random() < 0.7:
                formula = all_of(*rng.sample([*parts, part], len(parts) + 1))
                yield Problem("sat" if is_allowed else "unsat", formula, kinds=words.kinds)
            else:
                otherwise = "undetermined" if is_allowed else "disentailed"
                verdict = otherwise if oracle.allows(denied(part)) else "entailed"
                yield Problem(verdict, all_of(*parts), part, words.kinds)

        if is_allowed:
            oracle.add(part)
            parts.append(part)


def problems(seed: int) -> Iterator[Problem]:
    """Problems without end. The same seed gives the same ones."""
    rng = random.Random(seed)
    with subprocess.Popen(["z3", "-in"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as z3:
        while True:
            yield from grown(z3, rng)
