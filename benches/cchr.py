#!/usr/bin/env python3
"""Times chr beside CCHR, which compiles typed rules to C, on CCHR's five benchmarks.

FOLDER holds, for each, the binary that CCHR has made (`gcd`) and the same program for SWI-Prolog (`gcd.pl`), whose
goal is `test(...)`. Both are timed as whole processes, in turns. Needs GNU `time`.
"""

from pathlib import Path

import measure
from measure import Job

ARGUMENTS = {
    "gcd": ["5", "400000000"],
    "leq": ["140"],
    "primes": ["30000"],
    "ram": ["1000000"],
    "tak": ["360", "240", "120"],
}


def main() -> None:
    parser = measure.command_line(__doc__)
    parser.add_argument("--folder", type=Path, required=True, help="where the binaries and the programs are")
    options = parser.parse_args()
    measure.require(options.binary)

    measure.print_header("program", "arguments", "CCHR s", "MB", "chr s", "MB", "speed-up")
    speed_ups = []
    for name in measure.chosen(options.names, ARGUMENTS):
        arguments = ", ".join(ARGUMENTS[name])
        job = Job([options.folder / f"{name}.pl"], f"test({arguments})")
        commands = [[str(options.folder.resolve() / name), *ARGUMENTS[name]], measure.chr_command(options.binary, job)]
        rounds = [[measure.run(command) for command in commands] for _ in range(options.repeats)]
        theirs, ours = (min(runs, key=lambda done: done.seconds) for runs in zip(*rounds, strict=True))
        speed_ups.append(theirs.seconds / ours.seconds)
        measure.print_row(name, arguments, *measure.side_by_side(theirs, ours))
    print(f"\n{measure.summary(speed_ups)}")


if __name__ == "__main__":
    main()
