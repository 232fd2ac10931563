// Shell scripts: some examples, and the view of a report.

import { ask } from "./api.js";
import { disclosure, verdictFrom } from "./parts.js";
import { code, count, element, lexer, section } from "./viewer.js";

/**
 * @import {Verdicts} from "./parts.js"
 * @import {View} from "./results.js"
 *
 * @typedef {{line?: number, column?: number, text: string, help?: string}} Remark
 *
 * @typedef {object} Finding
 * @property {number} line
 * @property {number} column
 * @property {string} command
 * @property {string} summary
 * @property {string} reason
 * @property {string} [help]
 * @property {Remark[]} guesses
 *
 * @typedef {object} ScriptReport
 * @property {string} verdict
 * @property {Finding[]} findings
 * @property {string[]} drawings The starting tree of each finding.
 * @property {Remark[]} unknowns
 * @property {Remark[]} assumptions
 * @property {Remark[]} notes
 */

export const shellTokens = lexer({
  comment: /(?<=^|\s)#.*/u,
  quoted: /\\.|'[^']*'?|"(?:\\[^]|[^"\\])*"?/u,
  variable: /\$(?:\{[^}\n]*\}|\w+|[@*#?$!-])/u,
  keyword: /(?<=^|[\s;])(?:if|then|elif|else|fi|case|in|esac|for|while|until|do|done)(?=$|[\s;])/u,
  arrow: /[&|<>;]+/u,
});

const PLAIN = { question: "succeeds", arguments: "", assumption: "", promise: "" };

export const SCRIPTS = [
  {
    ...PLAIN,
    name: "A second run fails",
    question: "idempotent",
    script: `#!/bin/sh
set -e
mkdir /var/lib/app
touch /var/lib/app/state
systemctl start app
`,
  },
  {
    ...PLAIN,
    name: "A guard that is not enough",
    arguments: "configure",
    script: `#!/bin/sh
set -e
if [ "$1" = configure ] && [ -f /etc/app.conf ]; then
  mv /etc/app.conf /etc/app/main.conf
fi
`,
  },
  {
    ...PLAIN,
    name: "It leaves /etc alone",
    question: "prove",
    promise: "exists e. before[etc]e & after[etc]e",
    script: `#!/bin/sh
set -e
for part in cache log; do
  rm -rf "/var/$part/app"
  mkdir "/var/$part/app"
done
`,
  },
];

/** @type {Verdicts} */
const VERDICTS = {
  holds: ["good", "Holds", "It is proved for every starting tree, under the assumptions."],
  violated: ["bad", "Violated"],
  unknown: ["open", "Unknown", "There is no finding, but some run could not be followed."],
};

/**
 * A sentence, with what stands between backquotes as code.
 * @param {string} text
 */
function prose(text) {
  return text.split(/`([^`]*)`/).map((part, index) => (index % 2 ? element("code", "", part) : part));
}

/** @param {string} title @param {Remark[]} remarks */
function remarkSection(title, remarks) {
  const rows = remarks.flatMap(({ line, text, help }) => [
    element("dt", "", line ? `line ${line}` : ""),
    element("dd", "", prose(help ? `${text}: ${help}` : text)),
  ]);
  return rows.length > 0 && section(title, element("dl", "facts card", rows));
}

/** @param {Finding} finding @param {string} drawing @param {boolean} isOpen */
function findingCard({ line, command, summary, reason, help, guesses }, drawing, isOpen) {
  const heading = [element("b", "", `Line ${line}`), element("span", "", prose(`${summary}: ${reason}`))];
  const content = () => [
    element("pre", "block", code(command, shellTokens)),
    help && element("p", "note", prose(`Help: ${help}`)),
    remarkSection("Guessed", guesses),
    section("On this starting tree", element("pre", "block", drawing.trimEnd())),
  ];
  return disclosure(heading, content, isOpen);
}

/** @type {View} */
export const scriptView = {
  id: "script",
  label: "Script",
  action: "Check",
  inputs: ["script", "question", "arguments", "assumption", "promise"],
  async compute(body, signal) {
    const { verdict, findings, drawings, unknowns, assumptions, notes } = await ask("script", body, signal);
    const cards = findings.map((finding, index) => findingCard(finding, drawings[index], index === 0));
    return [
      verdictFrom(VERDICTS, verdict, cards.length > 0 && `${count(cards.length, "finding")}.`),
      cards.length > 0 && section("Findings", cards),
      remarkSection("Not followed", unknowns),
      remarkSection("Assumed", assumptions),
      remarkSection("Notes", notes),
    ];
  },
};
