// Feature-tree problems: their notation, some examples, and the view of a solution.

import { ask } from "./api.js";
import { Drawing } from "./drawing.js";
import { disclosure, notes, verdictFrom } from "./parts.js";
import { code, element, lexer, section } from "./viewer.js";

/**
 * @import {Solution} from "./api.js"
 * @import {Verdicts} from "./parts.js"
 * @import {View} from "./results.js"
 */

export const problemTokens = lexer({
  comment: /%.*/u,
  quoted: /"(?:\\.|[^"\\\n])*"?/u,
  keyword: /\b(?:exists|forall|kinds|true|false)\b/u,
  name: /[\p{L}_][\p{L}\p{N}_]*(?=\()/u,
  number: /(?<=\[)[\p{L}\p{N}_]+(?=\])|\{[^{}\n]*\}/u,
  atom: /[\p{L}_][\p{L}\p{N}_']*/u,
  arrow: /\|=|=>|[&|!~^?=:⊨∧∨¬∃∀≠≁↑]/u,
});

export const PROBLEMS = [
  {
    name: "Two similar trees",
    theory: "files",
    problem: `% old has a file /etc/passwd
old[etc]etc & etc[passwd]file & reg(file) &

% new is the same, except that it has an empty /tmp
old ~{tmp} new & old[tmp]^ & new[tmp]tmp & tmp[{}]
`,
  },
  {
    name: "A clash",
    theory: "files",
    problem: `% z agrees with x outside tmp, so it cannot lack etc
x[etc]y & dir(y) &
x ~{tmp} z &
z[etc]^
`,
  },
  {
    name: "mkdir leaves other files alone",
    theory: "files",
    problem: `% mkdir /etc/app takes r0 to r1
r0[etc]etc0 & etc0[app]^ &
r1 ~{etc} r0 & r1[etc]etc1 &
etc1 ~{app} etc0 & etc1[app]app & app[{}] &

resolve(r0, "/", "/etc/passwd", p)
|= resolve(r1, "/etc", "passwd", p)
`,
  },
  {
    name: "A record with a cycle",
    theory: "records",
    problem: `x : wine[grape => riesling,
         maker => m : estate[owns => x : wine]]
`,
  },
  {
    name: "A guard that must wait",
    theory: "records",
    problem: `% Nothing is known yet of the colour's sort
wine(x) & x[colour]c
|= exists y. x[colour]y & red(y)
`,
  },
];

const CONNECTIVES = [
  ["!p  p & q  p | q", "not, and, or"],
  ["exists a b. p", "for some trees a and b"],
  ["p |= q", "does p entail q?"],
];

const FILE_NOTATION = [
  ["x[f]y", "the entry f of x is y"],
  ["x[f]^", "x has no entry f"],
  ["x[f]y?", "if x has an entry f, it is y"],
  ["x[{f,g}]", "x is a directory with no other entries"],
  ["x ~{f,g} y", "two directories agree outside f and g"],
  ["dir(x)  reg(x)", "x has that kind"],
  ["forall a b. p", "for all trees a and b"],
];

const RECORD_NOTATION = [
  ["wine(x)", "x has the sort wine"],
  ["x[f]y", "the subtree of x at f is y"],
  ["x[f]^", "x has no feature f"],
  ["x : a[f => b]", "sorts and features, nested"],
];

/**
 * The rows of a theory's table of notation.
 * @param {string} theory
 */
export function notation(theory) {
  const rows = [...(theory === "records" ? RECORD_NOTATION : FILE_NOTATION), ...CONNECTIVES];
  return rows.flatMap(([form, meaning]) => [element("dt", "", code(form, problemTokens)), element("dd", "", meaning)]);
}

/** @type {Verdicts} */
const VERDICTS = {
  sat: ["good", "Satisfiable"],
  unsat: ["bad", "Unsatisfiable"],
  entailed: ["good", "Entailed", "Every model of the left side satisfies the right side."],
  disentailed: ["bad", "Disentailed", "No model of the left side satisfies the right side."],
  undetermined: ["open", "Undetermined", "Some models of the left side satisfy the right side, and some do not."],
};

/** @param {Solution} solution */
function modelSection({ verdict, svg, drawing: text }) {
  const title = verdict === "sat" ? "A model" : "A counterexample";
  const listing = () => [element("pre", "block", text?.trimEnd())];
  if (!svg) return text && section(title, listing());
  return section(title, new Drawing(svg, "Model").figure, disclosure(["As text"], listing, false));
}

/** @param {Solution} solution */
function clashSection({ core, rule }) {
  const rows = core?.flatMap(({ text, line }) => [
    element("dt", "", line ? `line ${line}` : ""),
    element("dd", "reading", code(text, problemTokens)),
  ]);
  return (
    rows &&
    section("These clash", element("dl", "facts card", rows), rule && element("p", "", "By the rule ", code(rule), "."))
  );
}

/** @type {View} */
export const treesView = {
  id: "trees",
  label: "Feature trees",
  action: "Solve",
  inputs: ["problem", "theory"],
  async compute(body, signal) {
    const solution = await ask("ft", body, signal);
    const { verdict, remainder, warnings = [] } = solution;
    return [
      verdictFrom(VERDICTS, verdict),
      ...notes(warnings.map(({ line, message, help }) => `Line ${line}: ${message}; ${help}`)),
      remainder && section("Still missing", element("pre", "block", code(remainder, problemTokens))),
      modelSection(solution),
      clashSection(solution),
    ];
  },
};
