// Uses the page as a student would. The title becomes "driven", or else says what went wrong.
try {
  const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
  const click = (id) => document.getElementById(id).click();
  const press = (key, shiftKey = false) => document.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey }));
  const slider = document.getElementById("slider");
  const slide = (value) => Object.assign(slider, { value }).dispatchEvent(new Event("input"));
  const expect = (found, wanted) => {
    if (JSON.stringify(found) !== JSON.stringify(wanted)) throw new Error(`found ${found}, wanted ${wanted}`);
  };

  expect(texts(".name"), ["scheme", "sasl"]);
  expect(texts("mark"), ["(define (first a b) a)", "(define (first a b) a)"]);
  click("forward");
  press("ArrowRight");
  click("back");
  expect(slider.value, "1");
  press("ArrowLeft");
  expect(document.getElementById("back").disabled, true);

  click("next-form");
  press("n");
  expect(texts("#position"), ["form 3 of 4"]);
  expect(new Set(texts("mark")).size, 1);
  click("next-call");
  expect(texts(".step-text")[1].startsWith("called (first #3[(print (+ 1 2))]"), true);
  press("f");
  expect(texts("mark")[1], "(print (+ 1 2))");
  expect(texts(".column:last-child .pending li"), ["□ is the value of the thunk #3[(print (+ 1 2))]"]);
  press("n");
  press("ArrowLeft");
  expect(texts(".output"), ["3\nunused\n", "3\n"]);
  press("N", true);
  expect(texts(".output"), ["", ""]);
  press("End");
  expect(texts(".step-text"), ["division by zero", "(... ...)"]);

  const overlap = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
  for (let position = 0; position <= Number(slider.max); position++) {
    slide(position);
    expect(document.querySelectorAll("img, .source b, svg b").length, 0);
    for (const svg of document.querySelectorAll("svg")) {
      for (const selector of ["text", "g > rect:first-child"]) {
        const boxes = [...svg.querySelectorAll(selector)].map((node) => node.getBoundingClientRect());
        expect(boxes.some((a, index) => boxes.slice(index + 1).some((b) => overlap(a, b))), false);
      }
      for (const label of svg.querySelectorAll("g text")) {
        expect(label.getBoundingClientRect().right <= label.parentNode.firstChild.getBoundingClientRect().right, true);
      }
    }
  }
  expect(texts("svg text").includes("<b>"), true);
  document.title = "driven";
} catch (error) {
  document.title = error.stack;
}
