import assert from "node:assert/strict";
import { explore, FLORIPASAT, idle, missionOf, openFile, press, study } from "./harness.js";
import { saved, scenario, showsValue } from "./scenario.js";

async function chartText(page) {
  await press(page, "Timeline: table and pictures");
  return (await saved(page, "SVG")).toString();
}

scenario("runs finer than pixels are drawn as their share, and the load as its mean and range", async ({ page }) => {
  const beacon = { name: "Beacon", power_w: 2, priority: 1, duration: [1, 1], period: [6, 6] };
  const mission = (steps) => ({ format: 1, steps, satellites: [{ supply_w: Array(steps).fill(3), tasks: [beacon] }] });
  const keys = ["share of the time on", "mean load", "its range"];
  await openFile(page, mission(1440));
  await showsValue(page, 240);
  const day = await chartText(page);
  assert.deepEqual(keys.filter((key) => day.includes(key)), keys);
  await openFile(page, mission(60));
  await showsValue(page, 10);
  const hour = (await saved(page, "SVG")).toString();
  assert.deepEqual(keys.filter((key) => hour.includes(key)), []);
});

scenario("an empty view says how to begin", async ({ page }) => {
  const mission = missionOf(FLORIPASAT);
  await openFile(page, { ...mission, stations: [], satellites: [{ ...mission.satellites[0], tasks: [] }] });
  for (const [tab, words] of [["Schedule", "nothing to plan"], ["Downlink", "no ground stations"], ["Imaging", "no targets"]]) {
    await press(page, tab);
    await page.getByTestId("beginning").getByText(words).waitFor();
    await page.getByTestId("status").waitFor({ state: "hidden" });
  }
});

scenario("the smallest battery is charted around its answer", async ({ page }) => {
  await explore(page, "Trade studies");
  await study(page, "Smallest battery");
  const titles = await page.getByTestId("point").evaluateAll((points) => points.map(({ title }) => title));
  const sizes = titles.map((title) => Number(/[\d.]+/.exec(title)[0]));
  assert.ok(sizes.length > 2 && Math.max(...sizes) < 10, String(titles));
});

scenario("the page's words hold no solver's jargon, and none that depends on the theme", async ({ page }) => {
  const jargon = /\bmaster|\bduals?\b|darker|lighter|\bto any\b|One more run would|column generation/i;
  const words = () => page.evaluate(() => document.body.innerText + [...document.querySelectorAll("[aria-label]")].map((it) => it.ariaLabel).join());
  await explore(page, "Ask why");
  await page.getByText(/^Making it run once more/).waitFor();
  await page.getByText(/^10% more panel/).waitFor();
  assert.doesNotMatch(await words(), jargon);
  await press(page, "Inside the solver");
  await page.getByText(/^Round 1 of/).waitFor();
  await idle(page);
  assert.doesNotMatch((await words()) + (await chartText(page)), jargon);
});
