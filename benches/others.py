#!/usr/bin/env python3
"""Times programs that the engine was not tuned on beside SWI-Prolog, by the method of compare.py.

They are three searches, the two feature-tree rule files on generated problems and, with --examples, the solvers that
come with SWI-Prolog. Debian installs those in /usr/share/swi-prolog/doc/packages/examples/chr.
Needs `swipl` and GNU `time`.
"""

import sys
from pathlib import Path

import measure
from measure import Job

OTHERS = measure.HERE / "others"

OWN = {
    "langford": Job([OTHERS / "langford.chr"], "main(8), main(9)"),
    "sudoku": Job([OTHERS / "sudoku.chr"], "main(22)"),
    "colouring": Job([OTHERS / "colouring.chr"], "main(5)"),
    "files_random": Job([OTHERS / "file_trees.chr"], "random_problems(3000)"),
    "files_script": Job([OTHERS / "file_trees.chr"], "script(150)"),
    "records_random": Job([OTHERS / "record_trees.chr"], "random_problems(3000)"),
    "records_unify": Job([measure.HERE / "records" / "cycles.chr"], "unify(20000)"),
    "records_entail": Job([measure.HERE / "records" / "cycles.chr"], "entail(300)"),
}

# For each of SWI-Prolog's solvers, the goal of others/examples.pl that drives it.
EXAMPLES = {
    "bool": "pigeons(7)",
    "chrdif": "permutations(8)",
    "chrfreeze": "relay(200000)",
    "family": "siblings(4000)",
    "fib": "fib_of(24)",
    "fibonacci": "fibonacci_of(3000)",
    "gcd": "gcds(100000)",
    "leq": "ring(70)",
    "listdom": "ascending(150)",
    "primes": "sieve(4000)",
}


def example_jobs(folder: Path) -> dict[str, Job]:
    """Each of SWI-Prolog's solvers that the folder holds, with the file that drives it."""
    solvers = {name: folder.resolve() / f"{name}.chr" for name in EXAMPLES}
    return {
        f"example_{name}": Job([solver, OTHERS / "examples.pl"], EXAMPLES[name])
        for name, solver in solvers.items()
        if solver.is_file()
    }


def main() -> None:
    parser = measure.command_line(__doc__)
    parser.add_argument("--examples", type=Path, metavar="FOLDER", help="where SWI-Prolog's example solvers are")
    options = parser.parse_args()
    measure.require(options.binary, "swipl")
    examples = example_jobs(options.examples) if options.examples else {}
    if options.examples and not examples:
        print(f"{options.examples} holds no example solver, so they are left out", file=sys.stderr)
    jobs = OWN | examples
    names = measure.chosen(options.names, jobs)

    measure.print_header("program", "goal", *measure.SIDE_BY_SIDE)
    speed_ups = []
    for name in names:
        job = jobs[name]
        theirs = measure.in_swipl(Job([OTHERS / "features.pl", *job.files], job.goal))
        ours = measure.in_chr(options.binary, job, options.repeats)
        measure.check_same(name, theirs, ours)
        speed_ups.append(theirs.seconds / ours.seconds)
        measure.print_row(name, f"`{job.goal}`", *measure.side_by_side(theirs, ours))
    print(f"\n{measure.summary(speed_ups)}")


if __name__ == "__main__":
    main()
