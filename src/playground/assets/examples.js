// The menus of programs and problems to start from.

import { withNarrowComments } from "./comments.js";
import { typedById } from "./parts.js";
import { SCRIPTS } from "./scripts.js";
import { PROBLEMS } from "./trees.js";
import { element, fill } from "./viewer.js";

/**
 * @import {Start} from "./api.js"
 * @import {State} from "./link.js"
 * @typedef {{group: string, name: string, summary?: string, state: Partial<State>}} Choice
 */

const FIRST_EXAMPLE = "course/euclid";
/** Links that give a goal and no program were written for this one. */
const LINKED_EXAMPLE = "course/gcd";
/** @type {Record<string, string | undefined>} */
const GROUPS = { course: "Course programs", ft: "Feature-tree solvers", files: "File trees", records: "Record trees" };

/**
 * The text as a textarea gives it back.
 * @param {string} text
 */
function withPlainNewlines(text) {
  return text.replace(/\r\n?/g, "\n");
}

/** @param {Start} start @returns {Choice[]} */
function programChoices({ file, examples }) {
  const choices = examples.map(({ name, summary, program, goal }) => {
    const group = GROUPS[name.split("/")[0]] ?? "Other programs";
    return { group, name, summary, state: { program: withNarrowComments(program), goal } };
  });
  if (!file) return choices;
  const program = withPlainNewlines(file.program);
  return [
    { group: "Your file", name: file.name, state: { program, goal: /^% Try: (.*)/m.exec(program)?.[1] ?? "" } },
    ...choices,
  ];
}

/**
 * Fills a menu, and makes a function that shows in it which choice a state has.
 * @param {string} id
 * @param {"program" | "problem" | "script"} text The field that tells the choices apart.
 * @param {Choice[]} choices
 * @param {(changes: Partial<State>) => void} choose
 */
function menu(id, text, choices, choose) {
  const select = typedById(id, HTMLSelectElement);
  const options = choices.map(({ name, summary = "" }, index) =>
    element("option", { value: String(index), title: summary }, name),
  );
  const groups = [...new Set(choices.map(({ group }) => group))].map((label) =>
    element(
      "optgroup",
      { label },
      options.filter((_, index) => choices[index].group === label),
    ),
  );
  fill(select, element("option", { value: "-1", hidden: "hidden" }, "Examples…"), groups);
  select.addEventListener("change", () => choose(choices[Number(select.value)].state));
  return (/** @type {State} */ state) => {
    select.value = String(choices.findIndex((choice) => choice.state[text] === state[text]));
  };
}

/** @param {Start} start @param {(changes: Partial<State>) => void} choose */
export function setUpExamples(start, choose) {
  const programs = programChoices(start);
  const problems = PROBLEMS.map(({ name, ...state }) => ({ group: GROUPS[state.theory] ?? "", name, state }));
  const scripts = SCRIPTS.map(({ name, ...state }) => ({ group: "Shell scripts", name, state }));
  const menus = [
    menu("examples", "program", programs, choose),
    menu("problems", "problem", problems, choose),
    menu("scripts", "script", scripts, choose),
  ];
  const fileOr = (/** @type {string} */ wanted) => programs.find(({ name }) => start.file || name === wanted);
  return {
    /** What a link leaves out. With no link, it is the first screen. */
    defaults: (/** @type {boolean} */ hasGoal) => ({
      ...fileOr(hasGoal ? LINKED_EXAMPLE : FIRST_EXAMPLE)?.state,
      ...problems[0].state,
      ...scripts[0].state,
    }),
    show: (/** @type {State} */ state) => menus.forEach((show) => show(state)),
  };
}
