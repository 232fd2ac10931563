// Drawings, and the examples that a student sees first.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { withNarrowComments } from "../../src/playground/assets/comments.js";
import { launchBrowser, openPage, openView, panel, sees, startServer } from "./harness.js";

const [browser, server] = await Promise.all([launchBrowser(), startServer()]);
after(() => Promise.all([browser.close(), server.stop()]));

const WIDE = { view: "states", program: "take @ n(_) <=> true.", goal: "n(1), n(2), n(3), n(4), n(5), n(6)" };

/** @param {import("playwright-core").Page} page */
function waitUntilFitted(page) {
  return page.waitForFunction(() => {
    const [pane, image] = [".canvas", ".canvas img"].map((part) => document.querySelector(part)?.getBoundingClientRect());
    const isInside = image?.left >= pane?.left && image.right <= pane.right && image.bottom <= pane.bottom;
    return isInside && pane.right <= innerWidth && image.width > 0.8 * pane.width;
  });
}

test("a wide graph fits its pane, also when the window shrinks to a phone's", async (t) => {
  const page = await openPage(t, browser, server.url, WIDE);
  await waitUntilFitted(page);
  await page.setViewportSize({ width: 390, height: 800 });
  await waitUntilFitted(page);
});

test("a graph is zoomed, dragged and fitted again", async (t) => {
  const page = await openPage(t, browser, server.url, WIDE);
  const image = page.getByAltText("State graph");
  await waitUntilFitted(page);
  const fitted = await image.boundingBox();
  for (let presses = 0; presses < 3; presses++) await page.getByLabel("Zoom in").click();
  const zoomed = await image.boundingBox();
  assert.ok(zoomed.width > 2.5 * fitted.width);

  const [x, y] = [fitted.x + fitted.width / 2, fitted.y + fitted.height / 2];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 100, y, { steps: 4 });
  await page.mouse.up();
  assert.equal(Math.round(zoomed.x - (await image.boundingBox()).x), 100);
  assert.equal(await page.locator("figcaption dd").count(), 0, "a drag chooses no state");

  await page.keyboard.press("0");
  await waitUntilFitted(page);
});

test("a graph is saved as SVG", async (t) => {
  const page = await openPage(t, browser, server.url, { view: "states" });
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save as SVG").click()]);
  assert.equal(download.suggestedFilename(), "state-graph.svg");
  assert.match(readFileSync(await download.path(), "utf8"), /^<svg .*pair\(60, 24\).*<\/svg>\n$/s);
});

test("choosing a state shows a shortest derivation of it", async (t) => {
  const program = "ab @ a <=> b.\nbc @ b <=> c.\nca @ c <=> a.\ncd @ c <=> d.\nbd @ b <=> d.\nxy @ x <=> y.";
  const page = await openPage(t, browser, server.url, { view: "states", program, goal: "a ; x" });
  const menu = page.getByLabel("State to derive");
  const derivation = async () => (await page.locator("figcaption dl > *").allInnerTexts()).join(" ");

  await menu.selectOption({ label: "d" });
  assert.equal(await derivation(), "goal a ↦ ab b ↦ bd d");
  assert.equal(await page.locator(".marks path").count(), 2);

  const position = await menu.getByText("y", { exact: true }).getAttribute("value");
  await page.locator(".target").nth(Number(position)).click();
  assert.equal(await derivation(), "goal x ↦ xy y");
});

test("every view has a clear answer for the first example", async (t) => {
  const page = await openPage(t, browser, server.url);
  for (const [view, title] of [
    ["States", /^Terminating/],
    ["Confluence", /^Confluent/],
    ["Termination", /^Terminating/],
    ["Completion", /^Completed/],
  ]) {
    await sees((await openView(page, view)).locator(".verdict.good"), title);
  }
});

test("no view is wider than a phone", async (t) => {
  const page = await openPage(t, browser, server.url);
  await page.setViewportSize({ width: 360, height: 800 });
  for (const name of await page.getByRole("tab").allInnerTexts()) {
    await openView(page, name);
    assert.equal(await page.locator("html").evaluate((root) => root.scrollWidth), 360, name);
  }
});

test("a link with a goal and no program still means course/gcd", async (t) => {
  await sees(panel(await openPage(t, browser, server.url, { goal: "gcd(9), gcd(6)" })), "gcd(3)");
});

test("ground goals only is sent with the question, and kept in the link", async (t) => {
  const page = await openPage(t, browser, server.url, { view: "confluence" });
  await panel(page).waitFor();
  const earlier = await panel(page).locator(".verdict").elementHandle();
  await page.getByLabel("Ground goals only").check();
  await earlier.waitForElementState("hidden");
  await page.reload();
  await sees(panel(page), "Confluent");
  assert.ok(await page.getByLabel("Ground goals only").isChecked());
});

test("no comment of a course program is too wide for a laptop's editor", async (t) => {
  const page = await openPage(t, browser, server.url);
  await panel(page).waitFor();
  for (const label of await page.locator('optgroup[label="Course programs"] option').allTextContents()) {
    await page.getByLabel("Examples", { exact: true }).selectOption({ label });
    const wrapped = await page.locator(".inputs .line", { hasText: /^%(?! Try:)/ }).evaluateAll((lines) => {
      return lines.filter((line) => line.clientHeight > lines[0].clientHeight + 2).map((line) => line.textContent);
    });
    assert.deepEqual(wrapped, [], label);
  }
});

test("breaking a comment keeps its words, its table and the code", () => {
  const words = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen";
  const rule = `p <=> write('% ${words}').`;
  assert.deepEqual(withNarrowComments(`%   p   ${words}\n%       more\n%   q   other\n${rule}`).split("\n"), [
    "%   p   one two three four five six seven eight nine ten eleven twelve",
    "%       thirteen fourteen more",
    "%   q   other",
    rule,
  ]);
});
