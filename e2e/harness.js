// A plain static server on a sub-path, and Chromium to visit it.

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateSync, inflateSync } from "node:zlib";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const DIST = join(ROOT, "dist");
const BASE = "/some/class/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm", ".svg": "image/svg+xml" };

export const fragmentOf = (mission) => `#m1=${deflateSync(JSON.stringify(mission)).toString("base64url")}`;
export const missionOf = (link) => JSON.parse(inflateSync(Buffer.from(link.split("#m1=")[1].split("&")[0], "base64url")));

/** The fragment that opens the `floripasat` preset, whose best value is known exactly. */
export const FLORIPASAT = fragmentOf(JSON.parse(await readFile(join(ROOT, "tests/data/format-1/floripasat.json"), "utf8")));

/** An exercise with a goal, and a spreadsheet of its students' links. Each has a mission of its own, and the second has lifted a lock. */
export function classOf(url, count) {
  const exercise = { text: "Earn more with a lighter bus.", locked: ["panels"], goal: [{ measure: "value", at_least: 1545 }] };
  const set = { ...missionOf(FLORIPASAT), exercise };
  const row = (_, index) => {
    const own = structuredClone(set);
    own.satellites[0].bus_w = Number((own.satellites[0].bus_w * (1.2 - index / 60)).toFixed(4));
    if (index === 1) own.satellites[0].solar = { ...own.satellites[0].solar, cell_efficiency: 0.4 };
    return `Group ${index + 1},${url}${fragmentOf(own)}`;
  };
  return { link: url + fragmentOf(set), sheet: ["Name,Link", ...Array.from({ length: count }, row)].join("\n") };
}

/** Assign to the result's `folder` to deploy another build. */
export async function serve() {
  const site = { folder: DIST };
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname;
    const file = path.startsWith(BASE) ? path.slice(BASE.length) || "index.html" : "outside";
    const body = await readFile(join(site.folder, file)).catch(() => null);
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  site.url = `http://127.0.0.1:${server.address().port}${BASE}`;
  site.close = () => {
    server.close();
    server.closeAllConnections();
  };
  return site;
}

export const onPath = (...names) => process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);

export const launch = () => chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome") });

/** Waits for the search to end in this status, and returns the value shown. */
export async function settled(page, status = "optimal") {
  await page.locator(`[data-testid=status][data-status=${status}][data-busy=false][data-stale=false]`).waitFor();
  return Number((await page.getByTestId("objective").textContent()).replaceAll(",", ""));
}

export function openFile(page, content, name = "mission.json") {
  const buffer = Buffer.from(typeof content === "string" ? content : JSON.stringify(content));
  return page.getByTestId("open-file").setInputFiles({ name, mimeType: "application/json", buffer });
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** Waits for the search or the budget to end, however it does. */
export const idle = (page) => page.locator(":is([data-testid=status], [data-testid=closing])[data-busy=false]").waitFor({ timeout: 90_000 });

/** Waits for the search to end with a plan, proven or not. */
export const planned = (page) =>
  page.locator("[data-busy=false][data-stale=false]:is([data-status=optimal], [data-status=feasible])").waitFor({ timeout: 90_000 });

/** Waits for the budget of the mission as it now is, and returns its headline. */
export async function budgeted(page) {
  await page.waitForTimeout(50);
  await page.locator("[data-testid=closing][data-busy=false] .badge").waitFor({ timeout: 90_000 });
  return page.getByTestId("closing").locator(".headline").textContent();
}

export async function example(page, name) {
  await idle(page);
  await page.getByLabel("Open an example").selectOption(name);
  await page.waitForTimeout(50);
  await idle(page);
}

export async function explore(page, name) {
  await idle(page);
  await press(page, "Explore");
  await press(page, name);
}

export async function study(page, name) {
  await press(page, name);
  await page.getByTestId("study").getByText(/Click/).waitFor({ timeout: 90_000 });
}

/** Where a step of a task is on a hand-planning timeline. It finds the rows and the axis from the keyboard's outline. */
export async function spot(page, task, step) {
  const timeline = page.getByTestId("timeline");
  await timeline.scrollIntoViewIfNeeded();
  await timeline.press("Escape");
  const steps = Number(await page.getByLabel("Horizon", { exact: true }).inputValue());
  const [left, width, height] = await page.locator(".shade.row").evaluate(({ style }) => [style.left, style.width, style.height].map(parseFloat));
  const box = await timeline.boundingBox();
  return [box.x + left + (width * step) / steps, box.y + 26 + height * (task + 0.5)];
}

/** From the middle of one step to the middle of another. */
export async function drag(page, task, from, to) {
  const [start, end] = [await spot(page, task, from + 0.5), await spot(page, task, to + 0.5)];
  await page.mouse.move(...start);
  await page.mouse.down();
  await page.mouse.move(...end, { steps: 3 });
  await page.mouse.up();
}
