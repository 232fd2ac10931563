// The types of bindings.js, which chr-bindgen writes from web/src/lib.rs.

/** Requests and replies are JSON, and so is the string that a failure throws. */
export interface Handle {
  call(request: string): string;
  free(): void;
}

export interface Bindings {
  initSync(options: { module: WebAssembly.Module }): { memory: WebAssembly.Memory };
  respond(route: string, body: string): string | undefined;
  Program: new (request: string) => Handle;
  Engine: new (program: Handle) => Handle;
  Solver: new (theory: string) => Handle;
}

/** Fresh bindings, which have no instance until `initSync`. */
export function bind(): Bindings;
