// Times the playground beside the command, and takes the picture for the README. Run it after `web/build`.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { example, folder, Playground, shell, start, WEB } from "./tests/support.js";

const TURNS = 3;
const JOBS = [
  ["Figure 1", example("figure1.pp"), { input: "8", time: "5e6", target: "", "miss-rate": "1" }],
  [
    "Approximate majority, 10⁹ molecules",
    example("approximate.crn"),
    { input: "a=51e7,b=49e7", time: "2e-8", runs: "4" },
  ],
  ["An epidemic with a lockdown", example("lockdown.xml"), { scale: "30000", time: "100" }],
];

async function best(work) {
  const seconds = [];
  for (let turn = 0; turn < TURNS; turn += 1) {
    const before = performance.now();
    await work();
    seconds.push((performance.now() - before) / 1e3);
  }
  return Math.min(...seconds);
}

const site = await start();
async function visit() {
  const page = await site.browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(site.address);
  const app = new Playground(page);
  await app.shows("size", "species");
  return app;
}

/** It waits inside the page, since polling from outside would be most of the time. */
function press(app, id) {
  return app.page.evaluate(async (id) => {
    document.getElementById(id).click();
    while (!document.getElementById("stop").disabled) await new Promise((resume) => setTimeout(resume, 4));
  }, id);
}

const visits = [];
for (let turn = 0; turn < TURNS; turn += 1) {
  const page = await site.browser.newPage();
  await page.goto(site.address, { waitUntil: "domcontentloaded" });
  await page.waitForFunction(() => document.getElementById("size").textContent.includes("species"), null, {
    polling: 4,
  });
  await press({ page }, "simulate");
  await press({ page }, "prove");
  visits.push(
    await page.evaluate(() => {
      const module = performance.getEntriesByType("resource").find(({ name }) => name.endsWith(".wasm"));
      return [performance.now() - module.responseEnd, performance.now()];
    }),
  );
  await page.close();
}
const [afterDownload, inAll] = [0, 1].map((part) =>
  Math.round(Math.min(...visits.map((visit) => visit[part]))),
);
console.log(
  `Figure 1 is compiled, run and proved ${afterDownload} ms after the download, and ${inAll} ms after the first request`,
);

for (const [name, source, settings] of JOBS) {
  const app = await visit();
  await app.write(source, settings);
  const inPage = await best(() => press(app, "simulate"));
  const line = await app.text("command");
  writeFileSync(join(folder, /source\.\w+/.exec(line)[0]), source);
  const native = await best(() => shell(`${line} --threads 1 --plot plot.svg`));
  console.log(
    `| ${name} | ${inPage.toFixed(2)} s | ${native.toFixed(2)} s | ${Math.round((100 * native) / inPage)}% |`,
  );
  await app.page.close();
}

const app = await visit();
await app.page.getByLabel("Time").fill("3000");
// The new setting lists the reactions again, which would put out the step's light.
await app.page.waitForTimeout(1000);
await app.run("Simulate");
await app.page.getByRole("slider").fill("60");
await app.shows("place", "Step 60");
await app.page.screenshot({ path: join(WEB, "../docs/playground.png") });
await site.stop();
