// Writes the page at desk and phone size, light and dark, to e2e/screenshots/. Usage: node screenshots.js [MISSION]

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { launch, openFile, ROOT, serve } from "./harness.js";

const [site, browser] = await Promise.all([serve(), launch()]);
for (const [width, height, deviceScaleFactor] of [[1440, 900, 1], [390, 844, 2]]) {
  for (const colorScheme of ["light", "dark"]) {
    const page = await browser.newPage({ viewport: { width, height }, deviceScaleFactor, colorScheme });
    await page.goto(site.url);
    await page.locator("[data-busy=false]").waitFor();
    if (process.argv[2]) await openFile(page, await readFile(process.argv[2], "utf8"));
    await page.waitForTimeout(process.argv[2] ? 2000 : 400);
    await page.screenshot({ path: join(ROOT, "e2e/screenshots", `${width}-${colorScheme}.png`), fullPage: true });
    await page.close();
  }
}
await browser.close();
site.close();
