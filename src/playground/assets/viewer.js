// The trace viewer. An exported trace holds this file whole, so it imports nothing,
// and the playground borrows its helpers for building elements and colouring code.

/**
 * @typedef {{id: number, term: string}} Constraint
 * @typedef {{name: string, text: string, line: number, end_line: number}} Rule
 * @typedef {{message: string, file?: string, line?: number, column?: number}} Fault
 * @typedef {{bindings: Record<string, string>, store: string[], text: string}} Answer
 * @typedef {"success" | "failure" | "error" | "limit"} Status
 *
 * @typedef {object} Step
 * @property {"fire" | "backtrack" | "activate" | "wake" | "drop" | "try" | "miss"} event
 * @property {string} text
 * @property {number} depth
 * @property {Constraint[]} store The store afterwards.
 * @property {string} output What was written since the previous step.
 * @property {number} [rule_index]
 * @property {Constraint[]} [kept]
 * @property {Constraint[]} [removed]
 * @property {Constraint[]} [added]
 * @property {Constraint[]} [constraints]
 * @property {Record<string, string>} [match]
 * @property {Record<string, string>} [bindings]
 *
 * @typedef {object} Trace
 * @property {string} goal
 * @property {Status} status
 * @property {Fault} [error]
 * @property {string} output
 * @property {Answer | null} answer
 * @property {string | null} cut
 * @property {Rule[]} rules
 * @property {Step[]} steps
 *
 * @typedef {Node | string | false | null | undefined} Child
 * @typedef {{kind: string, text: string}} Token
 * @typedef {"good" | "bad" | "open"} Tone
 */

// Elements

/**
 * Builds an element. A string child is always text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Record<string, string>} [attributes] A string is the class.
 * @param {(Child | Child[])[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  const named = typeof attributes === "string" ? { class: attributes } : attributes;
  for (const [name, value] of Object.entries(named)) if (value) node.setAttribute(name, value);
  return fill(node, ...children);
}

/**
 * Replaces an element's children, and skips those that are absent.
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {(Child | Child[])[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren();
  for (const child of children.flat()) if (child) parent.append(child);
  return parent;
}

/** @param {string} label @param {() => void} action @param {Record<string, string>} [attributes] */
export function button(label, action, attributes = {}) {
  const node = element("button", { type: "button", ...attributes }, label);
  node.addEventListener("click", action);
  return node;
}

/** @param {string} title @param {(Child | Child[])[]} children */
export function section(title, ...children) {
  return element("section", "section", element("h3", "", title), ...children);
}

/** @param {Tone} tone @param {string} title @param {Child} [detail] */
export function verdict(tone, title, detail) {
  return element("div", `verdict ${tone}`, element("h2", "", title), detail && element("p", "", detail));
}

