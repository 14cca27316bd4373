// The Memory view: the profile's chart, from which one can go to a step.
import { button, download, element } from "../../tools/page/dom.js";

/**
 * @param {HTMLElement} root
 * @param {import("./protocol.js").Answers["memory"]} profile its text was escaped when it was drawn
 * @param {string[]} columns
 * @param {(column: number, machineStep: number) => void} goTo
 * @returns {void}
 */
export function showMemory(root, { svg, peaks }, columns, goTo) {
  const chart = element("div", { className: "chart", innerHTML: svg });
  chart.querySelectorAll(".run").forEach((run, column) => {
    run.addEventListener("click", (event) => {
      const { left, width } = run.getBoundingClientRect();
      const fraction = (/** @type {MouseEvent} */ (event).clientX - left) / width;
      goTo(column, Math.round(fraction * Number(run.getAttribute("data-steps"))));
    });
  });
  root.replaceChildren(
    chart,
    element("p", { className: "legend" }, "Live memory, against the machine's steps. Click a chart to go to that moment."),
    ...columns.map((name, column) => button(`Go to the peak of ${name}`, () => goTo(column, peaks[column]))),
    button("Save as SVG", () => download("memory.svg", svg, "image/svg+xml")),
  );
}
