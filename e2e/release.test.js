import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { DIST, FLORIPASAT, onPath, ROOT, serve } from "./harness.js";
import { raiseCamera, scenario } from "./scenario.js";

scenario("the site's archive plans from a sub-path", async ({ visit, site }) => {
  const folder = await mkdtemp(join(tmpdir(), "sunward-"));
  execFileSync("tar", ["-xzf", join(ROOT, "sunward-site.tar.gz"), "-C", folder]);
  site.folder = folder;
  await raiseCamera(await visit());
  await rm(folder, { recursive: true });
});

const firefox = process.env.FIREFOX ?? onPath("firefox-esr", "firefox");

test("Firefox plans, edits, follows a link, and runs the other planners", { skip: !firefox && "Firefox is not installed" }, async (context) => {
  const [site, browser, faults] = [await serve(), await puppeteer.launch({ browser: "firefox", executablePath: firefox }), []];
  context.after(() => (site.close(), browser.close()));
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => faults.push(error.message));
  const shows = (text) =>
    page.waitForFunction((wanted) => document.querySelector("[data-busy=false] + div .headline")?.textContent.includes(wanted), {}, text);
  await page.setViewport({ width: 1440, height: 900 });
  await page.goto(site.url + FLORIPASAT);
  await shows("value 1,542");
  await (await page.waitForSelector("[aria-label='Task 1 value']")).evaluate((input) => (input.focus(), input.select()));
  await page.keyboard.type("13");
  await shows("value 1,566");
  assert.ok(await page.$eval("[data-testid=timeline]", (canvas) => canvas.toDataURL().length > 10_000));
  await page.waitForNetworkIdle({ idleTime: 1000 });
  await page.reload();
  await shows("value 1,566");
  for (const [name, result] of [["three-stations", "6.36 MB"], ["imaging-1", "754"], ["observer", "MB delivered"]]) {
    await page.select(".examples", name);
    await shows(result);
  }
  assert.deepEqual(faults, []);
});

test("the style has no colour function that Safari before 17.5 lacks", async () => {
  assert.doesNotMatch(await readFile(join(DIST, "index.html"), "utf8"), /light-dark\(/);
});
