// A graph that can be zoomed and saved.

import { download } from "./parts.js";
import { button, element } from "./viewer.js";

const ZOOM_STEP = 1.4;
/** A drawing opens no smaller than this, so that its text can be read. */
const READABLE_SCALE = 0.7;
const LARGEST_FIT = 1.25;

/**
 * An SVG with zoom buttons. It is shown as an image, where no script can run.
 * @param {string} svg
 * @param {string} name
 */
export function drawing(svg, name) {
  const image = element("img", { alt: name, src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  const canvas = element("div", { class: "canvas", tabindex: "0", role: "group", "aria-label": name }, image);
  let scale = 1;

  const zoom = (/** @type {number} */ wanted) => {
    const [x, y] = [
      (canvas.scrollLeft + canvas.clientWidth / 2) / canvas.scrollWidth,
      canvas.scrollTop / canvas.scrollHeight,
    ];
    scale = Math.min(wanted, 4);
    image.style.width = `${image.naturalWidth * scale}px`;
    canvas.scrollTo(x * canvas.scrollWidth - canvas.clientWidth / 2, y * canvas.scrollHeight);
  };
  const fittingScale = () => {
    const { maxHeight, paddingTop } = getComputedStyle(canvas);
    const [width, height] = [canvas.offsetWidth, parseFloat(maxHeight)].map(
      (room) => room - 2 * parseFloat(paddingTop) - 1,
    );
    return Math.min(
      document.fullscreenElement ? Infinity : LARGEST_FIT,
      width / image.naturalWidth,
      height / image.naturalHeight,
    );
  };
  // The view may be hidden when the image loads, and then there is no room to measure yet.
  const firstSight = new ResizeObserver(() => {
    if (canvas.offsetWidth === 0) return;
    firstSight.disconnect();
    requestAnimationFrame(() => {
      canvas.scrollLeft = (canvas.scrollWidth - canvas.clientWidth) / 2;
      zoom(Math.max(READABLE_SCALE, fittingScale()));
    });
  });
  image.addEventListener("load", () => firstSight.observe(canvas));

  const zooms = [
    button("−", () => zoom(scale / ZOOM_STEP), { "aria-label": "Zoom out" }),
    button("Fit", () => zoom(fittingScale())),
    button("+", () => zoom(scale * ZOOM_STEP), { "aria-label": "Zoom in" }),
  ];
  const save = button("Save as SVG", () =>
    download(`${name.toLowerCase().replaceAll(" ", "-")}.svg`, "image/svg+xml", svg),
  );
  const enlarge = button("Full screen", () =>
    document.fullscreenElement ? document.exitFullscreen() : figure.requestFullscreen(),
  );
  const figure = element(
    "figure",
    "drawing",
    canvas,
    element("div", "actions", element("div", "joined", zooms), enlarge, save),
  );
  figure.addEventListener("fullscreenchange", () => {
    enlarge.textContent = document.fullscreenElement ? "Leave full screen" : "Full screen";
    requestAnimationFrame(() => zoom(fittingScale()));
  });
  return figure;
}
