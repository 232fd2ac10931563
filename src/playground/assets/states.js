// The view of a goal's state graph under the abstract semantics.

import { ask } from "./api.js";
import { drawing } from "./drawing.js";
import { disclosure, notes, verdictFrom } from "./parts.js";
import { code, count, element, section } from "./viewer.js";

/**
 * @import {Final} from "./api.js"
 * @import {Verdicts} from "./parts.js"
 * @import {View} from "./results.js"
 */

/** @type {Verdicts} */
const VERDICTS = {
  terminating: ["good", "Terminating: every derivation ends"],
  weakly_terminating: ["open", "Weakly terminating: the graph has a cycle"],
  unknown: ["open", "Termination unknown"],
};

/** @param {Final} final @param {boolean} isOpen */
function finalCard({ failed, text, derivation }, isOpen) {
  const length = element("span", `badge ${failed ? "bad" : ""}`, count(derivation.length, "step"));
  const steps = () =>
    derivation.flatMap(({ rule, state }) => [element("dt", "", `↦ ${rule}`), element("dd", "", code(state))]);
  const content = () => [
    element("h3", "", derivation.length > 0 ? "A shortest derivation" : "No rule applies to the goal"),
    element("dl", "derivation", steps()),
  ];
  return disclosure([length, code(text)], content, isOpen);
}

/** @type {View} */
export const statesView = {
  id: "states",
  label: "States",
  action: "Explore",
  inputs: ["program", "goal", "history"],
  async compute(body, signal) {
    const { states, termination, finals, notes: remarks, svg } = await ask("explore", body, signal);
    const cards = finals.map((final) => finalCard(final, finals.length <= 2));
    return [
      verdictFrom(VERDICTS, termination, `${count(states, "state")} found, ${finals.length || "none"} of them final.`),
      ...notes(remarks),
      svg ? drawing(svg, "State graph") : element("p", "quiet", "The graph is too large to draw."),
      cards.length > 0 && section("Final states", cards),
    ];
  },
};
