// The playground: one state, which the controls edit, the URL records and the views read.

import { completionView, logicView, terminationView } from "./analyses.js";
import { ask, faultOf } from "./api.js";
import { setUpAppearance } from "./appearance.js";
import { confluenceView } from "./confluence.js";
import { checker } from "./diagnostics.js";
import { Editor } from "./editor.js";
import { setUpEmbedding } from "./embedding.js";
import { setUpExamples } from "./examples.js";
import { FIRST_FRAGMENT, linkTo, pushLink, readLink, watchLink, writeLink } from "./link.js";
import { byId, copy, typedById } from "./parts.js";
import { Result, setUpTabKeys } from "./results.js";
import { answerView, saveTrace, traceView } from "./running.js";
import { scriptView, shellTokens } from "./scripts.js";
import { statesView } from "./states.js";
import { notation, problemTokens, treesView } from "./trees.js";
import { chrTokens, fill } from "./viewer.js";

/**
 * @import {State} from "./link.js"
 * @import {Page} from "./results.js"
 * @import {Rule} from "./viewer.js"
 */

const VIEWS = [
  answerView,
  traceView,
  statesView,
  confluenceView,
  terminationView,
  completionView,
  logicView,
  treesView,
  scriptView,
];
const TEXTS = /** @type {const} */ (["program", "goal", "problem", "script", "arguments", "assumption", "promise"]);
const MENUS = /** @type {const} */ (["theory", "question"]);
const SWITCHES = /** @type {const} */ (["verbose", "history", "ground"]);

/** @type {State} */
const BLANK = {
  ...{ view: "answer", program: "", goal: "", verbose: false, history: true, ground: false },
  ...{ theory: "files", problem: "" },
  ...{ script: "", question: "succeeds", arguments: "", assumption: "", promise: "" },
};

const box = (/** @type {string} */ name) => typedById(name, HTMLTextAreaElement);
const checkbox = (/** @type {string} */ name) => typedById(name, HTMLInputElement);
const menu = (/** @type {string} */ name) => typedById(name, HTMLSelectElement);
const editors = {
  program: new Editor(box("program"), chrTokens),
  goal: new Editor(box("goal"), chrTokens),
  problem: new Editor(box("problem"), problemTokens),
  script: new Editor(box("script"), shellTokens),
  arguments: new Editor(box("arguments"), (text) => [{ kind: "", text }]),
  assumption: new Editor(box("assumption"), problemTokens),
  promise: new Editor(box("promise"), problemTokens),
};
/** The program's own errors come from the check, which finds them all. */
const MARKED_BY_VIEWS = TEXTS.filter((name) => name !== "program");
const check = checker(editors.program);

let state = BLANK;
/** The rule of the step at which the trace stands. @type {Rule | undefined} */
let tracedRule;

/** @type {Page} */
const page = {
  visit(changes) {
    visit(changes);
    current().focus();
  },
  showRule(rule) {
    // A library's rule has the line numbers of another file.
    const isOwn = rule && state.program.split("\n")[rule.line - 1]?.includes(rule.text.split("\n")[0].trim());
    tracedRule = isOwn ? rule : undefined;
    showFreshness();
  },
  showFault(fault) {
    const name = MARKED_BY_VIEWS.find((text) => text === fault.file);
    if (name) editors[name].mark([{ severity: "error", ...fault }]);
  },
};

const results = VIEWS.map((view) => new Result(view, page, () => open(view.id)));

function current() {
  return results.find(({ view }) => view.id === state.view) ?? results[0];
}

function currentText() {
  if (current().view === scriptView) return "script";
  return current().view === treesView ? "problem" : "program";
}

/** Says whether the result still belongs to the text. Only then do a trace's line numbers hold. */
function showFreshness() {
  const isStale = current().isStale(state);
  byId("stale").hidden = !isStale;
  byId("stop").ariaDisabled = String(!current().isBusy);
  editors.program.highlight(current().view === traceView && !isStale ? tracedRule : undefined);
}

function run() {
  if (current().view === traceView) tracedRule = undefined;
  for (const name of MARKED_BY_VIEWS) editors[name].mark([]);
  current().compute(state).then(showFreshness);
  showFreshness();
}

