import assert from "node:assert/strict";
import { test } from "node:test";
import {
  PATIENCE_MS,
  PHONE,
  assertAccessible,
  assertNoSidewaysScroll,
  button,
  finishedReport,
  reaches,
  useSite,
} from "./support/site.js";

const site = useSite();
const STAR = "#data=simulated&sim-planets=12.5:6&sim-rows=40&sim-span=100&planets=0-1&run=1";

async function predict(page, choice) {
  await page.locator("button.choice").nth(choice).click();
  await page.locator("[data-conclusion]").waitFor({ timeout: PATIENCE_MS });
  return page.locator("[data-conclusion]").innerText();
}

test("every lesson asks first, then computes its conclusion, on a phone", async (t) => {
  const page = await site.open(t, "#lesson=1", PHONE);
  const lessons = page.getByRole("navigation", { name: "Lessons" }).getByRole("link");
  assert.equal(await lessons.count(), 7);
  for (let index = 0; index < 7; index++) {
    await lessons.nth(index).click();
    await page.getByText(`Lesson ${index + 1} of 7`).waitFor();
    assert.equal(await page.locator(".exhibit").count(), 0);
    assert.ok((await page.locator("math").count()) > 0);
    assert.match(await predict(page, 1), /predicted.*\d/s);
    await assertNoSidewaysScroll(page);
  }
  await assertAccessible(page);
  await button(page, "Open this study in the full page").click();
  assert.equal((await finishedReport(page)).model.noise, "white");
});

test("Step and Play move through an estimator's frames", async (t) => {
  const page = await site.open(t, "#lesson=5");
  assert.match(await predict(page, 0), /You predicted it/);
  const nested = page.locator(".exhibit").last();
  await nested.getByText(/Frame 1 of \d\d/).waitFor();
  await button(nested, "Step").click();
  await nested.getByText("Frame 2 of").waitFor();
  await button(nested, "Play").click();
  await page.waitForFunction(() => Number([...document.querySelectorAll(".player input")].at(-1).value) > 4);
  await button(nested, "Pause").click();
});

test("the evidence follows a slider, and a point can be left out", async (t) => {
  const page = await site.open(t, STAR);
  await button(page, "Simulate").click();
  await page.getByText("Likeliest: 1 planet").waitFor();
  await page.getByRole("slider", { name: "Size K" }).fill("0");
  await page.getByText("Likeliest: no planet").waitFor();

  await page.locator(".simulator canvas").focus();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  await button(page, "Bring back all (1)").waitFor();
  assert.equal((await finishedReport(page)).rows, 39);
  await page.waitForURL(/sim-planets=12\.5:0\.1.*omit=|omit=.*sim-planets=12\.5:0\.1/);
  await assertAccessible(page);
});

test("a hidden truth stays out of the link and the page until it is revealed", async (t) => {
  const teacher = await site.open(t, STAR);
  await button(teacher, "Simulate").click();
  await button(teacher, "Hide the truth").click();
  await teacher.waitForURL(/data=hidden/);
  assert.doesNotMatch(teacher.url(), /12\.5/);

  const student = await site.open(t, teacher.url(), PHONE);
  await reaches(student, "finished");
  await button(student, "Simulate").click();
  assert.equal(await student.locator(".simulator").getByRole("slider").count(), 0);
  assert.doesNotMatch(await student.locator("main").innerText(), /was simulated with/);
  await button(student, "Reveal the truth").click();
  await student.locator(".simulator").getByText("12.5 d").waitFor();
  await assertNoSidewaysScroll(student);
});
