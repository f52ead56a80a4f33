import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { drag, explore, openFile, planned, press, study } from "./harness.js";
import { autosave, copiedLink, field, scenario } from "./scenario.js";

const saved = async (page) => JSON.parse(await autosave(page));
const open = (page, name) => page.getByRole("heading", { name, exact: true }).click();

async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return readFile(await download.path(), "utf8");
}

/** The default mission, with a wide gap so that each edit is planned quickly. */
async function quickDefault(visit, site) {
  const page = await visit(site.url);
  await open(page, "Solver");
  await field(page, "Accepted gap").fill("10");
  await planned(page);
  return page;
}

scenario("the page opens on one plan, which no tab takes away", async ({ visit, site }) => {
  const page = await visit(site.url);
  await planned(page);
  const [, images] = (await page.getByTestId("achieved").textContent()).match(/^(\d+) images, \d+ MB delivered, battery never below \d+%\.$/);
  assert.equal(await page.getByRole("region", { name: "Images" }).locator("tbody tr").count(), Number(images));
  assert.deepEqual(await page.getByRole("navigation", { name: "Views" }).getByRole("button").allTextContents(), ["Plan", "Budget", "Passes", "Explore"]);
  await explore(page, "Inside the solver");
  await page.getByTestId("untraced").waitFor();
  await press(page, "Ask why");
  await page.getByTestId("worth").getByText(/10% more panel/).waitFor();
  for (const name of ["Passes", "Plan"]) await press(page, name);
  assert.equal(await field(page, "What to plan").inputValue(), "0");

  await field(page, "What to plan").selectOption("Downlink alone");
  await page.getByTestId("left-out").getByText(/leaves out the tasks/).waitFor();
  await press(page, "Plan everything together");
  await page.getByTestId("achieved").getByText(/images/).waitFor();
});

scenario("modes, links and lists survive the forms, and follow a rename", async ({ visit, site }) => {
  const page = await quickDefault(visit, site);
  assert.deepEqual([await field(page, "Task 2 power").inputValue(), await field(page, "Task 2 power").isEditable()], ["1.5–4.5", false]);
  await field(page, "Task 2 power").press("ArrowUp");
  await field(page, "Task 1 name").fill("Slew");
  await field(page, "Task 2 name").fill("Lab");
  await press(page, "Task 2 more");
  await field(page.getByRole("group", { name: "Mode 2", exact: true }), "Power").fill("4");
  await press(page, "Task 2 more");
  await press(page, "Task 4 more");
  await field(page, "Power over time").fill("0: 1, 600: 2");
  await field(page, "Task 4 power").press("ArrowUp");
  await planned(page);
  let [{ tasks, sensor }] = (await saved(page)).satellites;
  assert.deepEqual([sensor.needs, tasks[2].after.task, tasks[1].power_w], [["Slew"], "Lab", undefined]);
  assert.deepEqual([tasks[1].modes.map((mode) => mode.power_w), tasks[3].power_w.slice(599, 601)], [[1.5, 4], [1, 2]]);

  for (const name of ["Task 4 more", "Task 2 more", "Delete mode 1"]) await press(page, name);
  assert.equal(await field(page, "Task 2 power").inputValue(), "4");
  await press(page, "Delete task 2");
  await planned(page);
  [{ tasks }] = (await saved(page)).satellites;
  assert.deepEqual([tasks[1].name, tasks[1].after], ["Data analysis", undefined]);
});

