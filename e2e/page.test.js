import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DIST, openFile, planned, press, settled } from "./harness.js";
import { autosave, copiedLink, data, EXAMPLE_VALUE, field, raiseCamera, scenario, showsValue } from "./scenario.js";

scenario("the first load is at most 2 MB gzipped, as it leaves out the analyst", async ({ visit, site }) => {
  const page = await visit(site.url);
  await planned(page);
  const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name).join());
  assert.ok(fetched.includes("/worker-") && !fetched.includes("/analyst-"), fetched);
  const files = (await readdir(DIST)).filter((file) => !file.startsWith("analyst-"));
  const sizes = await Promise.all(files.map(async (file) => gzipSync(await readFile(join(DIST, file))).length));
  assert.ok(sizes.reduce((a, b) => a + b) <= 2_000_000, String(sizes));
});

scenario("the first load draws a sharp timeline with read-outs and zoom", async ({ visit }) => {
  const page = await visit(undefined, { deviceScaleFactor: 2 });
  await settled(page);
  const timeline = page.getByTestId("timeline");
  const { width } = await timeline.boundingBox();
  assert.equal(await timeline.evaluate((canvas) => canvas.width), Math.round(2 * width));
  await timeline.hover({ position: { x: width * 0.7, y: 250 } });
  assert.match(await page.getByTestId("readout").textContent(), /Supply0\.00 W/);
  await page.getByText(/in eclipse/).first().waitFor();
  const pixels = () => timeline.evaluate((canvas) => new Promise((resolve) => requestAnimationFrame(() => resolve(canvas.toDataURL()))));
  const whole = await pixels();
  await press(page, "Zoom in");
  assert.notEqual(await pixels(), whole);
  await press(page, "Fit");
  assert.equal(await pixels(), whole);
  assert.match(await page.getByTestId("budget").textContent(), /Longest eclipse34\.7 min/);
});

scenario("an edit re-plans, and undo and redo retrace it", async ({ page }) => {
  await raiseCamera(page);
  await press(page, "Undo");
  await showsValue(page, EXAMPLE_VALUE);
  assert.equal(await field(page, "Task 1 value").inputValue(), "12");
  await page.keyboard.press("Control+Shift+Z");
  await showsValue(page, EXAMPLE_VALUE + 24);
});

scenario("a bad value is marked with its range while the last plan stays, stale", async ({ page }) => {
  await field(page, "Floor").fill("120");
  await page.getByRole("alert").getByText("Must be a number from 0 to 100%.").waitFor();
  assert.equal(await page.getByTestId("status").getAttribute("data-stale"), "true");
  assert.equal(await page.getByTestId("objective").textContent(), "1,542");
  await field(page, "Floor").fill("60");
  await field(page, "Task 1 shortest run").fill("9");
  await page.getByRole("alert").getByText(/minimum is above the maximum/).waitFor();
  await press(page, "Undo");
  await showsValue(page, EXAMPLE_VALUE);
});

scenario("what is typed on the way to a value leaves no trace", async ({ page }) => {
  const retype = async (label, text) => {
    await field(page, label).fill("");
    await field(page, label).pressSequentially(text);
  };
  const saved = async () => JSON.parse(await autosave(page)).satellites[0];
  await retype("Floor", "120");
  await page.getByRole("alert").waitFor();
  assert.equal((await saved()).battery.min_soc, 0.6);
  await press(page, "Undo");

  await page.getByText("Tasks that may not run together").click();
  await press(page, "Add group");
  for (const name of ["Camera", "Downlink"]) await press(page.getByRole("group", { name: "Group 1" }), name);
  await retype("Task 1 name", "Downlink 2");
  await page.getByRole("button", { name: "Downlink 2", pressed: true }).waitFor();
  assert.deepEqual((await saved()).exclusive, [["Downlink 2", "Downlink"]]);

  await press(page, "Task 1 more");
  await retype("Value over time", "0: 2, 30: 8");
  assert.deepEqual((await saved()).tasks[0].priority.slice(29, 31), [2, 8]);
  await field(page, "Value over time").fill("");
  assert.equal(await field(page, "Task 1 value").inputValue(), "12");
});

