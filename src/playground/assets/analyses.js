// The views that are one report each: termination, completion and the logical reading.

import { ask } from "./api.js";
import { copy, verdictFrom } from "./parts.js";
import { button, code, element } from "./viewer.js";

/**
 * @import {Verdicts} from "./parts.js"
 * @import {View} from "./results.js"
 */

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
    return [verdictFrom(TERMINATION, verdict), element("pre", "block", text.trimEnd())];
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
    const isProgram = verdict === "completed";
    return [
      verdictFrom(COMPLETION, verdict),
      isProgram &&
        element(
          "div",
          "actions",
          button("Open in the editor", () => page.visit({ view: "confluence", program: text })),
        ),
      element(
        "pre",
        "block",
        isProgram
          ? text
              .trimEnd()
              .split(/(?<=\.\n)/)
              .map((clause) => code(clause))
          : text.trimEnd(),
      ),
    ];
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
