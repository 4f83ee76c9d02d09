// A temporary project, the command under test, and pages in Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ttyproof-browser-"));

const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
  ignoreDefaultArgs: ["--hide-scrollbars"],
});

const server = http.createServer((request, response) => {
  const file = path.join(folder, path.normalize(request.url));
  response.writeHead(fs.existsSync(file) ? 200 : 404, { "Content-Type": "text/html" });
  response.end(fs.existsSync(file) ? fs.readFileSync(file) : "");
});
await once(server.listen(0, "127.0.0.1"), "listening");

after(async () => {
  await browser.close();
  server.close();
  fs.rmSync(folder, { recursive: true });
});

/** The two ways to reach a report's page. */
export const origins = {
  file: pathToFileURL(folder).href,
  http: `http://127.0.0.1:${server.address().port}`,
};

export function write(files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
}

/** Runs a shell command in the project, and checks its exit code. */
export function sh(command, code) {
  const env = { ...process.env, TTYPROOF_PENDING_DIR: path.join(folder, ".pending") };
  delete env.GITHUB_STEP_SUMMARY;
  const ran = spawnSync("sh", ["-c", `exec 2>&1; ${command}`], { cwd: folder, env });
  assert.equal(ran.status, code, String(ran.stdout));
}

/** A page that is closed with the test. An error in its script fails the test. */
export async function open(t, report, { origin = origins.file, hash = "", ...size } = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720, ...size } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  t.after(async () => {
    await page.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(`${origin}/${report}/index.html${hash}`);
  return page;
}

export const visible = (page, selector) => page.locator(selector).filter({ visible: true });
export const texts = (page, selector) => visible(page, selector).allTextContents();

/** Whether the start of the element is in the window, and neither cut off nor covered. */
export function isInView(locator) {
  return locator.evaluate((element) => {
    const { left, top, height } = element.getBoundingClientRect();
    const found = document.elementFromPoint(left + 3, top + height / 2);
    return found !== null && (element.closest("svg") ?? element).contains(found);
  });
}

/** The size in pixels at which a picture's text is drawn. */
export function textSize(locator) {
  return locator.evaluate((svg) => svg.getAttribute("font-size") * svg.getScreenCTM().a);
}
