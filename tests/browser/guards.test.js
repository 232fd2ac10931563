// Text that looks like markup, programs that do not end, and requests that the server must refuse.

import assert from "node:assert/strict";
import { request } from "node:http";
import { after, test } from "node:test";
import {
  SERVER_ONLY,
  SITE,
  drawnText,
  exportTrace,
  launchBrowser,
  openPage,
  openView,
  panel,
  scratchFile,
  sees,
  startServer,
} from "./harness.js";

const browser = await launchBrowser();
const server = await startServer();
after(() => Promise.all([browser.close(), server.stop()]));

const MARKUP = "</script><img src=x>";
const ATOM = `'${MARKUP}'`;
const MARKED = {
  program: `${ATOM} @ p(X) <=> X = ${ATOM}, q(${ATOM}).\nother @ p(X) <=> X = ${ATOM}, r(${ATOM}).\n`,
  goal: `writeln(${ATOM}), p(A)`,
};

/** @param {import("playwright-core").Locator} part */
async function showsMarkupAsText(part) {
  await sees(part, MARKUP);
  assert.equal(await part.page().locator('img[src="x"]').count(), 0);
}

/** @param {import("playwright-core").Page} page */
async function stepsShowMarkupAsText(page) {
  for (let position = 0; position < 3; position++) {
    await showsMarkupAsText(page.locator(".scene"));
    await page.keyboard.press("ArrowRight");
  }
  await showsMarkupAsText(page.locator(".step-row.fire"));
}

test("markup in an atom is text in every view and drawing", async (t) => {
  const page = await openPage(t, browser, server.url, { ...MARKED, problem: `x["${MARKUP}"]y` });
  await showsMarkupAsText(page.locator(".line"));
  for (const view of ["Answer", "Confluence", "Completion", "Logic", "States"])
    await showsMarkupAsText(await openView(page, view));
  assert.ok((await drawnText(panel(page).locator("img"))).includes(MARKUP));

  await openView(page, "Trace");
  await stepsShowMarkupAsText(page);

  await openView(page, "Feature trees");
  await page.getByText("As text").click();
  await showsMarkupAsText(panel(page));
  assert.ok((await drawnText(panel(page).locator("img"))).includes(MARKUP));
});

test("markup is text in a loop, an error and a diagnostic", async (t) => {
  const program = `${ATOM} @ p(${ATOM}) <=> p(${ATOM}).\n:- ${ATOM}(1).\n`;
  const page = await openPage(t, browser, server.url, { program, goal: `throw(${ATOM})`, view: "termination" });
  await panel(page).waitFor();
  await showsMarkupAsText(page.locator("#diagnostics"));
  await page.locator("#program").fill(program.split("\n")[0]);
  for (const view of ["Termination", "Answer"]) await showsMarkupAsText(await openView(page, view));
});

test("markup in an atom is text in an exported trace", async (t) => {
  const page = await openPage(t, browser, exportTrace(t, MARKED.program, MARKED.goal));
  await showsMarkupAsText(page.locator("header"));
  await showsMarkupAsText(page.locator(".rule-list"));
  await stepsShowMarkupAsText(page);
});

test("an endless program ends with a message, while another tab is answered", async (t) => {
  // Each firing is slow, so that the run lasts until its time is up.
  const program = "loop @ spin <=> _ is 7 ** 200000, spin.";
  const other = await openPage(t, browser, server.url, { program, goal: "X = 1" });
  const endless = await openPage(t, browser, server.url, { program, goal: "true" });
  await Promise.all([panel(other).waitFor(), panel(endless).waitFor()]);
  await other.locator("#goal").fill("X is 6 * 7");
  await endless.locator("#goal").fill("spin");

  await Promise.all([SITE || endless.waitForRequest("**/api/run"), endless.keyboard.press("Enter")]);
  await other.keyboard.press("Enter");
  await sees(panel(other), "X = 42");
  assert.equal(await panel(endless).count(), 0, "the endless run is still going");
  await sees(panel(endless), "Stopped at a limit");
});

test("a long trace is cut with a note", async (t) => {
  const program = "tick @ n(N) <=> N > 0 | M is N - 1, n(M).";
  const page = await openPage(t, browser, server.url, { program, goal: "n(100000)", view: "trace" });
  await sees(panel(page).locator(".note"), /5,?000/);
  await page.getByRole("button", { name: "Last" }).click();
  await page.keyboard.press("ArrowLeft");
  await sees(page.locator(".counter"), "Step 5,000 of 5,000");
});

test("a program cannot load a file", async (t) => {
  const file = scratchFile(t, "private.pl", "word(swordfish).\n");
  const page = await openPage(t, browser, server.url);
  await panel(page).waitFor();
  for (const load of [`consult('${file}')`, `use_module('${file}')`, `include('${file}')`, `['${file}']`]) {
    for (const [program, goal] of [
      [`:- ${load}.`, "word(W)"],
      ["", `${load}, word(W)`],
    ]) {
      await page.locator("#program").fill(program);
      await page.locator("#goal").fill(goal);
      await page.keyboard.press("Enter");
      await sees(panel(page).locator(".verdict.bad"), program ? "may not read files" : "Error");
      assert.doesNotMatch(await page.locator("body").innerText(), /swordfish/);
    }
  }
});

test("an oversized program is refused with a message", async (t) => {
  const page = await openPage(t, browser, server.url);
  await panel(page).waitFor();
  await page.locator("#program").fill(`% ${"long ".repeat(220000)}`);
  const responded = SITE ? undefined : page.waitForResponse("**/api/run");
  await page.keyboard.press("Control+Enter");
  if (responded) assert.equal((await responded).status(), 413);
  await sees(panel(page).locator(".verdict.bad"), /large|MB/);
});

/**
 * The status of a run on the test's own server, with headers that no page may set.
 * @param {Record<string, string>} headers
 */
function statusWith(headers) {
  return new Promise((done, fail) => {
    request(`${server.url}api/run`, { method: "POST", headers: { "Content-Type": "application/json", ...headers } })
      .on("response", (response) => done(response.resume().statusCode))
      .on("error", fail)
      .end(JSON.stringify({ program: "", goal: "true" }));
  });
}

test("a foreign Host or Origin is refused", SERVER_ONLY, async () => {
  assert.equal(await statusWith({ Origin: new URL(server.url).origin }), 200);
  assert.equal(await statusWith({ Host: "foreign.invalid" }), 403);
  assert.equal(await statusWith({ Origin: "http://foreign.invalid" }), 403);
  assert.equal(await statusWith({ Origin: "null" }), 403);
});
