import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { budgeted, idle, press } from "./harness.js";
import { field, scenario } from "./scenario.js";

const margin = (headline) => Number(/^Closes, with ([\d.]+)% margin/.exec(headline)?.[1]);

scenario("a tumbling 2U goes from New mission to its report in at most 30 actions", async ({ page, visit }) => {
  let actions = 0;
  const counted = (action) => (...words) => ((actions += 1), action(...words));
  const click = counted((name) => press(page, name));
  const dialog = page.getByRole("dialog");
  const choose = counted((within, label, option) => field(within, label).selectOption(option));
  const type = counted((within, label, text) => field(within, label).fill(text));

  await click("New mission");
  await choose(dialog, "Size", "2U");
  await choose(dialog, "Orbit", "From the ISS");
  await choose(dialog, "Attitude", "Tumbling");
  await type(dialog, "Launch date", "2027-07-01");
  await type(dialog, "Life", "2");
  await click("Create");
  const bare = margin(await budgeted(page));
  const parts = ["Beacon, typically 2.6 W", "Battery heater, typically 2 W", "UHF transmitter, typically 4 W", "Small camera, typically 1 W"];
  for (const label of parts) await choose(page, "Add a typical part", { label });
  assert.equal(await field(page, "Load 4 is on in").evaluate((select) => select.selectedOptions[0].text), "eclipse");
  assert.ok(margin(await budgeted(page)) < bare);

  await type(page, "Load 6 power", "6");
  await type(page, "Load 6 duty", "60");
  assert.match(await budgeted(page), /^Does not close: the load must fall by [\d.]+%.* the worst day is \d+ \w+ 202\d\.$/);
  await click("Apply: Most duty for Small camera (typical)");
  assert.equal(margin(await budgeted(page)), 20);

  await click("Add operating mode");
  await type(page, "Mode 2 duty of load 6", "0");
  await budgeted(page);
  const safe = await page.getByRole("region", { name: "Margins by mode" }).getByRole("row", { name: /^Safe/ }).getByRole("cell").allTextContents();
  assert.ok(Number(safe[4]) > 30 && safe[5] === "Closes", String(safe));

  const [download] = await Promise.all([page.waitForEvent("download"), click("Save as a spreadsheet")]);
  const sheet = await readFile(await download.path(), "utf8");
  for (const line of [/^Made with,Sunward \d/m, /^Battery heater \(typical\),2,1,90,eclipse,25,25/m, /^Earth's albedo,30%/m, /^730,2029-06-29T/m]) assert.match(sheet, line);
  await page.evaluate(() => (window.print = () => {}));
  await click("Print the report");
  const report = page.getByTestId("report");
  for (const text of ["Margins by mode", "Worst days", "Cover glass index", "Battery life"]) await report.getByText(text).waitFor({ state: "attached" });
  assert.ok(actions <= 30, String(actions));

  const link = /\/URI \(([^)]*)\)/.exec((await page.pdf({ format: "A4" })).toString("latin1"))[1];
  assert.equal(margin(await budgeted(await visit(link))), 20);
});

scenario("a click on a day plans it, and leaves the budget as it was", async ({ page }) => {
  await press(page, "New mission");
  await field(page.getByRole("dialog"), "Launch date").fill("1 July");
  await press(page, "Create");
  await page.getByText("Launch date: must be from 1957").waitFor();
  await field(page.getByRole("dialog"), "Launch date").fill("2027-07-01");
  await press(page, "Create");
  const before = await budgeted(page);
  const life = page.getByTestId("life");
  await life.click({ position: { x: (await life.boundingBox()).width / 2, y: 80 } });
  await page.getByTestId("timeline").waitFor();
  await idle(page);
  assert.match(await field(page, "Start").inputValue(), /^2027-12-/);
  await page.getByTestId("budget").getByText("Deepest swing").waitFor();
  await press(page, "Budget");
  assert.equal(await budgeted(page), before);
});

scenario("the drawing follows the cursor, and a reserve costs value", async ({ page }) => {
  const drawing = () => page.getByTestId("body").locator("canvas").evaluate((canvas) => canvas.toDataURL());
  const [first, timeline] = [await drawing(), page.getByTestId("timeline")];
  await timeline.hover({ position: { x: (await timeline.boundingBox()).width * 0.7, y: 250 } });
  await page.getByTestId("body").getByText(/in eclipse/).waitFor();
  assert.notEqual(await drawing(), first);
  await page.getByText("Reserve, steps, and rules for each orbit").click();
  await field(page, "Reserve").fill("10");
  await page.getByTestId("budget").getByText("4.34 W").waitFor();
  await idle(page);
  assert.ok(Number((await page.getByTestId("objective").textContent()).replace(",", "")) < 1542);
});
