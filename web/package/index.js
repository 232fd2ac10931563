// The package's interface, which api.d.ts describes.

import { Remote } from "./remote.js";
import { decode, encode } from "./terms.js";

export { ChrError } from "./error.js";
export { Compound, Float, Text, Variable } from "./terms.js";

/**
 * @import * as Api from "./api.js"
 * @import {Token} from "./terms.js"
 */

/** WebAssembly has 4 GB in all, and a table that doubles needs its old and its new size at once. */
const DEFAULT_MEMORY = 2 ** 30;

/** @param {unknown} value @param {string} what */
function requireString(value, what) {
  if (typeof value !== "string") throw new TypeError(`${what} must be a string`);
}

/** @param {Api.Limits} limits */
function limitsRequest({ steps, seconds, memory = DEFAULT_MEMORY, ...others }) {
  const [stranger] = Object.keys(others);
  if (stranger) throw new TypeError(`there is no limit called ${stranger}: there are steps, seconds and memory`);

  const given = Object.entries({ steps, seconds, memory }).map(([name, value = Infinity]) => {
    if (typeof value !== "number" || !(value >= 0)) throw new TypeError(`${name} must be a number, and not negative`);
    if (value > Number.MAX_SAFE_INTEGER) return [name, null];
    return [name, name === "seconds" ? value : Math.floor(value)];
  });
  return Object.fromEntries(given);
}

/** @param {Api.Goal} goal */
function goalRequest(goal) {
  return typeof goal === "string" ? goal : encode(goal);
}

/** Lets an engine reach its program's private part. @type {(program: Program) => Remote} */
let remoteOf;

export class Program {
  #request;
  #remote;

  /** @param {string} text */
  constructor(text, name = "program") {
    requireString(text, "a program's text");
    requireString(name, "a program's name");
    this.#request = JSON.stringify({ sources: [{ text: { name, text } }] });
    this.#remote = this.#load();
    /** @type {Api.Diagnostic[]} */
    this.warnings = this.#remote.ask("warnings");
  }

  /** @param {Api.Term} term @returns {string} */
  show(term) {
    return remoteOf(this).ask("show", { term: encode(term) });
  }

  #load() {
    return new Remote((bindings) => new bindings.Program(this.#request), this);
  }

  static {
    remoteOf = (program) => {
      if (program.#remote.isLost) program.#remote = program.#load();
      return program.#remote;
    };
  }
}

export class Engine {
  #remote;

  /** @param {Api.Program} program @param {Api.Limits} limits */
  constructor(program, limits = {}) {
    if (!(program instanceof Program)) throw new TypeError("an engine needs a Program");
    const { handle } = remoteOf(program);
    this.#remote = new Remote((bindings) => new bindings.Engine(handle), this);
    this.#remote.ask("limits", limitsRequest(limits));
  }

  /** @param {Api.Goal} goal @returns {boolean} */
  post(goal) {
    return this.#remote.ask("post", { goal: goalRequest(goal) });
  }

  /** @param {Api.Goal} goal @returns {Generator<Api.Answer, void, void>} */
  *solve(goal) {
    const search = this.#remote.ask("solve", { goal: goalRequest(goal) });
    /** @returns {{bindings: [string, Token[]][], store: Token[][], text: string} | null} */
    const next = () => this.#remote.ask("next", { search });
    try {
      for (let answer = next(); answer; answer = next()) {
        const bindings = Object.fromEntries(answer.bindings.map(([name, value]) => [name, decode(value)]));
        yield { bindings, store: answer.store.map(decode), text: answer.text };
      }
    } finally {
      if (this.#remote.isUsable) this.#remote.ask("close", { search, keep: false });
    }
  }

  /** @returns {Api.Term[]} */
  store() {
    return this.#remote.ask("store").map(decode);
  }

  /** @param {string} name */
  value(name) {
    requireString(name, "a variable's name");
    const tokens = this.#remote.ask("value", { name });
    return tokens ? decode(tokens) : undefined;
  }

  /** @param {Api.Goal} goal @returns {Api.Trace} */
  trace(goal, { verbose = false } = {}) {
    const { data, text, page } = this.#remote.ask("trace", { goal: goalRequest(goal), verbose });
    const { status, cut, error, rules } = data;
    const steps = data.steps.map((/** @type {Api.TraceStep & {rule_index: number}} */ step) => {
      return { event: step.event, text: step.text, store: step.store, rule: rules[step.rule_index]?.name };
    });
    return { status, steps, cut, error, text, html: page };
  }

  /** @returns {string} */
  takeOutput() {
    return this.#remote.ask("output");
  }

  close() {
    this.#remote.free();
  }
}

/** Loading a solver's rules takes longer than most problems, so each is kept. @type {Map<string, Remote>} */
const solvers = new Map();

/** @param {string} theory */
function solverFor(theory) {
  const kept = solvers.get(theory);
  const solver = kept?.isUsable ? kept : new Remote((bindings) => new bindings.Solver(theory));
  solvers.set(theory, solver);
  return solver;
}

/** @type {typeof Api.solveTrees} */
export function solveTrees(problem, { theory = "files", ...limits } = {}) {
  requireString(problem, "a problem");
  requireString(theory, "a theory");
  const solver = solverFor(theory);
  solver.ask("limits", limitsRequest(limits));

  const { data, text } = solver.ask("solve", { problem });
  return { verdict: data.verdict, model: data.model, core: data.core, remainder: data.remainder, text };
}
