import assert from "node:assert/strict";
import axe from "axe-core";
import { scenario } from "./scenario.js";
import { VIEWS } from "./views.js";

for (const [name, open] of Object.entries(VIEWS)) {
  scenario(`axe finds no serious fault in the ${name} view, light or dark`, async ({ page }) => {
    await open(page);
    await page.evaluate(axe.source);
    await page.evaluate(() => document.querySelectorAll("details").forEach((details) => (details.open = true)));
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
      const runOnly = colorScheme === "dark" ? ["color-contrast"] : undefined;
      const { violations, passes } = await page.evaluate((options) => window.axe.run(options), { runOnly });
      const grave = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
      assert.deepEqual(grave.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 160)} ${nodes[0].failureSummary}`), []);
      assert.ok(passes.length > 0);
    }
  });
}
