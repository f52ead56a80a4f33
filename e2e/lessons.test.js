import assert from "node:assert/strict";
import { drag, idle, press, study } from "./harness.js";
import { autosave, copiedLink, EXAMPLE_VALUE, field, raiseCamera, scenario, showsValue } from "./scenario.js";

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
  [SAME, fill("Wear penalty", "5"), fill("Wear penalty", "15")],
  [RISES, choose("Body", "12U"), choose("Body", "6U")],
  [RISES, pointAt(5), pointAt(4)],
  [SAME, choose("Add a known station", { label: "Bengaluru" }), all(click("Undo"), choose("Add a known station", { label: "Svalbard" }))],
  [FALLS, click("Add target"), all(fill("Time of day", "30000"), click("Urgent request"))],
  [SAME, choose("What to plan", "Everything together"), fill("Value of a megabyte", "4")],
  [RISES, fill("Load 6 duty", "80"), click("Apply: Most duty for Camera")],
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

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true };

/** Waits until the element starts on the screen, above the lesson's sheet. */
async function inView(page, locator) {
  const isClear = (element) => {
    const [{ top }, sheet] = [element.getBoundingClientRect(), document.querySelector(".lesson").getBoundingClientRect()];
    return top >= 0 && top + 30 <= sheet.top;
  };
  await page.waitForFunction(isClear, await locator.elementHandle());
}

scenario("on a phone each step brings what it speaks of into view, and a near prediction passes", async ({ visit, site }) => {
  const page = await visit(`${site.url}#lesson=1`, PHONE);
  await inView(page, page.getByTestId("timeline"));
  await press(page, "Next");
  await inView(page, page.locator("[data-place='orbit view']"));
  for (const name of ["Next", "Next", SAME]) await press(page, name);
  await page.getByText(/^Near enough\..*It falls, but only a little/).waitFor();
  await press(page, "Next");
  await inView(page, field(page, "Local time"));
});

scenario("lesson 3 opens without errors, keeps the focus, and takes under 70 keys", async ({ visit, site }) => {
  const page = await visit(`${site.url}#lesson=3`);
  const lesson = page.getByTestId("lesson");
  await page.getByTestId("undrawn").waitFor();
  assert.equal(await page.getByTestId("breaches").isVisible(), false);
  await page.getByTestId("hand").getByText("unfinished").waitFor();
  await lesson.getByRole("button", { name: "Next", exact: true }).press("Enter");
  await lesson.getByText(/Up and Down.*Escape/).waitFor();
  for (let step = 0; step < 3; step++) await page.keyboard.press("Enter");
  await page.waitForFunction(() => document.activeElement.closest(".lesson") && document.activeElement.checkVisibility());

  const run = (minute, length) => [...String(minute), "Enter", ...String(length), "Escape"];
  const rows = [[[0, 62], [90, 10]], [[11, 3], [20, 3], [30, 3]], [[1, 19], [40, 21], [91, 8]]];
  const keys = rows.flatMap((runs) => [...runs.flatMap((it) => run(...it)), "ArrowDown"]);
  await page.getByTestId("timeline").focus();
  for (const key of keys) await page.keyboard.press(key);
  await lesson.getByText("The goal is met.").waitFor();
  assert.ok(keys.length < 70);
});

scenario("a lesson written in the page travels as a link", async ({ page, visit }) => {
  await page.getByRole("heading", { name: "Exercise" }).click();
  await field(page, "Text for students").fill("Earn more.");
  await press(page, "Add a condition");
  await field(page, "At least").fill("1560");
  await page.getByText("Make it a lesson").click();
  await press(page, "Add a step");
  await field(page, "What the step says").fill("The plan is worth {value}.");
  await field(page, "It brings into view").selectOption("Battery");
  await field(page, "The right prediction").selectOption(RISES);
  for (const [label, text] of [["Question", "And with more sun?"], ["Why", "More runs fit."], ["Once the goal is met", "Well done."]]) await field(page, label).fill(text);

  const student = await visit(await copiedLink(page), PHONE);
  await student.getByText("The plan is worth 1,542.").waitFor();
  await inView(student, field(student, "Capacity"));
  for (const name of ["Next", RISES]) await press(student, name);
  await student.getByText("Right. More runs fit.").waitFor();
  await press(student, "Next");
  await student.getByRole("img", { name: "not met" }).waitFor();
  await raiseCamera(student);
  await student.getByText("Lesson complete. Well done.").waitFor();
});
