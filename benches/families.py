#!/usr/bin/env python3
"""Times `chr ft solve` on families of a script verifier's questions, at a large size and at a tenth of it.

Where the work is linear, the growth is 10. With --z3, it finds instead the largest size that Z3 answers
within the limit, among 2, 4, 8 and so on, and times both solvers there.
"""

import random
from collections.abc import Callable

from measure import chosen, command_line, positive, print_header, print_row, require
from trees.formulas import Compound, Formula, Problem
from trees.questions import SIZES
from trees.timing import chr_seconds, z3_seconds

Family = Callable[[int], Problem]


def shuffled(formula: Formula, rng: random.Random) -> Formula:
    """The same formula, with the conjuncts and the cases in another order."""
    if not isinstance(formula, Compound):
        return formula

    parts: list[Formula] = []
    for part in (shuffled(part, rng) for part in formula.parts):
        if isinstance(part, Compound) and part.connective == formula.connective == "and":
            parts += part.parts
        else:
            parts.append(part)
    rng.shuffle(parts)
    return Compound(formula.connective, tuple(parts))


def shuffling(family: Family) -> Family:
    def shuffled_problem(size: int) -> Problem:
        problem = family(size)
        return problem._replace(formula=shuffled(problem.formula, random.Random(size)))

    return shuffled_problem


def cell(seconds: float | None) -> str:
    return "gave up" if seconds is None else f"{seconds:.3f}"


def ratio(dividend: float | None, divisor: float | None) -> str:
    return f"{dividend / divisor:.1f}" if dividend and divisor else ""


def growth(binary: str, family: Family, size: int, limit: int, repeats: int) -> list[str]:
    small, large = (chr_seconds(binary, family(n), limit, repeats) for n in (size // 10, size))
    return [str(size), cell(small), cell(large), ratio(large, small)]


def beside_z3(binary: str, family: Family, largest: int, limit: int, repeats: int) -> list[str]:
    size, reached, theirs = 2, None, None
    while size <= largest and (seconds := z3_seconds(family(size), limit, repeats=1)):
        size, reached, theirs = 2 * size, size, seconds
    if reached is None:
        return [str(size), cell(None), "", ""]

    ours = chr_seconds(binary, family(reached), limit, repeats)
    return [str(reached), cell(theirs), cell(ours), ratio(theirs, ours)]


def main() -> None:
    parser = command_line(__doc__)
    parser.add_argument("--limit", type=positive, default=10, metavar="S", help="seconds for each run (default: 10)")
    parser.add_argument("--shuffle", action="store_true", help="shuffle the conjuncts and the cases")
    parser.add_argument("--z3", action="store_true", help="compare with the `z3` command")
    options = parser.parse_args()
    require(options.binary, *(["z3"] if options.z3 else []))

    families = {family.__name__: family for family in SIZES}
    names = chosen(options.names, families)
    print_header("family", "n", *(["Z3 s", "chr s", "speed-up"] if options.z3 else ["n/10 s", "n s", "growth"]))
    measure = beside_z3 if options.z3 else growth
    for name in names:
        family = shuffling(families[name]) if options.shuffle else families[name]
        print_row(name, *measure(options.binary, family, SIZES[families[name]], options.limit, options.repeats))


if __name__ == "__main__":
    main()
