#!/usr/bin/env python3
"""Times each of programs/ in chr and in SWI-Prolog, checks that both print the same, and prints a Markdown table.

SWI-Prolog gets its best: -O, mode declarations, full optimisation and 4 GB of stack, and its compile time is not
counted. chr is timed as a whole process, on the same file and again with the modes and options taken out ("plain").
Times are CPU seconds, and memory is the peak resident size. Needs `swipl` and GNU `time`.
"""

import re
import tempfile
from pathlib import Path

import measure
from measure import Job

SIZES = {
    "adder": 100_000,
    "fibonacci": 200_000,
    "gcd": 4_000_000,
    "leq": 100,
    "machine": 1500,
    "merge_sort": 16,
    "parser": 130,
    "primes": 30_000,
    "queens": 11,
    "shortest_paths": 150,
    "tak": 120,
    "union_find": 100_000,
}

HOST_SIZES = {"factorial": 50_000, "facts": 20_000, "lookup": 4000, "reverse": 1000, "text": 500_000, "trees": 100_000}


def without_declarations(source: str) -> str:
    """The program with no options, and with `name/arity` in place of each mode declaration."""

    def indicator(modes: re.Match[str]) -> str:
        return f"{modes[1]}/{modes[2].count(',') + 1}"

    source = re.sub(r":- chr_constraint[^.]*\.", lambda line: re.sub(r"(\w+)\(([^)]*)\)", indicator, line[0]), source)
    return re.sub(r":- chr_option.*\n", "", source)


def main() -> None:
    parser = measure.command_line(__doc__)
    parser.add_argument("--host", action="store_true", help="time host/ instead: the Prolog around the rules")
    options = parser.parse_args()
    programs, sizes = ("host", HOST_SIZES) if options.host else ("programs", SIZES)
    measure.require(options.binary, "swipl")
    names = measure.chosen(options.names, sizes)

    measure.print_header("program", "N", *measure.SIDE_BY_SIDE, "plain / declared")
    speed_ups, penalties = [], []
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            file, plain_file = measure.HERE / programs / f"{name}.chr", Path(folder) / f"{name}.chr"
            plain_file.write_text(without_declarations(file.read_text()))
            goal = f"main({sizes[name]})"
            theirs = measure.in_swipl(Job([file], goal))
            jobs = [Job([file], goal), Job([plain_file], goal)]
            ours, plain = measure.in_turns(options.binary, jobs, options.repeats)
            measure.check_same(name, theirs, ours)
            measure.check_same(name, theirs, plain)
            speed_ups.append(theirs.seconds / ours.seconds)
            penalties.append(plain.seconds / ours.seconds)
            measure.print_row(name, f"{sizes[name]:,}", *measure.side_by_side(theirs, ours), f"{penalties[-1]:.2f}")
    print(f"\n{measure.summary(speed_ups)} The greatest plain / declared is {max(penalties):.2f}.")


if __name__ == "__main__":
    main()