scenario("tomorrow's plan starts where today's ends, and is exported", async ({ visit, site }) => {
  const page = await quickDefault(visit, site);
  await press(page, "Export");
  const [today] = JSON.parse(await downloaded(page, "Whole plan as JSON")).satellites;
  await press(page, "Close");
  await press(page, "Plan the next day");
  await planned(page);
  const mission = await saved(page);
  assert.equal(await field(page, "Start").inputValue(), "2026-03-21 00:00:00");
  assert.ok(Math.abs(mission.satellites[0].battery.initial_soc - today.soc.at(-1)) < 1e-6);
  assert.equal(mission.imaging.targets.length, 24 - today.observations.length);
  await open(page, "Starting state");
  assert.equal(Number(await field(page, "Beacon last started").inputValue()), 1440 - today.tasks[5].runs.at(-1)[0]);

  await press(page, "Export");
  const { activities } = JSON.parse(await downloaded(page, "Activities as JSON"));
  assert.ok(activities.every((entry, index) => entry.start.startsWith("2026-03-21") && entry.start_s >= (activities[index - 1]?.start_s ?? 0)));
  assert.equal((await downloaded(page, "Activities as CSV")).trim().split("\n").length, 1 + activities.length);
  assert.equal((await downloaded(page, "Activities as Calendar")).match(/BEGIN:VEVENT/g).length, activities.length);
  assert.match(await downloaded(page, "Activities as Commands"), /^2026-03-21T[\d:]+Z\tObserver\tsband on "Delft"$/m);
});

const SMALL = {
  format: 1, steps: 40, purpose: "all",
  stations: [{ name: "Home", lat_deg: 0, lon_deg: 0, rate_bps: 1e6, energy_j_per_bit: 1e-6 }],
  imaging: { targets: [{ name: "Etna", lat_deg: 0, lon_deg: 0, profit: 50, duration_s: 60, min_elevation_deg: 0, memory_bits: 8e6 }] },
  satellites: [{
    name: "One", supply_w: Array(40).fill(9), data: { rate_bps: 0 }, access: { Home: [[1200, 1500]], Etna: [[300, 360]] },
    tasks: [{ name: "Lab", duration: [2, 8], starts: [0, 1], modes: [{ name: "Low", power_w: 1, priority: 1 }, { name: "High", power_w: 2, priority: 3 }] }],
  }],
};

scenario("modes, images and contacts are drawn by hand, and travel in the link", async ({ page, visit }) => {
  await openFile(page, SMALL);
  await page.getByTestId("achieved").getByText("1 image, 1 MB delivered.").waitFor();
  await press(page, "Plan by hand");
  await drag(page, 1, 10, 13);
  await drag(page, 2, 8, 8);
  await drag(page, 3, 17, 22);
  const [satellite] = (await saved(page)).satellites;
  assert.deepEqual([satellite.drawn_modes, satellite.drawn_observations, satellite.drawn_contacts], [{ Lab: { High: [[10, 14]] } }, { Etna: [[5, 6]] }, { Home: [[20, 23]] }]);
  const other = await visit(await copiedLink(page));
  await other.getByTestId("hand-value").getByText("63").waitFor();
  assert.equal(await other.getByTestId("hand").getAttribute("data-valid"), "true");
});

scenario("a fleet's one plan is pinned, studied, explained and printed", async ({ page }) => {
  await openFile(page, { ...SMALL, satellites: [SMALL.satellites[0], { ...SMALL.satellites[0], name: "Two" }] });
  await page.getByTestId("objective").getByText("99").waitFor();
  await press(page, "One");
  await press(page, "Task 1 more");
  await field(page, "Pinned runs").fill("10-14");
  await page.getByTestId("objective").getByText("75").waitFor();
  await explore(page, "Trade studies");
  await field(page, "Setting to sweep").selectOption("value_per_mb");
  await field(page, "Points").fill("2");
  await study(page, "Sweep");
  assert.match(await page.getByTestId("point").last().getAttribute("title"), /^Value per MB 1.5, Value 75.5/);
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  assert.match(await page.getByTestId("report").textContent(), /1 image, 1 MB delivered\. Value 75\./);
  await field(page, "Data rate").fill("900");
  await page.getByTestId("explanation").getByRole("button").first().click();
  await planned(page);
});

scenario("a longer horizon just works, typed or clicked", async ({ page }) => {
  await field(page, "Horizon").fill("");
  await field(page, "Horizon").pressSequentially("1440");
  await planned(page);
  const typed = await saved(page);
  assert.deepEqual([typed.satellites[0].tasks[0].starts, typed.satellites[0].tasks[0].starts_per], [[1, 3], "orbit"]);
  await press(page, "Undo");
  await press(page, "A day");
  await page.getByRole("button", { name: "A day", pressed: true }).waitFor();
  assert.deepEqual(await saved(page), typed);
});
