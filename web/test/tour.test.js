// The first minute, and each lesson on each kind of screen.
import assert from "node:assert/strict";
import { LESSONS } from "../src/lessons.js";
import { editorText, isAt, link, shows, type } from "./browser.js";
import { onPage, press } from "./harness.js";

/** What must be on the screen when each lesson opens. */
const POINTS = {
  unused: [".why", "never needed its value"],
  thunk: [".sentence", "is put off, as thunk #1"],
  force: [".sentence", "thunk #1 is forced"],
  effects: [".why", "at each use, twice"],
  substitution: [".terms", "(* (+ 1 2) (+ 1 2))"],
  "what-if": [".why", "Run this experiment"],
  stack: [".picture", "waits: (* 1 □)"],
  closure: [".sentence", "in the frame of make-counter"],
  endless: [".cell", "no result after 100,000 operations"],
  growing: [".sentence", "whose rest is thunk #2"],
  sieve: [".picture", "(from (+ 5 1))"],
  "pile-up": [".picture", "(+ #2 4)"],
  leak: [".panel", "chain of thunks"],
};

/** The selectors whose elements are not wholly in the window, or have more in them than they show. */
const outOfSight = (page, selectors) => page.evaluate((all) => all.filter((selector) => [...document.querySelectorAll(selector)].some((part) => {
  const { right, bottom } = part.getBoundingClientRect();
  return right > innerWidth + 1 || bottom > innerHeight + 1 || part.scrollHeight > part.clientHeight + 2;
})), selectors);

for (const screen of ["laptop", "projector", "phone"]) {
  onPage(`on a ${screen}, Next leads through the tour and each lesson opens on its point`, async (page) => {
    for (const { id, title, view } of LESSONS) {
      await shows(page, "#lesson h2", title);
      await shows(page, ...POINTS[id]);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), id);
      if (screen !== "phone") assert.deepEqual(await outOfSight(page, ["#lesson .prose", ...(view === "steps" ? [".sentence", ".figure"] : [])]), [], id);
      await page.locator("#next-lesson").click();
    }
    await shows(page, ".catalogue", "square");
  }, { screen });
}

onPage("the tasks of the lessons do what they say", async (page) => {
  const edited = async (id, from, to) => {
    await page.selectOption("#programs", `lesson.${id}`);
    await shows(page, ...POINTS[id]);
    await type(page, LESSONS.find((lesson) => lesson.id === id).program.replace(from, to));
  };
  await edited("unused", "1 0", "1 2");
  await shows(page, ".verdict", "The same result");
  await edited("endless", "(cdr (from 1))", "(cdr (cdr (from 1)))");
  await shows(page, ".cell .value", "3");
  await page.selectOption("#programs", "lesson.sieve");
  for (const [step, sentence] of [[89, "goes on to (strike p (cdr s))"], [107, "goes on to (cons (car s)"]]) {
    await press(page, `step ${step}`);
    await shows(page, ".sentence", sentence);
  }
  await page.selectOption("#programs", "lesson.pile-up");
  await press(page, "step 58");
  await shows(page, ".sentence", "thunk #2 is forced");
  assert.equal(await page.locator(".picture .force").count(), 5);
  await page.selectOption("#programs", "lesson.leak");
  await shows(page, ...POINTS.leak);
  await page.locator(".cm-line", { hasText: "(+ sum n)" }).click();
  for (let count = 0; count < 4; count++) await page.keyboard.press("ArrowLeft");
  await press(page, "eagerly");
  await shows(page, ".heading-card.column-2", "By need, but (+ sum n) on line 4 is evaluated at once.");
  await shows(page, ".panel.column-2", "nothing piles up");
  await edited("leak", /\(if[^]*\(\+ sum n\)\)\)/, "(seq sum $&)");
  await shows(page, ".panel.column-1", "nothing piles up");
  await shows(page, "#lesson h2", "A space leak");
});

