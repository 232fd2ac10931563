// The views that are one report each: termination, completion and the logical reading.

import { ask } from "./api.js";
import { copy, sentence, verdictFrom } from "./parts.js";
import { button, code, element } from "./viewer.js";

/**
 * @import {Verdicts} from "./parts.js"
 * @import {View} from "./results.js"
 */

/**
 * A command's report, whose first line is "verdict: reason".
 * @param {Verdicts} verdicts
 * @param {string} verdict
 * @param {string} text
 */
function report(verdicts, verdict, text) {
  const [first, ...rest] = text.trimEnd().split("\n");
  const reason = first.replace(new RegExp(`^${verdict.replaceAll("_", "[_ ]")}([:,] |$)`), "");
  const details = rest.join("\n").replace(/^\n+/, "");
  return [verdictFrom(verdicts, verdict, reason && sentence(reason)), details && element("pre", "block", details)];
}

/** @type {Verdicts} */
const TERMINATION = {
  terminating: ["good", "Terminating"],
  not_terminating: ["bad", "Not terminating"],
  unknown: ["open", "Termination unknown"],
};

/** @type {View} */
export const terminationView = {
  id: "termination",
  label: "Termination",
  action: "Analyse",
  inputs: ["program"],
  async compute(body, signal) {
    const { verdict, text } = await ask("termination", body, signal);
    return report(TERMINATION, verdict, text);
  },
};

/** @type {Verdicts} */
const COMPLETION = {
  completed: ["good", "Completed", "Every critical pair of this program joins."],
  inconsistent: ["bad", "Inconsistent", "The program's logical reading is false."],
  cannot_orient: ["bad", "A pair cannot be oriented"],
  unknown: ["open", "Completion did not finish"],
};

/** @type {View} */
export const completionView = {
  id: "completion",
  label: "Completion",
  action: "Complete",
  inputs: ["program"],
  async compute(body, signal, page) {
    const { verdict, text } = await ask("complete", body, signal);
    if (verdict !== "completed") return report(COMPLETION, verdict, text);
    const opener = button("Open in the editor", () => page.visit({ view: "confluence", program: text }));
    const clauses = text
      .trimEnd()
      .split(/(?<=\.\n)/)
      .map((clause) => code(clause));
    return [verdictFrom(COMPLETION, verdict), element("div", "actions", opener), element("pre", "block", clauses)];
  },
};

/** @type {View} */
export const logicView = {
  id: "logic",
  label: "Logic",
  action: "Read",
  inputs: ["program"],
  async compute(body, signal) {
    const { rules } = await ask("logic", body, signal);
    if (rules.length === 0) return [element("p", "quiet", "The program has no rules.")];
    const copier = button("Copy as LaTeX", () => copy(copier, rules.map(({ latex }) => latex).join("\n")));
    const cards = rules.map(({ rule, reading }) =>
      element("div", "card", element("p", "source", code(rule)), element("p", "block reading", code(reading))),
    );
    return [...cards, element("div", "actions", copier)];
  },
};
