// Keeps the page's state in the URL's fragment, so that a link shares it and a reload loses nothing.

/**
 * @typedef {object} State
 * @property {string} view
 * @property {string} program
 * @property {string} goal
 * @property {boolean} verbose
 * @property {boolean} history
 * @property {boolean} ground
 * @property {string} theory
 * @property {string} problem
 * @property {string} script
 * @property {string} question
 * @property {string} arguments
 * @property {string} assumption
 * @property {string} promise
 */

/** Browsers ignore a page that changes its URL too often. */
const PAUSE_MS = 350;

export const IS_EMBEDDED = new URLSearchParams(location.search).has("embed");
/** The fragment that the page was opened with. */
export const FIRST_FRAGMENT = location.hash;
/** The examples of one course page share their storage, and its reload gives each its first fragment again. */
const LAST_FRAGMENT = `chr-last-fragment${IS_EMBEDDED ? location.search + FIRST_FRAGMENT : ""}`;

let timer = 0;
/** The fragment that is waiting for the pause to end. */
let waiting = "";

/** @param {Partial<State>} state */
function fragmentOf(state) {
  return `#${new URLSearchParams(Object.entries(state).map(([name, value]) => [name, String(value)]))}`;
}

/**
 * A fragment's state.
 * @param {string} fragment
 * @param {(hasGoal: boolean) => State} defaults
 * @returns {State}
 */
export function readLink(fragment, defaults) {
  const fields = new URLSearchParams(fragment.slice(1));
  const read = Object.entries(defaults(fields.has("goal"))).map(([name, fallback]) => {
    const text = fields.get(name);
    return [name, text === null ? fallback : typeof fallback === "boolean" ? text === "true" : text];
  });
  return Object.fromEntries(read);
}

function flush() {
  if (waiting) history.replaceState(null, "", waiting);
  waiting = "";
}

/**
 * Records an edit, at once or after a short pause.
 * @param {State} state
 */
export function writeLink(state) {
  waiting = fragmentOf(state);
  if (timer) return;
  flush();
  timer = setTimeout(() => {
    timer = 0;
    flush();
  }, PAUSE_MS);
}

/**
 * Records a change that the browser's Back button undoes.
 * @param {State} state
 */
export function pushLink(state) {
  flush();
  history.pushState(null, "", fragmentOf(state));
}

/**
 * The address of the whole playground, even from an embedded one.
 * @param {Partial<State>} state
 */
export function linkTo(state) {
  return location.origin + location.pathname + fragmentOf(state);
}

/**
 * Calls `changed` when the user goes to another fragment, and rescues edits that a reload overtook.
 * @param {() => void} changed
 */
export function watchLink(changed) {
  addEventListener("hashchange", () => {
    waiting = "";
    changed();
  });
  try {
    const storage = sessionStorage;
    const [navigation] = performance.getEntriesByType("navigation");
    const isReload = navigation instanceof PerformanceNavigationTiming && navigation.type === "reload";
    const last = storage.getItem(LAST_FRAGMENT);
    if ((isReload || IS_EMBEDDED) && last) history.replaceState(null, "", last);
    storage.removeItem(LAST_FRAGMENT);
    addEventListener("pagehide", () => storage.setItem(LAST_FRAGMENT, waiting || location.hash));
  } catch {
    // With storage switched off, the fragment still holds all but the last moment's typing.
  }
}
