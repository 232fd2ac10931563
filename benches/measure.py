"""What the runners share: timing a goal in chr and in SWI-Prolog, and printing Markdown tables."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
RULES = HERE.parent / "rules"
SHORTEST_TIME = 1e-3


class Job(NamedTuple):
    """A goal, and the files that define it."""

    files: Sequence[Path]
    goal: str


class Run(NamedTuple):
    """What a process printed, its CPU time and its peak resident memory."""

    output: str
    seconds: float
    megabytes: float


def run(command: Sequence[str]) -> Run:
    # A child of Python starts with Python's size as its peak. GNU time is small, so its child does not.
    with tempfile.TemporaryDirectory() as folder:
        peak = Path(folder) / "peak"
        errors = Path(folder) / "errors"
        timed = ["time", "--format=%M", f"--output={peak}", *command]
        with (
            errors.open("w") as stderr,
            subprocess.Popen(timed, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=stderr) as child,
        ):
            assert child.stdout is not None
            output = child.stdout.read().decode()
            _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            sys.exit(f"{' '.join(command)} failed:\n{output[-1000:]}{errors.read_text()[-1000:]}")
        seconds = max(usage.ru_utime + usage.ru_stime, SHORTEST_TIME)
        return Run(output.strip(), seconds, int(peak.read_text()) / 1024)


def chr_command(binary: str, job: Job) -> list[str]:
    return [binary, "run", *map(str, job.files), "--goal", job.goal, "--quiet", "--max-memory", "4G"]


def in_chr(binary: str, job: Job, repeats: int) -> Run:
    """The fastest of several runs, each timed as a whole process."""
    return in_turns(binary, [job], repeats)[0]


def in_turns(binary: str, jobs: Sequence[Job], repeats: int) -> list[Run]:
    """The fastest run of each job. They take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[run(chr_command(binary, job)) for job in jobs] for _ in range(repeats)]
    return [min(runs, key=lambda done: done.seconds) for runs in zip(*rounds, strict=True)]


def in_swipl(job: Job) -> Run:
    """One optimised run. Only the goal is timed, so loading and compiling are not counted."""
    steps = [
        "set_prolog_flag(generate_debug_info, false)",
        "assertz(prolog_file_type(chr, prolog))",
        *(f"consult({quoted(file)})" for file in job.files),
        f"Start is cputime, {job.goal}, Seconds is cputime - Start, format('~N~f~n', [Seconds])",
    ]
    goals = [word for step in steps for word in ("-g", step)]
    done = run(["swipl", "-O", "--stack-limit=4g", "-p", f"library={RULES}", *goals, "-t", "halt"])
    output, _, seconds = done.output.rpartition("\n")
    return Run(output.strip(), max(float(seconds), SHORTEST_TIME), done.megabytes)


def quoted(file: Path) -> str:
    """A path as a Prolog atom."""
    return "'" + str(file).replace("\\", "\\\\").replace("'", "\\'") + "'"


def check_same(name: str, one: Run, other: Run) -> None:
    if one.output != other.output:
        sys.exit(f"{name}: the runs disagree, printing {one.output[:80]!r} and {other.output[:80]!r}")


SIDE_BY_SIDE = ("SWI-Prolog s", "MB", "chr s", "MB", "speed-up")


def side_by_side(theirs: Run, ours: Run) -> list[str]:
    """The cells under the headings `SIDE_BY_SIDE`."""
    return [
        f"{theirs.seconds:.2f}",
        f"{theirs.megabytes:.0f}",
        f"{ours.seconds:.3f}",
        f"{ours.megabytes:.0f}",
        f"{theirs.seconds / ours.seconds:.1f}",
    ]


def summary(speed_ups: Sequence[float]) -> str:
    mean = statistics.geometric_mean(speed_ups)
    return f"The speed-ups have a geometric mean of {mean:.1f}, and the least is {min(speed_ups):.1f}."


def print_header(name: str, *numbers: str) -> None:
    print_row(name, *numbers)
    print("|---|" + "--:|" * len(numbers))


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def command_line(description: str | None) -> argparse.ArgumentParser:
    """The arguments that every runner takes."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="the chr binary to time")
    parser.add_argument("names", nargs="*", metavar="name", help="the cases to run (default: all)")
    parser.add_argument("--repeats", type=positive, default=3, metavar="N", help="chr's best of N runs (default: 3)")
    return parser


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def require(*commands: str) -> None:
    for command in ("time", *commands):
        if not shutil.which(command):
            sys.exit(f"cannot run `{command}`: is it installed?")


def chosen(names: Sequence[str], known: Collection[str]) -> list[str]:
    """The cases named on the command line, or all of them."""
    for name in names:
        if name not in known:
            sys.exit(f"no case is called {name}; there are {', '.join(known)}")
    return list(names or known)
