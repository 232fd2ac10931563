#!/usr/bin/env python3
"""Labels random integer problems in `chr` and in SWI-Prolog, and compares the solutions and their order.

    clpfd.py CHR_BINARY [COUNT [SEED]]

Where the two differ, or SWI-Prolog takes over three seconds, it labels the variables first and only then calls the
constraints, which needs no propagation. The script fails unless `chr` agrees with one of these runs on every problem.
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

BATCH = 250
VARIABLES = ["A", "B", "C", "D"]
FUNCTIONS = ["+", "+", "-", "-", "*", "*", "//", "div", "mod", "rem", "min", "max"]
COMPARISONS = ["#=", "#\\=", "#<", "#>", "#=<", "#>="]
CONNECTIVES = ["#/\\", "#\\/", "#\\", "#==>", "#<==", "#<==>"]
OPTIONS = ["[]"] * 6 + ["[down]", "[enum]", "[bisect]", "[down,bisect]", "[min(A+B)]", "[max(A*C),min(D)]"]

DRIVER = """
:- use_module(library(clpfd)).
main(Run) :- forall(problem(Xs, Goal), ( outcome(Run, Xs, Goal, Found), print(Found), nl )).
outcome(Run, Xs, Goal, Found) :- catch(call(Run, findall(Xs, Goal, Found)), Error, without_context(Error, Found)).
without_context(Error, Formal) :- ( Error = error(Formal, _) -> true ; Formal = Error ).
"""


class Problem(NamedTuple):
    domains: list[str]
    constraints: list[str]
    order: list[int]
    options: str

    def body(self) -> str:
        goals = self.domains + self.constraints
        return ", ".join([*(goals[at] for at in self.order), self.labelling()])

    def body_without_propagation(self) -> str:
        return ", ".join([*self.domains, self.labelling(), *self.constraints])

    def labelling(self) -> str:
        return f"labeling({self.options}, {listed(VARIABLES)})"


def listed(items: list[str]) -> str:
    return f"[{','.join(items)}]"


def number(rng: random.Random) -> str:
    return str(rng.randint(-3, 5))


def domain(rng: random.Random) -> str:
    """Mostly small values. Far ones reach the domains that are lists of intervals, and big integers."""
    low = rng.randint(-4, 2)
    near = f"{low} .. {low + rng.randint(1, 6)}"
    far = rng.choice([70, -70, 5000, 2**62, -(2**70)])
    return rng.choice([near] * 5 + [f"{near} \\/ {number(rng)} \\/ 7", f"{near} \\/ {far} .. {far + 1}"])


def leaf(rng: random.Random) -> str:
    return rng.choice(VARIABLES) if rng.random() < 0.75 else number(rng)


def leaves(rng: random.Random, count: int) -> str:
    return listed([leaf(rng) for _ in range(count)])


def expression(rng: random.Random, depth: int) -> str:
    if depth == 0 or rng.random() < 0.3:
        return leaf(rng)
    left, right = expression(rng, depth - 1), expression(rng, depth - 1)
    exponent = rng.choice(["2", "3", f"({leaf(rng)} mod 4)"])
    return rng.choice([f"{rng.choice(FUNCTIONS)}({left},{right})"] * 7 + [f"abs({left})", f"^({left},{exponent})"])


def comparison(rng: random.Random) -> str:
    return f"{rng.choice(COMPARISONS)}({expression(rng, 2)},{expression(rng, 1)})"


def formula(rng: random.Random, depth: int) -> str:
    if depth == 0:
        membership = f"({leaf(rng)} in {rng.choice([domain(rng), 'inf..0', '2..sup'])})"
        return rng.choice([comparison(rng)] * 4 + [membership, f"#=({rng.choice(VARIABLES)},{number(rng)})"])
    left, right = formula(rng, depth - 1), formula(rng, rng.randrange(depth))
    return rng.choice([f"{rng.choice(CONNECTIVES)}({left},{right})"] * 5 + [f"#\\({left})"])


def list_constraint(rng: random.Random) -> str:
    some = listed(rng.sample(VARIABLES, rng.randint(2, 4)))
    relation = rng.choice(COMPARISONS)
    rows = listed([listed([number(rng), number(rng)]) for _ in range(20)])
    counts = listed([f"{key}-{rng.choice(['_', '_', '1', 'D'])}" for key in rng.sample(range(4), 3)])
    return rng.choice(
        [
            f"all_different({some})",
            f"all_distinct({some})",
            f"all_distinct({leaves(rng, 3)})",
            f"sum({leaves(rng, 4)}, {relation}, {leaf(rng)})",
            f"scalar_product({listed([number(rng) for _ in range(3)])}, {leaves(rng, 3)}, {relation}, {leaf(rng)})",
            f"element({leaf(rng)}, {leaves(rng, 4)}, {leaf(rng)})",
            f"tuples_in([{leaves(rng, 2)}], {rows})",
            f"global_cardinality({leaves(rng, 3)}, {counts})",
            f"chain({some}, {rng.choice(['#=', '#<', '#>', '#=<', '#>='])})",
            f"zcompare({rng.choice(['<', '=', '>', '_'])}, {leaf(rng)}, {leaf(rng)})",
            f"lex_chain([{leaves(rng, 2)},{leaves(rng, 2)}])",
            f"serialized({leaves(rng, 3)}, {listed([str(rng.randint(1, 2)) for _ in range(3)])})",
        ]
    )


def constraint(rng: random.Random) -> str:
    unification = f"{leaves(rng, 2)} = {leaves(rng, 2)}"
    delayed = f"freeze({rng.choice(VARIABLES)}, {comparison(rng)})"
    reification = f"#<==>({formula(rng, 0)}, {rng.choice(VARIABLES)} #> 0)"
    kinds = [comparison(rng), formula(rng, rng.randint(1, 2)), list_constraint(rng), reification, unification, delayed]
    return rng.choices(kinds, weights=[4, 2, 4, 1, 1, 1])[0]


def problem(rng: random.Random) -> Problem:
    """Some constraints come before the domains. No power does, since SWI-Prolog then builds huge bounds."""
    domains = [f"{name} in {domain(rng)}" for name in VARIABLES]
    constraints = [constraint(rng) for _ in range(rng.randint(1, 3))]
    order = list(range(len(domains) + len(constraints)))
    if rng.random() < 0.5 and not any("^" in one for one in constraints):
        rng.shuffle(order)
    return Problem(domains, constraints, order, rng.choice(OPTIONS))


def answers(command: list[str], bodies: list[str]) -> list[str]:
    """A line for each body. Each is a clause of its own, so that its comparisons are compiled."""
    clauses = [f"p{at}(Xs) :- Xs = {listed(VARIABLES)}, {body}.\n" for at, body in enumerate(bodies)]
    facts = [f"problem(Xs, p{at}(Xs)).\n" for at in range(len(bodies))]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "problems.pl"
        file.write_text("".join([DRIVER, *clauses, *facts]))
        done = subprocess.run([*command, str(file)], capture_output=True, text=True, check=False, timeout=600)
    lines = done.stdout.splitlines()
    if len(lines) < len(bodies):
        sys.exit(f"{command[0]} stopped at {bodies[len(lines)]}\n{done.stderr[-1000:]}")
    return lines


def main() -> None:
    if not 2 <= len(sys.argv) <= 4:
        sys.exit(__doc__)
    ours = [sys.argv[1], "run", "--quiet", "--goal", "main(call)"]
    theirs = ["swipl", "-g", "main(call_with_time_limit(3))", "-t", "halt"]
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 5000
    rng = random.Random(int(sys.argv[3]) if len(sys.argv) > 3 else 1)

    same = solvable = settled = 0
    for start in range(0, count, BATCH):
        batch = [problem(rng) for _ in range(min(BATCH, count - start))]
        bodies = [one.body() for one in batch]
        for one, found, expected in zip(batch, answers(ours, bodies), answers(theirs, bodies), strict=True):
            solvable += found.startswith("[[")
            if found == expected:
                same += 1
            elif [found] == answers(theirs, [one.body_without_propagation()]):
                settled += 1
                print(f"{one.body()}\n  agrees only without propagation; with it: {expected[:60]}", flush=True)
            else:
                print(f"{one.body()}\n  chr:        {found[:200]}\n  SWI-Prolog: {expected[:200]}", flush=True)
        print(f"{start + len(batch)} problems", file=sys.stderr)

    print(f"Of {count} problems, {solvable} have solutions. {same} agree, and {settled} more without propagation.")
    sys.exit(0 if same + settled == count else 1)


if __name__ == "__main__":
    main()
