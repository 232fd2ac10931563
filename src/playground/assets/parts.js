// Small pieces that several views share.

import { element, verdict } from "./viewer.js";

/** @import {Child, Tone} from "./viewer.js" */

/** @param {string} id */
export function byId(id) {
  return typedById(id, HTMLElement);
}

/** @template {HTMLElement} Kind @param {string} id @param {new () => Kind} kind */
export function typedById(id, kind) {
  const node = document.getElementById(id);
  if (!(node instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return node;
}

/** @typedef {Record<string, [tone: Tone, title: string, meaning?: string]>} Verdicts */

/**
 * Puts one of the server's verdicts into words.
 * @param {Verdicts} verdicts
 * @param {string} name
 * @param {Child} [detail]
 */
export function verdictFrom(verdicts, name, detail) {
  const [tone, title, meaning] = verdicts[name] ?? ["open", "Unknown"];
  return verdict(tone, title, detail || meaning);
}

/** Any other first word may be a rule's name, which must keep its case. */
const OPENING_WORD = /^(?:the|this|there|in|for|all|every|some|no|neither|whatever|termination)(?= )/;

/**
 * The server's messages start in lower case and have no full stop.
 * @param {string} text
 */
export function sentence(text) {
  return text.replace(OPENING_WORD, (word) => word[0].toUpperCase() + word.slice(1)).replace(/(?<=[^.?!:])$/, ".");
}

/** @param {string[]} texts */
export function notes(texts) {
  return texts.map((text) => element("p", "note", sentence(text)));
}

/**
 * A card that opens, and builds its content only then.
 * @param {Child[]} summary
 * @param {() => Child[]} content
 * @param {boolean} isOpen
 */
export function disclosure(summary, content, isOpen) {
  const card = element("details", "card", element("summary", "", summary));
  const build = () => card.childElementCount === 1 && card.append(element("div", "section", content()));
  card.addEventListener("toggle", build);
  card.open = isOpen;
  if (isOpen) build();
  return card;
}

/**
 * Copies text, and says on the pressed button how that went.
 * @param {HTMLElement} pressed
 * @param {string} text
 */
export async function copy(pressed, text) {
  const label = (pressed.dataset.label ??= pressed.textContent);
  try {
    await navigator.clipboard.writeText(text);
    pressed.textContent = "Copied";
  } catch {
    pressed.textContent = "Cannot copy";
  }
  setTimeout(() => (pressed.textContent = label), 1500);
}

/** @param {string} name @param {string} type @param {string} text */
export function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
