#!/usr/bin/env python3
"""Times each of programs/ in the npm package under Node and in chr's interpreter, and prints a Markdown table.

Both are timed as whole processes, in CPU seconds, so Node's start and its compiling of the module count. The last
column leaves those out: it has the CPU time that the goal alone takes in Node. Needs `node` and GNU `time`.
"""

import statistics
from pathlib import Path

import measure
from compare import SIZES
from measure import Job, Run

SCRIPT = """
const [, index, file, goal] = process.argv;
const { Engine, Program } = await import(index);
const engine = new Engine(new Program((await import("node:fs")).readFileSync(file, "utf8")));
const before = process.cpuUsage();
engine.post(goal);
const { user, system } = process.cpuUsage(before);
console.log(`${engine.takeOutput().trim()}\\n${(user + system) / 1e6}`);
"""


def in_node(package: Path, job: Job) -> tuple[Run, float]:
    """The whole process, and the seconds of its goal."""
    index = (package / "index.js").resolve().as_uri()
    done = measure.run(["node", "--input-type=module", "--eval", SCRIPT, index, str(job.files[0]), job.goal])
    output, _, seconds = done.output.rpartition("\n")
    return done._replace(output=output), float(seconds)


def main() -> None:
    parser = measure.command_line(__doc__)
    parser.add_argument("--package", type=Path, required=True, help="the folder that `web/build --package` wrote")
    options = parser.parse_args()
    measure.require(options.binary, "node")

    measure.print_header("program", "interpreter s", "Node s", "Node / interpreter", "goal alone s")
    ratios = []
    for name in measure.chosen(options.names, SIZES):
        job = Job([measure.HERE / "programs" / f"{name}.chr"], f"main({SIZES[name]})")
        command = [*measure.chr_command(options.binary, job), "--no-native"]
        rounds = [(measure.run(command), *in_node(options.package, job)) for _ in range(options.repeats)]
        for interpreted, whole, _ in rounds:
            measure.check_same(name, interpreted, whole)

        interpreter = min(interpreted.seconds for interpreted, _, _ in rounds)
        node, goal = min((whole.seconds, goal) for _, whole, goal in rounds)
        ratios.append(node / interpreter)
        measure.print_row(name, f"{interpreter:.2f}", f"{node:.2f}", f"{ratios[-1]:.1f}", f"{goal:.2f}")
    mean = statistics.geometric_mean(ratios)
    print(f"\nThe ratios have a geometric mean of {mean:.1f}, and the greatest is {max(ratios):.1f}.")


if __name__ == "__main__":
    main()
