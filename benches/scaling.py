#!/usr/bin/env python3
"""Times goals at sizes N and 10 N, and prints a Markdown table of the time per firing.

A growth near 1 means that a firing costs the same in a store ten times the size; a scan shows as 10.
Times are CPU seconds, less the time to start and load the program. The firings are counted in a separate run,
with --stats. Needs GNU `time`.
"""

import json
from typing import NamedTuple

import measure
from measure import Job


class Case(NamedTuple):
    """A file, a goal with `{n}` for its size, and the smaller size."""

    file: str
    goal: str
    size: int


CASES = {
    "union_find": Case("programs/union_find.chr", "main({n})", 100_000),
    "fibonacci": Case("programs/fibonacci.chr", "main({n})", 200_000),
    "adder": Case("programs/adder.chr", "main({n})", 100_000),
    # main/1 takes an exponent, so it cannot be given ten times the input.
    "merge_sort": Case("programs/merge_sort.chr", "numbers({n}, 1), writeln(merged)", 65_536),
    "compound_key": Case("scaling/compound_key.chr", "numbers({n})", 100_000),
    "compound_key_variables": Case("scaling/compound_key.chr", "variables({n})", 100_000),
    "shared_variable": Case("scaling/shared_variable.chr", "unbound({n})", 100_000),
    "shared_variable_bound": Case("scaling/shared_variable.chr", "bound({n})", 100_000),
    "shared_variable_aliased": Case("scaling/shared_variable.chr", "aliased({n})", 100_000),
    "heads_linked_first": Case("scaling/head_order.chr", "main(linked_first, {n})", 100_000),
    "heads_linked_last": Case("scaling/head_order.chr", "main(linked_last, {n})", 100_000),
    **{
        f"records_{goal}": Case("records/cycles.chr", goal + "({n})", 10_000)
        for goal in ("unify", "unify_coprime", "entail", "entail_coprime", "disentail", "separate", "separate_coprime")
    },
    **{f"records_{goal}": Case("records/waiting.chr", goal + "({n})", 10_000) for goal in ("alone", "crowded")},
}


def firings(binary: str, job: Job) -> int:
    # Double negation empties the store, which the JSON would otherwise list.
    command = measure.chr_command(binary, Job(job.files, f"\\+ \\+ ({job.goal})"))
    report = json.loads(measure.run([*command, "--stats", "--json"]).output)
    return sum(rule["firings"] for rule in report["stats"]["rules"])


def nanoseconds_per_firing(binary: str, case: Case, size: int, repeats: int) -> tuple[int, float]:
    """The number of firings at this size, and the time of each."""
    job = Job([measure.HERE / case.file], case.goal.format(n=size))
    start_up = measure.in_chr(binary, Job(job.files, "true"), repeats).seconds
    seconds = max(measure.in_chr(binary, job, repeats).seconds - start_up, measure.SHORTEST_TIME)
    count = firings(binary, job)
    return count, seconds * 1e9 / max(count, 1)


def main() -> None:
    parser = measure.command_line(__doc__)
    parser.add_argument("--shrink", type=measure.positive, default=1, metavar="K", help="divide every size by K")
    options = parser.parse_args()
    measure.require(options.binary)
    names = measure.chosen(options.names, CASES)

    measure.print_header("case", "N", "firings at N", "ns each", "firings at 10 N", "ns each", "growth")
    for name in names:
        size = max(CASES[name].size // options.shrink, 1)
        few, small = nanoseconds_per_firing(options.binary, CASES[name], size, options.repeats)
        many, large = nanoseconds_per_firing(options.binary, CASES[name], 10 * size, options.repeats)
        cells = f"{size:,}", f"{few:,}", f"{small:.0f}", f"{many:,}", f"{large:.0f}", f"{large / small:.2f}"
        measure.print_row(name, *cells)


if __name__ == "__main__":
    main()
