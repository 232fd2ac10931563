// The playground's view of shell scripts.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser, openPage, openView, panel, sees, startServer } from "./harness.js";

const [browser, server] = await Promise.all([launchBrowser(), startServer()]);
after(() => Promise.all([browser.close(), server.stop()]));

test("a faulty script is mended and proved", async (t) => {
  const page = await openPage(t, browser, server.url);
  await sees(await openView(page, "Script"), "the first run made /var/lib/app, so it exists");

  const script = page.locator("#script");
  await script.fill((await script.inputValue()).replace("mkdir", "mkdir -p"));
  await script.press("Control+Enter");
  await sees(panel(page), /^Holds.*line 5systemctl succeeds/);

  await page.getByLabel("Question").selectOption("succeeds");
  await sees(panel(page), "└── app: reg");

  await page.getByLabel("Assume", { exact: true }).fill('noresolve(before, "/", "/var/lib/app")');
  await page.keyboard.press("Enter");
  await sees(panel(page), /^Holds/);
});

test("the examples show what their names say", async (t) => {
  const page = await openPage(t, browser, server.url, { view: "script" });
  await page.getByLabel("Example scripts").selectOption({ label: "A guard that is not enough" });
  await sees(panel(page), "/etc/app does not exist");
  assert.ok(await page.locator("#promise").isHidden());

  await page.getByLabel("Example scripts").selectOption({ label: "It leaves /etc alone" });
  await sees(panel(page), /^Holds/);
  assert.ok(await page.locator("#promise").isVisible());
});

test("an error is marked in the field that has it", async (t) => {
  const bash = await openPage(t, browser, server.url, { view: "script", script: "true\n[[ -d a ]]" });
  await sees(panel(bash), "Error in the script, line 2");
  await sees(bash.locator(".line.bad:visible"), "is bash");

  const slip = await openPage(t, browser, server.url, { view: "script", question: "prove", promise: "before &" });
  await sees(panel(slip), "Error in the promise");
  assert.equal(await slip.locator("#promise").getAttribute("aria-invalid"), "true");
});

test("a script's text stays text", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const page = await openPage(t, browser, server.url, { view: "script", question: "succeeds", script: `rm '${markup}'` });
  await sees(panel(page), `${markup} does not exist`);
  assert.equal(await panel(page).locator("img").count(), 0);
});
