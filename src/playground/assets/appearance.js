// The theme, the size of the text and the width of the editor. The browser remembers them.

import { byId } from "./parts.js";

/**
 * Applies a setting's remembered value, and makes a function that changes it.
 * @template Value
 * @param {string} name
 * @param {Value} initial
 * @param {(value: Value) => Value} apply Returns the value as it was applied.
 */
function setting(name, initial, apply) {
  const key = `chr-${name}`;
  let value = apply(withStorage((storage) => JSON.parse(storage.getItem(key) ?? "null")) ?? initial);
  return (/** @type {(value: Value) => Value} */ change) => {
    value = apply(change(value));
    withStorage((storage) => storage.setItem(key, JSON.stringify(value)));
  };
}

/** @template Result @param {(storage: Storage) => Result} use */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** @param {number} least @param {number} value @param {number} most */
function clamp(least, value, most) {
  return Math.max(least, Math.min(most, value));
}

function setUpTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  // It is null until the user has chosen.
  const change = setting("dark", /** @type {boolean | null} */ (null), (chosen) => {
    const isDark = chosen ?? system.matches;
    document.documentElement.dataset.theme = isDark ? "dark" : "light";
    byId("theme").textContent = isDark ? "Light" : "Dark";
    return chosen;
  });
  byId("theme").addEventListener("click", () => change((chosen) => !(chosen ?? system.matches)));
  system.addEventListener("change", () => change((chosen) => chosen));
}

function setUpTextSize() {
  const change = setting("text-size", 100, (wanted) => {
    const percent = clamp(75, wanted, 175);
    document.documentElement.style.fontSize = `${percent}%`;
    return percent;
  });
  byId("smaller").addEventListener("click", () => change((percent) => percent - 12.5));
  byId("larger").addEventListener("click", () => change((percent) => percent + 12.5));
}

function setUpDivider() {
  const divider = byId("divider");
  const change = setting("split", 50, (wanted) => {
    const percent = clamp(20, wanted, 75);
    byId("panes").style.setProperty("--split", `${percent}%`);
    divider.ariaValueNow = percent.toFixed(0);
    return percent;
  });
  divider.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  });
  divider.addEventListener("pointermove", (event) => {
    if (divider.hasPointerCapture(event.pointerId)) change(() => (100 * event.clientX) / innerWidth);
  });
  divider.addEventListener("keydown", ({ key }) => {
    if (key === "ArrowLeft" || key === "ArrowRight") change((percent) => percent + (key === "ArrowLeft" ? -5 : 5));
  });
}

export function setUpAppearance() {
  setUpTheme();
  setUpTextSize();
  setUpDivider();
}
