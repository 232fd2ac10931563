// The graph that a drawing shows, read back from its SVG.

/**
 * @typedef {{text: string, look: string, box: Record<string, string>}} GraphNode
 * @typedef {{from: number, to: number, label: string, path: string}} GraphEdge
 * @typedef {{width: number, height: number, nodes: GraphNode[], edges: GraphEdge[]}} Graph
 */

/** @param {Element} group */
function textOf(group) {
  return [...group.querySelectorAll("text")].map((line) => line.textContent).join(" ");
}

/** @param {Element | null} part @param {string} name */
function attribute(part, name) {
  return part?.getAttribute(name) ?? "";
}

/** @param {string} svg @returns {Graph} */
export function readGraph(svg) {
  const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const nodes = [...root.querySelectorAll("[data-look]")].map((group) => {
    const box = ["x", "y", "width", "height", "rx"].map((name) => [name, attribute(group.querySelector("rect"), name)]);
    return { text: textOf(group), look: attribute(group, "data-look"), box: Object.fromEntries(box) };
  });
  const edges = [...root.querySelectorAll("[data-from]")].map((group) => ({
    from: Number(attribute(group, "data-from")),
    to: Number(attribute(group, "data-to")),
    label: textOf(group),
    path: attribute(group.querySelector("path"), "d"),
  }));
  return { width: Number(attribute(root, "width")), height: Number(attribute(root, "height")), nodes, edges };
}

/**
 * The edges of a shortest path from a start to a node. A goal with a disjunction has several starts.
 * @param {Graph} graph
 * @param {number} target
 */
export function shortestPath({ nodes, edges }, target) {
  /** The edge that first reached each node. @type {Map<number, GraphEdge | undefined>} */
  const arrivals = new Map();
  nodes.forEach(({ look }, node) => {
    if (node === 0 || look === "start") arrivals.set(node, undefined);
  });
  // The loop also visits what it adds, so the search is breadth first.
  for (const node of arrivals.keys()) {
    for (const edge of edges) if (edge.from === node && !arrivals.has(edge.to)) arrivals.set(edge.to, edge);
  }

  const path = [];
  for (let edge = arrivals.get(target); edge; edge = arrivals.get(edge.from)) path.unshift(edge);
  return path;
}
