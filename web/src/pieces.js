// Sentences from the interpreter, in which a place is a link and a column has its colour.
import { element, sentence } from "../../tools/page/dom.js";

/**
 * @param {import("./protocol.js").Piece[]} pieces
 * @param {(range: import("./protocol.js").Range) => void} reveal shows a place in the editor
 * @returns {(Node | string)[]}
 */
export function linked(pieces, reveal) {
  return pieces.flatMap(({ text, range, column }) => {
    if (range) return element("a", { href: "#", className: "place", onclick: (event) => (event.preventDefault(), reveal(range)) }, text);
    if (column !== undefined) return element("span", { className: `column-name column-${Number(column)}` }, text);
    return sentence(text);
  });
}
