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

test("a file in any encoding is written back with the command's bytes", async (t) => {
  const app = await open(t);
  await app.page.getByLabel("Format").selectOption("xml");
  const inUtf16 = Buffer.from(epidemic("UTF-16", "Gr\xfcn").toString("latin1"), "utf16le");
  for (const [file, bytes, name, isGuessed] of [
    ["misdeclared.xml", epidemic("UTF-8", "Anf\xe4llig \x80"), "Anfällig €", true],
    ["unknown.xml", epidemic("no-such", "B\xe4r"), "Bär", true],
    ["greek.xml", epidemic("ISO-8859-7", "\xe1\xe2"), "αβ", false],
    ["japanese.xml", epidemic("Shift_JIS", "\x8a\xb4\x90\xf5"), "感染", false],
    ["utf8.xml", epidemic("ISO-8859-1", "\xc3\xa9t\xc3\xa9"), "été", false],
    ["little.xml", inUtf16, "Grün", false],
    ["big.xml", Buffer.concat([Buffer.from([0xfe, 0xff]), Buffer.from(inUtf16).swap16()]), "Grün", false],
  ]) {
    writeFileSync(join(folder, file), bytes);
    await app.openFile(join(folder, file));
    await app.shows("notice", `Opened ${file}`);
    const [download] = await Promise.all([app.page.waitForEvent("download"), app.run("Download")]);
    const written = readFileSync(await download.path(), "utf8");
    const { stdout, stderr } = shell(`pp2crn ${file} --format xml`);
    assert.ok(written.includes(name), file);
    assert.equal(written, stdout, file);
    for (const messages of [stderr, await app.text("notice")])
      assert.equal(messages.includes("read as Windows-1252"), isGuessed, file);
  }
});
