// The page reads a file as the command does.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { example, folder, opener, shell } from "./support.js";

const open = await opener();

/** The epidemic, with a name for its first species. Each character of the name stands for one byte. */
function epidemic(declared, name) {
  const body = example("lockdown.xml").replace(/^<\?xml.*?\?>/, "");
  const named = body.replace(/<species id="S"( name="[^"]*")?/, `<species id="S" name="${name}"`);
  return Buffer.from(`<?xml version="1.0" encoding="${declared}"?>${named}`, "latin1");
}

test("a file in UTF-8 or UTF-16 is written back with the command's bytes", async (t) => {
  const app = await open(t);
  await app.page.getByLabel("Format").selectOption("xml");
  const inUtf16 = Buffer.from(epidemic("UTF-16", "Gr\xfcn").toString("latin1"), "utf16le");
  const withComment = Buffer.concat([epidemic("UTF-8", "Ill"), Buffer.from("<!-- caf\xe9 -->", "latin1")]);
  for (const [file, bytes, name] of [
    ["comment.xml", withComment, "Ill"],
    ["utf8.xml", epidemic("ISO-8859-1", "\xc3\xa9t\xc3\xa9"), "été"],
    ["little.xml", Buffer.concat([Buffer.from([0xff, 0xfe]), inUtf16]), "Grün"],
    ["big.xml", Buffer.concat([Buffer.from([0xfe, 0xff]), Buffer.from(inUtf16).swap16()]), "Grün"],
  ]) {
    writeFileSync(join(folder, file), bytes);
    await app.openFile(join(folder, file));
    await app.shows("notice", `Opened ${file}`);
    const [download] = await Promise.all([app.page.waitForEvent("download"), app.run("Download")]);
    const written = readFileSync(await download.path(), "utf8");
    const { stdout } = shell(`pp2crn ${file} --format xml`);
    assert.ok(written.includes(name), file);
    assert.equal(written, stdout, file);
  }
});

test("a name with a byte that is not UTF-8 is refused, as by the command", async (t) => {
  const app = await open(t);
  writeFileSync(join(folder, "legacy.xml"), epidemic("ISO-8859-1", "Anf\xe4llig"));
  await app.openFile(join(folder, "legacy.xml"));
  await app.shows("notice", "Opened legacy.xml");
  assert.equal(await app.run("Simulate"), "Error");
  await app.shows("report", "this name has a byte that is not UTF-8");
  assert.match(shell("pp2crn legacy.xml").stderr, /this name has a byte that is not UTF-8/);
});
