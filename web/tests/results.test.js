// The page gives what the command gives.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { example, folder, opener, shell, WEB } from "./support.js";

const open = await opener();

test("every example is in the menu, and runs as in the command", async (t) => {
  const app = await open(t);
  const titles = await app.page.locator("#examples option:enabled").allTextContents();
  const sources = [];
  for (const title of titles) {
    await app.page.getByLabel("Examples").selectOption(title);
    assert.equal(await app.run("Simulate"), "Done", title);
    assert.equal(await app.text("report"), (await app.inShell("--plot plot.svg")).stdout, title);
    assert.equal(await app.text("warnings"), "", title);
    const picture = decodeURIComponent((await app.page.locator("#plot").getAttribute("src")).split(",")[1]);
    assert.equal(picture, readFileSync(join(folder, "plot.svg"), "utf8"), title);
    sources.push(await app.source());
  }
  for (const name of readdirSync(join(WEB, "../examples"))) assert.ok(sources.includes(example(name)), name);
});

test("proofs and analyses have the command's verdicts and numbers", async (t) => {
  const app = await open(t);
  const none = { claim: "", ensure: "", level: "", time: "", until: "", watch: "" };
  for (const [button, verdict, source, settings] of [
    ["Prove", "Proved", example("figure1.pp"), {}],
    ["Prove", "Proved", example("figure1.pp"), { level: "network", target: "" }],
    ["Prove", "Refuted", example("figure1.pp"), { claim: "total >= 4" }],
    ["Prove", "Proved", "a > b", {}],
    ["Prove", "Proved", "q = a / 7, r = a % 7", {}],
    ["Prove", "Proved", "#! input: L\nL + L -> L + F", { ensure: "[L] == 1" }],
    ["Analyze", "Done", example("approximate.crn"), { input: "a=60,b=40" }],
    ["Analyze", "Done", "total % 3 == 0", { input: "3..=12" }],
    ["Analyze", "Done", "X @initial 5; -> X [3]; X ->", { time: "2", until: "[X] >= 9", watch: "X" }],
  ]) {
    await app.write(source, { ...none, ...settings });
    assert.equal(await app.run(button), verdict, source);
    assert.equal(await app.text("report"), (await app.inShell()).stdout, source);
  }
});

test("a copied command has every character of the text and the settings", async (t) => {
  const app = await open(t);
  for (const [source, settings] of [
    ["a > b // strict\n&& a > 3", { input: "a=2,b=1" }],
    [
      '// it\'s $(echo 1) `echo 2` \\ !! "α"\n\n  a  >\tb // \u0015\u001b[201~\u00a0\n|| b == 1',
      { input: "a=0,b=1" },
    ],
    ["q = a / 7, # whole\nr = a % 7", { input: "a = 30", watch: "q,  r" }],
    ["-a + b > 0", { input: "a=2,b=1", time: "3" }],
  ]) {
    await app.write(source, { watch: "", time: "", ...settings });
    assert.equal(await app.run("Simulate"), "Done", source);
    assert.equal((await app.inShell()).stdout, await app.text("report"), source);
    const line = await app.copyCommand();
    assert.doesNotMatch(line, /(?!\n)\p{Cc}/u);
    const words = shell(`printf '%s\\0' ${line}`).stdout.split("\0");
    for (const text of [source, ...Object.values(settings)]) assert.ok(words.includes(text), text);
  }
});

test("a proof that needs Z3 says so, and shows the command", async (t) => {
  const app = await open(t);
  await app.write("23*a - 17*b >= 31*c + 5 && (a + 3*b) % 7 == 2", { timeout: "2" });
  assert.equal(await app.run("Prove"), "Undecided");
  assert.match(await app.text("shell"), /need Z3.*pp2crn prove --decide/s);
});

