// How to reach each view of the page, for screenshots and the accessibility test.

import { join } from "node:path";
import { budgeted, classOf, drag, example, explore, idle, openFile, press, ROOT, study } from "./harness.js";

export const VIEWS = {
  plan: (page) => example(page, "observer"),
  modes: async (page) => {
    await example(page, "observer");
    await press(page, "Task 2 more");
  },
  tomorrow: async (page) => {
    await example(page, "observer");
    await press(page, "Plan the next day");
    for (const name of ["Tasks", "Starting state", "Camera and radio"]) await page.getByRole("heading", { name, exact: true }).click();
    await idle(page);
  },
  targets: async (page) => {
    await example(page, "observer");
    await press(page, "Passes");
  },
  export: async (page) => {
    await example(page, "observer");
    await press(page, "Export");
  },
  new: async (page) => {
    await idle(page);
    await press(page, "New mission");
  },
  budget: async (page) => {
    await press(page, "New mission");
    await press(page, "Create");
    for (const index of [3, 4, 8, 12]) await page.getByLabel("Add a typical part").selectOption({ index });
    await page.getByLabel("Wings", { exact: true }).selectOption("Four, facing −Z");
    await page.getByLabel("Attitude", { exact: true }).selectOption({ index: 0 });
    await press(page, "Add operating mode");
    await page.getByLabel("Mode 2 attitude").selectOption("Tumbling");
    await budgeted(page);
  },
  schedule: idle,
  ties: async (page) => {
    await press(page, "Task 2 more");
    await page.getByLabel("Ground below").selectOption("A region");
    await idle(page);
  },
  passes: async (page) => {
    await example(page, "three-stations");
    await press(page, "Passes");
  },
  downlink: async (page) => {
    await example(page, "three-stations");
    await press(page, "Gain by energy rate");
    await page.getByTestId("study").getByText("each within").waitFor();
  },
  qb50: (page) => example(page, "qb50"),
  imaging: (page) => example(page, "imaging-4"),
  fleet: (page) => example(page, "imaging-fleet"),
  station: async (page) => {
    await example(page, "three-stations");
    await page.getByText("Skyline, rates and closed times").click();
    await page.getByLabel("Rates higher up").fill("30: 38.4");
    await idle(page);
  },
  workbook: async (page) => {
    await page.getByTestId("open-file").setInputFiles(join(ROOT, "tests/data/files/modes.xlsx"));
    await page.getByText("What each column holds").click();
  },
  rolling: async (page) => {
    await example(page, "imaging-2");
    await page.getByLabel("Time of day").fill("30000");
    await press(page, "Urgent request");
    await press(page, "Compare the methods");
    await page.getByTestId("study").getByText("each within").waitFor({ timeout: 90_000 });
  },
  hand: async (page) => {
    await idle(page);
    await press(page, "Plan by hand");
    await drag(page, 0, 50, 70);
    await drag(page, 3, 40, 60);
  },
  why: async (page) => {
    await explore(page, "Ask why");
    await page.getByText("10% more panel").waitFor();
  },
  sweep: async (page) => {
    await explore(page, "Trade studies");
    await press(page, "Pin this plan");
    await study(page, "Sweep");
    await page.getByTestId("point").last().click();
    await idle(page);
  },
  year: async (page) => {
    await explore(page, "Trade studies");
    await study(page, "Over a year");
  },
  wear: async (page) => {
    await explore(page, "Trade studies");
    await study(page, "Wear over 20 orbits");
  },
  solver: async (page) => {
    await explore(page, "Inside the solver");
    await press(page, "Textbook");
    await page.getByText(/^Round 1 of/).waitFor();
    for (const name of ["Next round", "Next round", "Left", "Race"]) await press(page, name);
    await page.getByText(/Branch-and-price had/).waitFor();
    await page.waitForTimeout(1500);
    await page.getByTestId("round").scrollIntoViewIfNeeded();
  },
  lesson: async (page) => {
    await example(page, "4");
    for (const name of ["Next", "Next", "Next", "It stays the same"]) await press(page, name);
  },
  margin: async (page) => {
    await example(page, "10");
    await budgeted(page);
  },
  authoring: async (page) => {
    await page.getByRole("heading", { name: "Exercise" }).click();
    await page.getByText("Make it a lesson").click();
    for (const name of ["panels", "attitude", "Add a condition", "Vary a number", "Add a step"]) await press(page, name);
    await page.getByLabel("What the step says").fill("The mean supply is {supply}.");
    await idle(page);
  },
  marking: async (page) => {
    const { link, sheet } = classOf(page.url().split("#")[0], 16);
    await page.goto(link);
    await page.getByTestId("exercise").waitFor();
    await openFile(page, sheet, "class.csv");
    await page.getByText("16 links marked").waitFor();
  },
  marked: async (page) => {
    await VIEWS.marking(page);
    await press(page, "Group 2");
    await idle(page);
  },
  empty: async (page) => {
    await press(page, "Imaging");
    await page.getByTestId("beginning").waitFor();
  },
  constellation: (page) => example(page, "walker"),
  files: async (page) => {
    await idle(page);
    await press(page, "Files");
  },
  table: async (page) => {
    await idle(page);
    await openFile(page, "Task;u;q (mW);t_min;t_max;Colour\nCamera;12;3200;4;8;red\nBeacon;4,5;1100;1;2;blue", "tasks.csv");
    await page.getByTestId("preview").waitFor();
  },
  catalogue: async (page) => {
    await idle(page);
    await page.getByTestId("open-file").setInputFiles(join(ROOT, "tests/data/elements/several_crlf.tle"));
    await page.getByRole("dialog").getByRole("checkbox").first().check();
  },
};
