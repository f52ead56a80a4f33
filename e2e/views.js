// How to reach each view of the page, for screenshots and the accessibility test.

import { example, idle, press } from "./harness.js";

export const VIEWS = {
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
  rolling: async (page) => {
    await example(page, "imaging-2");
    await page.getByLabel("Time of day").fill("30000");
    await press(page, "Urgent request");
    await press(page, "Compare the methods");
    await page.getByTestId("study").getByText("each within").waitFor({ timeout: 90_000 });
  },
  constellation: (page) => example(page, "walker"),
};
