// Times whole jobs in the built page, and prints a Markdown table. Usage: node time-page.js [JOB-PATTERN [MISSION...]]

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { classOf, example, explore, FLORIPASAT, idle, launch, openFile, press, ROOT, serve, settled, spot } from "./harness.js";
import { VIEWS } from "./views.js";

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;

/** Runs before the page. It notes the last click or change, and has each worker report its memory. */
function instrument() {
  for (const kind of ["click", "change", "input"]) addEventListener(kind, () => (window.actedMs = performance.now()), true);
  const report = `\nonmessage = (event) => {
    const [post, channel] = [postMessage.bind(self), new BroadcastChannel("memory")];
    let wasm;
    self.postMessage = (reply) => (channel.postMessage(wasm?.memory.buffer.byteLength ?? 0), post(reply));
    wasm = wasm_bindgen.initSync({ module: event.data });
  };`;
  window.Blob = class extends Blob {
    constructor(parts, options) {
      super(options?.type === "text/javascript" ? [...parts, report] : parts, options);
    }
  };
  window.workerBytes = 0;
  new BroadcastChannel("memory").onmessage = ({ data }) => (window.workerBytes = Math.max(window.workerBytes, data));
}

/** From the last click or change, or else from navigation, to the frame in which the element's text matches. */
async function until(page, selector, pattern = "") {
  const done = ([wanted, text]) => document.querySelector(wanted)?.textContent.match(text) && performance.now() - (window.actedMs ?? 0);
  return (await page.waitForFunction(done, [selector, pattern], { timeout: 120_000 })).jsonValue();
}

const memory = async (page) => `${Math.round((await page.evaluate(() => window.workerBytes)) / 2 ** 20)} MB in the worker`;
const PLANNED = "[data-busy=false] + div .headline";

const study = (name) => async (page) => {
  await explore(page, "Trade studies");
  await press(page, name);
  return [await until(page, "[data-testid=study]", "Click")];
};
const preset = (name, selector, pattern) => async (page) => {
  await idle(page);
  await page.getByLabel("Open an example").selectOption(name);
  return [await until(page, selector, pattern), await memory(page)];
};

/** These open the page as a newcomer does. The other jobs begin on `floripasat`. */
const FIRST_VISITS = {
  "First load to the default mission's first plan": async (page) => [await until(page, "[data-testid=achieved]", "delivered")],
  "First load to the default mission within 1%": async (page) => [await until(page, "[data-testid=detail]", "Within|Proven"), await memory(page)],
};

const opening = (file) => async (page) => {
  await idle(page);
  await page.getByTestId("open-file").setInputFiles(file);
  await page.locator("[data-testid=status][data-busy=true]").waitFor();
  return [await until(page, PLANNED), await page.locator(PLANNED).textContent()];
};

