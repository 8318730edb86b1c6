// What the page shows is true of the text and the settings beside it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { opener } from "./support.js";

const open = await opener();

test("the reactions and their footer go with the text that gave them", async (t) => {
  const app = await open(t);
  const broken = { name: "broken.crn", mimeType: "text/plain", buffer: Buffer.from("A + -> B") };
  for (const spoil of [
    () => app.openFile(broken),
    () => app.editor.pressSequentially("?"),
    () => app.page.getByLabel("Parameters").fill("none=1"),
  ]) {
    await app.pick("Figure 1: from 4 to 6");
    await app.page.getByText("More settings").click();
    await app.page.getByLabel("Target").selectOption("paper");
    await app.shows("omitted", "too large to list");
    await spoil();
    await app.shows("size", "Not compiled");
    assert.equal(await app.page.locator("#reactions li").count(), 0);
    assert.equal(await app.page.locator("#totals").innerText(), "Not compiled");
  }
});
