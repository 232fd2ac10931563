// Turns each <textarea class="chr"> of a course page into a small playground.
// It is a classic script, since another site can load a module only with the host's consent.

(() => {
  const script = /** @type {HTMLScriptElement} */ (document.currentScript);
  /** The link's field that holds the box's text, for the views that have no program. */
  const TEXT_FIELDS = new Map([
    ["trees", "problem"],
    ["script", "script"],
  ]);

  /** @param {HTMLTextAreaElement} box @param {number} number */
  function embed(box, number) {
    const showsAnswer = (box.dataset.view ?? "answer") === "answer";
    const { height = showsAnswer ? "30rem" : "44rem", ...options } = box.dataset;
    const text = TEXT_FIELDS.get(options.view ?? "") ?? "program";
    const fields = new URLSearchParams({ goal: "true", ...options, [text]: box.value });

    const frame = document.createElement("iframe");
    frame.title = box.title || `CHR example ${number + 1}`;
    frame.loading = "lazy";
    frame.allow = "fullscreen; clipboard-write";
    frame.src = new URL(`index.html?embed=${number + 1}#${fields}`, script.src).href;
    Object.assign(frame.style, { width: "100%", height, border: "1px solid #8888", borderRadius: "6px" });
    frame.style.boxSizing = "border-box";
    box.replaceWith(frame);
  }

  function embedAll() {
    /** @type {NodeListOf<HTMLTextAreaElement>} */
    const boxes = document.querySelectorAll("textarea.chr");
    boxes.forEach(embed);
  }

  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", embedAll);
  else embedAll();
})();
