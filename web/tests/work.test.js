// No step of a user loses their text or their settings.

import assert from "node:assert/strict";
import { test } from "node:test";
import { example, linkTo, opener } from "./support.js";

const open = await opener();
const OWN = {
  source: "a > 2 * b // mein größtes",
  settings: { input: "a=7,b=3", runs: "4", seed: "5", until: "[x] > 1" },
};
const THRESHOLD = "Double-exponential threshold";

async function withOwnWork(t) {
  const app = await open(t);
  await app.write(OWN.source, OWN.settings);
  return app;
}

/** Gives a list that the kind of each dialog is added to. */
function answerDialogs(app, answer) {
  const questions = [];
  app.page.on("dialog", (dialog) => {
    questions.push(dialog.type());
    void dialog[answer]();
  });
  return questions;
}

test("undo brings back text and settings, whatever has replaced them", async (t) => {
  const app = await withOwnWork(t);
  const link = linkTo(JSON.stringify({ source: "A -> B", settings: { time: "2" } }));
  const sameText = linkTo(JSON.stringify({ source: OWN.source, settings: { time: "2" } }));
  for (const replace of [
    () => app.pick(THRESHOLD),
    () => app.page.getByLabel("Examples").press("ArrowDown"),
    () => app.openFile({ name: "pair.crn", mimeType: "text/plain", buffer: Buffer.from("A + B -> C") }),
    () => app.drop("pair.crn", Buffer.from("A + B -> C")),
    () => app.follow(link),
    () => app.follow(sameText),
  ]) {
    await app.page.getByLabel("Examples").focus();
    await replace();
    await app.page.waitForFunction(() => document.forms.settings.runs.value === "");
    // The keys go to the menu or the button, where the user has left the focus.
    await app.page.keyboard.press("Control+z");
    assert.deepEqual(await app.work(), OWN);
  }
});

test("redo brings back the settings as undo found them", async (t) => {
  const app = await withOwnWork(t);
  await app.pick("Majority");
  await app.page.getByLabel("Time").fill("8");
  await app.editor.press("Control+z");
  assert.deepEqual(await app.work(), OWN);
  await app.editor.press("Control+y");
  assert.deepEqual(await app.work(), {
    source: "a > b",
    settings: { input: "a=12,b=8", time: "8", seed: "1" },
  });
});

test("an example keeps its settings when all is cut and comes back", async (t) => {
  const app = await open(t);
  await app.pick(THRESHOLD);
  const whole = await app.work();
  for (const keys of [
    ["Control+x", "Control+z"],
    ["Control+x", "Control+v"],
    ["x", "Control+z"],
  ]) {
    for (const key of ["Control+a", ...keys]) await app.editor.press(key);
    assert.deepEqual(await app.work(), whole, keys.join());
  }
  await app.editor.fill("A -> B");
  assert.deepEqual((await app.work()).settings, { seed: "1" });
});

test("an edited example's settings go with its text, after a reload and in a link", async (t) => {
  const app = await open(t);
  await app.pick(THRESHOLD);
  await app.editor.pressSequentially("// mine\n");
  await app.page.getByLabel("Runs").fill("3");
  await app.reload();
  const edited = await app.work();
  assert.equal(edited.source, `// mine\n${example("threshold.pp")}`);
  assert.equal(edited.settings.params, "n=1");
  await app.press("Share");
  await app.shows("notice", "The address now holds");
  for (const each of [await open(t, { fragment: new URL(app.page.url()).hash }), app]) {
    await each.shows("kind", "a program");
    await each.page.waitForFunction(() => document.forms.settings.runs.value === "3");
    await each.editor.fill("A -> B");
    await each.shows("size", "2 species, 1 reaction");
    assert.deepEqual((await each.work()).settings, { runs: "3", seed: "1" });
    await each.editor.press("Control+z");
    assert.deepEqual(await each.work(), edited);
  }
});

