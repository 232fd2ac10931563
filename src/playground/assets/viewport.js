// A window on a large picture. It starts with all of it in sight, and is zoomed and panned by mouse, touch or keys.

import { element } from "./viewer.js";

export const ZOOM_STEP = 1.4;
const LARGEST_SCALE = 4;
const LARGEST_FIT = 1.25;
/** A press that moves less than this, in pixels, is a click. */
const LEAST_DRAG = 4;

export class Viewport {
  #content;
  #size;
  #scale = 1;
  /** Until the user zooms, the picture follows the size of its pane. */
  #isFitted = true;

  /** @param {HTMLElement} content @param {{width: number, height: number}} size @param {string} name */
  constructor(content, size, name) {
    this.#content = content;
    this.#size = size;
    this.node = element("div", { class: "canvas", tabindex: "0", role: "group", "aria-label": name }, content);
    this.node.style.setProperty("--height", `${size.height * LARGEST_FIT}px`);
    this.node.style.setProperty("--shape", String(size.height / size.width));

    new ResizeObserver(() => this.#isFitted && this.fit()).observe(this.node, { box: "border-box" });
    this.#listenForZooms();
    this.#listenForDrags();
  }

  fit() {
    this.#isFitted = true;
    this.#resize(this.#fittingScale());
  }

  /**
   * Keeps one point of the screen still, by default the pane's centre.
   * @param {number} factor
   * @param {{clientX: number, clientY: number}} [about]
   */
  zoom(factor, about) {
    const pane = this.node.getBoundingClientRect();
    const { clientX, clientY } = about ?? { clientX: pane.x + pane.width / 2, clientY: pane.y + pane.height / 2 };
    const before = this.#content.getBoundingClientRect();
    this.#isFitted = false;
    this.#resize(Math.max(this.#fittingScale() / 2, Math.min(this.#scale * factor, 2 * LARGEST_SCALE)));

    const after = this.#content.getBoundingClientRect();
    const growth = after.width / before.width;
    this.node.scrollBy(
      after.x + (clientX - before.x) * growth - clientX,
      after.y + (clientY - before.y) * growth - clientY,
    );
  }

  #fittingScale() {
    const border = 2 * parseFloat(getComputedStyle(this.node).paddingTop) + 1;
    return Math.min(
      document.fullscreenElement ? LARGEST_SCALE : LARGEST_FIT,
      Math.max(1, this.node.offsetWidth - border) / this.#size.width,
      Math.max(1, this.node.offsetHeight - border) / this.#size.height,
    );
  }

  /** @param {number} scale */
  #resize(scale) {
    this.#scale = scale;
    this.#content.style.width = `${this.#size.width * scale}px`;
    this.#content.style.height = `${this.#size.height * scale}px`;
  }

  #listenForZooms() {
    // A pinch on a touchpad also arrives as the wheel with Ctrl.
    this.node.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(ZOOM_STEP ** Math.max(-1, Math.min(-event.deltaY / 50, 1)), event);
    });
    this.node.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      if (ctrlKey || metaKey) return;
      if (key === "+" || key === "=") this.zoom(ZOOM_STEP);
      else if (key === "-") this.zoom(1 / ZOOM_STEP);
      else if (key === "0") this.fit();
    });
  }

  /** A finger needs nothing here, because it scrolls. */
  #listenForDrags() {
    const { node } = this;
    /** @type {{x: number, y: number, left: number, top: number} | undefined} */
    let press;
    node.addEventListener("pointerdown", ({ clientX: x, clientY: y, pointerType, target }) => {
      const isOnPicture = pointerType === "mouse" && target !== node;
      press = isOnPicture ? { x, y, left: node.scrollLeft, top: node.scrollTop } : undefined;
    });
    node.addEventListener("pointerup", () => (press = undefined));
    node.addEventListener("pointermove", (event) => {
      if (!press || event.buttons !== 1) return;
      const [right, down] = [event.clientX - press.x, event.clientY - press.y];
      // Capturing also keeps the click at the end of a drag from choosing a node.
      if (Math.hypot(right, down) >= LEAST_DRAG) node.setPointerCapture(event.pointerId);
      node.scrollTo(press.left - right, press.top - down);
    });
  }
}
