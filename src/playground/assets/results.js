// The tabs and their panels. A view is computed when it is opened or run, and is kept until its inputs change.

import { faultOf } from "./api.js";
import { byId } from "./parts.js";
import { button, element, fill, verdict } from "./viewer.js";

/**
 * @import {State} from "./link.js"
 * @import {Child, Fault, Rule} from "./viewer.js"
 *
 * @typedef {object} Page What a view may do to the rest of the page.
 * @property {(changes: Partial<State>) => void} visit
 * @property {(rule: Rule | undefined) => void} showRule
 * @property {(fault: Fault) => void} showFault
 *
 * @typedef {object} View
 * @property {string} id
 * @property {string} label
 * @property {string} action The label of the run button.
 * @property {(keyof State)[]} inputs What the result depends on, which is also the body of its request.
 * @property {(body: object, signal: AbortSignal, page: Page) => Promise<Child[]>} compute
 */

/** @param {Fault} fault */
function faultVerdict({ message, file, line }) {
  const title = file && line ? `Error in the ${file === "goal" ? file : `${file}, line ${line}`}` : "No result";
  return verdict("bad", title, element("samp", "", message));
}

/** One view's tab and panel. */
export class Result {
  /** The inputs of what the panel shows, or is about to. */
  #computedFrom = "";
  #request = new AbortController();
  #page;

  /** @param {View} view @param {Page} page @param {() => void} choose */
  constructor(view, page, choose) {
    const [tab, panel] = [`tab-${view.id}`, `panel-${view.id}`];
    this.view = view;
    this.#page = page;
    this.tab = button(view.label, choose, { id: tab, role: "tab", "aria-controls": panel });
    this.panel = element("div", { id: panel, class: "panel", role: "tabpanel", tabindex: "0", "aria-labelledby": tab });
    byId("tabs").append(this.tab);
    byId("results").append(this.panel);
  }

  /** @param {boolean} isSelected */
  select(isSelected) {
    this.tab.ariaSelected = String(isSelected);
    this.tab.tabIndex = isSelected ? 0 : -1;
    this.panel.hidden = !isSelected;
    if (!isSelected) return;
    // Where the tabs do not wrap, the chosen one must be in sight.
    const [tab, row] = [this.tab, byId("tabs")].map((part) => part.getBoundingClientRect());
    byId("tabs").scrollLeft += Math.min(0, tab.left - row.left) + Math.max(0, tab.right - row.right);
  }

  focus() {
    const viewer = this.panel.querySelector(".viewer");
    (viewer instanceof HTMLElement ? viewer : this.panel).focus();
  }

  /** @param {State} state */
  isStale(state) {
    return JSON.stringify(this.#body(state)) !== this.#computedFrom;
  }

  /** @param {State} state */
  async compute(state) {
    const body = this.#body(state);
    this.#request.abort();
    const { signal } = (this.#request = new AbortController());
    this.#computedFrom = JSON.stringify(body);
    this.panel.ariaBusy = "true";
    const parts = await this.view.compute(body, signal, this.#page).catch((error) => {
      if (!signal.aborted) this.#page.showFault(faultOf(error));
      return [faultVerdict(faultOf(error))];
    });
    if (!signal.aborted) this.#show(parts);
  }

  get isBusy() {
    return this.panel.ariaBusy === "true";
  }

  stop() {
    if (!this.isBusy) return;
    this.#request.abort();
    this.#show([verdict("open", "Stopped", `Press ${this.view.action} to start again.`)]);
  }

  /** @param {Child[]} parts */
  #show(parts) {
    const hadFocus = this.panel.contains(document.activeElement);
    fill(this.panel, parts).scrollTo(0, 0);
    this.panel.ariaBusy = "false";
    if (hadFocus) this.focus();
  }

  /** @param {State} state */
  #body(state) {
    return Object.fromEntries(this.view.inputs.map((name) => [name, state[name]]));
  }
}

/**
 * Lets the arrow keys move along the tabs.
 * @param {Result[]} results
 */
export function setUpTabKeys(results) {
  results.forEach(({ tab }, index) => {
    /** @type {Record<string, number | undefined>} */
    const targets = { ArrowLeft: index - 1, ArrowRight: (index + 1) % results.length, Home: 0, End: -1 };
    tab.addEventListener("keydown", (event) => {
      const target = targets[event.key];
      if (target === undefined) return;
      event.preventDefault();
      results.at(target)?.tab.focus();
    });
  });
}
