// Running and stepping, in the playground and in the page of `kamin step`.
import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { address, editorText, isAt, kamin, link, root, shows, type } from "./browser.js";
import { choose, copied, example, folder, onPage, press } from "./harness.js";

const MARKUP = "; é ~ </script><img src=x onerror=alert(1)>\n(define (<b> x) x)\n(<b> (print '(</script> <img src=x>)))";

test("the page is at most 2 MB", () => assert.ok(statSync(new URL(address)).size <= 2_000_000));

onPage("a runaway can be stopped, and a hungry program is told so", async (page) => {
  await page.selectOption("#limit", "20000000");
  await type(page, "(define (loop) (loop))\n" + "(loop)\n".repeat(200));
  await page.waitForURL(/loop/);
  await press(page, "Stop");
  await shows(page, "#results", "Stopped");
  assert.match(await editorText(page), /\(loop\)/);
  await type(page, "(set l 0)\n(while 1 (set l (list l l l l l l l l l l l l)))");
  await shows(page, ".cell", "the Memory view shows");
}, { start: link({ program: "1" }) });

onPage("a link opens on its step, from which one goes both ways", async (page) => {
  await isAt(page, 3);
  const before = await page.locator(".columns").innerHTML();
  await press(page, "Step ▶");
  await isAt(page, 4);
  assert.notEqual(await page.locator(".columns").innerHTML(), before);
  await page.keyboard.press("ArrowLeft");
  await isAt(page, 3);
  assert.equal(await page.locator(".columns").innerHTML(), before);
  assert.match(await copied(page, "Copy link"), /with=scheme,sasl&step=3$/);
  assert.equal(await page.locator(".source").count(), 1);
  assert.equal(await page.locator(".pane:visible").count(), 0);
  await choose(page, "More", "Go to the end");
  await shows(page, ".sentence", "The result is 9");
}, { start: link({ program: "(define (square x) (* x x))\n(square (+ 1 2))", with: "scheme,sasl", step: 3 }) });

for (const show of ["picture", "graph"]) {
  onPage(`in the ${show} of each step to the sieve's third prime, no text overlaps and the marks are in sight`, async (page) => {
    await isAt(page, 0);
    for (let step = 1; !(await page.locator(".sentence").innerText()).includes("result is"); step++) {
      await page.keyboard.press("ArrowRight");
      await isAt(page, step);
      const seen = await page.evaluate(() => {
        const room = document.querySelector(".figure").getBoundingClientRect();
        const [texts, marks] = ["text", ".marked"].map((part) => [...document.querySelectorAll(`.figure ${part}`)].map((it) => it.getBoundingClientRect()));
        const overlap = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 4 && b.top < a.bottom - 4;
        return { hidden: marks.some((mark) => !overlap(mark, room)), overlaps: texts.some((a, i) => texts.slice(i + 1).some((b) => overlap(a, b))) };
      });
      assert.deepEqual(seen, { hidden: false, overlaps: false }, `step ${step}`);
    }
  }, { start: link({ program: example("sieve.ssl"), with: "sasl", step: 0, show }) });
}

onPage("a long line of substitution is broken and indented", async (page) => {
  await page.locator(".terms mark").first().waitFor();
  assert.equal(await page.locator(".terms li").last().textContent(), "(list (if (= 1000 0)\n          'nothing\n          'something)\n      (+ 1000 1000)\n      (* 1000 1000))");
}, { start: link({ program: "(define (f n) (list (if (= n 0) 'nothing 'something) (+ n n) (* n n)))\n(f 1000)", with: "scheme", step: 2, show: "substitution" }), screen: "phone" });

onPage("a leak is not just the same, and its peak opens at the step that Memory names", async (page) => {
  await shows(page, ".verdict", "The same result, but Lazy SASL takes far more memory");
  await press(page, "Memory");
  const step = (await page.locator(".panel.column-1 p").first().innerText()).match(/at step ([\d,]+)/)[1];
  await page.locator(".panel.column-1 button").click();
  await isAt(page, step.replace(",", ""));
  await shows(page, ".column-1 .picture", "more waiting");
}, { start: link({ program: example("pile-up.sch"), with: "scheme,sasl" }) });

onPage("markup in a link's program stays text in every view", async (page) => {
  await shows(page, ".value", "(</script> <img src=x>)");
  await press(page, "Memory");
  await page.locator(".chart svg").first().waitFor();
  assert.equal(await editorText(page), MARKUP);
  await press(page, "Steps");
  await page.locator(".picture").first().waitFor();
  await choose(page, "More", "Go to the end");
  await shows(page, ".output", "</script>");
  await shows(page, ".picture", "<b>");
  assert.equal(await page.locator("img[src=x]").count(), 0);
}, { start: link({ program: MARKUP, with: "scheme,sasl" }) });

onPage("programs give the same values and output as natively", async (page) => {
  await shows(page, ".verdict", "differ");
  const folders = [`${root}examples`, `${root}../shared/book`].filter(existsSync);
  const files = folders.flatMap((folder) => readdirSync(folder).filter((name) => /\.(ch1|lsp|sch|ssl|apl|clu|smt|pro|imp|scm)$/.test(name)).map((name) => join(folder, name)));
  assert.ok(files.length > 10);
  for (const file of files) {
    await page.setInputFiles("#file", file);
    await page.locator("#programs option:checked", { hasText: readFileSync(file, "utf8").trim().slice(0, 30).split("\n")[0] }).waitFor({ state: "attached" });
    await page.selectOption("#limit", "100000");
    await page.locator("#results:not(.is-stale) > *").first().waitFor();
    if (await page.locator(".offer button").count()) await press(page, "No, show the errors");
    const column = await page.getByLabel("Column 1").inputValue();
    if (file.endsWith("shapes.scm")) assert.equal(column, "uscheme");
    const native = JSON.parse(kamin("compare", "--with", `${column},${column}`, "--max-steps", "100000", "--json", file)).rows;
    // The page has a row for each form, except that plain definitions are only named.
    const shown = await page.$$eval("#results > .row, #results > .defined", (rows) => rows.flatMap((row) => row.matches(".defined")
      ? row.textContent.slice("defined: ".length).split(", ").map((name) => ({ name }))
      : [{ cells: [".value", ".printed code"].map((part) => row.querySelector(part)?.textContent ?? "") }]));
    assert.equal(shown.length, native.length, file);
    native.forEach(({ source, results: [{ value, error, output }] }, index) => {
      const { name, cells } = shown[index];
      if (cells) assert.deepEqual(cells, [value ?? "", output], `${file}: ${source}`);
      else assert.ok(source.includes(name) && error === null && output === "", `${file}: ${source}`);
    });
  }
});

onPage("kamin step writes a page that steps, has each figure, and keeps markup as text", async (page) => {
  writeFileSync(join(folder, "markup.sch"), MARKUP);
  kamin("step", join(folder, "markup.sch"), "-o", join(folder, "page.html"));
  await page.goto(pathToFileURL(join(folder, "page.html")).href);
  await choose(page, "More", "Where the columns part");
  await shows(page, ".sentence", "is put off");
  await shows(page, ".picture .thunk", "#1");
  assert.equal(await page.locator(".source").textContent(), MARKUP);
  await page.selectOption("#figure", "graph");
  await shows(page, ".diagram", "global frame");
  await page.selectOption("#figure", "substitution");
  await shows(page, ".terms", "(<b> (print");
  await choose(page, "More", "Go to the end");
  await shows(page, ".output", "</script>");
  await choose(page, "More", "Go to the start");
  await isAt(page, 0);
  assert.equal(await page.locator("img").count(), 0);
}, { start: "about:blank" });
