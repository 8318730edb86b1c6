// A browser that gives the compiler only 64 MiB, which is less than any of the compiler's own limits.

import assert from "node:assert/strict";
import { test } from "node:test";
import { example, opener } from "./support.js";

const open = await opener(["--js-flags=--wasm-max-mem-pages=1024"]);

test("running out of memory gets a message, and the text stays", async (t) => {
  const app = await open(t);
  await app.page.getByLabel("Target").selectOption("paper");
  await app.page.getByLabel("Format").selectOption("xml");
  assert.equal(await app.run("Download"), "Error");
  assert.match(await app.text("report"), /run out of memory/);
  assert.equal((await app.work()).source, example("figure1.pp"));
  await app.page.getByLabel("Target").selectOption("leader");
  assert.equal(await app.run("Download"), "Written");
});
