// Checks the program as it is typed, and lists its errors and warnings.

import { ask, faultOf } from "./api.js";
import { TONES } from "./editor.js";
import { byId } from "./parts.js";
import { button, count, element, fill } from "./viewer.js";

/**
 * @import {Diagnostic} from "./api.js"
 * @import {Editor} from "./editor.js"
 */

const PAUSE_MS = 300;

/** @param {Diagnostic} diagnostic */
function isInProgram({ file, line }) {
  return file === "program" && Boolean(line);
}

/** @param {Diagnostic} diagnostic @param {Editor} editor */
function entry(diagnostic, editor) {
  const { severity, message, help, line = 1, column = 1 } = diagnostic;
  const link = button("", () => isInProgram(diagnostic) && editor.goTo(line, column));
  fill(
    link,
    element("b", "", isInProgram(diagnostic) ? `${severity} ${line}:${column}` : severity),
    element("span", "", message, help && element("span", "quiet", help)),
  );
  return element("li", TONES[severity], link);
}

/** @param {Diagnostic[]} diagnostics @param {Editor} editor */
function show(diagnostics, editor) {
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  const warnings = diagnostics.length - errors;
  const counts = [errors && count(errors, "error"), warnings && count(warnings, "warning")].filter(Boolean);
  fill(byId("health"), counts.join(", ") || "No errors").className = errors ? "bad" : warnings ? "open" : "good";
  fill(
    byId("diagnostics"),
    diagnostics.map((each) => entry(each, editor)),
  );
  editor.mark(diagnostics.filter(isInProgram));
}

/**
 * Makes a function to call with each new text. It checks the last one, once the typing pauses.
 * @param {Editor} editor
 */
export function checker(editor) {
  let latest = new AbortController();
  return (/** @type {string} */ program) => {
    latest.abort();
    const { signal } = (latest = new AbortController());
    setTimeout(async () => {
      if (signal.aborted) return;
      try {
        const { diagnostics } = await ask("check", { program }, signal);
        if (!signal.aborted) show(diagnostics, editor);
      } catch (error) {
        if (signal.aborted) return;
        show([{ severity: "error", ...faultOf(error) }], editor);
        fill(byId("health"), "Not checked");
      }
    }, PAUSE_MS);
  };
}
