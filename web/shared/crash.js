// Why a WebAssembly instance stopped in the middle of a call. Such an instance must not be used again.

/**
 * Browsers word a full call stack differently. Rust's own stack ends at address 0, so it overflows out of bounds.
 * @param {unknown} error
 */
export function crashMessage(error) {
  const text = String(error);
  if (/call stack|too much recursion|out of bounds/i.test(text)) {
    return "a term or a formula is nested too deeply for WebAssembly's stack";
  }
  // A panic throws its own message, so a bare trap is an allocation that failed.
  if (/unreachable|memory|allocat|string length/i.test(text)) return "there is no more memory";
  return `the engine has crashed: ${text}`;
}
