// The back end of the static site: the engine in workers. Each request has one to itself, and stopping it ends the worker.

/** @import {Job, Outcome} from "./worker.js" */

/** Any page may frame a static site. */
export const CAN_BE_EMBEDDED = true;

const MAX_BODY_BYTES = 1 << 20;
/** One for the view and one for checking the program. */
const MAX_IDLE = 2;
/** The engine keeps its own time limits. This is for work that they do not see. */
const PATIENCE_SECONDS = 60;

/** @type {Worker[]} */
const idle = [];
/** @type {Promise<WebAssembly.Module> | undefined} */
let compiling;

/** Not streamed, because a plain file server may not know the media type that streaming needs. */
async function compile() {
  try {
    const response = await fetch(new URL("chr.wasm", import.meta.url));
    if (!response.ok) throw new Error(`the server answers ${response.status}`);
    return await WebAssembly.compile(await response.arrayBuffer());
  } catch (error) {
    compiling = undefined;
    throw new Error(`The engine, chr.wasm, cannot be loaded: ${error instanceof Error ? error.message : error}`);
  }
}

/**
 * @param {Worker} worker
 * @param {Job} job
 * @param {AbortSignal} [signal]
 * @returns {Promise<Outcome>}
 */
function outcomeOf(worker, job, signal) {
  return new Promise((resolve) => {
    const end = (/** @type {Outcome} */ outcome) => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", stop);
      resolve(outcome);
    };
    const giveUp = (/** @type {string} */ crash) => end({ crash, isSpent: true });
    const stop = () => giveUp("stopped");
    const timer = setTimeout(giveUp, 1000 * PATIENCE_SECONDS, `there is no result after ${PATIENCE_SECONDS} seconds`);

    signal?.addEventListener("abort", stop);
    worker.onmessage = (event) => end(event.data);
    worker.onerror = () => giveUp("the engine, worker.js, cannot be loaded");
    worker.postMessage(job);
  });
}

/**
 * A route's reply.
 * @param {string} route
 * @param {object} [fields]
 * @param {AbortSignal} [signal]
 */
export async function send(route, fields = {}, signal) {
  const body = JSON.stringify(fields);
  if (new Blob([body]).size > MAX_BODY_BYTES) throw new Error("a request may hold at most 1 MB");
  const module = await (compiling ??= compile());
  signal?.throwIfAborted();

  const worker = idle.pop() ?? new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  const { reply, crash, isSpent } = await outcomeOf(worker, { module, route, body }, signal);
  if (isSpent || idle.length >= MAX_IDLE) worker.terminate();
  else idle.push(worker);

  if (reply === undefined) throw new Error(crash ?? "the text is not valid Unicode");
  return JSON.parse(reply);
}