/** @param {number} n @param {string} noun */
export function count(n, noun) {
  return `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
}

// Code

/**
 * Makes a function that cuts text into tokens. Text that no pattern matches has the kind "".
 * @param {Record<string, RegExp>} kinds The first pattern that matches wins.
 * @returns {(text: string) => Token[]}
 */
export function lexer(kinds) {
  const names = Object.keys(kinds);
  const pattern = new RegExp(names.map((name) => `(?<${name}>${kinds[name].source})`).join("|"), "gmu");
  return (text) => {
    const tokens = [];
    let end = 0;
    for (const match of text.matchAll(pattern)) {
      if (match.index > end) tokens.push({ kind: "", text: text.slice(end, match.index) });
      tokens.push({ kind: names.find((name) => match.groups?.[name] !== undefined) ?? "", text: match[0] });
      end = match.index + match[0].length;
    }
    if (end < text.length) tokens.push({ kind: "", text: text.slice(end) });
    return tokens;
  };
}

export const chrTokens = lexer({
  comment: /%.*|\/\*[^]*?(?:\*\/|$(?![^]))/u,
  number: /0'(?:\\.|''|.)|0[xob][\da-fA-F]+|\d[\d_]*(?:\.\d+)?(?:[eE][+-]?\d+)?/u,
  quoted: /'(?:\\[^]|[^'\\\n])*'?|"(?:\\[^]|[^"\\\n])*"?|`[^`\n]*`?/u,
  variable: /[\p{Lu}_][\p{L}\p{N}_]*/u,
  name: /^\p{L}[\p{L}\p{N}_]*(?=[ \t]*@\s)/u,
  keyword: /\b(?:chr_constraint|chr_type|chr_option|use_module|pragma)\b|[∀∃→↔∧∨¬]/u,
  atom: /\p{L}[\p{L}\p{N}_]*/u,
  arrow: /(?:<=>|==>|:-|-->|[@\\])(?![-+*/\\^<>=~:.?@#&$])|(?<=\s)\|(?=\s)/u,
  symbol: /[-+*/\\^<>=~:.?@#&$]+/u,
});

/** Longer text is left uncoloured, since each token costs an element. */
const MAX_COLOURED = 2000;

/** @param {string} text @param {(text: string) => Token[]} [tokensOf] */
export function code(text, tokensOf = chrTokens) {
  if (text.length > MAX_COLOURED) return element("code", "", text);
  return element(
    "code",
    "",
    tokensOf(text).map((token) => element("span", token.kind && `t-${token.kind}`, token.text)),
  );
}

// Stores and answers

const MAX_CHIPS = 300;

/**
 * A row of chips, of which only the first few hundred are built until the rest are asked for.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => HTMLElement} chip
 */
function chips(items, chip) {
  if (items.length === 0) return element("p", "quiet", "empty");
  const list = element("ul", "chips");
  const showFrom = (/** @type {number} */ start, /** @type {number} */ end) => {
    list.append(...items.slice(start, end).map(chip));
    if (end >= items.length) return;
    const more = element(
      "li",
      "",
      button(`${(items.length - end).toLocaleString("en")} more`, () => {
        more.remove();
        showFrom(end, end + 10 * MAX_CHIPS);
      }),
    );
    list.append(more);
  };
  showFrom(0, MAX_CHIPS);
  return list;
}

/** @param {string[]} terms */
function termChips(terms) {
  return chips(terms, (term) => element("li", "chip", code(term)));
}

/** @param {Record<string, string>} [bindings] */
function equations(bindings = {}) {
  const all = Object.entries(bindings).map(([name, term]) => `${name} = ${term}`);
  return all.length > 0 && termChips(all);
}

/** @param {Constraint} constraint @param {string} [role] */
function constraintChip({ id, term }, role = "") {
  return element("li", { class: `chip ${role}`, title: role }, code(term), element("small", "", `#${id}`));
}

/**
 * A table of labelled rows, without those that have nothing to show.
 * @param {Record<string, Child>} rows
 */
function facts(rows) {
  const shown = Object.entries(rows).filter(([, value]) => value);
  return element(
    "dl",
    "facts",
    shown.flatMap(([label, value]) => [element("dt", "", label), element("dd", "", value)]),
  );
}

/** @param {Answer} answer */
export function answerFacts({ bindings, store }) {
  return facts({ Bindings: equations(bindings), Store: termChips(store) });
}

/** @param {Status} status @param {Fault} [error] */
export function statusVerdict(status, error) {
  if (status === "success") return verdict("good", "The goal succeeds");
  if (status === "failure") return verdict("bad", "The goal fails");
  const message = error && element("samp", "", error.message);
  return status === "limit" ? verdict("open", "Stopped at a limit", message) : verdict("bad", "Error", message);
}

const MAX_OUTPUT = 20000;

/** @param {string} output */
export function outputSection(output) {
  const title = output.length > MAX_OUTPUT ? `Output (the last ${count(MAX_OUTPUT, "character")})` : "Output";
  return output !== "" && section(title, element("pre", "block", output.slice(-MAX_OUTPUT)));
}

// One position of a trace: 0 is the start, 1 to n are the steps, and n + 1 is the end

const EVENT_TITLES = {
  fire: "Fire",
  backtrack: "Backtrack",
  activate: "Activate",
  wake: "Wake",
  drop: "Drop",
  try: "Try",
  miss: "No firing",
};

/**
 * The store after a step, with the constraints that it removed still in their places.
 * @param {Step} step
 */
function storeChips({ store, kept = [], removed = [], added = [], constraints = [] }) {
  const groups = Object.entries({ active: constraints, kept, added, removed });
  const roles = new Map(groups.flatMap(([role, group]) => group.map(({ id }) => [id, role])));
  const all = [...store.filter(({ id }) => roles.get(id) !== "removed"), ...removed].sort((a, b) => a.id - b.id);
  return chips(all, (constraint) => constraintChip(constraint, roles.get(constraint.id)));
}

/**
 * A rule without the spaces that line it up with its neighbours.
 * @param {string} source
 */
function unaligned(source) {
  const squeezed = chrTokens(source).map(({ kind, text }) => (kind ? text : text.replace(/(?<![\n ]) {2,}/g, " ")));
  return squeezed.join("");
}

/** @param {Step} step @param {Rule | undefined} rule */
function stepScene(step, rule) {
  const group = (/** @type {Constraint[] | undefined} */ members, /** @type {string} */ role) =>
    members && members.length > 0 && chips(members, (constraint) => constraintChip(constraint, role));
  const title = step.event === "fire" && rule ? rule.name : step.text.replace(new RegExp(`^${step.event}\\b:? ?`), "");
  return [
    element("h2", "headline", element("span", `badge ${step.event}`, EVENT_TITLES[step.event]), " ", title),
    rule && element("pre", "block", code(unaligned(rule.text))),
    facts({
      Match: equations(step.match),
      Kept: group(step.kept, "kept"),
      Removed: group(step.removed, "removed"),
      Added: group(step.added, "added"),
      Binds: equations(step.bindings),
    }),
    section(`Store afterwards (${step.store.length.toLocaleString("en")})`, storeChips(step)),
  ];
}

/** @param {Trace} trace */
function startScene({ goal, steps }) {
  const hint =
    steps.length > 0 ? "Press → for the next step, and ← to go back." : "No rule fires. Press → for the result.";
  return [
    element("h2", "headline", element("span", "badge", "Start"), " The goal"),
    element("pre", "block", code(goal)),
    section("Store", termChips([])),
    element("p", "quiet", hint),
  ];
}

/** @param {Trace} trace */
function endScene({ status, error, answer }) {
  return [statusVerdict(status, error), answer && answerFacts(answer)];
}

/**
 * Makes a function from a position to all that was written up to it.
 * @param {Trace} trace
 */
function outputReader({ steps, output }) {
  const written = steps.map((step) => step.output).join("");
  const ends = [0];
  for (const step of steps) ends.push(ends[ends.length - 1] + step.output.length);
  return (/** @type {number} */ position) => (position < ends.length ? written.slice(0, ends[position]) : output);
}

// The viewer

/** In pixels. The rows have one height, so that only those in sight need exist. */
const ROW_HEIGHT = 28;
const MAX_INDENT = 8;

/**
 * The list of steps.
 * @param {Trace} trace
 * @param {(position: number) => void} go
 */
function stepList({ steps, goal, status }, go) {
  const length = steps.length + 2;
  const rows = element("div", "step-rows");
  const node = element("div", { class: "step-list", tabindex: "-1", "aria-hidden": "true" }, rows);
  rows.style.height = `${length * ROW_HEIGHT}px`;
  let current = 0;

  const row = (/** @type {number} */ position) => {
    const step = /** @type {Step | undefined} */ (steps[position - 1]);
    const text = element("span", "", step?.text ?? (position === 0 ? `Start: ${goal}` : `End: ${status}`));
    const classes = `step-row ${step?.event ?? ""} ${position === current ? "current" : ""}`;
    const made = element("div", classes, element("small", "", step && String(position)), text);
    text.style.paddingLeft = `${Math.min(step?.depth ?? 0, MAX_INDENT)}ch`;
    Object.assign(made.style, { top: `${position * ROW_HEIGHT}px`, lineHeight: `${ROW_HEIGHT}px` });
    made.addEventListener("click", () => go(position));
    return made;
  };
  const draw = () => {
    const first = Math.max(0, Math.floor(node.scrollTop / ROW_HEIGHT) - 5);
    const end = Math.min(length, Math.ceil((node.scrollTop + node.clientHeight) / ROW_HEIGHT) + 5);
    fill(
      rows,
      Array.from({ length: end - first }, (_, offset) => row(first + offset)),
    );
  };
  const select = (/** @type {number} */ position) => {
    current = position;
    const [latest, earliest] = [(position - 1) * ROW_HEIGHT, (position + 2) * ROW_HEIGHT - node.clientHeight];
    node.scrollTop = Math.min(latest, Math.max(earliest, node.scrollTop));
    draw();
  };
  node.addEventListener("scroll", draw);
  new ResizeObserver(() => select(current)).observe(node);
  return { node, select };
}

/**
 * The program's rules, for a page that has no editor to show them.
 * @param {Rule[]} rules
 */
function ruleList(rules) {
  const items = rules.map((rule) => element("li", "", code(rule.text)));
  const node = element("ol", { class: "rule-list", "aria-label": "Rules" }, items);
  const select = (/** @type {number | undefined} */ index) => {
    node.querySelector(".current")?.classList.remove("current");
    if (index === undefined) return;
    items[index]?.classList.add("current");
    items[index]?.scrollIntoView({ block: "nearest" });
  };
  return { node, select };
}

/**
 * The buttons and the slider.
 * @param {number} last
 * @param {(position: number) => void} go
 */
function controls(last, go) {
  const slider = element("input", { type: "range", min: "0", max: String(last), "aria-label": "Step" });
  const counter = element("output", "counter");
  const move = (/** @type {string} */ label, /** @type {string} */ key, /** @type {() => number} */ target) =>
    button(label, () => go(target()), { title: `Key: ${key}` });
  const back = [move("First", "Home", () => 0), move("Back", "←", () => slider.valueAsNumber - 1)];
  const forward = [move("Next", "→", () => slider.valueAsNumber + 1), move("Last", "End", () => last)];
  slider.addEventListener("input", () => go(slider.valueAsNumber));

  const select = (/** @type {number} */ position) => {
    const [at, total] = [position, last - 1].map((n) => n.toLocaleString("en"));
    slider.value = String(position);
    counter.value = position === 0 ? count(last - 1, "step") : position === last ? "End" : `Step ${at} of ${total}`;
    // A button that was really disabled would drop the focus, and the keys with it.
    for (const each of back) each.ariaDisabled = String(position === 0);
    for (const each of forward) each.ariaDisabled = String(position === last);
  };
  return { node: element("div", "controls", element("div", "joined", back, forward), slider, counter), select };
}

/**
 * Where a key leads, if anywhere.
 * @param {string} key
 * @param {number} position
 * @param {Step[]} steps
 */
function destination(key, position, steps) {
  const nearestFiring = (/** @type {number} */ direction) => {
    let at = position + direction;
    while (steps[at - 1] && steps[at - 1].event !== "fire") at += direction;
    return at;
  };
  switch (key) {
    case "ArrowRight":
    case "PageDown":
      return position + 1;
    case "ArrowLeft":
    case "PageUp":
      return position - 1;
    case "ArrowDown":
      return nearestFiring(1);
    case "ArrowUp":
      return nearestFiring(-1);
    case "Home":
      return 0;
    case "End":
      return steps.length + 1;
    default:
      return undefined;
  }
}

/**
 * Shows a trace, and returns the element that takes its keys.
 * @param {HTMLElement} parent
 * @param {Trace} trace As `chr trace --json` prints it.
 * @param {(rule: Rule | undefined) => void} [showRule] Shows each step's rule in place of the viewer's own list.
 */
export function mountTrace(parent, trace, showRule) {
  const last = trace.steps.length + 1;
  const outputAt = outputReader(trace);
  const [bar, list] = [controls(last, go), stepList(trace, go)];
  const rules = showRule ? undefined : ruleList(trace.rules);
  const scene = element("div", { class: "scene", "aria-live": "polite" });
  const viewer = element(
    "div",
    { class: `viewer ${rules ? "with-rules" : ""}`, tabindex: "0", role: "group", "aria-label": "Trace" },
    element("div", "viewer-top", bar.node, trace.cut && element("p", "note", trace.cut)),
    rules?.node,
    scene,
    list.node,
  );
  let position = 0;

  /** @param {number} target */
  function go(target) {
    position = Math.max(0, Math.min(last, target));
    const step = /** @type {Step | undefined} */ (trace.steps[position - 1]);
    const rule = step?.rule_index === undefined ? undefined : trace.rules[step.rule_index];
    const parts = step ? stepScene(step, rule) : position === 0 ? startScene(trace) : endScene(trace);
    fill(scene, parts, outputSection(outputAt(position)));
    bar.select(position);
    list.select(position);
    rules?.select(step?.rule_index);
    showRule?.(rule);
  }

  viewer.addEventListener("keydown", (event) => {
    const target = destination(event.key, position, trace.steps);
    if (target === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    // The scene is about to be replaced, and a focus within it would be lost.
    if (scene.contains(document.activeElement)) viewer.focus();
    go(target);
  });
  fill(parent, viewer);
  go(0);
  return viewer;
}
