// What the browser tests share.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, test } from "node:test";
import { FLORIPASAT, launch, ROOT, serve, settled } from "./harness.js";

export const EXAMPLE_VALUE = 1542;
export const browser = await launch();
after(() => browser.close());

export const data = (name) => readFile(join(ROOT, "tests/data", name), "utf8");
export const autosave = (page) => page.evaluate(() => localStorage.getItem("sunward.mission"));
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
