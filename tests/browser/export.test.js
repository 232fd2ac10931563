// Pages written by `chr trace --html`, opened from disk with no server.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { exportTrace, launchBrowser, openPage, sees } from "./harness.js";

const browser = await launchBrowser();
after(() => browser.close());

const COUNTDOWN = `tick @ n(N) <=> N > 0 | M is N - 1, n(M).
done @ n(0) <=> writeln(liftoff), flying.
`;

test("an exported trace steps forwards and backwards", async (t) => {
  const page = await openPage(t, browser, exportTrace(t, COUNTDOWN, "n(2)"));
  const scene = page.locator(".scene");
  await sees(scene, "n(2)");

  await page.keyboard.press("ArrowRight");
  await sees(page.locator(".rule-list .current"), "tick");
  await sees(scene.locator(".chip.removed"), "n(2)");
  await sees(scene.locator(".chip.added"), "n(1)");
  assert.doesNotMatch(await scene.innerText(), /liftoff/);

  await page.keyboard.press("End");
  await sees(scene, /succeeds.*flying.*liftoff/s);
  await page.getByRole("button", { name: "Back" }).click();
  await sees(page.locator(".counter"), "Step 3 of 3");
  await sees(page.locator(".rule-list .current"), "done");
  await page.locator(".step-row", { hasText: /^2/ }).click();
  await sees(scene.locator(".chip.removed"), "n(1)");
  await page.keyboard.press("Home");
  await sees(scene, "The goal");
});

test("the down arrow skips to the next firing of a verbose trace", async (t) => {
  const page = await openPage(t, browser, exportTrace(t, COUNTDOWN, "n(1)", "--verbose"));
  for (const rule of ["tick", "done"]) {
    await page.keyboard.press("ArrowDown");
    await sees(page.locator(".headline"), `Fire ${rule}`);
  }
});

test("text that looks like one of the template's placeholders is left alone", async (t) => {
  const page = await openPage(
    t,
    browser,
    exportTrace(t, "p(_) <=> true.", "p('{{viewer.js}} {{trace}} <!--<script>')"),
  );
  await sees(page.locator(".scene"), "{{viewer.js}} {{trace}} <!--<script>");
});

test("a trace of 100,000 steps can be stepped through from its end", async (t) => {
  const page = await openPage(t, browser, exportTrace(t, COUNTDOWN, "n(99999)"));
  await page.keyboard.press("End");
  for (let presses = 0; presses < 20; presses++) await page.keyboard.press("ArrowLeft");
  await sees(page.locator(".counter"), "Step 99,981 of 100,000");
  await sees(page.locator(".step-row.current"), "99981");
  assert.ok((await page.locator("*").count()) < 1000, "only the steps in sight are built");
});
