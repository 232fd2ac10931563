// A student's way through the playground.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import {
  SERVER_ONLY,
  drawnText,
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

const COIN = `:- chr_constraint toss/0, heads/0, tails/0, win/1.

up    @ toss <=> heads.
down  @ toss <=> tails.
prize @ heads \\ win(X) <=> X = gold.
`;

test("the first screen has an example and its answer", async (t) => {
  const page = await openPage(t, browser, server.url);
  await sees(panel(page), "gcd(12)");
  await sees(page.locator("#health"), "No errors");
});

test("edit, mend an error, run, step, explore, find a critical pair, solve and reload", async (t) => {
  const page = await openPage(t, browser, server.url);
  const [program, goal, problem] = ["#program", "#goal", "#problem"].map((id) => page.locator(id));
  await panel(page).waitFor();

  await program.fill(COIN.replace("<=> tails", "<=> tails oops"));
  await sees(page.locator(".line.bad"), "down");
  await sees(page.locator(".line.bad .marked"), /^oops$/);
  await sees(page.locator(".line.bad .message"), /\w/);
  await page.getByRole("button", { name: /error 4:24/ }).click();
  for (const key of ["Backspace", ...Array(4).fill("Delete")]) await page.keyboard.press(key);
  await page.locator("#health.bad").waitFor({ state: "detached" });
  assert.equal(await page.locator(".line.bad").count(), 0);

  await goal.fill("win(Prize), toss");
  await goal.press("Enter");
  await sees(panel(page), "Prize = gold");

  await openView(page, "Trace");
  await page.keyboard.press("ArrowRight");
  await sees(page.locator(".line.current"), "up    @");
  await sees(page.locator(".scene .chip.removed"), "toss");
  await sees(page.locator(".scene .chip.added"), "heads");
  await page.keyboard.press("ArrowRight");
  await sees(page.locator(".line.current"), "prize @");
  await sees(page.locator(".scene .chip.kept"), "heads");
  await sees(page.locator(".scene"), "Prize = gold");
  await page.keyboard.press("ArrowLeft");
  await sees(page.locator(".counter"), "Step 1 of 2");
  await sees(page.locator(".line.current"), "up    @");

  const states = await openView(page, "States");
  await sees(states, "2 of them final");
  assert.match(await drawnText(states.getByAltText("State graph")), /tails/);

  const confluence = await openView(page, "Confluence");
  await sees(confluence, "Not confluent");
  const pair = confluence.locator("details[open]");
  assert.deepEqual((await pair.locator(".diamond .chip").allInnerTexts()).sort(), ["heads", "tails", "toss"]);
  await pair.getByRole("button", { name: "Explore this overlap" }).click();
  await sees(panel(page), "3 states");
  assert.equal(await goal.inputValue(), "toss");

  await openView(page, "Feature trees");
  await problem.fill("x[music]y & reg(y)");
  await problem.press("Control+Enter");
  await sees(panel(page), "Satisfiable");
  assert.match(await drawnText(panel(page).getByAltText("Model")), /music/);

  await problem.pressSequentially(" % just typed");
  await page.reload();
  await sees(panel(page), "Satisfiable");
  assert.equal(await problem.inputValue(), "x[music]y & reg(y) % just typed");
  assert.equal(await program.inputValue(), COIN);
  assert.equal(await goal.inputValue(), "toss");
});

test("a link carries the program and goal to another browser", async (t) => {
  const page = await openPage(t, browser, server.url);
  const text = "größe(X) <=> X = 'a+b & 100% #😀'.\n";
  await panel(page).waitFor();
  await page.locator("#program").fill(text);
  await page.locator("#goal").fill("größe(Y)");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.getByRole("button", { name: "Copy link" }).click();
  await sees(page.locator("#share"), "Copied");

  const other = await openPage(t, browser, server.url);
  await other.goto(await page.evaluate(() => navigator.clipboard.readText()));
  await sees(panel(other), "Y = 'a+b & 100% #😀'");
  assert.equal(await other.locator("#program").inputValue(), text);
});

test("Back brings back the text that an example replaced", async (t) => {
  const page = await openPage(t, browser, server.url, { program: COIN, goal: "toss" });
  await sees(panel(page), "heads");
  await page.getByLabel("Examples", { exact: true }).selectOption({ label: "course/leq" });
  await sees(panel(page), "leq(");
  await page.goBack();
  await sees(panel(page), "heads");
  assert.equal(await page.locator("#program").inputValue(), COIN);
});

test("a file on the command line opens with the goal of its header", SERVER_ONLY, async (t) => {
  const own = await startServer(scratchFile(t, "coin.chr", `% Try: win(W), toss\n${COIN}`.replaceAll("\n", "\r\n")));
  t.after(own.stop);
  const page = await openPage(t, browser, own.url);
  await sees(panel(page), "W = gold");
});

