#!/usr/bin/env python3
"""Times each of programs/ in the npm package under Node and in chr's interpreter, and prints a Markdown table.

The interpreter and "Node" are whole processes, in CPU seconds, so Node's start and its compiling of the module count.
"Warm" is the goal alone, run a second time in a new engine of one Node process. Needs `node` and GNU `time`.
"""

import statistics
from pathlib import Path

import measure
from compare import SIZES
from measure import Job, Run

SCRIPT = """
const [, index, file, goal, rounds] = process.argv;
const { Engine, Program } = await import(index);
const text = (await import("node:fs")).readFileSync(file, "utf8");
let report;
for (let round = 0; round < rounds; round++) {
  const engine = new Engine(new Program(text));
  const before = process.cpuUsage();
  engine.post(goal);
  const { user, system } = process.cpuUsage(before);
  report = `${engine.takeOutput().trim()}\\n${(user + system) / 1e6}`;
  engine.close();
}
console.log(report);
"""


def in_node(package: Path, job: Job, rounds: int) -> tuple[Run, float]:
    """The whole process, and the seconds of its last goal."""
    index = (package / "index.js").resolve().as_uri()
    arguments = [index, str(job.files[0]), job.goal, str(rounds)]
    done = measure.run(["node", "--input-type=module", "--eval", SCRIPT, *arguments])
    output, _, seconds = done.output.rpartition("\n")
    return done._replace(output=output), float(seconds)


def compare(binary: str, package: Path, name: str) -> tuple[float, float, float]:
    """The seconds of the interpreter, of Node, and of a warm goal."""
    job = Job([measure.HERE / "programs" / f"{name}.chr"], f"main({SIZES[name]})")
    interpreted = measure.run([*measure.chr_command(binary, job), "--no-native"])
    once, _ = in_node(package, job, 1)
    twice, warm = in_node(package, job, 2)

    measure.check_same(name, interpreted, once)
    measure.check_same(name, interpreted, twice)
    return interpreted.seconds, once.seconds, warm


def main() -> None:
    parser = measure.command_line(__doc__)
    parser.add_argument("--package", type=Path, required=True, help="the folder that `web/build --package` wrote")
    options = parser.parse_args()
    measure.require(options.binary, "node")

    measure.print_header("program", "interpreter s", "Node s", "ratio", "warm s", "ratio")
    ratios: dict[str, list[float]] = {"Whole processes": [], "Warm goals": []}
    for name in measure.chosen(options.names, SIZES):
        rounds = [compare(options.binary, options.package, name) for _ in range(options.repeats)]
        interpreter, *in_package = map(min, zip(*rounds, strict=True))

        cells = [name, f"{interpreter:.2f}"]
        for seconds, column in zip(in_package, ratios.values(), strict=True):
            column.append(seconds / interpreter)
            cells += [f"{seconds:.2f}", f"{column[-1]:.1f}"]
        measure.print_row(*cells)

    print()
    for title, column in ratios.items():
        print(
            f"{title}: the geometric mean is {statistics.geometric_mean(column):.1f}, the greatest {max(column):.1f}."
        )


if __name__ == "__main__":
    main()
