// What only the static site has: its size, its workers, and examples inside a course page.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { serveFolder } from "./files.js";
import { SITE, launchBrowser, openPage, panel, runGoal, scratchFile, sees, startServer } from "./harness.js";

const [browser, server] = await Promise.all([launchBrowser(), startServer()]);
after(() => Promise.all([browser.close(), server.stop()]));
const options = { skip: !SITE && "SITE is not set" };

/**
 * Opens some HTML from a server of its own, so that the playground is on another site.
 * @param {import("node:test").TestContext} t
 * @param {string} html
 */
async function openCoursePage(t, html) {
  const course = await serveFolder(dirname(scratchFile(t, "index.html", `<!doctype html>${html}`)));
  const page = await browser.newPage();
  t.after(() => Promise.all([page.close(), course.stop()]));
  await page.goto(course.url);
  return page;
}

/** The snippet in the manual, pointed at the test's site. */
function documentedSnippet() {
  const manual = readFileSync(new URL("../../docs/playground.md", import.meta.url), "utf8");
  return /^```html\n(.*?)^```/ms.exec(manual)[1].replace('src="chr/', `src="${server.url}`);
}

test("the site is under 2 MB gzipped", options, () => {
  const bytes = readdirSync(SITE).reduce((sum, name) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
  assert.ok(bytes < 2_000_000, `it has ${bytes} bytes`);
});

test("Stop ends the worker that was running", options, async (t) => {
  const page = await openPage(t, browser, server.url, { program: "spin <=> _ is 7 ** 200000, spin.", goal: "true" });
  await Promise.all([panel(page).waitFor(), sees(page.locator("#health"), /\w/)]);
  const ended = Promise.any(page.workers().map((worker) => worker.waitForEvent("close")));
  await runGoal(page, "spin");
  await page.getByRole("button", { name: "Stop" }).click();
  assert.match((await ended).url(), /worker\.js$/);
});

test("a browser that runs out of memory before the limit says so, and the next run works", options, async (t) => {
  const small = await launchBrowser("--js-flags=--wasm-max-mem-pages=1000");
  const page = await openPage(t, small, server.url, { program: "", goal: "length(_L, 5000000)" });
  t.after(() => small.close());
  await sees(panel(page), /no more memory/);
  await sees(await runGoal(page, "X is 6 * 7"), "X = 42");
});

test("an engine that cannot be fetched is reported, and fetched again", options, async (t) => {
  const page = await openPage(t, browser, server.url, { program: "p <=> q.", goal: "p" });
  await panel(page).waitFor();
  await page.route("**/chr.wasm", (route) => route.fulfill({ status: 404 }));
  await page.reload();
  await sees(panel(page), "chr.wasm, cannot be loaded");
  await page.unrouteAll();
  await sees(await runGoal(page, "p"), /succeeds.*q/s);
});

test("the manual's snippet embeds an example that can be edited, run and reset", options, async (t) => {
  const other = `<textarea class="chr" data-view="trees">x[f]y & x[f]^</textarea>`;
  const page = await openCoursePage(t, documentedSnippet() + other);
  const [first, second] = [0, 1].map((position) => page.locator("iframe").nth(position).contentFrame());
  await sees(panel(first), "min(1)");
  await sees(panel(second), "Unsatisfiable");

  await sees(await runGoal(first, "min(8), min(7)"), "min(7)");
  await page.reload();
  await sees(panel(first), "min(7)");
  await sees(panel(second), "Unsatisfiable");

  const [whole] = await Promise.all([page.waitForEvent("popup"), first.getByText("Open in the playground").click()]);
  await sees(panel(whole), "min(7)");
  assert.ok(await whole.locator(".masthead").isVisible());

  await first.getByRole("button", { name: "Reset" }).click();
  await sees(panel(first), "min(1)");
});

test("the copied embed code shows the same program, goal and view", options, async (t) => {
  const program = `hostile @ p <=> q('"></iframe><img src=x>&amp;').`;
  const page = await openPage(t, browser, server.url, { program, goal: "p", view: "states" });
  await panel(page).waitFor();
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.getByRole("button", { name: "Copy embed code" }).click();
  await sees(page.locator("#embed"), "Copied");

  const course = await openCoursePage(t, await page.evaluate(() => navigator.clipboard.readText()));
  const frame = course.locator("iframe").contentFrame();
  await sees(panel(frame), "2 states");
  assert.equal(await frame.locator("#program").inputValue(), program);
  assert.equal(await course.locator("img").count(), 0);
});