onPage("a why runs its experiment, a click adds to it, and it follows an edit", async (page) => {
  await press(page, "Run this experiment");
  await shows(page, ".heading-card.column-2", "Eager, but (/ 12 0) on line 4 is passed by need.");
  await shows(page, ".cell.column-2", "12");
  await page.locator(".cm-line .tok-number", { hasText: "4" }).click();
  await shows(page, "#what-if", "What if (* 4 3) were passed");
  await press(page, "by name");
  await shows(page, ".heading-card.column-2", "(* 4 3) on line 4 is passed by name");
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+Home");
  await page.keyboard.press("Enter");
  await shows(page, ".heading-card.column-2", "(/ 12 0) on line 5 is passed by need");
  await type(page, "(+ 1 2)");
  await page.locator(".heading-card.column-2").waitFor({ state: "detached" });
}, { start: link({ lesson: "what-if" }) });

onPage("a column that a link spells in another way follows an edit, and a change of language", async (page) => {
  await shows(page, ".cell.column-1", "7");
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+Home");
  await page.keyboard.press("Enter");
  await page.waitForURL(/with=scheme:dynamic:lazy,scheme%2Bneed%402:14$/);
  await page.selectOption("#language", { label: "SICP Scheme" });
  await page.waitForURL(/with=sicp:need:dynamic$/);
}, { start: link({ program: "(car (cons 7 (/ 1 0)))", with: "scheme:dynamic:lazy,scheme:static+lazy@1:14" }) });

onPage("a place is a link into the editor, and the counts are folded away", async (page) => {
  await page.locator(".why .place").first().click();
  assert.equal(await page.evaluate(() => String(getSelection())), "(/ 1 0)");
  assert.equal(await page.locator(".counts").isVisible(), false);
  await type(page, "(check-expect (+ 1 1) 3)");
  await shows(page, ".cell", "Expected 3Found 2");
});

onPage("languages and columns are chosen by their names in words", async (page) => {
  await page.getByLabel("Column 2").selectOption({ label: "By name" });
  await shows(page, ".heading-card.column-1", "evaluates it at every use");
  await page.selectOption("#language", { label: "SICP Scheme" });
  await press(page, "How to write it");
  await page.getByLabel("Search the forms").fill("stream");
  await shows(page, "#forms .form", "(cons-stream head tail)");
  await page.keyboard.press("Escape");
  await page.waitForURL(/with=sicp,sicp:name/);
});

onPage("pasted SICP gets one offer in place of its errors", async (page) => {
  await type(page, "(define (half x) (/ x 2.))\n(display (half 3))");
  await shows(page, ".offer", "Is this SICP Scheme?");
  assert.equal(await page.locator("#results .row").count(), 0);
  await press(page, "Run it as SICP Scheme");
  await shows(page, ".printed", "1.5");
  await page.selectOption("#programs", "new");
  await type(page, "(val yes #t)\n(length '(a b))");
  await press(page, "No, show the errors");
  await type(page, "(val yes #t)\n(length '(c d))");
  await shows(page, ".row", "(c d)");
  assert.match(await editorText(page), /c d/);
});

onPage("nothing moves when the user starts to type", async (page) => {
  await shows(page, ...POINTS.unused);
  const places = () => page.$$eval("header > *, #lesson, #editor, #what-if, #columns, #results", (parts) => parts.map((part) => [part.offsetLeft, part.offsetTop]));
  const before = await places();
  await page.locator(".cm-line").last().click();
  await page.keyboard.type("42");
  await shows(page, ".value", "42");
  assert.deepEqual(await places(), before);
});

onPage("the arrow keys step wherever the focus is, and a thunk shows its frame", async (page) => {
  await isAt(page, 38);
  let step = 38;
  for (const selector of ["#programs", "#language", "#figure", "#step-number", "input[type=range]", ".figure"]) {
    await page.locator(selector).first().focus();
    await page.keyboard.press("ArrowRight");
    await isAt(page, ++step);
  }
  await page.locator(".picture [data-thunk='4']").hover();
  await shows(page, ".thunk-card", "in the frame of total:\n  n = 4\n  sum = #2");
  await page.locator(".picture [data-thunk='4']").press("Enter");
  await press(page, "forced at step 57");
  await isAt(page, 57);
}, { start: link({ lesson: "pile-up" }) });