test("an error is underlined in the right place after wide characters", async (t) => {
  const page = await openPage(t, browser, server.url, { program: "p('😀é') <=> q oops.", goal: "true" });
  await sees(page.locator(".inputs .line.bad .marked"), /^oops$/);
});

test("an error in the goal or the problem is marked there", async (t) => {
  const page = await openPage(t, browser, server.url, { program: COIN, goal: "toss toss", problem: "x[f]y & & z" });
  await page.locator(".field .line.bad").waitFor();
  await sees(await openView(page, "Feature trees"), "Error in the problem");
  await sees(page.locator(".line.bad:visible .marked"), "&");
});

test("an edit marks the result as out of date", async (t) => {
  const page = await openPage(t, browser, server.url, { program: COIN, goal: "toss" });
  await panel(page).waitFor();
  await page.locator("#goal").fill("tails");
  await page.locator("#stale").waitFor();
  await page.getByRole("button", { name: "Run" }).click();
  await sees(panel(page), "tails");
  assert.ok(await page.locator("#stale").isHidden());
});

test("the keyboard alone reaches every view", async (t) => {
  const page = await openPage(t, browser, server.url, { program: "a @ p <=> q.\nb @ p <=> r.\n", goal: "p" });
  await panel(page).waitFor();
  const expected = [
    "succeeds",
    "1 step",
    "3 states",
    "Not confluent",
    /^Terminating/,
    "Open in the editor",
    "↔",
    "Satisfiable",
  ];
  for (const [index, text] of expected.entries()) {
    await page.keyboard.press(String(index + 1));
    await sees(panel(page), text);
  }
  await page.keyboard.press("Escape");
  assert.equal(await page.locator(":focus").getAttribute("id"), "problem");
});

test("a completed program opens in the editor, and is confluent", async (t) => {
  const page = await openPage(t, browser, server.url, { program: "a @ p <=> q.\nb @ p <=> r.\n", view: "completion" });
  await page.getByRole("button", { name: "Open in the editor" }).click();
  await sees(panel(page).locator(".verdict.good"), /confluent/i);
});

test("a verbose trace says why a rule did not fire", async (t) => {
  const page = await openPage(t, browser, server.url, {
    program: "big @ n(X) <=> X > 9 | true.",
    goal: "n(1)",
    view: "trace",
  });
  await page.getByLabel("Every step").check();
  await panel(page).locator(".step-row.miss").click();
  await sees(page.locator(".scene .headline"), /guard/);
});

test("a library's rule highlights no line of the program", async (t) => {
  const program = `:- use_module(library(course/gcd)).\nown @ p <=> gcd(0).\n${"%\n".repeat(40)}`;
  const page = await openPage(t, browser, server.url, { program, goal: "p" });
  await openView(page, "Trace");
  await page.keyboard.press("ArrowRight");
  await sees(page.locator(".line.current"), "own");
  await page.keyboard.press("ArrowRight");
  await sees(page.locator(".headline"), "zero");
  assert.equal(await page.locator(".line.current").count(), 0);
});

test("a trace is saved as a page that works alone", async (t) => {
  const page = await openPage(t, browser, server.url, { program: COIN, goal: "toss", view: "trace" });
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save as a page").click()]);
  const file = scratchFile(t, "trace.html", "");
  await download.saveAs(file);
  const saved = await openPage(t, browser, pathToFileURL(file).href);
  await saved.getByRole("button", { name: "Next" }).click();
  await sees(saved.locator(".rule-list .current"), "toss");
});

test("each example problem has the verdict that its name promises", async (t) => {
  const page = await openPage(t, browser, server.url, { view: "trees" });
  await panel(page).waitFor();
  for (const [index, verdict] of [
    "Satisfiable",
    "Unsatisfiable",
    "Entailed",
    "Satisfiable",
    "Undetermined",
  ].entries()) {
    await page.getByLabel("Example problems").selectOption(String(index));
    assert.equal(await panel(page).locator(".verdict h2").innerText(), verdict);
  }
});

test("the theme follows the system, and a choice outlasts a reload", async (t) => {
  const page = await openPage(t, browser, server.url);
  await page.emulateMedia({ colorScheme: "dark" });
  await page.locator('html[data-theme="dark"]').waitFor();
  await page.reload();
  await page.getByRole("button", { name: "Light" }).click();
  await page.reload();
  await page.locator('html[data-theme="light"]').waitFor();
});

test("a server that has gone is reported, and the text stays", SERVER_ONLY, async (t) => {
  const own = await startServer();
  t.after(own.stop);
  const page = await openPage(t, browser, own.url, { program: COIN, goal: "toss" });
  await panel(page).waitFor();
  await own.stop();
  await sees(await openView(page, "Trace"), "The server does not answer");
  assert.equal(await page.locator("#program").inputValue(), COIN);
});
