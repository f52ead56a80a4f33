import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { FLORIPASAT, missionOf, openFile, press, settled } from "./harness.js";
import { autosave, data, EXAMPLE_VALUE, field, kept, raiseCamera, saved, scenario, showsValue } from "./scenario.js";

const names = async (page) => (await kept(page)).map((text) => JSON.parse(text).name);

async function newTab(page, url) {
  const other = await page.context().newPage();
  await other.goto(url);
  return other;
}

scenario("an autosave of format 1 comes back, and moves to the database", async ({ page, site }) => {
  const text = await data("format-1/autosave.json");
  await page.evaluate((old) => {
    localStorage.setItem("sunward.mission", old.replace("FloripaSat-like", "Saved"));
    localStorage.setItem("sunward.mission.earlier", old.replace("FloripaSat-like", "Earlier"));
  }, text);
  const other = await newTab(page, site.url);
  assert.equal(await settled(other), EXAMPLE_VALUE);
  assert.equal(await field(other, "Mission name").inputValue(), "Saved 3U");
  assert.deepEqual(await names(other), ["Saved 3U", "Earlier 3U"]);
  assert.equal(await other.evaluate(() => localStorage.getItem("sunward.mission")), null);
});

scenario("a mission too large for a link is kept over a reload, and offered as a file", async ({ page }) => {
  // Random figures do not compress.
  const supply = () => Array.from(new Uint32Array(randomBytes(4 * 10_000).buffer), (whole) => 1 + whole / 2 ** 32);
  const satellites = Array.from({ length: 20 }, (_, index) => ({ name: `S${index}`, supply_w: supply(), tasks: [{ name: "A", power_w: 1, priority: 1 }] }));
  const mission = { format: 1, name: "Large", steps: 10_000, satellites };
  assert.ok(JSON.stringify(mission).length > 3_700_000);
  await openFile(page, mission);
  await page.waitForURL(/#kept=/);
  assert.equal(JSON.parse(await autosave(page)).name, "Large");
  await page.reload();
  await page.waitForFunction(() => document.title.startsWith("Large"));
  await page.getByTestId("share").click();
  await page.getByText("This mission is too large for a link.").waitFor();
  assert.deepEqual(JSON.parse(await saved(page, "Save the file")).satellites[19].supply_w, satellites[19].supply_w);
});

scenario("an edit survives an immediate reload, also after a burst of typing", async ({ page }) => {
  const name = "A name typed faster than the address may change";
  await field(page, "Mission name").fill("");
  await field(page, "Mission name").pressSequentially(name);
  await page.reload();
  assert.equal(await field(page, "Mission name").inputValue(), name);
  await field(page, "Task 1 value").fill("13");
  await page.reload();
  await showsValue(page, EXAMPLE_VALUE + 24);
  assert.deepEqual((await kept(page)).map((text) => JSON.parse(text).satellites[0].tasks[0].priority), [13]);
});

const REFUSALS = {
  full: () => (IDBObjectStore.prototype.put = () => { throw new DOMException("No room", "QuotaExceededError"); }),
  blocked: () => {
    for (const key of ["indexedDB", "localStorage", "sessionStorage"]) {
      Object.defineProperty(window, key, { get: () => { throw new DOMException("Access is denied", "SecurityError"); } });
    }
  },
};
for (const [kind, refuse] of Object.entries(REFUSALS)) {
  scenario(`${kind} storage says so, and the mission stays in the address`, async ({ page }) => {
    await page.addInitScript(refuse);
    await page.reload();
    await raiseCamera(page);
    await page.getByText("Autosave is off.").waitFor();
    await page.reload();
    await showsValue(page, EXAMPLE_VALUE + 24);
  });
}

scenario("two tabs keep a mission each, and either opens from the list", async ({ page, site }) => {
  const other = await newTab(page, site.url);
  await field(other, "Mission name").waitFor();
  await field(page, "Mission name").fill("First");
  assert.deepEqual(await names(page), ["First"]);
  await field(other, "Mission name").fill("Second");
  assert.deepEqual(await names(other), ["Second", "First"]);
  await page.close();
  await other.reload();
  await field(other, "Open an example").selectOption({ label: "First, just now" });
  await other.waitForFunction(() => document.title.startsWith("First"));
  assert.deepEqual(await names(other), ["First", "Second"]);
});

scenario("undoing the opening of a mission or a lesson loses neither, and the autosave goes on", async ({ page }) => {
  await field(page, "Mission name").fill("First");
  await openFile(page, { ...missionOf(FLORIPASAT), name: "Second" });
  await page.waitForFunction(() => document.title.startsWith("Second"));
  await press(page, "Undo");
  assert.deepEqual(await names(page), ["First", "Second"]);
  await field(page, "Open an example").selectOption("1");
  await page.getByTestId("lesson").waitFor();
  await press(page, "Undo");
  await field(page, "Mission name").fill("First, edited");
  assert.deepEqual(await names(page), ["First, edited", "Second"]);
});