const JOBS = {
  ...FIRST_VISITS,
  ...Object.fromEntries(process.argv.slice(3).map((file) => [file, opening(file)])),
  "First load to a proven plan of `floripasat`": async (page) => [await until(page, "[data-status=optimal]")],
  "A 20-point sweep of `floripasat`": study("Sweep"),
  "A year's budget of a winged 3U with six loads": async (page) => {
    await VIEWS.budget(page);
    await page.getByLabel("Load 1 power").fill("0.35");
    await page.locator("[data-testid=closing][data-busy=true]").waitFor();
    return [await until(page, "[data-testid=closing][data-busy=false]"), await memory(page)];
  },
  "The year view": study("Over a year"),
  "A six-point Pareto front of `pair`": async (page) => {
    await example(page, "pair");
    await press(page, "Pareto front");
    return [await until(page, "[data-testid=study]", "each within")];
  },
  "`walker_50.json` to a gap of 1%": async (page) => {
    await idle(page);
    await openFile(page, await readFile(join(ROOT, "benches/missions/walker_50.json"), "utf8"));
    return [await until(page, "[data-testid=detail]", "gap 0[.%]|Within|Proven"), await memory(page)];
  },
  "`qb50`, passes included": preset("qb50", PLANNED, "MB"),
  ...Object.fromEntries([1, 2, 3, 4].map((number) => [`\`imaging-${number}\``, preset(`imaging-${number}`, PLANNED, "rofit")])),
  "`imaging-fleet`": preset("imaging-fleet", PLANNED, "rofit"),
  "Marking 30 links, each with a mission of its own": async (page) => {
    const { link, sheet } = classOf(site.url, 30);
    await page.goto(link);
    await page.getByTestId("exercise").waitFor();
    await idle(page);
    await openFile(page, sheet, "class.csv");
    return [await until(page, "[data-testid=marked]", "30 links marked")];
  },
  "Listing a catalogue of 30,000 TLEs": async (page) => {
    await idle(page);
    await openFile(page, (await readFile(join(ROOT, "tests/data/elements/alpha5.tle"), "utf8")).repeat(30_000), "all.tle");
    return [await until(page, "[data-testid=preview]", "30,000 found")];
  },
  "Repainting a drag among 24 tasks": async (page) => {
    const mission = JSON.parse(await readFile(join(ROOT, "tests/data/format-1/autosave.json"), "utf8"));
    const [satellite] = mission.satellites;
    satellite.tasks = Array.from({ length: 24 }, (_, index) => ({ name: `T${index}`, power_w: 0.2, priority: 1, duration: [5, 20] }));
    satellite.drawn = Object.fromEntries(satellite.tasks.map(({ name }) => [name, [[5, 20], [70, 90]]]));
    await settled(page);
    await openFile(page, { ...mission, by_hand: true });
    await page.waitForTimeout(1500);
    // From the pointer's event to the end of the next frame's painting, without the wait for that frame.
    await page.evaluate(() => {
      window.costsMs = [];
      let beganMs;
      addEventListener("pointermove", () => (beganMs = performance.now()), true);
      addEventListener("pointermove", () => {
        const [scriptMs, channel] = [performance.now() - beganMs, new MessageChannel()];
        requestAnimationFrame(() => {
          const frameMs = performance.now();
          channel.port1.onmessage = () => window.costsMs.push(scriptMs + performance.now() - frameMs);
          channel.port2.postMessage(0);
        });
      });
    });
    const spots = [await spot(page, 3, 12.5), await spot(page, 3, 13.5)];
    await page.mouse.move(...spots[0]);
    await page.mouse.down();
    for (let step = 1; step <= 40; step++) {
      await page.mouse.move(spots[0][0] + step * (spots[1][0] - spots[0][0]), spots[0][1]);
      await page.waitForTimeout(40);
    }
    const costsMs = (await page.evaluate(() => window.costsMs)).slice(-40);
    return [median(costsMs), `the slowest of 40 moves ${costsMs.at(-1).toFixed(1)} ms`];
  },
};

const [site, browser] = await Promise.all([serve(), launch()]);
console.log("| Job | Median of five | Range | Also |\n|---|--:|--:|---|");
for (const [name, job] of Object.entries(JOBS).filter(([name]) => new RegExp(process.argv[2] ?? "").test(name))) {
  const runs = [];
  while (runs.length < 5) {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.addInitScript(instrument);
    // A new profile's own start-up would share the cores.
    await page.waitForTimeout(1000);
    await page.goto(name in FIRST_VISITS ? site.url : site.url + FLORIPASAT, { waitUntil: "commit" });
    runs.push(await job(page));
    await page.close();
  }
  runs.sort((a, b) => a[0] - b[0]);
  const time = (ms) => (ms < 100 ? `${ms.toFixed(1)} ms` : seconds(ms));
  console.log(`| ${name} | ${time(runs[2][0])} | ${time(runs[0][0])} to ${time(runs[4][0])} | ${runs[2][1] ?? ""} |`);
}
await browser.close();
site.close();
