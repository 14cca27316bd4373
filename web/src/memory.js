// The Memory view: a chart for each column, from which one can go to a step.
import { button, download, element } from "../../tools/page/dom.js";
import { linked } from "./pieces.js";
/** @import { Charts, TextRange } from "../../tools/page/types.js" */

/** The kinds of memory, from the top of a chart down, in the colours of tools/src/profile/svg.rs. */
const KINDS = [["#e8893a", "thunks with no value yet"], ["#4fa36b", "data, and thunks that have a value"], ["#8fb8ea", "frames of variables"], ["#3b6fc4", "the stack of waiting work"]];

/**
 * @param {HTMLElement} root
 * @param {Charts} profile its text was escaped when it was drawn
 * @param {{ reveal: (range: TextRange) => void, goTo: (column: number, machineStep: number) => void }} on
 * @returns {void}
 */
export function showMemory(root, { svg, panels }, on) {
  const panel = (/** @type {(typeof panels)[number]} */ { title, chart, sentences, peak }, /** @type {number} */ column) => {
    const figure = element("div", { className: "chart", innerHTML: chart });
    const plot = figure.querySelector(".run");
    plot?.addEventListener("click", (event) => {
      const { left, width } = plot.getBoundingClientRect();
      on.goTo(column, Math.round(((/** @type {MouseEvent} */ (event).clientX - left) / width) * Number(plot.getAttribute("data-steps"))));
    });
    const findings = sentences.map((pieces) => element("p", {}, ...linked(pieces, on.reveal), "."));
    return element("div", { className: `panel column-${column}` }, element("b", { className: "column-name" }, title), figure, ...findings, button("Step to the peak", () => on.goTo(column, peak)));
  };
  const kind = (/** @type {string[]} */ [colour, meaning]) => {
    const swatch = element("i");
    swatch.style.background = colour;
    return element("span", {}, swatch, meaning);
  };
  root.replaceChildren(
    element("p", { className: "quiet kinds" }, ...KINDS.map(kind)),
    element("div", { className: "panels" }, ...panels.map(panel)),
    element("p", { className: "quiet" }, "Each chart shows the memory in use as the program runs, all to one scale. Click one to step to that moment. ", button("Save as a picture", () => download("memory.svg", svg, "image/svg+xml"), { className: "link" })),
  );
}