test("a text that a reload would lose is warned of, and leaving it is questioned", async (t) => {
  const app = await open(t);
  const questions = answerDialogs(app, "dismiss");
  const buffer = Buffer.from(`A -> B\n${`# ${"-".repeat(97)}\n`.repeat(60_000)}`);
  await app.openFile({ name: "large.crn", mimeType: "text/plain", buffer });
  await app.page.getByRole("alert").getByText("a reload would lose it").waitFor();
  await Promise.all([app.page.waitForEvent("dialog"), app.page.evaluate(() => location.reload())]);
  await app.shows("size", "2 species, 1 reaction");

  await app.write("a > 5");
  assert.ok(await app.page.locator("#unsaved").isHidden());
  await app.page.keyboard.type("7");
  const last = await app.work();
  await app.reload();
  assert.deepEqual(await app.work(), last);
  assert.deepEqual(questions, ["beforeunload"]);
});

test("a browser that forbids storage warns once there is work to lose", async (t) => {
  const app = await open(t);
  await app.page.addInitScript(() => {
    const get = () => {
      throw new DOMException("forbidden", "SecurityError");
    };
    for (const name of ["sessionStorage", "localStorage"]) Object.defineProperty(window, name, { get });
  });
  await app.reload();
  assert.ok(await app.page.locator("#unsaved").isHidden());
  await app.editor.fill("a > 5");
  await app.page.locator("#unsaved").waitFor();
  await app.pick("Majority");
  await app.page.locator("#unsaved").waitFor({ state: "hidden" });
});

async function pickEarlier(app, hasText) {
  const option = app.page.locator('optgroup[label="Your earlier work"] option', { hasText });
  await app.pick(await option.textContent());
  return app.work();
}

test("replaced work is in the menu after a reload", async (t) => {
  const app = await withOwnWork(t);
  await app.pick("Majority");
  await app.pick("Maximum");
  await app.reload();
  assert.equal(await app.page.locator('optgroup[label="Your earlier work"] option').count(), 1);
  assert.deepEqual(await pickEarlier(app, "mein größtes"), OWN);
});

test("two tabs keep their own work, and both outlast their tabs", async (t) => {
  const first = await withOwnWork(t);
  const second = await first.newTab();
  const other = { source: "// <img src=x>\nA -> B", settings: { time: "2", seed: "1" } };
  await second.write(other.source, other.settings);
  const third = await first.newTab();
  for (const [app, work] of [
    [first, OWN],
    [second, other],
  ]) {
    await app.page.bringToFront();
    await app.reload();
    assert.deepEqual(await app.work(), work);
    await app.page.getByLabel("Seed").fill("99");
    await app.editor.press("Control+Home");
    await app.page.keyboard.type("// last\n");
    await app.page.close({ runBeforeUnload: true });
  }
  for (const [words, { source, settings }] of [
    ["last a > 2", OWN],
    ["last // <img src=x>", other],
  ]) {
    const expected = { source: `// last\n${source}`, settings: { ...settings, seed: "99" } };
    assert.deepEqual(await pickEarlier(third, words), expected);
  }
});

test("the menu has the latest twenty works, with no need to leave the page", async (t) => {
  const app = await open(t);
  for (let bound = 1; bound <= 22; bound += 1) {
    await app.pick("Maximum");
    await app.write(`a > ${bound}`);
  }
  const other = await app.newTab();
  const labels = await other.page.locator('optgroup[label="Your earlier work"] option').allTextContents();
  assert.deepEqual(
    labels.map((label) => label.split(" (")[0]),
    Array.from({ length: 20 }, (_, age) => `a > ${22 - age}`),
  );
});

test("leaving an edit that is too large for the menu is questioned", async (t) => {
  const app = await open(t);
  const questions = answerDialogs(app, "accept");
  const buffer = Buffer.from(`A -> B\n${`# ${"-".repeat(97)}\n`.repeat(3_000)}`);
  for (const typed of ["", "C + "]) {
    await app.openFile({ name: "large.crn", mimeType: "text/plain", buffer });
    await app.shows("notice", "Opened");
    await app.editor.click();
    await app.page.keyboard.press("Control+Home");
    await app.page.keyboard.type(typed);
    await app.reload();
    assert.equal(questions.length, typed === "" ? 0 : 1);
    assert.equal((await app.work()).source, `${typed}${buffer}`);
  }
});
