// Work is never lost.
import assert from "node:assert/strict";
import { address, editorText, isAt, link, shows, type } from "./browser.js";
import { choose, onPage, press, saved } from "./harness.js";

const stored = (page) => page.evaluate(() => Object.values(localStorage).join("\n"));

async function anotherTab(page, start = address) {
  const tab = await page.context().newPage();
  await tab.goto(start);
  return tab;
}

onPage("a returning user gets their own work, after a reload or in a new tab", async (page) => {
  await type(page, "(define (first a b) a)\n(first 42 (car 1))");
  await page.reload();
  await shows(page, ".value", "42");
  await page.locator(".cm-lintRange").first().waitFor();
  await shows(await anotherTab(page), ".value", "42");
});

for (const [what, start] of [["a draft", address], ["an exercise", link({ exercise: "square" })]]) {
  onPage(`two tabs on ${what} keep both texts`, async (page) => {
    await type(page, "'begun");
    const second = await anotherTab(page);
    await shows(second, ".cm-line", "'begun");
    await type(second, "'an-hour-of-work");
    await page.waitForFunction(() => Object.values(localStorage).join().includes("an-hour"));
    await type(page, "'a-slip");
    await shows(page, "#storage-notice", "Another tab");
    await type(second, "'an-hour-and-more");
    await page.waitForFunction(() => Object.values(localStorage).join().includes("and-more"));
    assert.match(await stored(page), /a-slip/);
    assert.equal(await page.locator("#task").isVisible(), what === "an exercise");
  }, { start });
}

onPage("a tab does not delete what another has changed", async (page) => {
  await type(page, "'begun");
  const second = await anotherTab(page);
  await shows(second, ".cm-line", "'begun");
  await type(second, "'newer");
  await page.waitForFunction(() => Object.values(localStorage).join().includes("newer"));
  await choose(page, "File", "Delete this program");
  await shows(page, ".value", "newer");
  await choose(page, "File", "Delete this program");
  assert.doesNotMatch(await stored(page), /newer/);
});

onPage("all work is saved as one file, which adds to what is there", async (page) => {
  await type(page, "'answer");
  await page.selectOption("#programs", "new");
  await shows(page, "#results", "Write an expression");
  await type(page, "'draft");
  const backup = await saved(page, "File", "Save all my work");
  await page.evaluate(() => {
    localStorage.clear();
    localStorage["kamin.1.exercise.square"] = '{"program":"later","with":["basic"]}';
  });
  for (const count of [2, 0]) {
    await page.setInputFiles("#file", backup);
    await shows(page, "#notice", `had ${count} programs`);
  }
  for (const text of ["'answer", "'draft", "later"]) assert.ok((await stored(page)).includes(text), text);
}, { start: link({ exercise: "square" }) });

onPage("no link overwrites work, and a bad one says what is wrong", async (page) => {
  await type(page, "'mine");
  await shows(page, ".value", "mine");
  const bad = [["#program=%E0%A4%A", "damaged"], ["#program=1&step=x", "not a whole number"], [`#program=${"1".repeat(200_001)}`, "too long"], ["#lesson=none", "no lesson"], ["#task=1", "no `;;; checks`"]];
  for (const [fragment, message] of bad) {
    await page.goto(address + fragment);
    await shows(page, "#notice", message);
    assert.equal(await editorText(page), "'mine");
  }
  await page.goto(link({ program: "1", with: "<img src=x>" }));
  await shows(page, "#results", "<img src=x>");
  await page.goto(link({ program: "'theirs" }));
  await shows(page, ".value", "theirs");
  await type(page, "'changed");
  await page.selectOption("#programs", await page.locator("#programs option", { hasText: "'mine" }).getAttribute("value"));
  await shows(page, ".value", "mine");
});

onPage("the address follows the state, so a reload and Back keep the place", async (page) => {
  await isAt(page, 4);
  await page.keyboard.press("ArrowRight");
  await page.selectOption("#figure", "substitution");
  await page.waitForURL(/step=5&show=substitution/);
  await page.reload();
  await isAt(page, 5);
  await page.locator("#next-lesson").click();
  await shows(page, "#lesson h2", "When the answers differ");
  await type(page, "'mine");
  await press(page, "Memory");
  await page.goBack();
  await shows(page, ".value", "mine");
  await page.goBack();
  await shows(page, ".terms", "(double (* 2 3))");
  await isAt(page, 5);
}, { start: link({ lesson: "force" }) });

for (const [cause, name] of [["full", "QuotaExceededError"], ["blocked", "SecurityError"]]) {
  onPage(`storage that is ${cause} is reported, and the text stays`, async (page) => {
    await type(page, "(* 6 7)");
    await shows(page, "#storage-notice", `storage is ${cause}`);
    await shows(page, ".value", "42");
  }, { before: `Storage.prototype.setItem = () => { throw new DOMException("", "${name}"); };` });
}

onPage("a reload keeps an edit that the storage had no room for", async (page) => {
  await type(page, "'stored");
  await shows(page, ".value", "stored");
  await page.evaluate(() => (Storage.prototype.setItem = () => { throw new DOMException("", "QuotaExceededError"); }));
  await type(page, "'unstored");
  await page.waitForURL(/unstored/);
  await page.reload();
  await shows(page, ".value", "unstored");
  assert.match(await stored(page), /'stored/);
});

for (const [name, value, selector, text] of [
  ["draft.1", '{"program":"(* 6 7)","with":["sasl"]}', ".value", "42"],
  ["exercise.square", '{"program":"; Mine.\\\\n(define square (n) (* n n))","with":["basic"]}', "#grade", "2 of 4"],
  ["example.5", "", ".cm-content", "(define (strike"],
]) {
  onPage(`${name} in the first storage format opens`, (page) => shows(page, selector, text), {
    before: `if (location.protocol === "file:") Object.assign(localStorage, { "kamin.1.last": "${name}", "kamin.1.${name}": '${value}' });`,
  });
}

onPage("a link's step counts each check as one, and a step inside a check has a link of its own", async (page) => {
  await page.goto(link({ program: "(check-expect (+ 1 1) 2) (check-expect (+ 1 2) 4)", with: "scheme", step: "1" }));
  await shows(page, ".sentence", "The check fails");
  const verdict = Number(await page.inputValue("#step-number"));
  await page.keyboard.press("ArrowLeft");
  await page.waitForURL(new RegExp(`at=${verdict - 1}$`));
  await page.reload();
  await isAt(page, verdict - 1);
});

onPage("a link's step counts the steps inside libraries, and the switch for those is part of a link", async (page) => {
  await page.goto(link({ program: "(map (lambda (x) (* x x)) '(1 2))", with: "sicp", step: "8" }));
  await page.waitForURL(/insides=1&step=8$/);
  await isAt(page, 8);
  await page.locator("#steps summary").click();
  await page.getByLabel("The insides of libraries").uncheck();
  await page.waitForURL(/with=sicp&at=0$/);
  await page.keyboard.press("End");
  await shows(page, ".sentence", "gives the list");
});

onPage("the editor colours by the dialect's own tokens", async (page) => {
  await page.goto(link({ program: "#| one (\n\ntwo |#\n(define half 1/2) #t", with: "sicp" }));
  await shows(page, ".cm-line:nth-child(3) .tok-comment", "two |#");
  await shows(page, ".cm-line .tok-keyword", "define");
  await shows(page, ".cm-line .tok-number", "1/2");
  await shows(page, ".cm-line .tok-atom", "#t");
});
