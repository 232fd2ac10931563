// A graph that can be zoomed, panned and saved, and on which a path can be marked.

import { readGraph } from "./graph.js";
import { download } from "./parts.js";
import { button, element, fill } from "./viewer.js";
import { Viewport, ZOOM_STEP } from "./viewport.js";

/** @import {GraphEdge} from "./graph.js" */

/** @param {string} tag @param {Record<string, string>} attributes */
function shape(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

/** The SVG is shown as an image, where no script can run. What the pointer touches is a layer over it. */
export class Drawing {
  #overlay;
  #marks = shape("g", { class: "marks" });

  /** @param {string} svg @param {string} name */
  constructor(svg, name) {
    this.graph = readGraph(svg);
    this.#overlay = shape("svg", { viewBox: `0 0 ${this.graph.width} ${this.graph.height}`, "aria-hidden": "true" });
    this.#overlay.append(this.#marks);
    const image = element("img", { alt: name, src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
    const viewport = new Viewport(element("div", "picture", image, this.#overlay), this.graph, name);

    const zooms = [
      button("−", () => viewport.zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
      button("Fit", () => viewport.fit()),
      button("+", () => viewport.zoom(ZOOM_STEP), { "aria-label": "Zoom in" }),
    ];
    const file = `${name.toLowerCase().replaceAll(" ", "-")}.svg`;
    const save = button("Save as SVG", () => download(file, "image/svg+xml", svg));
    const enlarge = button("Full screen", () =>
      document.fullscreenElement ? document.exitFullscreen() : this.figure.requestFullscreen(),
    );
    const actions = element("div", "actions", element("div", "joined", zooms), document.fullscreenEnabled && enlarge, save);

    /** @type {HTMLElement} */
    this.figure = element("figure", "drawing", viewport.node, actions);
    this.figure.addEventListener("fullscreenchange", () => {
      enlarge.textContent = document.fullscreenElement ? "Leave full screen" : "Full screen";
      viewport.fit();
    });
  }

  /** @param {(node: number) => void} choose Called for a click on a node. */
  onChoice(choose) {
    this.graph.nodes.forEach(({ box }, node) => {
      const target = shape("rect", { ...box, class: "target" });
      target.addEventListener("click", () => choose(node));
      this.#overlay.append(target);
    });
  }

  /** @param {number[]} nodes @param {GraphEdge[]} edges */
  mark(nodes, edges) {
    fill(
      this.#marks,
      edges.map(({ path }) => shape("path", { d: path })),
      nodes.map((node) => shape("rect", this.graph.nodes[node].box)),
    );
  }
}
