// A text box with colours, line numbers and inline diagnostics: a transparent textarea over a copy of its text.

import { element } from "./viewer.js";

/**
 * @import {Diagnostic} from "./api.js"
 * @import {Token} from "./viewer.js"
 */

export const TONES = { error: "bad", warning: "open" };

/** @param {Token[]} tokens */
function linesOf(tokens) {
  const lines = /** @type {Token[][]} */ ([[]]);
  for (const { kind, text } of tokens) {
    text.split("\n").forEach((part, index) => {
      if (index > 0) lines.push([]);
      if (part) lines[lines.length - 1].push({ kind, text: part });
    });
  }
  return lines;
}

/** @param {Token} token */
function tokenNode({ kind, text }) {
  return kind ? element("span", `t-${kind}`, text) : text;
}

/**
 * The part of a line between two offsets in code points.
 * @param {Token[]} tokens
 * @param {number} from
 * @param {number} to
 */
function between(tokens, from, to) {
  let end = 0;
  return tokens.map(({ kind, text }) => {
    const [points, start] = [[...text], end];
    end += points.length;
    const part = points.slice(Math.max(0, from - start), Math.max(0, to - start)).join("");
    return part && tokenNode({ kind, text: part });
  });
}

/** @param {Token[]} tokens @param {Diagnostic | undefined} diagnostic */
function lineNode(tokens, diagnostic) {
  if (!diagnostic) return element("div", "line", tokens.map(tokenNode));
  const width = tokens.reduce((sum, { text }) => sum + [...text].length, 0);
  const from = Math.max(0, Math.min(diagnostic.column ?? 1, width) - 1);
  const to = from + (diagnostic.length || 1);
  return element(
    "div",
    `line ${TONES[diagnostic.severity]}`,
    between(tokens, 0, from),
    element("span", "marked", between(tokens, from, to)),
    between(tokens, to, Infinity),
    element("span", "message", diagnostic.message.split("\n")[0]),
  );
}

export class Editor {
  #box;
  #tokensOf;
  #lines = element("div", { "aria-hidden": "true" });
  /** What each line shows, so that a keystroke redraws only the lines that it changed. @type {string[]} */
  #shown = [];
  /** @type {Diagnostic[]} */
  #diagnostics = [];

  /** @param {HTMLTextAreaElement} box @param {(text: string) => Token[]} tokensOf */
  constructor(box, tokensOf) {
    this.#box = box;
    this.#tokensOf = tokensOf;
    Object.assign(box, { spellcheck: false, autocapitalize: "off", autocomplete: "off" });
    const sheet = element("div", "sheet", this.#lines);
    box.replaceWith(sheet);
    sheet.append(box);
    box.addEventListener("input", () => this.mark([]));
    this.#draw();
  }

  /** @param {string} text */
  set(text) {
    if (text === this.#box.value) return;
    this.#box.value = text;
    this.#box.setSelectionRange(0, 0);
    this.#box.closest(".editor")?.scrollTo(0, 0);
    this.mark([]);
  }

  /**
   * Shows these diagnostics, until the next edit.
   * @param {Diagnostic[]} diagnostics
   */
  mark(diagnostics) {
    this.#diagnostics = diagnostics;
    this.#box.ariaInvalid = String(diagnostics.some(({ severity }) => severity === "error"));
    this.#draw();
  }

  /**
   * Highlights a range of lines, or none.
   * @param {{line: number, end_line: number}} [range]
   */
  highlight(range) {
    for (const line of this.#lines.querySelectorAll(".current")) line.classList.remove("current");
    if (!range?.line) return;
    const lines = [...this.#lines.children].slice(range.line - 1, range.end_line);
    for (const line of lines) line.classList.add("current");
    for (const line of [lines.at(-1), lines.at(0)]) this.#reveal(line);
  }

  /**
   * Scrolls the editor alone. `scrollIntoView` would also move a narrow page, or a course page around this one.
   * @param {Element | undefined} line
   */
  #reveal(line) {
    const pane = this.#box.closest(".editor");
    if (!line || !pane) return;
    const [inner, outer] = [line, pane].map((part) => part.getBoundingClientRect());
    pane.scrollTop += Math.min(0, inner.top - outer.top - 8) + Math.max(0, inner.bottom - outer.bottom + 8);
  }

  /**
   * Puts the caret at a place.
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    const lines = this.#box.value.split("\n");
    const before = [...lines.slice(0, line - 1), [...(lines[line - 1] ?? "")].slice(0, column - 1).join("")];
    const offset = before.join("\n").length;
    this.#box.focus({ preventScroll: true });
    this.#box.setSelectionRange(offset, offset);
    this.#lines.children[line - 1]?.scrollIntoView({ block: "nearest" });
  }

  #draw() {
    const lines = linesOf(this.#tokensOf(this.#box.value));
    const worst = new Map();
    for (const each of this.#diagnostics) {
      if (worst.get(each.line)?.severity !== "error") worst.set(each.line, each);
    }
    const [old, wanted] = [this.#shown, lines.map((tokens, index) => JSON.stringify([tokens, worst.get(index + 1)]))];
    let [start, oldEnd, end] = [0, old.length, wanted.length];
    while (start < Math.min(oldEnd, end) && old[start] === wanted[start]) start++;
    while (start < Math.min(oldEnd, end) && old[oldEnd - 1] === wanted[end - 1]) [oldEnd, end] = [oldEnd - 1, end - 1];

    const fresh = new DocumentFragment();
    for (let index = start; index < end; index++) fresh.append(lineNode(lines[index], worst.get(index + 1)));
    for (const line of [...this.#lines.children].slice(start, oldEnd)) line.remove();
    this.#lines.insertBefore(fresh, this.#lines.children[start] ?? null);
    this.#shown = wanted;
  }
}
