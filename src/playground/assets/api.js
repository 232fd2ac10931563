// The back end's routes, and the shapes of their replies.

import { send } from "./backend.js";

/**
 * @import {ScriptReport} from "./scripts.js"
 * @import {Answer, Fault, Status, Trace} from "./viewer.js"
 *
 * @typedef {{name: string, summary: string, goal: string, program: string}} Example
 * @typedef {{file: {name: string, program: string} | null, examples: Example[]}} Start
 *
 * @typedef {object} Diagnostic Columns and lengths count code points.
 * @property {"error" | "warning"} severity
 * @property {string} message
 * @property {string} [file]
 * @property {number} [line]
 * @property {number} [column]
 * @property {number} [length]
 * @property {string} [help]
 *
 * @typedef {Answer & {failed: boolean, derivation: {rule: string, state: string}[]}} Final
 *
 * @typedef {object} Pair
 * @property {[string, string]} rules
 * @property {string[]} rule_texts
 * @property {[number[], number[]]} heads
 * @property {number} cases
 * @property {string} overlap
 * @property {[string, string]} outcomes
 * @property {"joins" | "does_not_join" | "unknown"} status
 * @property {string | null} joined
 * @property {string | null} reason
 * @property {string} goal
 *
 * @typedef {object} Solution
 * @property {string} verdict
 * @property {string} [remainder]
 * @property {string} [drawing]
 * @property {string | null} [svg]
 * @property {{text: string, line: number, column: number}[]} [core]
 * @property {string} [rule]
 * @property {Diagnostic[]} [warnings]
 *
 * @typedef {object} Replies
 * @property {Start} start
 * @property {{diagnostics: Diagnostic[]}} check
 * @property {{status: Status, answers: Answer[], output: string, error?: Fault}} run
 * @property {Trace} trace
 * @property {{states: number, termination: string, finals: Final[], notes: string[], svg: string | null}} explore
 * @property {{verdict: string, reason: string | null, notes: string[], pairs: Pair[]}} confluence
 * @property {{verdict: string, text: string}} termination
 * @property {{verdict: string, text: string}} complete
 * @property {{rules: {name: string, rule: string, reading: string, latex: string}[]}} logic
 * @property {Solution} ft
 * @property {ScriptReport} script
 */

/** A request that gave no result. */
export class Refusal extends Error {
  /** @param {Fault} fault */
  constructor(fault) {
    super(fault.message);
    this.fault = fault;
  }
}

/**
 * @template {keyof Replies} Route
 * @param {Route} route
 * @param {object} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Replies[Route]>}
 */
export async function ask(route, body, signal) {
  const reply = await send(route, body, signal).catch(({ message }) => ({ error: { message } }));
  // A run that ends in an error still has its output and its steps to show.
  if (reply.error && !reply.steps && !reply.answers) throw new Refusal(reply.error);
  return reply;
}

/**
 * One of the page's own files.
 * @param {string} name
 */
export async function asset(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Refusal({ message: `${name} cannot be loaded` });
  return response.text();
}

/** @param {unknown} error @returns {Fault} */
export function faultOf(error) {
  return error instanceof Refusal ? error.fault : { message: String(error) };
}
