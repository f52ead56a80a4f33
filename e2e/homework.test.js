import assert from "node:assert/strict";
import { classOf, missionOf, openFile, press, settled } from "./harness.js";
import { copiedLink, drop, EXAMPLE_VALUE, field, raiseCamera, saved, scenario, showsValue } from "./scenario.js";

const marks = (page) => page.getByRole("region", { name: "Marks" });
const cells = (page, student) => marks(page).getByRole("row").filter({ has: page.getByRole("button", { name: student, exact: true }) }).getByRole("cell").allTextContents();

async function paste(page, text) {
  await page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
  await page.keyboard.press("Control+V");
}

/** As a finger does: down, a pause in which the name is taken, and up in the same place. */
async function handIn(page) {
  await page.getByRole("button", { name: "Hand in" }).click({ delay: 30 });
  await page.getByText("Your link is copied.").waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

scenario("an exercise keeps its text as text, and its locks shut and in sight", async ({ page, visit }) => {
  const text = '<img src=x onerror="alert(1)"> Find the smallest battery.';
  await page.getByRole("heading", { name: "Exercise" }).click();
  await field(page, "Text for students").fill(text);
  for (const name of ["charge limits", "attitude"]) await press(page, name);
  const student = await visit(await copiedLink(page));
  await student.getByTestId("exercise").getByText(text).waitFor();
  const editable = await Promise.all(["Floor", "Attitude", "Capacity"].map((label) => field(student, label).isEditable()));
  assert.deepEqual(editable, [false, false, true]);
  const tag = (control) => getComputedStyle(control.closest(".field").querySelector(".caption"), "::after").content;
  const tags = await Promise.all(["Floor", "Attitude", "Capacity"].map((label) => field(student, label).evaluate(tag)));
  assert.deepEqual(tags, ['"locked"', '"locked"', "none"]);
  assert.equal(await settled(student), EXAMPLE_VALUE);
});

scenario("a spreadsheet of 30 links is marked, sorted, looked into and saved", async ({ visit, site }) => {
  const { link, sheet } = classOf(site.url, 30);
  const page = await visit(link);
  await settled(page);
  await drop(page, { "class.csv": `${sheet}\n=Late,${link.slice(0, -20)}\nAbsent,` });
  await page.getByText("32 links marked, 29 valid.").waitFor();
  assert.deepEqual((await cells(page, "Group 13")).slice(1), ["yes", "0.0", "not met", "1,542", "1,542", "", "Value: at least 1,545 (now 1,542)"]);
  assert.deepEqual((await cells(page, "Group 30")).slice(1, 4), ["yes", "100.0", "met"]);
  assert.match((await cells(page, "Group 2")).join("|"), /\|no\|.*changes what is locked: solar cell efficiency 30% → 40%$/);
  assert.match((await cells(page, "=Late")).at(-1), /cut short or damaged/);

  for (let clicks = 0; clicks < 2; clicks++) await marks(page).getByRole("button", { name: /^Value/ }).click();
  const values = (await marks(page).locator("tbody td:nth-child(5)").allTextContents()).filter(Boolean).map((text) => Number(text.replace(",", "")));
  assert.deepEqual(values, values.toSorted((a, b) => b - a));
  const table = (await saved(page, "Save as CSV")).toString();
  assert.ok(table.trim().split("\n").length === 33 && table.includes("'=Late,no"), table);

  const value = Number((await cells(page, "Group 30"))[4].replace(",", ""));
  await press(marks(page), "Group 30");
  await page.getByTestId("marking").getByText(/Valid\. Score 100/).waitFor();
  await showsValue(page, value);
  await press(page, "Back to my mission");
  await showsValue(page, EXAMPLE_VALUE);
});

scenario("three links pasted together are marked, and a lock that was lifted and shut again is named", async ({ page, visit }) => {
  await page.getByRole("heading", { name: "Exercise" }).click();
  await press(page, "panels");
  const link = await copiedLink(page);
  const student = await visit(link);
  await press(student, "Hand in");
  await student.getByText("Enter your name first.").waitFor();
  await field(student, "Your name").fill("Group A");
  const untouched = await handIn(student);
  await field(student, "Your name").fill("Group B");
  await raiseCamera(student);
  const honest = await handIn(student);
  await field(student, "Your name").fill("Group C");
  await student.locator(".editor").getByRole("heading", { name: "Exercise" }).click();
  await student.getByText("Cells, sunlight and ageing").click();
  await press(student, "panels");
  await field(student, "Cell efficiency").fill("40");
  await press(student, "panels");
  const dishonest = await handIn(student);

  await page.bringToFront();
  await paste(page, [untouched, honest, dishonest].join("\n"));
  await page.getByText("3 links marked, 2 valid.").waitFor();
  assert.match((await cells(page, "Group B"))[6], /^Camera.* 12 → 13$/);
  assert.match((await cells(page, "Group C")).at(-1), /^changes what is locked: solar cell efficiency 30% → 40%$/);
});

scenario("each student gets numbers of their own, and marking holds them to those", async ({ page, visit }) => {
  await page.getByRole("heading", { name: "Exercise" }).click();
  for (const name of ["Vary a number", "Add a condition"]) await press(page, name);
  const [student, missions] = [await visit(await copiedLink(page)), []];
  await student.getByText("Enter your name first: it gives you numbers of your own.").waitFor();
  for (const name of ["Group A", "Group B"]) {
    await field(student, "Your name").fill(name);
    missions.push(missionOf(await handIn(student)));
    await student.getByText(`Your numbers: Bus (W) ${missions.at(-1).satellites[0].bus_w}.`).waitFor();
  }
  assert.notEqual(missions[0].satellites[0].bus_w, missions[1].satellites[0].bus_w);
  assert.equal(await field(student, "Bus load").isEditable(), false);

  await press(page, "Mark a class");
  await openFile(page, missions[0]);
  await page.getByText("1 link marked, 1 valid.").waitFor();
  await openFile(page, { ...missions[0], exercise: missions[1].exercise });
  await page.getByText("2 links marked, 1 valid.").waitFor();
  assert.match((await cells(page, "Group B")).at(-1), /^changes what is locked: bus/);
});