scenario("every form leads to a plan", async ({ page }) => {
  await field(page, "Accepted gap").evaluate((input) => (input.closest("details").open = true));
  await field(page, "Accepted gap").fill("2");
  await page.getByText("Reserve, steps, and rules for each orbit").click();
  const choices = { "Given as": [2, 1, 0, 3], Attitude: [1, 2, 3, 4, 5, 0], Body: [3, 5], Source: [1, 2, 0], Step: [4, 5], "Rules hold": [1, 0] };
  for (const [label, indices] of Object.entries(choices)) {
    for (const index of indices) {
      await field(page, label).selectOption({ index });
      await planned(page);
      assert.equal(await field(page, label).evaluate((select) => select.selectedIndex), index, label);
    }
  }
  await field(page, "Wings").selectOption("Four, facing −Z");
  for (const name of ["Delete panel 1", "Add task", "Delete task 1"]) await press(page, name);
  await planned(page);
  assert.equal(await field(page, "Task 1 name").inputValue(), "Downlink");
  const { tle } = JSON.parse(await data("orbit/dawn_dusk.json"));
  await field(page, "Two-line elements").fill(`SENTINEL-1A\r\n${tle.join("\r\n")}\n`);
  await page.getByTestId("budget").getByText("none").waitFor();
});

scenario("Stop keeps the best plan so far, and the page plans again", async ({ page }) => {
  const mission = JSON.parse(await data("format-1/autosave.json"));
  mission.steps = 1440;
  for (const task of mission.satellites[0].tasks) delete task.starts;
  await page.getByRole("heading", { name: "Solver" }).click();
  await field(page, "Accepted gap").fill("0");
  await openFile(page, mission);
  await page.locator("[data-status=feasible][data-busy=true]").waitFor();
  await press(page, "Stop");
  assert.ok((await settled(page, "feasible")) > 10 * EXAMPLE_VALUE);
  assert.match(await page.getByTestId("detail").textContent(), /No plan can exceed [\d,]+ \(gap [\d.]+%\)\. Stopped|Within [\d.]+% of the best possible/);
  await press(page, "Undo");
  await showsValue(page, EXAMPLE_VALUE);
});

scenario("a file opens and saves, and a bad one changes nothing", async ({ page }) => {
  const mission = JSON.parse(await data("small/none_1.json"));
  mission.name = mission.satellites[0].tasks[0].name = "<img src=x onerror=alert(1)>";
  await openFile(page, mission);
  await showsValue(page, 581.34);
  assert.equal(await page.locator("main img").count(), 0);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save")]);
  assert.deepEqual(JSON.parse(await readFile(await download.path(), "utf8")).satellites[0].supply_w, mission.satellites[0].supply_w);
  await openFile(page, { ...mission, stepz: 3 });
  assert.match(await page.getByTestId("error").textContent(), /Did you mean "steps"/);
  assert.equal(await settled(page), 581.34);
});

scenario("the link opens the same mission in a fresh profile, and leaves the autosave alone", async ({ page, visit }) => {
  await raiseCamera(page);
  const link = await copiedLink(page);
  assert.equal(page.url(), link);
  const other = await visit(link);
  assert.equal(await settled(other), EXAMPLE_VALUE + 24);
  assert.equal(await autosave(other), null);
});

scenario("a cut link says so, shows no mission and keeps the autosave", async ({ page }) => {
  await raiseCamera(page);
  const [link, saved] = [await copiedLink(page), await autosave(page)];
  const other = await page.context().newPage();
  await other.goto(link.slice(0, -30));
  assert.match(await other.getByTestId("error").textContent(), /cut short or damaged/);
  assert.equal(await other.getByTestId("objective").count(), 0);
  assert.equal(await autosave(other), saved);
  await other.getByRole("button", { name: /instead/ }).click();
  await showsValue(other, EXAMPLE_VALUE + 24);
});

