// Writes each view to e2e/screenshots/. Usage: node screenshots.js [VIEW-PATTERN] [SCREEN-PATTERN]

import { join } from "node:path";
import { FLORIPASAT, launch, ROOT, serve } from "./harness.js";
import { VIEWS } from "./views.js";

const SCREENS = {
  "desk-light": [1440, 900, 1, "light"],
  "desk-dark": [1440, 900, 1, "dark"],
  "projector-light": [1280, 720, 1, "light"],
  "phone-light": [390, 844, 1, "light"],
  "phone-dark": [390, 844, 1, "dark"],
};
const chosen = (all, pattern) => Object.entries(all).filter(([name]) => new RegExp(pattern ?? "").test(name));

const [site, browser] = await Promise.all([serve(), launch()]);
for (const [view, open] of chosen(VIEWS, process.argv[2])) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.on("pageerror", (error) => console.error(view, error.message));
  await page.goto(site.url + FLORIPASAT);
  await open(page);
  for (const [screen, [width, height, , colorScheme]] of chosen(SCREENS, process.argv[3])) {
    await page.setViewportSize({ width, height: Number(process.env.HEIGHT ?? height) });
    await page.emulateMedia({ colorScheme });
    await page.waitForTimeout(300);
    await page.screenshot({ path: join(ROOT, "e2e/screenshots", `${view}-${screen}.png`), fullPage: true });
  }
  await page.close();
}
await browser.close();
site.close();
