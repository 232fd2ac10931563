// The views of what the engine does with a goal: its answers, and its trace.

import { ask, asset } from "./api.js";
import { download } from "./parts.js";
import { answerFacts, element, mountTrace, outputSection, section, statusVerdict } from "./viewer.js";

/**
 * @import {State} from "./link.js"
 * @import {View} from "./results.js"
 */

/** The server looks no further. */
const MAX_ANSWERS = 20;

/** @type {View} */
export const answerView = {
  id: "answer",
  label: "Answer",
  action: "Run",
  inputs: ["program", "goal"],
  async compute(body, signal, page) {
    const { status, answers, output, error } = await ask("run", body, signal);
    if (error) page.showFault(error);
    const numbered = answers.length > 1 || status !== "success";
    return [
      statusVerdict(status, error),
      outputSection(output),
      ...answers
        .map(answerFacts)
        .map((facts, index) => (numbered ? section(`Answer ${index + 1}`, element("div", "card", facts)) : facts)),
      answers.length >= MAX_ANSWERS && element("p", "note", `Only the first ${MAX_ANSWERS} answers are looked for.`),
    ];
  },
};

/** @type {View} */
export const traceView = {
  id: "trace",
  label: "Trace",
  action: "Trace",
  inputs: ["program", "goal", "verbose"],
  async compute(body, signal, page) {
    const trace = await ask("trace", body, signal);
    if (trace.error) page.showFault(trace.error);
    if (trace.status === "error" && trace.steps.length === 0) return [statusVerdict(trace.status, trace.error)];
    const holder = element("div", "trace");
    mountTrace(holder, trace, page.showRule);
    return [holder];
  },
};

/**
 * Downloads the page that `chr trace --html` writes.
 * @param {State} state
 */
export async function saveTrace({ program, goal, verbose }) {
  const [trace, template, style, script] = await Promise.all([
    ask("trace", { program, goal, verbose }),
    asset("trace.html"),
    asset("viewer.css"),
    asset("viewer.js"),
  ]);
  /** @type {Record<string, string>} */
  const parts = { "viewer.css": style, "viewer.js": script, trace: JSON.stringify(trace).replaceAll("<", "\\u003c") };
  download(
    "trace.html",
    "text/html",
    template.replace(/\{\{([\w.]+)\}\}/g, (_, name) => parts[name]),
  );
}