/**
 * Makes the whole page show a state.
 * @param {State} next
 */
function show(next) {
  if (next.program !== state.program || state === BLANK) check(next.program);
  state = next;
  const { view } = current();
  for (const result of results) result.select(result.view === view);
  for (const part of document.querySelectorAll("[data-view], [data-input]")) {
    const owner = part.getAttribute("data-view") ?? part.getAttribute("data-input");
    part.toggleAttribute("hidden", owner !== view.id && owner !== currentText());
  }
  for (const name of TEXTS) editors[name].set(state[name]);
  for (const name of SWITCHES) checkbox(name).checked = state[name];
  for (const name of MENUS) menu(name).value = state[name];
  byId("promise-row").hidden = state.question !== "prove";
  fill(byId("notation"), notation(state.theory));
  fill(byId("run"), view.action);
  examples.show(state);
  if (current().isStale(state)) run();
  else showFreshness();
}

/** @param {Partial<State>} changes */
function choose(changes) {
  show({ ...state, ...changes });
  writeLink(state);
}

/** @param {string} view */
function open(view) {
  choose({ view });
  current().focus();
}

/**
 * Replaces the user's text in a way that the Back button undoes.
 * @param {Partial<State>} changes
 */
function visit(changes) {
  show({ ...state, ...changes });
  pushLink(state);
}

/** @param {typeof TEXTS[number]} name */
function typed(name) {
  state = { ...state, [name]: box(name).value };
  if (name === "program") check(state.program);
  examples.show(state);
  showFreshness();
  writeLink(state);
}

/** @param {KeyboardEvent} event */
function pressed(event) {
  if (event.isComposing || event.altKey) return;
  const { key, target } = event;
  const hasCommandKey = event.ctrlKey || event.metaKey;
  const isTyping = target instanceof HTMLTextAreaElement || target instanceof HTMLSelectElement;
  const isInField = target instanceof HTMLTextAreaElement && target.closest(".field");
  if (key === "Enter" && (hasCommandKey || (isInField && !event.shiftKey))) run();
  else if (key === "Escape" && !byId("keys").matches(":popover-open"))
    (isTyping ? current() : box(currentText())).focus();
  else if (!isTyping && !hasCommandKey && VIEWS[Number(key) - 1]) open(VIEWS[Number(key) - 1].id);
  else return;
  event.preventDefault();
}

/** The fields that the current view and its editor show. */
function currentExample() {
  const { inputs } = current().view;
  /** @type {(keyof State)[]} */
  const names = ["view", ...inputs, ...(inputs.includes("program") ? /** @type {const} */ (["goal"]) : [])];
  return Object.fromEntries(names.map((name) => [name, state[name]]));
}

/** @param {string} fragment */
function stateOf(fragment) {
  return readLink(fragment, (hasGoal) => ({ ...BLANK, ...examples.defaults(hasGoal) }));
}

function listen() {
  for (const name of TEXTS) box(name).addEventListener("input", () => typed(name));
  for (const name of SWITCHES)
    checkbox(name).addEventListener("change", () => choose({ [name]: checkbox(name).checked }));
  for (const name of MENUS) menu(name).addEventListener("change", () => choose({ [name]: menu(name).value }));
  byId("run").addEventListener("click", () => {
    run();
    current().focus();
  });
  byId("stop").addEventListener("click", () => {
    current().stop();
    showFreshness();
  });
  byId("share").addEventListener("click", () => copy(byId("share"), linkTo(state)));
  // Running again puts the reason for a failure into the panel.
  byId("save").addEventListener("click", () => saveTrace(state).catch(run));
  addEventListener("keydown", pressed);
  setUpTabKeys(results);
}

setUpAppearance();
setUpEmbedding(currentExample, () => visit(stateOf(FIRST_FRAGMENT)));
const start = await ask("start").catch((error) => {
  fill(byId("health"), faultOf(error).message).className = "bad";
  return { file: null, examples: [] };
});
const examples = setUpExamples(start, visit);
const showLink = () => show(stateOf(location.hash));
listen();
watchLink(showLink);
showLink();
byId("loading").remove();
byId("panes").inert = false;
