// Starts a back end and the browser for the tests.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { serveFolder } from "./files.js";

/**
 * @import {TestContext} from "node:test"
 * @import {Browser, Locator, Page} from "playwright-core"
 */

const CHR = process.env.CHR
  ? resolve(process.env.CHR)
  : fileURLToPath(new URL("../../target/debug/chr", import.meta.url));
/** A folder that `web/build` wrote. With one, the tests use it in place of `chr play`. */
export const SITE = process.env.SITE;
export const SERVER_ONLY = { skip: SITE && "the static site has no server" };
const BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome"];

assert.ok(existsSync(CHR), `${CHR} does not exist: run \`cargo build\`, or set CHR to the binary`);

/** @param {string[]} flags */
export function launchBrowser(...flags) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = BROWSER_NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  const executablePath = process.env.CHROMIUM ?? onPath;
  assert.ok(executablePath, "there is no chromium on PATH: install it, or set CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", ...flags] });
}

/**
 * Runs `chr play`, or serves the static site, on a free port.
 * @param {string[]} files
 */
export async function startServer(...files) {
  if (SITE) return serveFolder(SITE);
  const server = spawn(CHR, ["play", ...files, "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  const exited = new Promise((done) => server.on("exit", done));
  const stop = () => server.kill() && exited;
  for await (const url of createInterface(server.stdout)) return { url, stop };
  throw new Error("chr play ended without printing its address");
}

/**
 * Writes a file that lasts as long as the test.
 * @param {TestContext} t
 * @param {string} name
 * @param {string} text
 */
export function scratchFile(t, name, text) {
  const folder = mkdtempSync(join(tmpdir(), "chr-browser-"));
  t.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/**
 * Runs `chr trace --html`, and gives the page's URL.
 * @param {TestContext} t
 * @param {string} program
 * @param {string} goal
 * @param {string[]} flags
 */
export function exportTrace(t, program, goal, ...flags) {
  const file = scratchFile(t, "program.chr", program);
  execFileSync(CHR, ["trace", file, "-g", goal, "--html", `${file}.html`, ...flags], { stdio: "pipe" });
  return pathToFileURL(`${file}.html`).href;
}

/**
 * Opens a laptop-sized page. The test fails if it throws, breaks its content policy or asks another site for anything.
 * @param {TestContext} t
 * @param {Browser} browser
 * @param {string} url
 * @param {Record<string, string>} [state] For the playground's fragment.
 */
export async function openPage(t, browser, url, state) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  /** @type {string[]} */
  const faults = [];
  page.setDefaultTimeout(20000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => {
    if (![url, "data:", "blob:"].some((start) => request.url().startsWith(start))) faults.push(request.url());
  });
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(state ? `${url}#${new URLSearchParams(state)}` : url);
  await page.locator("#loading").waitFor({ state: "detached" });
  return page;
}

/**
 * The visible view, once it is computed.
 * @param {Page} page
 */
export function panel(page) {
  return page.locator('[role="tabpanel"][aria-busy="false"]:visible');
}

/** @param {Page} page @param {string} goal */
export async function runGoal(page, goal) {
  await page.locator("#goal").fill(goal);
  await page.locator("#goal").press("Enter");
  return panel(page);
}

/** @param {Page} page @param {string} name */
export async function openView(page, name) {
  await page.getByRole("tab", { name }).click();
  await panel(page).waitFor();
  return panel(page);
}

/**
 * Waits until a part of the page shows some text.
 * @param {Locator} part
 * @param {string | RegExp} text
 */
export async function sees(part, text) {
  try {
    await part.filter({ hasText: text }).first().waitFor();
  } catch {
    assert.fail(`expected ${text} in ${part}, but it shows ${JSON.stringify(await part.allInnerTexts())}`);
  }
}

/**
 * The text in a drawing, which must be well-formed, visible and free of foreign elements.
 * @param {Locator} image
 */
export async function drawnText(image) {
  const { width, strangers, text } = await image.evaluate(async (/** @type {HTMLImageElement} */ node) => {
    await node.decode();
    const source = decodeURIComponent(node.src.slice(node.src.indexOf(",") + 1));
    const svg = new DOMParser().parseFromString(source, "image/svg+xml");
    return {
      width: node.width,
      strangers: svg.querySelectorAll("parsererror, script, img").length,
      text: [...svg.querySelectorAll("text")].map((label) => label.textContent).join("\n"),
    };
  });
  assert.ok(width > 0);
  assert.equal(strangers, 0);
  return text;
}