test("a download has the command's bytes in every format", async (t) => {
  const app = await open(t);
  const formats = await app.page
    .locator("#format option")
    .evaluateAll((options) => options.map(({ value }) => value));
  for (const [source, settings, wanted] of [
    [example("figure1.pp"), { input: "5", target: "leader" }, formats],
    ["max(a, b)", { target: "" }, ["crn"]],
    [example("lockdown.xml"), { params: "start=5, recovery=0.2", scale: "10" }, ["xml"]],
  ]) {
    await app.write(source, settings);
    for (const format of wanted) {
      await app.page.getByLabel("Format").selectOption(format);
      const [download] = await Promise.all([app.page.waitForEvent("download"), app.run("Download")]);
      assert.equal((await app.inShell()).status, 0);
      assert.deepEqual(
        readFileSync(await download.path()),
        readFileSync(join(folder, download.suggestedFilename())),
        format,
      );
    }
  }
});

test("the steps of a run are the rows of its trajectory", async (t) => {
  const app = await open(t);
  await app.write("A @initial 300\nA -> B\nB + B -> C [0.01]", { seed: "7" });
  await app.run("Simulate");
  const rows = (await app.inShell("--trajectory -")).stdout.trim().split("\n").slice(1);
  for (const position of [1, 200, 333, rows.length - 1]) {
    await app.page.getByRole("slider").fill(String(position));
    await app.shows("place", `Step ${position} of ${rows.length - 1},`);
    const [before, counts] = [rows[position - 1], rows[position]].map((row) => row.split(",").slice(1));
    const shown = await app.page.locator("#molecules li").allTextContents();
    const expected = ["A", "B", "C"].map((name, column) => `${counts[column]} ${name}`);
    assert.deepEqual(...[shown, expected].map((chips) => chips.filter((chip) => !chip.startsWith("0 "))));
    const reaction = before[0] === counts[0] ? "B + B -> C" : "A -> B";
    assert.equal(await app.text("action"), reaction);
    assert.ok((await app.page.locator(".cm-line.lit").textContent()).startsWith(reaction));
  }
});

test("a step with more species than it can show says so", async (t) => {
  const app = await open(t);
  const counts = Array.from({ length: 230 }, (_, number) => `S${number} @initial 1`);
  await app.write(`${counts.join("; ")}; S0 -> S1`);
  await app.run("Simulate");
  await app.shows("place", "Step 0");
  assert.equal(await app.page.locator("#molecules li").last().textContent(), "and 30 more");
});

test("the steps of a counterexample light up their lines", async (t) => {
  const app = await open(t);
  await app.write(example("figure1.pp"), { claim: "total >= 4" });
  await app.run("Prove");
  await app.inShell("--save-trace trace.json");
  for (const { line, action } of JSON.parse(readFileSync(join(folder, "trace.json"), "utf8")).steps.slice(
    0,
    3,
  )) {
    await app.press("Next");
    await app.shows("action", action);
    assert.equal(
      await app.page.locator(".cm-line.lit").textContent(),
      example("figure1.pp").split("\n")[line - 1],
    );
  }
});

test("the sizes are those of the chosen target", async (t) => {
  const app = await open(t);
  for (const target of ["protocol", "leader", "paper"]) {
    await app.page.getByLabel("Target").selectOption(target);
    const { species, reactions } = JSON.parse(
      shell(`pp2crn example figure1 | pp2crn check - --json --target ${target}`).stdout,
    );
    await app.shows(
      "size",
      `${species.toLocaleString("en")} species, ${reactions.toLocaleString("en")} reactions`,
    );
  }
  assert.match(await app.text("omitted"), /too large to list/);
});

test("the files weigh at most 2.5 MB gzipped", () => {
  const files = readdirSync(join(WEB, "dist"), { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const sizes = files.map((file) => gzipSync(readFileSync(join(file.parentPath, file.name))).length);
  assert.ok(files.length >= 4 && sizes.reduce((sum, size) => sum + size) <= 2.5e6);
});
