// What the page shows is true of the text and the settings beside it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { linkTo, opener } from "./support.js";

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

async function assertOutOfDate(app) {
  assert.equal(await app.text("verdict"), "Out of date");
  assert.ok(await app.page.getByText("for an earlier text or other settings").isVisible());
  for (const id of ["stepper", "command"]) assert.ok(await app.page.locator(`#${id}`).isHidden(), id);
  assert.equal(await app.page.locator(".lit").count(), 0);
}

test("a proof is marked while its claim is another", async (t) => {
  const app = await open(t);
  assert.equal(await app.run("Prove"), "Proved");
  await app.page.locator(".cm-line", { hasText: /^decides/ }).click();
  await app.page.keyboard.press("End");
  await app.page.keyboard.press("ArrowLeft");
  await app.page.keyboard.type("0");
  await assertOutOfDate(app);
  await app.page.keyboard.press("Control+z");
  assert.equal(await app.text("verdict"), "Proved");
  assert.ok(await app.page.locator("#command").isVisible());
  await app.page.keyboard.type("0");
  assert.equal(await app.run("Prove"), "Refuted");
  assert.ok(await app.page.locator("#outdated").isHidden());
});

test("the result of each button is marked when any setting changes", async (t) => {
  const app = await open(t);
  await app.write("a > b", { input: "a=2,b=1" });
  const fields = await app.page.locator("#settings input").all();
  for (const button of ["Simulate", "Prove", "Analyze", "Download"]) {
    const verdict = await app.run(button);
    for (const field of fields) {
      await field.press("End");
      await field.press("7");
      assert.equal(await app.text("verdict"), "Out of date");
      await field.press("Backspace");
      assert.equal(await app.text("verdict"), verdict);
    }
    for (const label of ["Target", "Proof of"]) {
      await app.page.getByLabel(label).press("ArrowDown");
      await assertOutOfDate(app);
      await app.page.getByLabel(label).press("ArrowUp");
    }
  }
});

test("a result that arrives after an edit is marked", async (t) => {
  const app = await open(t);
  await app.write("A @initial 5\nA -> B");
  await app.shows("size", "2 species");
  // The request is held back until the edit is made, so no speed matters.
  await app.page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      Worker.prototype.postMessage = post;
      window.release = () => post.call(this, message);
    };
  });
  await app.press("Simulate");
  await app.editor.press("Control+End");
  await app.page.keyboard.type(" + C");
  assert.equal(await app.text("verdict"), "Simulating…");
  assert.ok(await app.page.locator("#outdated").isVisible());
  await app.page.evaluate(() => window.release());
  await app.page.locator("#stop:disabled").waitFor();
  await assertOutOfDate(app);
  assert.match(await app.text("report"), /B = 5/);
});

test("a step's line goes dark when a setting changes", async (t) => {
  const app = await open(t);
  await app.write("A @initial 5\nA -> B");
  await app.run("Simulate");
  await app.press("Next");
  await app.page.locator(".cm-line.lit").waitFor();
  await app.page.getByLabel("Seed").press("2");
  await assertOutOfDate(app);
});

test("the page says that the address holds the work only while it does", async (t) => {
  const app = await open(t);
  for (const change of [
    () => app.editor.pressSequentially(" "),
    () => app.page.getByLabel("Runs").press("2"),
    () => app.editor.press("Control+z"),
    () => app.pick("Majority"),
  ]) {
    await app.press("Share");
    await app.shows("notice", "has been copied");
    assert.equal(await app.page.evaluate(() => navigator.clipboard.readText()), app.page.url());
    await change();
    assert.ok(await app.page.locator("#notice").isHidden());
    assert.equal(await app.page.evaluate(() => location.hash), "");
  }
});

test("a link's settings that the page lacks are named", async (t) => {
  const settings = { input: "3", target: "<b>later", crashes: "2" };
  const app = await open(t, { fragment: linkTo(JSON.stringify({ source: "total > 1", settings })) });
  await app.shows("notice", "runs without them: target = <b>later, crashes = 2.");
});

test("no link is given out that is too large to open", async (t) => {
  const app = await open(t);
  // Each line break takes two bytes in a link.
  const buffer = Buffer.from(`A -> B\n${`#${"-".repeat(62)}\n`.repeat(260_000)}`);
  await app.openFile({ name: "long.crn", mimeType: "text/plain", buffer });
  await app.shows("notice", "Opened");
  await app.press("Share");
  await app.shows("notice", /too long for a link|The address/);
  assert.match(await app.text("notice"), /too long for a link/);
});
