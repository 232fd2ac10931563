// The playground inside a course page, and the snippet that puts it there.

import { CAN_BE_EMBEDDED } from "./backend.js";
import { IS_EMBEDDED, linkTo } from "./link.js";
import { byId, copy, typedById } from "./parts.js";

/** @import {State} from "./link.js" */

/**
 * A link's encoding leaves no character that could end the attribute.
 * @param {Partial<State>} fields
 */
function snippet(fields) {
  const address = new URL(linkTo(fields));
  address.search = "embed";
  const source = address.href.replaceAll("&", "&amp;");
  return `<iframe title="CHR example" width="100%" height="480" allow="fullscreen" src="${source}"></iframe>`;
}

/**
 * @param {() => Partial<State>} example What the current view needs of the state.
 * @param {() => void} reset
 */
export function setUpEmbedding(example, reset) {
  byId("embed").hidden = !CAN_BE_EMBEDDED;
  byId("embed").addEventListener("click", () => copy(byId("embed"), snippet(example())));

  document.body.classList.toggle("embedded", IS_EMBEDDED);
  byId("reset").addEventListener("click", reset);
  const opener = typedById("open", HTMLAnchorElement);
  for (const type of ["focus", "pointerdown", "click"]) {
    opener.addEventListener(type, () => (opener.href = linkTo(example())));
  }
}
