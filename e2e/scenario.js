// What the browser tests share.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, test } from "node:test";
import { FLORIPASAT, launch, press, ROOT, serve, settled } from "./harness.js";

export const EXAMPLE_VALUE = 1542;
export const browser = await launch();
after(() => browser.close());

export const data = (name) => readFile(join(ROOT, "tests/data", name), "utf8");

/** The missions that the browser keeps, the latest first. A read waits for the writes that began before it. */
export const kept = (page) =>
  page.evaluate(async () => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open("sunward"));
    const entries = await result(database.transaction("missions").objectStore("missions").getAll());
    database.close();
    return entries.sort((a, b) => b[1] - a[1]).map((entry) => entry[3]);
  });
export const autosave = async (page) => (await kept(page))[0] ?? null;
export const field = (page, label) => page.getByLabel(label, { exact: true });

/** A test on its own server, begun on `floripasat`. `visit` opens a fresh profile; any uncaught error or outside request fails the test. */
export function scenario(name, body) {
  test(name, async (context) => {
    const [site, faults] = [await serve(), []];
    context.after(site.close);
    const visit = async (url = site.url + FLORIPASAT, options = {}) => {
      const profile = await browser.newContext({ viewport: { width: 1440, height: 900 }, permissions: ["clipboard-read", "clipboard-write"], ...options });
      context.after(() => profile.close());
      profile.on("request", (request) => request.url().replace("blob:", "").startsWith(new URL(site.url).origin) || faults.push(request.url()));
      const page = await profile.newPage();
      page.setDefaultTimeout(Number(process.env.PATIENCE_MS ?? 30_000));
      page.on("pageerror", (error) => faults.push(error.message));
      await page.goto(url);
      return page;
    };
    const page = await visit();
    assert.equal(await settled(page), EXAMPLE_VALUE);
    await body({ page, visit, site });
    assert.deepEqual(faults, []);
  });
}

/** Waits until the proven value is this one. */
export async function showsValue(page, value) {
  await page.getByTestId("objective").getByText(value.toLocaleString("en"), { exact: true }).waitFor();
  assert.equal(await settled(page), value);
}

/** The camera runs for 24 steps whatever it is worth, so a point more is 24 more. */
export async function raiseCamera(page) {
  await field(page, "Task 1 value").fill("13");
  await showsValue(page, EXAMPLE_VALUE + 24);
}

export async function copiedLink(page) {
  await page.getByTestId("share").click();
  await page.getByText("Copied").waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

/** The file that this button saves. */
export async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return readFile(await download.path());
}

/** `files` holds each one's text or bytes, by name. */
export const drop = (page, files) =>
  page.evaluate((all) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of all) dataTransfer.items.add(new File([typeof text === "string" ? text : Uint8Array.from(text)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, Object.entries(files));
