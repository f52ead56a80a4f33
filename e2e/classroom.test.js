import assert from "node:assert/strict";
import { drag, explore, idle, press, settled, spot, study } from "./harness.js";
import { autosave, copiedLink, EXAMPLE_VALUE, field, raiseCamera, scenario, showsValue } from "./scenario.js";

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
  await page.getByTestId("worth").getByText(/^10% more panel would earn/).waitFor();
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

scenario("an exercise keeps its text as text and its locks shut", async ({ page, visit }) => {
  const text = '<img src=x onerror="alert(1)"> Find the smallest battery.';
  await page.getByRole("heading", { name: "Exercise" }).click();
  await field(page, "Text for students").fill(text);
  for (const name of ["charge limits", "attitude"]) await press(page, name);
  const student = await visit(await copiedLink(page));
  await student.getByTestId("exercise").getByText(text).waitFor();
  assert.deepEqual([await field(student, "Floor").isEditable(), await field(student, "Capacity").isEditable()], [false, true]);
  await field(student, "Attitude").selectOption({ index: 1 });
  await student.getByText("This exercise locks the attitude.").waitFor();
  assert.equal(await field(student, "Attitude").inputValue(), "0");
  assert.equal(await settled(student), EXAMPLE_VALUE);
});

scenario("work on a lesson survives a reload, and leaves the user's own mission alone", async ({ page, site }) => {
  await field(page, "Mission name").fill("Ours");
  await page.goto(`${site.url}#lesson=4`);
  await page.getByTestId("lesson").waitFor();
  await raiseCamera(page);
  for (let reloads = 0; reloads < 2; reloads++) {
    await page.reload();
    await showsValue(page, EXAMPLE_VALUE + 24);
    await page.getByTestId("lesson").getByText("Lesson 4:").waitFor();
  }
  assert.equal(JSON.parse(await autosave(page)).name, "Ours");
});

const [FALLS, SAME, RISES] = ["It falls", "It stays the same", "It rises"];
const fill = (label, value) => (page) => field(page, label).fill(value);
const choose = (label, option) => (page) => field(page, label).selectOption(option);
const pointAt = (index) => async (page) => {
  if (!(await page.getByTestId("point").count())) await study(page, "Pareto front");
  await page.getByTestId("point").nth(index).click();
};
const all = (...actions) => async (page) => {
  for (const action of actions) await action(page);
};
const draws = (runs) => all(...runs.map((run) => (page) => drag(page, ...run)));
const click = (name) => (page) => press(page, name);

/** For each lesson: the right prediction, an attempt that falls short, and then what meets the goal. */
const LESSONS = [
  [FALLS, fill("Local time", "9"), fill("Local time", "6")],
  [FALLS, choose("Attitude", { index: 2 }), choose("Wings", "Two, beside +X")],
  [RISES, draws([[0, 0, 61], [1, 11, 13], [1, 20, 22], [1, 30, 32], [2, 1, 5], [2, 40, 44]]), draws([[0, 90, 99], [1, 21, 21], [2, 46, 60], [2, 7, 19], [2, 91, 98]])],
  [SAME, all((page) => page.getByText("Losses, current and wear", { exact: true }).click(), fill("Wear penalty", "5")), fill("Wear penalty", "15")],
  [RISES, choose("Body", "12U"), choose("Body", "6U")],
  [RISES, pointAt(5), pointAt(4)],
  [SAME, choose("Add a known station", { label: "Bengaluru" }), all(click("Undo"), choose("Add a known station", { label: "Svalbard" }))],
  [FALLS, click("Add target"), all(fill("Time of day", "30000"), click("Urgent request"))],
  [SAME, choose("What to plan", "Everything together"), fill("Value of a megabyte", "4")],
];

LESSONS.forEach(([prediction, attempt, solution], index) => {
  scenario(`lesson ${index + 1} is passed by the right answers only`, async ({ visit, site }) => {
    const page = await visit(`${site.url}#lesson=${index + 1}`);
    const lesson = page.getByTestId("lesson");
    await lesson.getByText(`Lesson ${index + 1}:`).waitFor();
    for (let step = 0; step < 3; step++) await press(lesson, "Next");
    await press(lesson, prediction === FALLS ? RISES : FALLS);
    await lesson.getByText("Not so.").waitFor();
    await press(lesson, "Next");
    await attempt(page);
    await page.waitForTimeout(100);
    if (index !== 2) await idle(page);
    await lesson.getByRole("img", { name: "not met" }).first().waitFor();
    await solution(page);
    await lesson.getByText("The goal is met.").waitFor();
    assert.equal(await lesson.getAttribute("data-complete"), "false");
    for (const name of ["Back", prediction, "Next"]) await press(lesson, name);
    await lesson.getByText("Lesson complete.").waitFor();
    assert.ok(page.url().endsWith(`lesson=${index + 1}`));
  });
});
