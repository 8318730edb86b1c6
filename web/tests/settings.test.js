// No button drops a setting in silence.

import assert from "node:assert/strict";
import { test } from "node:test";
import { opener } from "./support.js";

const open = await opener();

/** Each field that only some buttons take: its name, its label, a value, and those buttons. */
const FIELDS = [
  ["runs", "Runs", "2", "Simulate"],
  ["at", "Changes", "1:A+=1, 2:A+=1", "Simulate"],
  ["max-events", "Most events", "1000", "Simulate"],
  ["time", "Time", "3", "Simulate and Analyze"],
  ["watch", "Watch", "B", "Simulate and Analyze"],
  ["until", "Until", "[B] >= 2", "Simulate and Analyze"],
  ["noise", "Strays", "1", "Simulate and Prove"],
  ["level", "Proof of", "network", "Prove"],
  ["claim", "Claim", "total >= 1", "Prove"],
  ["assume", "Assume", "total >= 2", "Prove"],
  ["ensure", "Ensure", "[A] == 0", "Prove"],
  ["timeout", "Seconds for a proof", "50", "Prove"],
];
const SOURCE = "#! input: A\n#! true: B\n#! false: A\nA -> B";

test("each button takes a field or warns of it", async (t) => {
  const app = await open(t);
  const settings = Object.fromEntries(FIELDS.map(([name, , value]) => [name, value]));
  await app.write(SOURCE, { ...settings, input: "3" });
  const names = await app.page.locator("#settings").evaluate((form) => [...new FormData(form).keys()]);
  assert.deepEqual(
    names.filter((name) => !(name in settings)),
    ["target", "input", "seed", "params", "init", "scale", "miss-rate"],
  );
  for (const button of ["Simulate", "Prove", "Analyze", "Download"]) {
    assert.notEqual(await app.run(button), "Error", button);
    const warnings = (await app.text("warnings")).split("\n\n");
    const command = await app.text("command");
    for (const [name, label, , takers] of FIELDS) {
      const isTaken = takers.includes(button);
      const own = warnings.filter((warning) => warning.includes(`“${label}” has no effect`));
      assert.equal(command.includes(`--${name} `), isTaken, `${button}, ${label}`);
      assert.equal(own.length, isTaken ? 0 : 1, `${button}, ${label}`);
      if (!isTaken) assert.ok(own[0].endsWith(`it applies to ${takers}`), own[0]);
    }
  }
});

test("an input that a proof or a file cannot take gets a warning", async (t) => {
  const app = await open(t);
  for (const [button, input, isWarned] of [
    ["Download", "0..=9", true],
    ["Download", "3,4", true],
    ["Download", "5..=5", false],
    ["Prove", "5", true],
  ]) {
    await app.write("total >= 2", { input });
    assert.notEqual(await app.run(button), "Error");
    assert.equal((await app.text("warnings")).includes("“Input” has no effect"), isWarned, input);
    if (!isWarned) assert.ok((await app.text("command")).includes(`--input ${input}`));
    assert.equal((await app.inShell()).status, 0);
  }
});

test("any number of strays is spelt as the command takes it", async (t) => {
  const app = await open(t);
  await app.write(SOURCE, { claim: "total >= 1", noise: "Any" });
  assert.notEqual(await app.run("Prove"), "Error");
  assert.equal(await app.text("report"), (await app.inShell()).stdout);
});
