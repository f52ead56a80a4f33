import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { budgeted, drag, example, idle, openFile, press, ROOT, settled } from "./harness.js";
import { autosave, copiedLink, data, drop, EXAMPLE_VALUE, field, raiseCamera, saved, scenario, showsValue } from "./scenario.js";

const HOSTILE = '=1+1 <script>"a" & b';

scenario("pasted cells are previewed, can be declined, and are undone", async ({ page }) => {
  await page.evaluate(() => navigator.clipboard.writeText("My tasks\n\nNAME\tu\tPower (mW)\tt_max\nLamp\t2,5\t100\t10\n"));
  await page.keyboard.press("Control+V");
  const preview = page.getByTestId("preview");
  await preview.getByText("1 task, in place of").waitFor();
  assert.deepEqual((await preview.locator("td").allTextContents()).slice(0, 3), ["Lamp", "2.5", "0.1"]);
  await page.keyboard.press("Escape");
  await preview.waitFor({ state: "detached" });
  assert.equal(await autosave(page), null);

  await field(page, "Task 1 name").press("Control+V");
  await press(page, "Use it");
  await page.getByTestId("budget").getByText("Lamp").waitFor();
  await press(page, "Undo");
  await showsValue(page, EXAMPLE_VALUE);
});

scenario("a template comes back as stations, and an ambiguous table names its cause", async ({ page }) => {
  await press(page, "Files");
  const template = await saved(page, "Template of stations");
  await field(page, "Pasted text").fill("name;lat;lon;rate\nA;1;2;9.600");
  await press(page, "Read the text");
  await page.getByTestId("preview").getByText(/ine 2, column "rate"/).waitFor();
  await press(page, "Cancel");
  await openFile(page, template.toString(), "stations.csv");
  await press(page, "Use it");
  await idle(page);
  assert.equal(JSON.parse(await autosave(page)).stations.length, 2);
});

const bytes = async (name) => [...(await readFile(join(ROOT, "tests/data/files", name)))];

scenario("a workbook with modes as columns is dropped in, and gives a budget with a margin for each", async ({ page }) => {
  await drop(page, { "budget.xlsx": await bytes("modes.xlsx") });
  const preview = page.getByTestId("preview");
  await preview.getByText("3 operating modes, and 4 loads").waitFor();
  await field(page, "Sheet").selectOption("Stations");
  await preview.getByText("1 station, in place of").waitFor();
  await field(page, "Sheet").selectOption("Budget");
  await field(page, "Mode to plan").selectOption("Imaging");
  await press(page, "Use it");
  assert.match(await budgeted(page), /^Closes, with [\d.]+% margin|^Does not close|^Short of/);
  for (const mode of ["Safe", "Nominal", "Imaging"]) await page.getByRole("region", { name: "Margins by mode" }).getByRole("row", { name: new RegExp(`^${mode}.*\\d`) }).first().waitFor();
  assert.equal(JSON.parse(await autosave(page)).satellites[0].planned_mode, "Imaging");
});

scenario("the preview changes a table's encoding, kind, and a column's meaning and unit", async ({ page }) => {
  const preview = page.getByTestId("preview");
  await drop(page, { "tasks.csv": await bytes("excel_japan.csv") });
  await preview.getByRole("cell", { name: "カメラ" }).waitFor();
  await field(page, "Encoding").selectOption("Western European");
  await preview.getByRole("cell", { name: "カメラ" }).waitFor({ state: "detached" });
  await press(page, "Cancel");

  await drop(page, { "places.csv": "Place,North,East,elev\nHill,10,20,1000\n" });
  await field(page, "The table holds").selectOption("Stations");
  await field(page, "North holds").selectOption("Latitude");
  await field(page, "East holds").selectOption("Longitude");
  await field(page, "elev unit").fill("ft");
  await field(page, "elev unit").press("Tab");
  await field(page, "Those you have").selectOption("Add to them");
  await preview.getByRole("cell", { name: "304.8" }).waitFor();
  await press(page, "Use it");
  await idle(page);
  assert.deepEqual(JSON.parse(await autosave(page)).stations.map(({ name }) => name), ["Florianópolis", "Hill"]);
});

scenario("a table without profits, from the targets' own button, leaves the stations alone", async ({ page }) => {
  await press(page, "Imaging");
  await page.locator("details", { has: page.getByRole("heading", { name: "Targets", exact: true }) }).getByRole("button", { name: "From a table" }).click();
  await field(page, "Pasted text").fill("name,lat,lon\nBay,-27,-48");
  await press(page, "Read the text");
  await press(page, "Use it");
  await idle(page);
  const { stations, imaging } = JSON.parse(await autosave(page));
  assert.deepEqual([stations[0].name, imaging.targets[0].name], ["Florianópolis", "Bay"]);
});

