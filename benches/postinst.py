#!/usr/bin/env python3
"""Counts the verdicts of `chr ft script` on the `#!/bin/sh` scripts named *.postinst in a dpkg database.

Each script gets the argument `configure`. It is only analysed, and never executed.
"""

import argparse
import json
import re
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from measure import print_header, print_row

QUESTIONS = {"succeeds": [], "`--idempotent`": ["--idempotent"]}
VERDICTS = ("holds", "violated", "unknown", "limit", "error")
SECONDS = 5


def is_for_sh(script: Path) -> bool:
    return re.match(rb"#! ?/bin/sh\s", script.read_bytes()) is not None


def timed_verdict(binary: str, script: Path, flags: Sequence[str]) -> tuple[str, float]:
    command = [binary, "ft", "script", str(script), "configure", "--json", f"--timeout={SECONDS}", *flags]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in range(4):
        sys.exit(f"{' '.join(command)} crashed:\n{done.stderr}")
    return json.loads(done.stdout)["verdict"], time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="the chr binary to try")
    parser.add_argument("--folder", type=Path, default=Path("/var/lib/dpkg/info"), help="where the scripts are")
    parser.add_argument("--list", action="store_true", help="also print each script's verdict, on standard error")
    options = parser.parse_args()
    scripts = sorted(filter(is_for_sh, options.folder.glob("*.postinst")))
    if not scripts:
        sys.exit(f"{options.folder} has no such script")

    print_header("question", *VERDICTS, "answered", "slowest s")
    for question, flags in QUESTIONS.items():
        results = {script: timed_verdict(options.binary, script, flags) for script in scripts}
        if options.list:
            for script, (verdict, seconds) in results.items():
                print(f"{verdict:9}{seconds:5.2f} {script.name}", file=sys.stderr)

        counts = Counter(verdict for verdict, _ in results.values())
        answered = (counts["holds"] + counts["violated"]) / len(scripts)
        slowest = max(seconds for _, seconds in results.values())
        print_row(question, *(str(counts[verdict]) for verdict in VERDICTS), f"{answered:.0%}", f"{slowest:.2f}")


if __name__ == "__main__":
    main()
