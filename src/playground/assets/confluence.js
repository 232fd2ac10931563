// The view of a program's critical pairs.

import { ask } from "./api.js";
import { disclosure, notes, sentence, verdictFrom } from "./parts.js";
import { button, code, count, element, section } from "./viewer.js";

/**
 * @import {Pair} from "./api.js"
 * @import {Verdicts} from "./parts.js"
 * @import {Page, View} from "./results.js"
 */

/** @type {Verdicts} */
const VERDICTS = {
  confluent: ["good", "Confluent", "Every goal has at most one final state."],
  locally_confluent: ["good", "Locally confluent", "Every critical pair joins."],
  not_confluent: ["bad", "Not confluent", "A critical pair does not join."],
  unknown: ["open", "Confluence unknown"],
};

/** The pairs are listed by rank, so that what breaks confluence comes first. */
const STATUSES = {
  does_not_join: { rank: 0, tone: "bad", label: "does not join" },
  unknown: { rank: 1, tone: "open", label: "unknown" },
  joins: { rank: 2, tone: "good", label: "joins" },
};

/**
 * The overlap above its two outcomes, and below them the state where they meet.
 * @param {Pair} pair
 */
function diamond({ rules, heads, overlap, outcomes, status, joined }) {
  const onHeads = (/** @type {string} */ rule, /** @type {number} */ side) => `${rule} on #${heads[side].join(", #")}`;
  const state = (/** @type {string} */ text, classes = "") => element("div", `chip ${classes}`, code(text));
  const edges = (/** @type {string} */ kind, /** @type {string[]} */ labels) =>
    ["left", "right"].map((side, index) => element("div", `edge ${kind} ${side}`, element("bdi", "", labels[index])));
  return element(
    "div",
    "diamond",
    state(overlap, "both"),
    element("div", "stem both"),
    edges("fork", rules[0] === rules[1] ? rules.map(onHeads) : rules),
    outcomes.map((outcome) => state(outcome, status === "joins" ? "" : STATUSES[status].tone)),
    joined ? [...edges("join", []), element("div", "stem join both"), state(joined, "both good")] : [],
  );
}

/** @param {Pair} pair @param {boolean} isOpen @param {Page} page */
function pairCard(pair, isOpen, page) {
  const { tone, label } = STATUSES[pair.status];
  const [first, second] = pair.rules.map((name) => element("b", "", name));
  const content = () => [
    element("pre", "block", code([...new Set(pair.rule_texts)].join("\n"))),
    diamond(pair),
    pair.cases > 1 && element("p", "quiet", `It joins in each of ${pair.cases} cases. The first is shown.`),
    pair.reason && element("p", "quiet", sentence(pair.reason)),
    element(
      "div",
      "actions",
      button("Explore this overlap", () => page.visit({ view: "states", goal: pair.goal })),
    ),
  ];
  const names = pair.rules[0] === pair.rules[1] ? [first, " with itself"] : [first, " and ", second];
  const overlap = element("span", "overlap", code(pair.overlap));
  return disclosure([element("span", `badge ${tone}`, label), ...names, overlap], content, isOpen);
}

/** @type {View} */
export const confluenceView = {
  id: "confluence",
  label: "Confluence",
  action: "Analyse",
  inputs: ["program", "ground"],
  async compute(body, signal, page) {
    const { verdict, reason, notes: remarks, pairs } = await ask("confluence", body, signal);
    const ranked = pairs.toSorted((a, b) => STATUSES[a.status].rank - STATUSES[b.status].rank);
    return [
      verdictFrom(VERDICTS, verdict, reason && sentence(reason)),
      ...notes(remarks),
      section(
        count(pairs.length, "critical pair"),
        ranked.map((pair, index) => pairCard(pair, index === 0, page)),
        element("p", "quiet", "Trivial and symmetric pairs are not listed."),
      ),
    ];
  },
};
