// Serves `dist` on this machine, opens it in Chromium, and runs the command to compare with.

import assert from "node:assert/strict";
import { execSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { after } from "node:test";
import { deflateSync } from "node:zlib";
import { chromium } from "playwright-core";
import { preview } from "vite";

export const WEB = resolve(import.meta.dirname, "..");
export const BINARY = resolve(process.env.PP2CRN ?? join(WEB, "../target/release/pp2crn"));
const BASH = execSync("command -v bash").toString().trim();
const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
];

export const folder = mkdtempSync(join(tmpdir(), "pp2crn-"));

/** It serves from a folder below the root, as a static host may. */
export async function start(browserFlags = []) {
  const server = await preview({
    root: WEB,
    base: "/some/folder/",
    preview: { host: "127.0.0.1", port: 0 },
    logLevel: "silent",
  });
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  const browser = await chromium.launch({ executablePath, args: [...QUIET, ...browserFlags] });
  const stop = async () => {
    await browser.close();
    await server.close();
    rmSync(folder, { recursive: true, force: true });
  };
  return { address: server.resolvedUrls.local[0], browser, stop };
}

/** For a test file: a function that opens the page. A fault in the page, or a request elsewhere, fails the file. */
export async function opener(browserFlags) {
  const site = await start(browserFlags);
  const faults = [];
  after(async () => {
    await site.stop();
    assert.deepEqual(faults, []);
  });
  return async (test, { fragment = "", ...options } = {}) => {
    const context = await site.browser.newContext({
      viewport: { width: 1440, height: 860 },
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    context.setDefaultTimeout(90_000);
    test.after(() => context.close());
    context.on("weberror", (fault) => faults.push(fault.error().message));
    context.on(
      "request",
      (request) =>
        /^(data|blob):/.test(request.url()) ||
        request.url().startsWith(site.address) ||
        faults.push(request.url()),
    );
    return visit(context, site.address + fragment);
  };
}

async function visit(context, address) {
  const app = new Playground(await context.newPage());
  await app.page.goto(address);
  await app.loaded();
  return app;
}

export class Playground {
  constructor(page) {
    this.page = page;
    this.editor = page.getByRole("textbox", { name: "Source" });
  }

  loaded() {
    return this.shows("size", /species|Not compiled/);
  }

  async reload() {
    await this.page.reload();
    await this.loaded();
  }

  /** The page in another tab of the same browser. */
  newTab() {
    return visit(this.page.context(), this.page.url().split("#")[0]);
  }

  /** What Ctrl+C puts on the clipboard. */
  async copy() {
    await this.page.keyboard.press("Control+c");
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** The text as a user copies it, and each field that is filled in. */
  async work() {
    await this.editor.press("Control+a");
    const source = await this.copy();
    const fields = await this.page.locator("#settings").evaluate((form) => [...new FormData(form)]);
    return { source, settings: Object.fromEntries(fields.filter(([, value]) => value !== "")) };
  }

  /** The editor draws only the lines in sight, so the text comes from the draft. */
  source() {
    return this.page.evaluate(() => JSON.parse(sessionStorage.getItem("pp2crn draft")).source);
  }

  async write(source, settings = {}) {
    // `fill` selects in the DOM, which the editor may undo if a reply makes it redraw just then.
    await this.editor.press("ControlOrMeta+a");
    await (source === "" ? this.editor.press("Backspace") : this.page.keyboard.insertText(source));
    await this.page.locator("#more").evaluate((more) => (more.open = true));
    for (const [name, value] of Object.entries({ input: "", ...settings })) {
      const control = this.page.locator(`[form=settings][name=${name}], #settings [name=${name}]`);
      await (["target", "level"].includes(name) ? control.selectOption(value) : control.fill(value));
    }
    await this.page.waitForFunction(
      (source) => JSON.parse(sessionStorage.getItem("pp2crn draft")).source === source,
      source,
    );
  }

  pick(label) {
    return this.page.getByLabel("Examples").selectOption({ label });
  }

  async openFile(file) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.press("Open a file")]);
    await chooser.setFiles(file);
  }

  drop(name, bytes) {
    return this.editor.evaluate(
      (target, [name, bytes]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      [name, [...bytes]],
    );
  }

  /** As when a link is pasted into the address bar. */
  follow(fragment) {
    return this.page.goto(new URL(fragment, this.page.url()).href);
  }

  press(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  /** Waits until the work is over, and gives the verdict. */
  async run(name) {
    await this.press(name);
    await this.page.locator("#stop:disabled").waitFor();
    return this.text("verdict");
  }

  text(id) {
    return this.page.locator(`#${id}`).textContent();
  }

  shows(id, hasText) {
    return this.page.locator(`#${id}`, { hasText }).waitFor();
  }

  async copyCommand() {
    await this.page.locator("#command").click();
    return this.copy();
  }

  /** Runs the command as it is copied from the page, with no solver to be found. */
  async inShell(more = "") {
    const line = await this.copyCommand();
    const file = /\bsource\.\w+/.exec(line)?.[0];
    if (file) writeFileSync(join(folder, file), await this.source());
    return shell(`${line} ${more}`);
  }
}

export function shell(line) {
  const env = { PATH: dirname(BINARY) };
  return spawnSync(BASH, ["--norc", "-c", line], { cwd: folder, env, encoding: "utf8", maxBuffer: 1 << 28 });
}

export function example(name) {
  return readFileSync(join(WEB, "../examples", name), "utf8");
}

export function linkTo(text) {
  return `#1:${deflateSync(text).toString("base64url")}`;
}
