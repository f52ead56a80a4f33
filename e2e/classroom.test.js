import assert from "node:assert/strict";
import { drag, explore, press, spot, study } from "./harness.js";
import { autosave, copiedLink, EXAMPLE_VALUE, field, scenario, showsValue } from "./scenario.js";

const drawn = async (page) => JSON.parse(await autosave(page)).satellites[0].drawn;

scenario("runs are drawn, moved, resized and deleted by mouse, keys and touch", async ({ page, visit }) => {
  await press(page, "Plan by hand");
  assert.equal(await page.getByText("1,542").count(), 0);
  await drag(page, 0, 10, 19);
  await page.getByTestId("breaches").getByText("Camera: run from 10 to 20 min lasts 10 min, but must last 4 to 8 min.").waitFor();
  await drag(page, 0, 19, 17);
  await drag(page, 0, 13, 23);
  assert.deepEqual(await drawn(page), { Camera: [[20, 28]] });
  assert.equal(await page.getByTestId("hand-value").textContent(), "96");
  for (const key of ["ArrowLeft", "Shift+ArrowLeft", "Escape", "ArrowDown", "ArrowDown", "Enter", "Shift+ArrowRight"]) await page.keyboard.press(key);
  assert.deepEqual(await drawn(page), { Camera: [[19, 26]], Beacon: [[23, 25]] });
  await page.keyboard.press("Delete");

  const phone = await visit(await copiedLink(page), { hasTouch: true });
  await phone.getByTestId("hand-value").getByText("84").waitFor();
  const [from, to, touch] = [await spot(phone, 3, 50.5), await spot(phone, 3, 61.5), await phone.context().newCDPSession(phone)];
  for (const [type, at] of [["touchStart", from], ["touchMove", [from[0] + 20, from[1]]], ["touchMove", to], ["touchEnd"]]) {
    await touch.send("Input.dispatchTouchEvent", { type, touchPoints: at ? [{ x: at[0], y: at[1] }] : [] });
  }
  await phone.getByTestId("hand-value").getByText("156").waitFor();

  await press(page, "Finish it for me");
  await page.locator("[data-testid=hand][data-valid=true]").waitFor();
  assert.ok((await drawn(page)).Camera.some(([start, end]) => start === 19 && end === 26));
  await press(page, "Show the best value");
  await page.getByText(/The best possible is 1,542\. Yours is 99/).waitFor();
});

scenario("asking why names the rule, and the solver's trace can be walked", async ({ page }) => {
  await explore(page, "Ask why");
  await page.getByTestId("why").getByText(/Camera must run for at most 8 min/).waitFor();
  await press(page, "Image processing");
  await page.getByTestId("why").getByText(/^Energy stops it/).waitFor();
  await page.getByTestId("worth").getByText(/^10% more panel would raise the plan's value of 1,542 by/).waitFor();
  await press(page, "Inside the solver");
  await press(page, "Textbook");
  await page.getByTestId("nodes").getByText(/^\d\d+ nodes/).waitFor();
  await press(page, "Next round");
  await page.getByTestId("round").getByText(/^Round 2 of/).waitFor();
  await press(page, "Left");
  await page.getByTestId("node").getByText(/runs for at (least|most)/).waitFor();
  await press(page, "Race");
  await page.getByTestId("race").getByText(/Branch-and-price had its proof/).waitFor();
});

scenario("a sweep shows infeasible points and opens a plan, which a pinned one is compared with", async ({ page }) => {
  await explore(page, "Trade studies");
  await press(page, "Pin this plan");
  for (const [label, value] of [["From", "1"], ["To", "7"], ["Points", "4"]]) await field(page, label).fill(value);
  await study(page, "Sweep");
  assert.equal(await page.getByTestId("point").last().getAttribute("title"), "Bus (W) 7, infeasible");
  await page.getByTestId("point").first().click();
  await page.getByTestId("compare").getByText("Changed: bus (W).").waitFor();
  assert.equal(await field(page, "Bus load").inputValue(), "1");
  await press(page, "Undo");
  await showsValue(page, EXAMPLE_VALUE);
  await study(page, "Over a year");
  await press(page, "Open it");
  const [day] = (await page.getByTestId("finding").textContent()).match(/\d{4}-\d\d-\d\d/);
  assert.ok((await field(page, "Start").inputValue()).startsWith(day));
});
