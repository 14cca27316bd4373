// The program beside the stepper. It is shown once, with each column's place marked in that column's colour.
import { element } from "./dom.js";
/** @import { ColumnScene } from "./types.js" */

export class SourceView {
  root = element("pre", { className: "source", title: "Click an expression to run to it" });

  /** @param {(offset: number) => void} onClick */
  constructor(onClick) {
    this.root.addEventListener("click", ({ clientX, clientY }) => {
      const offset = offsetAt(clientX, clientY);
      if (offset !== null && getSelection()?.isCollapsed !== false) onClick(offset);
    });
  }

  /**
   * @param {string} text
   * @param {ColumnScene[]} columns
   * @param {number} lead the column whose place is kept in sight
   * @returns {void}
   */
  draw(text, columns, lead) {
    const form = columns[lead].form;
    const places = columns.map(({ focus }) => focus ?? [0, 0]);
    const cuts = [...new Set([0, ...form, ...places.flat(), text.length])].sort((a, b) => a - b);
    const pieces = cuts.slice(1).map((to, index) => {
      const from = cuts[index];
      const here = places.flatMap(([start, end], column) => (start <= from && to <= end ? [column] : []));
      const piece = element(here.length > 0 ? "mark" : "span", {}, text.slice(from, to));
      piece.dataset.start = String(from);
      piece.classList.toggle("is-lead", here.includes(lead));
      // Where the columns are in different places, each has a line of its own colour under its place.
      if (here.length > 0 && here.length < columns.length) {
        piece.className += ` is-apart column-${here[0]}`;
        piece.style.boxShadow = here.map((column, order) => `0 ${2 * (order + 1)}px 0 var(--column-${column})`).join();
      }
      return piece;
    });
    this.root.replaceChildren(...pieces);
    const shown = pieces.find((piece) => piece.classList.contains("is-lead")) ?? pieces[cuts.indexOf(form[0])];
    const { scrollTop, clientHeight } = this.root;
    if (shown && (shown.offsetTop < scrollTop || shown.offsetTop > scrollTop + clientHeight - 24)) {
      this.root.scrollTop = shown.offsetTop - clientHeight / 3;
    }
  }
}

/**
 * The offset in the program of the character at a point of the window. Safari has its own way to ask.
 * @param {number} x
 * @param {number} y
 * @returns {number | null}
 */
function offsetAt(x, y) {
  const [caret, range] = [document.caretPositionFromPoint?.(x, y), document.caretRangeFromPoint?.(x, y)];
  const start = (caret?.offsetNode ?? range?.startContainer)?.parentElement?.dataset.start;
  return start === undefined ? null : Number(start) + (caret?.offset ?? range?.startOffset ?? 0);
}
