// Sentences from the interpreter, in which a place is a link and a column has its colour.
import { element, sentence } from "../../tools/page/dom.js";
/** @import { Piece, TextRange } from "../../tools/page/types.js" */

/**
 * @param {Piece[]} pieces
 * @param {(range: TextRange) => void} reveal shows a place in the editor
 * @returns {(Node | string)[]}
 */
export function linked(pieces, reveal) {
  return pieces.flatMap((piece) => {
    if (piece.kind === "place") return element("a", { href: "#", className: "place", onclick: (event) => (event.preventDefault(), reveal(piece.range)) }, piece.text);
    if (piece.kind === "column") return element("span", { className: `column-name column-${piece.column}` }, piece.text);
    return piece.kind === "text" ? sentence(piece.text) : " ";
  });
}

/**
 * @param {Piece[]} pieces
 * @returns {string} their words alone
 */
export const plain = (pieces) => pieces.map((piece) => (piece.kind === "break" ? " " : piece.text)).join("");
