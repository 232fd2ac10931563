// The back end of `chr play`: its HTTP routes. The static site has another file in this one's place.

/** The server lets no page frame it. */
export const CAN_BE_EMBEDDED = false;

/**
 * A route's reply.
 * @param {string} route
 * @param {object} [fields] Without them, the request is a GET.
 * @param {AbortSignal} [signal]
 */
export async function send(route, fields, signal) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(fields) };
  try {
    const response = await fetch(`api/${route}`, { signal, ...(fields && post) });
    return await response.json();
  } catch {
    throw new Error("The server does not answer. Is chr play still running?");
  }
}
