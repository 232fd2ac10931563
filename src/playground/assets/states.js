// The view of a goal's state graph under the abstract semantics.

import { ask } from "./api.js";
import { Drawing } from "./drawing.js";
import { shortestPath } from "./graph.js";
import { disclosure, notes, verdictFrom } from "./parts.js";
import { code, count, element, fill, section } from "./viewer.js";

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

/** @param {Final["derivation"]} steps */
function stepRows(steps) {
  return steps.flatMap(({ rule, state }) => [element("dt", "", `↦ ${rule}`), element("dd", "", code(state))]);
}

/**
 * The graph, and under it a derivation of the state that is chosen there or in a menu.
 * @param {string} svg
 */
function stateGraph(svg) {
  const drawing = new Drawing(svg, "State graph");
  const { nodes } = drawing.graph;
  const options = nodes.map(({ text }, node) => element("option", { value: String(node) }, text));
  const prompt = element("option", { hidden: "hidden" }, "Choose a state, here or in the graph");
  const menu = element("select", { "aria-label": "State to derive" }, prompt, options);
  const rows = element("dl", { class: "derivation", "aria-live": "polite" });

  const choose = (/** @type {number} */ node) => {
    const path = shortestPath(drawing.graph, node);
    const start = path.at(0)?.from ?? node;
    const steps = path.map(({ label, to }) => ({ rule: label, state: nodes[to].text }));
    menu.value = String(node);
    drawing.mark([start, ...path.map(({ to }) => to)], path);
    fill(rows, element("dt", "", "goal"), element("dd", "", code(nodes[start].text)), stepRows(steps));
  };
  drawing.onChoice(choose);
  menu.addEventListener("change", () => choose(Number(menu.value)));
  drawing.figure.append(element("figcaption", "", element("div", "actions", "A derivation of", menu), rows));
  return drawing.figure;
}

/** @param {Final} final @param {boolean} isOpen */
function finalCard({ failed, text, derivation }, isOpen) {
  const length = element("span", `badge ${failed ? "bad" : ""}`, count(derivation.length, "step"));
  const content = () => [
    element("h3", "", derivation.length > 0 ? "A shortest derivation" : "No rule applies to the goal"),
    element("dl", "derivation", stepRows(derivation)),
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
      svg ? stateGraph(svg) : element("p", "quiet", "The graph is too large to draw."),
      cards.length > 0 && section("Final states", cards),
    ];
  },
};
