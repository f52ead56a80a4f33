import assert from "node:assert/strict";
import { example, idle, press, settled } from "./harness.js";
import { autosave, copiedLink, EXAMPLE_VALUE, field, scenario, showsValue } from "./scenario.js";

const column = (page, table, index) => page.getByRole("region", { name: table, exact: true }).locator(`td:nth-child(${index})`).allTextContents();

scenario("stations are added from the list, the map and the keyboard, and their passes sort", async ({ page }) => {
  await press(page, "Passes");
  await field(page, "Add a known station").selectOption({ label: "Svalbard" });
  await page.getByRole("cell", { name: "Svalbard", exact: true }).last().waitFor();

  await press(page, "Place a station");
  const { width, height } = await page.getByTestId("map").boundingBox();
  await page.getByTestId("map").click({ position: { x: width * 0.75, y: height / 2 } });
  const placed = JSON.parse(await autosave(page)).stations[2];
  assert.ok(Math.abs(placed.lon_deg - 90) < 1 && Math.abs(placed.lat_deg) < 1, JSON.stringify(placed));
  await page.getByTestId("note").getByText("Out of range throughout: Station.").waitFor();

  await field(page, "Station 3 latitude").fill("-89");
  await page.getByTestId("note").waitFor({ state: "detached" });
  await press(page, "Elevation (°)");
  const elevations = (await column(page, "Passes", 7)).map(Number);
  assert.equal(elevations.length, 3);
  assert.deepEqual(elevations, elevations.toSorted((a, b) => a - b));

  const before = await page.getByTestId("map").evaluate((canvas) => canvas.toDataURL());
  await page.getByTestId("timeline").hover();
  await page.getByTestId("map-caption").getByText(/^00:4\d after/).waitFor();
  assert.notEqual(await page.getByTestId("map").evaluate((canvas) => canvas.toDataURL()), before);
});

scenario("a task tied to a pass follows the date and the station's name", async ({ page }) => {
  await press(page, "Task 1 more");
  await page.getByRole("group", { name: "Only in sight of" }).getByRole("button").click();
  await page.getByTestId("budget").getByRole("row", { name: /^Camera 1 8\.2%/ }).waitFor();
  assert.ok((await settled(page)) < EXAMPLE_VALUE);
  await press(page, "Undo");
  await showsValue(page, EXAMPLE_VALUE);

  await page.getByText("Ground stations").click();
  await field(page, "Station 1 name").fill("Home");
  await field(page, "Start").fill("2024-02-24 12:00");
  await page.getByTestId("budget").getByRole("row", { name: /^Downlink 0 / }).waitFor();
  await field(page, "Task 2 fewest starts").fill("1");
  await page.getByTestId("explanation").getByText(/Downlink must .* run only in sight of Home, but/).waitFor();
});

scenario("a downlink plan travels in its link, and its studies run", async ({ page, visit }) => {
  await example(page, "three-stations");
  assert.deepEqual(await column(page, "Satellites", 2), ["energy"]);
  const total = await page.getByTestId("objective").textContent();
  await field(page, "Station 1 rate").fill("38.4");
  await page.getByTestId("objective").filter({ hasNotText: total }).waitFor();
  await settled(page);
  const other = await visit(await copiedLink(page));
  await settled(other);
  assert.match(await other.getByTestId("objective").textContent(), /^[\d.]+ MB$/);
  assert.deepEqual(await column(other, "Contacts", 3), await column(page, "Contacts", 3));

  for (const name of ["Gain by energy rate", "Gain by data rate"]) {
    await press(page, name);
    await page.getByTestId("study").getByText("6 points, each within").waitFor();
  }
});

scenario("an empty buffer and a mission without passes get plain words", async ({ page }) => {
  await press(page, "Downlink");
  await field(page, "Data rate").fill("0");
  await page.getByTestId("note").getByText("The data buffer of FloripaSat is empty").waitFor();
  await field(page, "Station 1 mask").fill("89");
  await page.getByTestId("note").getByText("There are no passes").waitFor();
  await press(page, "Delete station 1");
  await page.getByTestId("beginning").getByText("There are no ground stations").waitFor();
});

scenario("Stop keeps the downlink found so far", async ({ page }) => {
  await field(page, "Open an example").selectOption("qb50");
  await page.getByText("Best downlink found").waitFor({ timeout: 60_000 });
  await press(page, "Stop");
  await idle(page);
  assert.match(await page.getByTestId("detail").textContent(), /No plan can exceed .* Stopped after/);
});
