#!/usr/bin/env python3
"""Times `chr ft script` on long scripts of guarded commands, with each of its three questions.

A script of N such commands has 2^N paths. Each time is the CPU time of the whole process.
"""

import argparse
import json
import random
import resource
import subprocess
import sys
from collections.abc import Callable, Sequence

from measure import print_header, print_row

CHANGES_ONLY_SRV = "before ~{srv} after"


def side_by_side(commands: int) -> list[str]:
    return [f"[ -d /srv/d{i} ] || mkdir /srv/d{i}" for i in range(commands)]


def nested(commands: int) -> list[str]:
    """Each directory lies in an earlier one."""
    rng = random.Random(commands)
    paths = ["/srv"]
    for i in range(commands):
        parent = rng.choice([path for path in paths if path.count("/") < 6])
        paths.append(f"{parent}/d{i}")
    return [f"[ -d {path} ] || mkdir {path}" for path in paths[1:]]


def mixed(commands: int) -> list[str]:
    """Four commands work on each directory, and the directories take turns."""
    forms = [
        "[ -d {0} ] || mkdir {0}",
        "[ ! -f {0}/old ] || mv {0}/old {0}/new",
        "[ -e {0}/new ] || touch {0}/new",
        "[ ! -f {0}/lock ] || rm {0}/lock",
    ]
    return [form.format(f"/srv/d{i}") for form in forms for i in range(commands // len(forms))]


FAMILIES: dict[str, Callable[[int], list[str]]] = {"side by side": side_by_side, "nested": nested, "mixed": mixed}

# Each script fails where a file is in a directory's way.
QUESTIONS = {
    "succeeds": ([], "violated"),
    "`--idempotent`": (["--idempotent"], "holds"),
    "`--prove`": (["--prove", CHANGES_ONLY_SRV], "holds"),
}


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(binary: str, script: str, flags: Sequence[str], expected: str) -> float:
    start = children_seconds()
    command = [binary, "ft", "script", "-", "--json", *flags]
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=False)
    verdict = json.loads(done.stdout)["verdict"]
    if verdict != expected:
        sys.exit(f"{' '.join(command)}: got {verdict}, but the answer is {expected}\n{done.stderr}")
    return children_seconds() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="the chr binary to time")
    parser.add_argument("commands", nargs="*", type=int, default=[200], help="lengths of the scripts")
    options = parser.parse_args()

    print_header("script", "commands", *(f"{question} s" for question in QUESTIONS))
    for name, family in FAMILIES.items():
        for commands in options.commands:
            script = "\n".join(["set -e", *family(commands)])
            times = [timed(options.binary, script, flags, expected) for flags, expected in QUESTIONS.values()]
            print_row(name, str(commands), *(f"{seconds:.2f}" for seconds in times))


if __name__ == "__main__":
    main()
