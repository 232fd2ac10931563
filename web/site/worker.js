// Answers the playground's routes, one request at a time, with an instance of its own.

import { bind } from "./bindings.js";
import { crashMessage } from "./crash.js";

/**
 * @typedef {{module: WebAssembly.Module, route: string, body: string}} Job
 * @typedef {{reply?: string, crash?: string, isSpent: boolean}} Outcome
 */

/** An instance never gives memory back, so one that has grown beyond this is replaced. */
const MAX_KEPT_BYTES = 128 << 20;

const bindings = bind();

/** @param {Job} job @returns {Outcome} */
function work({ module, route, body }) {
  try {
    // Only the first call makes an instance.
    const { memory } = bindings.initSync({ module });
    const reply = bindings.respond(route, body);
    return { reply, isSpent: memory.buffer.byteLength > MAX_KEPT_BYTES };
  } catch (error) {
    return { crash: crashMessage(error), isSpent: true };
  }
}

addEventListener("message", (event) => postMessage(work(event.data)));
