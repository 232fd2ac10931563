#!/usr/bin/env python3
"""Times library(clpfd) beside SWI-Prolog's on classic problems, by the method of compare.py.

Both systems run the same file with the same labelling, and must print the same solutions.
Needs `swipl` and GNU `time`.
"""

import measure
from measure import Job

PROBLEMS = measure.HERE / "clpfd"

JOBS = {
    "queens": Job([PROBLEMS / "queens.pl"], "main(12)"),
    "sudoku": Job([PROBLEMS / "sudoku.pl"], "main(all_distinct, 48)"),
    "sudoku_weak": Job([PROBLEMS / "sudoku.pl"], "main(all_different, 8)"),
    "cryptarithm": Job([PROBLEMS / "cryptarithm.pl"], "main"),
    "magic_series": Job([PROBLEMS / "magic_series.pl"], "main(200)"),
    "golomb": Job([PROBLEMS / "golomb.pl"], "main(9)"),
    "schedule": Job([PROBLEMS / "schedule.pl"], "main"),
}


def main() -> None:
    options = measure.command_line(__doc__).parse_args()
    measure.require(options.binary, "swipl")
    names = measure.chosen(options.names, JOBS)

    measure.print_header("problem", "goal", *measure.SIDE_BY_SIDE)
    speed_ups = []
    for name in names:
        job = JOBS[name]
        theirs = measure.in_swipl(job)
        ours = measure.in_chr(options.binary, job, options.repeats)
        measure.check_same(name, theirs, ours)
        speed_ups.append(theirs.seconds / ours.seconds)
        measure.print_row(name, f"`{job.goal}`", *measure.side_by_side(theirs, ours))
    print(f"\n{measure.summary(speed_ups)}")


if __name__ == "__main__":
    main()