scenario("a catalogue is searched, an OMM becomes the orbit, and a far date is warned of", async ({ page, visit }) => {
  const [header, row] = (await data("elements/nine_digit_number.csv")).trim().split(/\r?\n/);
  const rows = Array.from({ length: 3000 }, (_, index) => row.replace(/^[^,]*/, `BIRD ${index}`));
  await drop(page, { "active.txt": [header, ...rows].join("\n") });
  await page.getByText("3,000 found, the first 100 listed").waitFor();
  await field(page, "Search by name or number").fill("bird 2718");
  await field(page, "BIRD 2718").check();
  await press(page, "Use it");
  await page.getByText(/^BIRD 2718, number \d{9}, with its epoch/).waitFor();
  const other = await visit(await copiedLink(page));
  await field(other, "Start").fill("2031-01-01 00:00");
  await other.getByText(/days from the epoch of the elements/).waitFor();
});

scenario("an instance and its battery are dropped together", async ({ page }) => {
  await drop(page, {
    "a.py": "T = 3\nJ = 1\nresource = [0, 0, 0, 9]\nconsumption = [1]\npriority = [7]",
    "b.py": "soc0 = 0.5\nq = 2\nv_bat = 4\nbat_usage = 3\nlower_bound = 0.1\nef = 0.8",
  });
  await page.getByText(/left over: resource \(1 value\)/).waitFor();
  await press(page, "Use it");
  await page.getByText("A battery for every satellite").waitFor();
  await press(page, "Use it");
  await showsValue(page, 21);
});

scenario("names stay text in every file that is saved, and the report is one page", async ({ page }) => {
  await field(page, "Task 1 name").fill(HOSTILE);
  await page.getByTestId("budget").getByText(HOSTILE).waitFor();
  await settled(page);
  await press(page, "Timeline: table and pictures");
  const drawing = await page.evaluate((text) => {
    const svg = new DOMParser().parseFromString(text, "image/svg+xml");
    return { faults: svg.querySelectorAll("parsererror, script").length, text: svg.documentElement.textContent };
  }, (await saved(page, "SVG")).toString());
  assert.ok(drawing.faults === 0 && drawing.text.includes("=1+1 <scr"), drawing.text);
  const png = await saved(page, "PNG");
  assert.ok(png.subarray(1, 4).toString() === "PNG" && png.readUInt32BE(16) > 2000);
  await press(page, "Table");
  await page.getByRole("region", { name: "Timeline" }).getByText(HOSTILE).first().waitFor();

  await press(page, "Files");
  assert.match((await saved(page, "Schedule as CSV")).toString(), /,"'=1\+1 <script>""a"" & b",2024-02-24T\d\d:\d\d:00Z,/);
  assert.equal(JSON.parse(await saved(page, "Schedule as JSON")).satellites[0].tasks[0].name, HOSTILE);
  assert.match((await saved(page, "Passes as Calendar")).toString(), /^BEGIN:VCALENDAR\r\n[^]*Florianópolis/);
  await page.evaluate(() => (window.print = () => {}));
  await press(page, "Print one page");
  await page.getByTestId("report").getByText("this link opens the mission").waitFor({ state: "attached" });
  const pages = async () => (await page.pdf({ format: "A4" })).toString("latin1").match(/\/Type \/Page\b/g).length;
  assert.equal(await pages(), 1);

  await example(page, "three-stations");
  await press(page, "Files");
  assert.match((await saved(page, "Contacts as Calendar")).toString(), /BEGIN:VEVENT/);
  const tasks = Array.from({ length: 60 }, (_, index) => ({ name: `T${index}`, power_w: 1, priority: 1 }));
  await openFile(page, { format: 1, steps: 2, satellites: [{ supply_w: [99, 99], tasks }] });
  await showsValue(page, 120);
  assert.equal(await pages(), 1);
});

scenario("a plan made by hand is saved as it was drawn", async ({ page }) => {
  await press(page, "Plan by hand");
  await drag(page, 0, 10, 15);
  await press(page, "Files");
  assert.deepEqual((await saved(page, "Schedule as CSV")).toString().trim().split("\n").slice(1).map((row) => row.slice(-10)), [",10,16,3.2"]);
});

scenario("a worker that dies is restarted, with a message", async ({ page }) => {
  // The next request makes its worker throw, as running out of memory does.
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (message instanceof WebAssembly.Module) return post.call(this, message);
      Worker.prototype.postMessage = post;
      setTimeout(() => this.dispatchEvent(new ErrorEvent("error")));
    };
  });
  await raiseCamera(page);
  await page.getByText("The solver stopped unexpectedly, and was restarted.").waitFor();
});
