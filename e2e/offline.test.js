import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFile, cp, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DIST, press, ROOT, settled } from "./harness.js";
import { EXAMPLE_VALUE, raiseCamera, scenario } from "./scenario.js";

const cached = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

scenario("after one visit it reloads and plans with the server gone", async ({ page, site }) => {
  await cached(page);
  site.close();
  await page.reload();
  await settled(page);
  await raiseCamera(page);
});

scenario("caches that another app has cleared are filled again", async ({ page, site }) => {
  await cached(page);
  const held = () => page.evaluate(async () => (await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()))).flat().length);
  const whole = await held();
  await page.evaluate(async () => Promise.all((await caches.keys()).map((name) => caches.delete(name))));
  await page.reload();
  await settled(page);
  for (let tries = 0; (await held()) < whole; tries++) {
    assert.ok(tries < 200, "the cache stays empty");
    await page.waitForTimeout(100);
  }
  site.close();
  await page.reload();
  await raiseCamera(page);
});

scenario("a new build reaches an open page whole, and that page works until it is reloaded", async ({ page, site }) => {
  const version = (tab) => tab.locator("meta[name=sunward-version]").getAttribute("content");
  await cached(page);
  const [old, next] = [await version(page), await mkdtemp(join(tmpdir(), "sunward-"))];
  // Undo the stamp, change the worker, and stamp again.
  await cp(DIST, next, { recursive: true });
  for (const program of ["worker", "analyst"]) {
    await rename(join(next, `${program}-${old}.js`), join(next, `${program}.js`));
    await rename(join(next, `${program}-${old}.wasm`), join(next, `${program}_bg.wasm`));
  }
  await cp(join(ROOT, "www/sw.js"), join(next, "sw.js"));
  await writeFile(join(next, "index.html"), (await readFile(join(DIST, "index.html"), "utf8")).replaceAll(old, "@VERSION@"));
  await appendFile(join(next, "worker.js"), "\n// Another build.\n");
  execFileSync(join(ROOT, "scripts/stamp"), [next]);
  site.folder = next;

  // As when the user comes back to the tab.
  await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await page.getByTestId("update").waitFor();
  assert.equal(await version(page), old);
  await raiseCamera(page);
  site.close();
  await rm(next, { recursive: true });
  await Promise.all([page.waitForEvent("load"), press(page, "Reload")]);
  assert.equal(await settled(page), EXAMPLE_VALUE + 24);
  assert.notEqual(await version(page), old);
});
