// Compiled against the installed package, to see that its types are found and mean what they should.

import { ChrError, Compound, Engine, Program, solveTrees, type Term } from "chr-rules";

const engine = new Engine(new Program(""), { seconds: 1 });
for (const { bindings } of engine.solve(new Compound("length", [1, "a", 2n], 3))) bindings.X satisfies Term;
solveTrees("x[f]y", { theory: "records" }).model?.roots.x satisfies number | undefined;

export function lineOf(error: unknown): number | undefined {
  return error instanceof ChrError ? error.line : undefined;
}

// @ts-expect-error A boolean is not a term.
new Compound("f", true);
// @ts-expect-error There is no such theory.
solveTrees("true", { theory: "sets" });
