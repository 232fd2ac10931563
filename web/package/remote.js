// Objects that live in the WebAssembly instance. All share one instance, and a crash replaces it.

import { bind } from "./bindings.js";
import { crashMessage } from "./crash.js";
import { ChrError } from "./error.js";

/** @import {Bindings, Handle} from "./bindings.js" */

/** @returns {Promise<BufferSource>} */
async function moduleBytes() {
  const address = new URL("chr.wasm", import.meta.url);
  // Not an import, which a bundler for the browser would try to follow.
  const files = Reflect.get(globalThis, "process")?.getBuiltinModule?.("node:fs");
  if (files && address.protocol === "file:") return files.readFileSync(address);

  const response = await fetch(address);
  if (!response.ok) throw new Error(`cannot load ${address}: the server answers ${response.status}`);
  return response.arrayBuffer();
}

const module = await WebAssembly.compile(await moduleBytes());

function instantiate() {
  const bindings = bind();
  bindings.initSync({ module });
  return bindings;
}

let instance = instantiate();

/** @template Result @param {() => Result} call */
function guarded(call) {
  try {
    return call();
  } catch (thrown) {
    if (typeof thrown === "string") throw new ChrError(JSON.parse(thrown));
    instance = instantiate();
    throw new ChrError({ kind: "crash", message: crashMessage(thrown) });
  }
}

/** @type {FinalizationRegistry<Remote>} */
const unreachableOwners = new FinalizationRegistry((remote) => remote.free());

export class Remote {
  #home = instance;
  /** @type {Handle | undefined} */
  #handle;

  /**
   * @param {(bindings: Bindings) => Handle} create
   * @param {object} [owner] When it is collected, this is freed.
   */
  constructor(create, owner) {
    this.#handle = guarded(() => create(instance));
    if (owner) unreachableOwners.register(owner, this);
  }

  get isLost() {
    return this.#home !== instance;
  }

  get isUsable() {
    return !this.isLost && this.#handle !== undefined;
  }

  get handle() {
    if (!this.#handle) throw new ChrError({ kind: "invalid", message: "this engine is closed" });
    if (this.isLost) throw new ChrError({ kind: "crash", message: "this engine was lost in a crash: make a new one" });
    return this.#handle;
  }

  /** @param {string} action @param {object} [fields] */
  ask(action, fields) {
    const { handle } = this;
    const request = JSON.stringify({ do: action, ...fields });
    return JSON.parse(guarded(() => handle.call(request)));
  }

  free() {
    const handle = this.#handle;
    this.#handle = undefined;
    if (handle && !this.isLost) guarded(() => handle.free());
  }
}
