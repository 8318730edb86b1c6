// The page as a user meets it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { example, linkTo, opener } from "./support.js";

const open = await opener();

test("a mistake is marked in place as one types", async (t) => {
  const app = await open(t);
  for (const [source, marked, words] of [
    ["registers x;\nproc main() { /* 𝕩 */ }", "/", /expected/],
    ["registers x;\nproc main() { x -> why; }", "why", /unknown/],
    ["𝕩 + A -> B [k = fast]", "f", /expected/],
    ["a * b > 3", "a * b", /linear/],
  ]) {
    await app.write(source);
    await app.shows("problems", words);
    await app.page.locator(".cm-lintRange-error", { hasText: marked }).first().waitFor();
  }
  await app.write("a + b > 3");
  await app.shows("kind", "a predicate");
  await app.page.locator("#problems").waitFor({ state: "hidden" });
  assert.equal(await app.page.locator(".cm-lintRange").count(), 0);
  assert.equal(await app.page.locator(".tok-number").textContent(), "3");
});

test("a line lights up its reactions, and a reaction its line", async (t) => {
  const app = await open(t);
  await app.page.locator(".cm-line", { hasText: "swap x, y" }).hover();
  const lit = app.page.locator("#reactions .lit .line");
  await lit.first().waitFor();
  assert.deepEqual([...new Set(await lit.allTextContents())], ["26"]);

  await app.page
    .locator("#reactions li", { has: app.page.locator(".line", { hasText: /^18$/ }) })
    .first()
    .hover();
  await app.page.locator(".cm-line.lit", { hasText: example("figure1.pp").split("\n")[17].trim() }).waitFor();
});

test("the first example works with each button, and its settings go with its text", async (t) => {
  const app = await open(t);
  assert.deepEqual(
    [await app.run("Simulate"), await app.run("Prove"), await app.run("Analyze")],
    ["Done", "Proved", "Done"],
  );
  await app.page.getByLabel("Runs").fill("3");
  await app.editor.fill("A @initial 4; A -> B");
  assert.equal(await app.run("Simulate"), "Done");
  assert.equal(await app.text("command"), "pp2crn simulate source.crn --runs 3 --seed 1");
});

test("a link brings back the text and the settings", async (t) => {
  const app = await open(t);
  const source = "// α ≥ β & <b>\nA @initial 9; A -> B";
  await app.write(source, { time: "3", watch: "B", target: "" });
  await app.press("Share");
  await app.shows("notice", "The address now holds");
  const other = await open(t, { fragment: new URL(app.page.url()).hash });
  await other.shows("size", "2 species");
  assert.equal(await other.source(), source);
  await Promise.all([app.run("Simulate"), other.run("Simulate")]);
  assert.equal(await other.text("report"), await app.text("report"));
});

test("a broken link gets a message, and the text stays", async (t) => {
  const app = await open(t);
  await app.write("a > 2 * b");
  const whole = linkTo(JSON.stringify({ source: example("figure1.pp"), settings: {} }));
  for (const fragment of [
    whole.slice(0, -9),
    "#1:%%",
    "#other",
    linkTo("null"),
    linkTo('{"source":5,"settings":{}}'),
    linkTo(" ".repeat(5e7)),
  ]) {
    await app.page.evaluate((fragment) => (location.hash = fragment), fragment);
    await app.shows("notice", "This link is broken");
    await app.press("Dismiss");
  }
  await app.page.reload();
  await app.shows("notice", "This link is broken");
  assert.equal(await app.editor.textContent(), "a > 2 * b");
});

test("text from a link stays text", async (t) => {
  const markup = "<img src=x onerror=document.title=1>";
  const source = example("lockdown.xml").replace('id="infect"', `id="${markup.replaceAll("<", "&lt;")}"`);
  const app = await open(t, {
    fragment: linkTo(JSON.stringify({ source, settings: { watch: markup, time: "1" } })),
  });
  await app.shows("reactions", markup);
  assert.equal(await app.run("Simulate"), "Error");
  await app.shows("report", markup);
  assert.equal(await app.page.locator("img[src=x]").count(), 0);
});

test("a model can be dropped, in any encoding", async (t) => {
  const app = await open(t);
  await app.drop("model.xml", Buffer.from(`\ufeff${example("lockdown.xml")}`, "utf16le"));
  await app.shows("size", "3 species, 2 reactions");
  await app.drop("photo.png", [137, 80, 78, 71, 0, 0]);
  await app.shows("notice", "not a text file; hint: save it as plain text");
  assert.equal(await app.source(), example("lockdown.xml"));
  assert.equal(await app.run("Prove"), "Error");
  await app.shows("report", "is not mass action");
});

test("a long run is drawn as it goes, and can be stopped", async (t) => {
  const app = await open(t);
  await app.write("X @initial 50; -> X [50]; X ->", { time: "1e15" });
  await app.press("Simulate");
  await app.shows("progress", "events");
  const picture = () => app.page.locator("#live:visible").evaluate((canvas) => canvas.toDataURL());
  const first = await picture();
  await app.page.waitForFunction((first) => document.getElementById("live").toDataURL() !== first, first);
  await app.editor.fill("X @initial 50; X -> Y");
  await app.shows("size", "2 species");
  await app.press("Stop");
  await app.shows("verdict", "Stopped");
  assert.equal(await app.run("Simulate"), "Done");
});

test("it works without the network once it has loaded", async (t) => {
  const app = await open(t);
  await app.page.context().route(/^http/, (route) => route.abort());
  await app.page.context().setOffline(true);
  await app.write("X @initial 50; -> X [50]; X ->", { time: "1e15" });
  await app.shows("size", "1 species");
  await app.press("Simulate");
  await app.shows("progress", "events");
  await app.press("Stop");
  await app.page.getByLabel("Time").fill("1");
  assert.equal(await app.run("Simulate"), "Done");
  await app.press("Next");
  await app.shows("place", "Step 1 of");
  await app.openFile({ name: "pair.crn", mimeType: "text/plain", buffer: Buffer.from("A + B -> C") });
  await app.shows("size", "3 species");
});

test("the keyboard reaches everything", async (t) => {
  const app = await open(t);
  const reached = [];
  for (let stop = 0; stop < 18; stop += 1) {
    await app.page.keyboard.press("Tab");
    reached.push(
      await app.page.evaluate(() => document.activeElement.id || document.activeElement.ariaLabel),
    );
  }
  for (const id of ["examples", "share", "download", "Source", "reactions", "simulate", "prove", "analyze"])
    assert.ok(reached.includes(id), id);
  await app.page.locator("#reactions").press("Home");
  await app.page.locator(".cm-line.lit", { hasText: "output false" }).waitFor();
  await app.editor.press("Control+Enter");
  await app.shows("verdict", "Done");
  assert.equal(await app.source(), example("figure1.pp"));
});

test("it fits a phone, in dark and in light", async (t) => {
  const app = await open(t, { viewport: { width: 340, height: 700 }, colorScheme: "dark" });
  await app.run("Simulate");
  assert.equal(await app.page.evaluate(() => document.documentElement.scrollWidth), 340);
  const redOfPage = () =>
    app.page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  assert.ok((await redOfPage()) < 50);
  await app.press("Switch between dark and light");
  assert.ok((await redOfPage()) > 200);
});
