import assert from "node:assert/strict";
import { example, idle, press } from "./harness.js";
import { autosave, field, scenario } from "./scenario.js";

const rows = (page, table) => page.getByRole("region", { name: table, exact: true }).locator("tbody tr").allTextContents();

scenario("an urgent request dropped in during play is observed, and the past stays as it was", async ({ page }) => {
  await example(page, "imaging-4");
  const before = await rows(page, "Observations");
  assert.ok((await rows(page, "Missed targets")).some((row) => row.endsWith("never visible while it is wanted")));
  await field(page, "Time of day").fill("30000");
  await press(page, "Play");
  await page.getByTestId("round").getByText("Planned at").waitFor();
  await press(page, "Urgent request");
  await page.getByRole("cell", { name: "Urgent", exact: true }).waitFor();
  await press(page, "Pause");
  await idle(page);

  const { arrives_s } = JSON.parse(await autosave(page)).imaging.targets.at(-1);
  const arrival = new Date(Date.parse("2026-03-20T12:00:00Z") + 1000 * arrives_s).toISOString().replace("T", " ");
  const past = (all) => all.filter((row) => row.match(/2026-\d\d-\d\d \d\d:\d\d:\d\d/)[0] < arrival.slice(0, 19));
  const after = await rows(page, "Observations");
  assert.ok(past(before).length > 5 && after.some((row) => row.startsWith("Urgent")));
  assert.deepEqual(past(after), past(before));
  await field(page, "Time of day").fill(String(arrives_s));
  await page.getByTestId("round").getByText("Re-planned for an urgent request").waitFor();
});

scenario("a target is placed on the map, and the methods are compared", async ({ page }) => {
  await press(page, "Imaging");
  await page.getByTestId("beginning").getByText("There are no targets").waitFor();
  await press(page, "Place a target");
  const { width, height } = await page.getByTestId("map").boundingBox();
  await page.getByTestId("map").click({ position: { x: (width * (180 - 48)) / 360, y: (height * (90 + 27)) / 180 } });
  await page.getByText("from 1 of 1 target").waitFor();
  await press(page, "Compare the methods");
  await page.getByTestId("study").getByText("60 points, each within").waitFor();
  assert.deepEqual((await rows(page, "The study's points")).slice(0, 3), ["GA", "IGA", "Best"].map((name) => `Profit${name}205.05.05.00.0`));
});

scenario("a fleet shows a plan while it searches, can be stopped, and lists each turn", async ({ page }) => {
  await example(page, "imaging-fleet");
  const observations = page.getByRole("region", { name: "Observations", exact: true });
  await observations.getByRole("columnheader", { name: "Turn (s)" }).waitFor();
  assert.ok(new Set((await rows(page, "Observations")).map((row) => row.slice(0, 8))).size > 1);
  const before = await page.getByTestId("objective").textContent();
  await field(page, "Turning rate").fill("0.5");
  await page.getByTestId("objective").filter({ hasNotText: before, hasText: /\d/ }).waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  await idle(page);
  await page.getByText(/from \d+ of 400 targets/).waitFor();
});
