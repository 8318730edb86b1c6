// Whatever a user has saved with a release opens in every later one. The files are never regenerated.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { opener, WEB } from "./support.js";

const open = await opener();
const saved = (name) => readFileSync(join(WEB, "../tests/compatibility", name), "utf8");

test("a link of release 3 opens whole", async (t) => {
  const app = await open(t, { fragment: saved("link.r3.txt").trim() });
  await app.shows("size", "3 species, 2 reactions");
  assert.deepEqual(await app.work(), {
    source: "// Zwölf Moleküle: α ≥ β, 多数, 𝕩 & <b> \"'\\\nα @initial 12\nα → β [2]\nβ + β → γ",
    settings: {
      runs: "3",
      time: "2.5",
      seed: "7",
      init: "β=4, γ=1",
      watch: "β, γ",
      until: "[γ] >= 6",
      at: "1:α+=5",
      "max-events": "1e5",
    },
  });
  assert.equal(await app.run("Simulate"), "Done");
});

test("a draft of release 3 opens whole", async (t) => {
  const app = await open(t);
  const storage = JSON.parse(saved("draft.r3.json"));
  // The page saves its own draft as it is left, so the old one is put in place after that.
  await app.page.addInitScript((items) => {
    sessionStorage.clear();
    Object.assign(sessionStorage, items);
  }, storage.sessionStorage);
  await app.reload();
  assert.deepEqual(await app.work(), JSON.parse(storage.sessionStorage["pp2crn draft"]));
  await app.shows("kind", "a program");
});
