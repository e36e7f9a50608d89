import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import {
  PATIENCE_MS,
  PHONE,
  assertAccessible,
  assertNoSidewaysScroll,
  button,
  finishedReport,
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
  assert.equal(await lessons.count(), 10);
  for (let index = 0; index < 10; index++) {
    await lessons.nth(index).click();
    await page.getByText(`Lesson ${index + 1} of 10`).waitFor();
    assert.equal(await page.locator(".exhibit").count(), 0);
    assert.match(await predict(page, 1), /\d/);
    await assertNoSidewaysScroll(page);
  }
  await assertAccessible(page);
  await page.goto(`${site.server.url}#lesson=7`);
  await page.reload();
  await page.locator("[data-mark]").getByText("Wrong. The answer is").waitFor();
  await button(page, "Open this study in the full page").click();
  await page.getByText("simulated with no planet").waitFor();
  await page.locator("[data-caution=noise]").waitFor();
});

test("Step and Play move through an estimator's frames", async (t) => {
  const page = await site.open(t, "#lesson=5");
  await predict(page, 0);
  await page.getByText("Right: you predicted it").waitFor();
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
  await button(page.locator(".simulator"), "Bring back all (1)").waitFor();
  assert.equal((await finishedReport(page)).rows, 39);
  await page.waitForURL(/sim-planets=12\.5:0\.1.*omit=|omit=.*sim-planets=12\.5:0\.1/);
  await assertAccessible(page);
});

test("a class challenge asks first, and only the teacher's word opens its truth", async (t) => {
  const teacher = await site.open(t, `${STAR}&sim-noise=kernel:1:50:0.5:23.75`);
  await button(teacher, "Simulate").click();
  await teacher.getByLabel("A secret word").fill("tycho");
  await button(teacher, "Make the challenge").click();
  const link = await teacher.getByLabel("The link", { exact: true }).inputValue();
  assert.doesNotMatch(link, /12\.5|23\.75|sim-|kernel/);

  const student = await site.open(t, `${link.replace("&end=1", "")}&run=1&end=1`, PHONE);
  await student.getByText("how many planets does this star have?").waitFor();
  await student.getByLabel("1", { exact: true }).check();
  await student.getByLabel("90%").check();
  await assertNoSidewaysScroll(student);
  await assertAccessible(student);
  assert.equal(student.workers().length + (await student.locator("#verdict").count()), 0);
  await button(student, "Give my answer, then compute").click();
  const code = await student.locator(".answer-code").innerText();
  await student.locator("#verdict").getByText("1 planet", { exact: true }).waitFor({ timeout: PATIENCE_MS });
  await student.reload();
  assert.equal(await student.locator(".answer-code").innerText(), code);

  await teacher.getByLabel("Paste the codes").fill(`Ada ${code}\nBo ABC123`);
  await teacher.getByText("No code of this challenge in: Bo ABC123").waitFor();
  for (const [word, reply] of [["kepler", "not this challenge's word"], ["tycho", "1 planet, at 12.5 days"]]) {
    await teacher.getByLabel("Your secret word").fill(word);
    await button(teacher, "Reveal the truth").click();
    await teacher.getByText(reply).waitFor();
  }
  await teacher.getByRole("row", { name: "Ada 1 90% right 99" }).waitFor();
});

test("a challenge's link from version 0.2.0 still opens, and can be revealed", async (t) => {
  const link = await readFile(new URL("../sharing/golden/v1-hidden.txt", import.meta.url), "utf8");
  const student = await site.open(t, link.trim().replace("&lesson=2", ""), PHONE);
  await button(student, "Simulate").click();
  assert.doesNotMatch(await student.locator("main").innerText(), /was simulated with/);
  await button(student, "Reveal the truth").click();
  await student.getByText("was simulated with").waitFor();
});
