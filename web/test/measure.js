// The playground's figures in docs/performance.md: each time is the median of five.
import { statSync } from "node:fs";
import { address, isAt, launch, link } from "./browser.js";

const median = (times) => Math.round(times.sort((a, b) => a - b)[2]);
const browser = await launch();
console.log(`size: ${statSync(new URL(address)).size} bytes`);

const loads = [];
while (loads.length < 5) {
  const page = await browser.newPage();
  await page.goto(address);
  loads.push(await (await page.waitForFunction(() => document.querySelector(".verdict") && performance.now())).jsonValue());
  await page.close();
}
console.log(`load to first result: ${median(loads)} ms`);

const page = await browser.newPage();
const program = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))\n(fib 27)";
for (const columns of ["scheme", "scheme,sasl"]) {
  await page.goto(link({ program, with: columns, limit: 20_000_000, step: 1_000_000 }));
  const backs = [];
  while (backs.length < 5) {
    await isAt(page, 1_000_000);
    const start = performance.now();
    await page.keyboard.press("ArrowLeft");
    await isAt(page, 999_999);
    backs.push(performance.now() - start);
    await page.keyboard.press("ArrowRight");
  }
  console.log(`one step back from step 1,000,000 in ${columns}: ${median(backs)} ms`);
  await page.goto("about:blank");
}
await browser.close();
