// Times an edit to one view, from saving the file to seeing it, while scripts/serve runs. The edit is then taken back.
// Usage: node time-edit.js [PORT]

import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { launch, press, ROOT, settled } from "./harness.js";

const url = `http://127.0.0.1:${process.argv[2] ?? 8080}/`;
const file = join(ROOT, "src/web/views/schedule.rs");
const source = await readFile(file, "utf8");
const label = `Edited at ${Date.now()}`;
const served = () => fetch(url).then((response) => response.text());

const browser = await launch();
const page = await browser.newPage();
await page.goto(url);
await settled(page);
await page.waitForFunction(() => navigator.serviceWorker.controller);
const before = await served();
const began = Date.now();
try {
  await writeFile(file, source.replace("Plan by hand", label));
  while ([before, ""].includes(await served())) await page.waitForTimeout(200);
  console.log(`built after ${(Date.now() - began) / 1000} s`);
  await page.reload();
  await press(page, "Reload");
  await page.getByText(label).waitFor();
  console.log(`on screen after ${(Date.now() - began) / 1000} s`);
} finally {
  await writeFile(file, source);
  await browser.close();
}
