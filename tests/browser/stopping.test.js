// Programs that run too long, nest too deeply or take too much memory. The text stays, and the next run works.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser, openPage, panel, runGoal, sees, startServer } from "./harness.js";

const [browser, server] = await Promise.all([launchBrowser(), startServer()]);
after(() => Promise.all([browser.close(), server.stop()]));

const program = `spin <=> _ is 7 ** 200000, spin.
grow(L) <=> length(M, 100000), grow([M|L]).
nest(0, z).
nest(N, f(T, N)) :- N > 0, M is N - 1, nest(M, T).
`;

/** @param {import("playwright-core").Page} page */
async function recovers(page) {
  assert.equal(await page.locator("#program").inputValue(), program);
  await sees(await runGoal(page, "X is 6 * 7"), "X = 42");
}

test("Stop ends a run, during which the page can be used", async (t) => {
  const page = await openPage(t, browser, server.url, { program, goal: "true" });
  await panel(page).waitFor();
  await runGoal(page, "spin");
  await page.locator("#goal").fill("typed meanwhile");
  await page.getByRole("button", { name: "Stop" }).click();
  assert.equal(await panel(page).locator("h2").innerText(), "Stopped");
  await page.getByRole("button", { name: "Stop", disabled: true }).waitFor();
  await recovers(page);
});

test("a program that fills memory ends with a message", async (t) => {
  const page = await openPage(t, browser, server.url, { program, goal: "grow([])" });
  await sees(panel(page), /Stopped at a limit/);
  await recovers(page);
});

test("deep nesting gives an answer or a message", async (t) => {
  const page = await openPage(t, browser, server.url, { program, goal: "once(nest(100000, T))" });
  await sees(panel(page), /succeeds|nested too deeply/);
  await recovers(page);
  await sees(await runGoal(page, `Y = ${"(".repeat(20000)}a${")".repeat(20000)}`), /nest more than|nested too deeply/);
  await recovers(page);
});
