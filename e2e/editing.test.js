import assert from "node:assert/strict";
import { example, press, settled } from "./harness.js";
import { autosave, EXAMPLE_VALUE, field, raiseCamera, scenario, showsValue } from "./scenario.js";

const mission = async (page) => JSON.parse(await autosave(page));

scenario("fields take units, and a time shorter than the step offers a finer one", async ({ page }) => {
  for (const [label, text] of [["Capacity", "18 Wh"], ["Bus load", "350 mW"], ["Task 1 power", "2500mW"], ["Task 1 longest run", "0.2 h"]]) await field(page, label).fill(text);
  const [{ battery, bus_w, tasks }] = (await mission(page)).satellites;
  assert.deepEqual([bus_w, tasks[0].power_w, tasks[0].duration], [0.35, 2.5, [4, 12]]);
  assert.ok(Math.abs(battery.capacity_ah * battery.voltage_v - 18) < 0.01);

  await field(page, "Bus load").fill("3 kg");
  await page.getByRole("alert").getByText(/kg/).waitFor();
  await field(page, "Bus load").fill("0.35");
  await field(page, "Task 3 shortest run").fill("10 s");
  await press(page, "Use steps of 10 s");
  const finer = await mission(page);
  assert.deepEqual([finer.step_s, finer.satellites[0].tasks[2].duration[0], finer.satellites[0].tasks[0].duration], [10, 1, [24, 72]]);
  assert.equal(await page.getByRole("alert").count(), 0);
});

scenario("a refused entry is announced when it goes", async ({ page }) => {
  await press(page, "Task 1 more");
  await field(page, "Pinned runs").fill("soon");
  await press(page, "Task 1 more");
  await page.getByTestId("remark").getByText("Pinned runs: “soon” was not taken.").waitFor();
  assert.equal(await settled(page), EXAMPLE_VALUE);
});

scenario("changing tab is no edit, and Explore says which plan it explores", async ({ page }) => {
  for (const name of ["Downlink", "Imaging"]) await press(page.getByRole("navigation", { name: "Views" }), name);
  assert.equal(await page.getByRole("button", { name: "Undo" }).isDisabled(), true);
  assert.equal(await autosave(page), null);
  await press(page, "Explore");
  await page.getByRole("button", { name: "The tasks", pressed: true }).waitFor();
  await raiseCamera(page);
  for (const name of ["The downlink", "Schedule", "Undo"]) await press(page, name);
  await showsValue(page, EXAMPLE_VALUE);
  assert.equal(await page.getByRole("button", { name: "Undo" }).isDisabled(), true);
});

scenario("a deletion says which rules it changes, and can be undone there", async ({ page }) => {
  await press(page, "Passes");
  await press(page, "Delete station 1");
  await page.getByTestId("remark").getByText("Downlink was tied to the passes of Florianópolis, and is now tied to none.").waitFor();
  await press(page, "Undo it");
  assert.deepEqual((await mission(page)).satellites[0].tasks[1].in_sight_of, ["Florianópolis"]);

  await example(page, "observer");
  const { satellites } = (await field(page, "Mission name").fill("Ours"), await mission(page));
  const needed = satellites[0].tasks.findIndex(({ name }) => satellites[0].sensor.needs.includes(name));
  await press(page, `Delete task ${needed + 1}`);
  await page.getByTestId("remark").getByText(`The camera no longer needs ${satellites[0].tasks[needed].name}.`).waitFor();
});

/** Numbers that overflow their boxes, and headings that touch the one before. */
const clipped = (page) =>
  page.evaluate(() => {
    document.querySelectorAll(".editor details").forEach((details) => (details.open = true));
    const overflows = (element) => element.checkVisibility() && element.scrollWidth > element.clientWidth + 1;
    const ink = (cell) => {
      const range = document.createRange();
      range.selectNodeContents(cell.querySelector("button") ?? cell);
      return range.getBoundingClientRect();
    };
    const touches = (cell) => cell.checkVisibility() && ink(cell).width > 0 && ink(cell).left < ink(cell.previousElementSibling).right + 4;
    const boxes = [...document.querySelectorAll("input.number")].filter(overflows).map((box) => `${box.ariaLabel} ${box.value}`);
    return [...boxes, ...[...document.querySelectorAll("th + th")].filter(touches).map((cell) => cell.textContent)];
  });

scenario("at 1280 by 720 no number is clipped and no headings collide", async ({ page }) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  for (const [label, text] of [["Task 1 power", "0.125"], ["Task 1 value", "1200.5"], ["Task 1 longest period", "1440"]]) await field(page, label).fill(text);
  assert.deepEqual(await clipped(page), []);
  for (const name of ["observer", "three-stations", "imaging-fleet", "pair", "10"]) {
    await example(page, name);
    assert.deepEqual(await clipped(page), [], name);
  }
});

scenario("a row's chevron has a ring only while it has the focus", async ({ page }) => {
  const chevron = page.getByRole("button", { name: "Task 2 more" });
  const rings = () => chevron.evaluate((button) => ["outline-style", "box-shadow"].map((key) => getComputedStyle(button).getPropertyValue(key)));
  assert.equal(await chevron.getAttribute("title"), "It has more rules");
  assert.deepEqual(await rings(), ["none", "none"]);
  await field(page, "Task 2 window closes").press("Tab");
  assert.notDeepEqual(await rings(), ["none", "none"]);
});

scenario("a finer step says what it does to values, and announces a refused entry beside it", async ({ page }) => {
  await field(page, "Task 3 shortest run").fill("10 s");
  await field(page, "Task 3 longest run").fill("soon");
  await press(page, "Use steps of 10 s");
  await page.getByText("Task 3 longest run: “soon” was not taken.").waitFor();
  await example(page, "observer");
  await page.getByText("Reserve, steps, and rules for each orbit").click();
  await field(page, "Step").selectOption("2 min");
  await page.getByText(/a minute of it now earns 0\.5 times what it did\. Images and data earn the same/).waitFor();
});

scenario("closed times take a dash and units", async ({ page }) => {
  await example(page, "three-stations");
  await page.getByText("Skyline, rates and closed times").click();
  await field(page, "Closed").fill("10-20, 2 to 3 h, 30 s to 5");
  assert.deepEqual((await mission(page)).stations[0].closed_s, [[600, 1200], [7200, 10_800], [30, 300]]);
});