scenario("an impossible mission is explained, and a fix mends it", async ({ page }) => {
  await field(page, "Storage").selectOption("No battery");
  await page.getByTestId("explanation").getByText(/Beacon must start every 20 min, but the eclipse lasts 34 min/).waitFor();
  await settled(page, "infeasible");
  await press(page, "Drop Beacon");
  assert.ok((await settled(page)) > 0);
  assert.equal(await field(page, "Task 3 name").inputValue(), "Amateur relay");
});

scenario("a run can be forbidden from the timeline", async ({ page }) => {
  const mission = { format: 1, steps: 10, satellites: [{ supply_w: [1, 1, 1, 1, 1, 1, 1, 0, 1, 1], tasks: [{ name: "A", power_w: 1, priority: 1 }] }] };
  await openFile(page, mission);
  await showsValue(page, 9);
  await page.getByTestId("timeline").click({ position: { x: 200, y: 38 } });
  await press(page, "Forbid");
  await showsValue(page, 2);
});

scenario("the compact engine proves the same value", async ({ page }) => {
  await openFile(page, await data("small/none_3.json"));
  await showsValue(page, 309.12);
  await page.getByRole("heading", { name: "Solver" }).click();
  await field(page, "Engine").selectOption("Compact MILP");
  await showsValue(page, 309.12);
});

scenario("a constellation is built from one satellite, edited and shared", async ({ page, visit }) => {
  await page.getByRole("heading", { name: "Constellation" }).click();
  for (const [label, value] of [["Satellites", "6"], ["Planes", "3"], ["Phasing", "1"]]) await field(page, label).fill(value);
  await press(page, "Build");
  await page.getByText("Walker 6/3/1").waitFor();
  await field(page, "Bus load").fill("0.5");
  await press(page, "Next satellite");
  assert.equal(await field(page, "Bus load").inputValue(), "0.5");
  await field(page, "Edits apply to").selectOption("one");
  await field(page, "Bus load").fill("0.6");
  await press(page, "Add shared task");
  await page.getByTestId("parts").getByText("Shared (A)").waitFor();
  const link = await copiedLink(page);
  assert.ok(link.length < 2000);

  const other = await visit(link);
  for (const [satellite, watts] of [["FloripaSat 2", "0.6"], ["FloripaSat 6", "0.5"]]) {
    await field(other, "Satellite").selectOption(satellite);
    assert.equal(await field(other, "Bus load").inputValue(), watts);
  }
  const sets = await Promise.all(["iss_like", "iss_like"].map(async (name, index) => `COPY ${index}\n${JSON.parse(await data(`orbit/${name}.json`)).tle.join("\n")}\n`));
  await openFile(other, sets.join(""), "sets.txt");
  for (const name of ["Choose all found", "Use it"]) await press(other, name);
  await other.getByTestId("budget").getByText("Power in this plan: COPY 0").waitFor();
});

scenario("a Pareto point can be chosen and shared, and the sweeps run", async ({ page, visit }) => {
  await field(page, "Open an example").selectOption("pair");
  await press(page, "Pareto front");
  await page.getByTestId("study").getByText("6 points, each within 0.1%").waitFor();
  const point = page.getByTestId("point").nth(2);
  const [, shared, individual] = (await point.getAttribute("title")).match(/\(A\) ([\d,]+), Individual \(B\) ([\d,]+),/);
  await point.click();
  const showsPoint = async (tab) => {
    await tab.getByText("Pareto point: individual value").waitFor();
    await tab.locator("[data-busy=false]").waitFor();
    assert.match(await tab.getByTestId("parts").textContent(), new RegExp(`\\(A\\)${shared}Individual \\(B\\)${individual}R`));
  };
  await showsPoint(page);
  await showsPoint(await visit(await copiedLink(page)));
  await press(page, "Back to the best total");
  await page.getByText("Best possible plan").waitFor();
  for (const [name, points] of [["By satellites", 5], ["By redundancy", 10]]) {
    await press(page, name);
    await page.getByTestId("study").getByText(`${points} points, each within`).waitFor();
  }
  await page.getByTestId("point").nth(5).click();
  await page.getByTestId("parts").getByText(/^[1-9]\d0$/).waitFor();
  assert.equal(await page.getByTestId("point").count(), 10);
});
