// Breaks the comments of a bundled program, which is written for a wide terminal, to fit the editor.

/** What the editor holds on a laptop. */
const COLUMNS = 70;
/** A line this long was broken by its author, so the next one may continue it. */
const FULL_LINE = 80;

const COMMENT = /^\s*%+ +(?=\S)/;
/** A row of a table: up to the text after its last wide gap. */
const TABLE_ROW = /^\s*%+ +\S.* {2,}(?=\S)/;

/**
 * What stands before a comment's running text, and what its further lines start with.
 * @param {string} line
 */
function marginsOf(line) {
  const opening = COMMENT.exec(line)?.[0];
  if (!opening || line.startsWith("% Try: ")) return undefined;
  const first = TABLE_ROW.exec(line)?.[0] ?? opening;
  return { opening, first, rest: opening.padEnd(first.length) };
}

/** @param {string} text @param {{opening: string, first: string, rest: string}} margins */
function broken(text, { opening, first, rest }) {
  // Where a table leaves little room, the text goes under its term.
  const isCramped = first.length > COLUMNS * 0.6;
  const margin = isCramped ? `${opening}    ` : rest;
  const [firstWord, ...words] = text.split(" ");
  const lines = isCramped && first.trim() !== opening.trim() ? [first.trimEnd()] : [];

  let line = (isCramped ? margin : first) + firstWord;
  for (const word of words) {
    if (line.length + 1 + word.length <= COLUMNS) {
      line += ` ${word}`;
    } else {
      lines.push(line);
      line = margin + word;
    }
  }
  return [...lines, line];
}

/** @param {string} program */
export function withNarrowComments(program) {
  const pending = program.split("\n");
  const lines = [];
  for (let line = pending.shift(); line !== undefined; line = pending.shift()) {
    const margins = line.length > COLUMNS && marginsOf(line);
    if (!margins) {
      lines.push(line);
      continue;
    }

    let text = line.slice(margins.first.length);
    while (line.length >= FULL_LINE && marginsOf(pending[0] ?? "")?.first === margins.rest) {
      const next = /** @type {string} */ (pending[0]);
      if (TABLE_ROW.test(next)) break;
      line = next;
      text += ` ${pending.shift()?.slice(margins.rest.length)}`;
    }
    lines.push(...broken(text, margins));
  }
  return lines.join("\n");
}
