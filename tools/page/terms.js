// Substitution: each line broken and indented to fit, with the part that is rewritten next marked.
import { element } from "./dom.js";
/** @import { TermLine } from "./types.js" */

/** @typedef {{ start: number, end: number, items: Tree[] }} Tree */

/** Forms whose first operand stays beside them, while the rest go two spaces in. */
const HAS_HEADER = /^(lambda|let\*?|letrec|define)$/;

/**
 * @param {string} text one expression
 * @returns {Tree}
 */
function treeOf(text) {
  /** @type {Tree[]} */
  const open = [{ start: 0, end: text.length, items: [] }];
  for (const { 0: token, index } of text.matchAll(/"(\\.|[^"\\])*"|#\\.[^\s()]*|'*\(|\)|[^\s()]+/g)) {
    const [tree, parent] = [{ start: index, end: index + token.length, items: [] }, open[open.length - 1]];
    if (token === ")" && open.length > 1) open.splice(-1)[0].end = tree.end;
    else parent.items.push(tree);
    if (/^'*\($/.test(token)) open.push(tree);
  }
  return open[0].items[0] ?? open[0];
}

/**
 * Where lines are to be broken.
 * @param {string} text
 * @param {number} width in characters
 * @returns {Map<number, number>} for the offset of each item that starts a line, its indentation
 */
function breaksIn(text, width) {
  const breaks = new Map();
  const unplaced = [{ tree: treeOf(text), column: 0 }];
  for (const { tree, column } of unplaced) {
    const [operator, first] = tree.items;
    if (!operator || column + tree.end - tree.start <= width) continue;
    const columnOf = (/** @type {Tree} */ item) => column + item.start - tree.start;
    const isCall = first !== undefined && operator.items.length === 0;
    const isHanging = isCall && (HAS_HEADER.test(text.slice(operator.start, operator.end)) || columnOf(first) > width / 2);
    const indent = isHanging ? column + 2 : columnOf(isCall ? first : operator);
    tree.items.forEach((item, index) => {
      const startsLine = index > (isCall ? 1 : 0);
      if (startsLine) breaks.set(item.start, indent);
      unplaced.push({ tree: item, column: startsLine ? indent : columnOf(item) });
    });
  }
  return breaks;
}

/**
 * @param {TermLine} term
 * @param {number} width in characters
 * @returns {HTMLElement}
 */
export function termLine({ text, redex }, width) {
  if (text === null) return element("li", { className: "too-long" }, "(too long to write here)");
  const breaks = breaksIn(text, width);
  const piece = (/** @type {number} */ from, /** @type {number} */ to) =>
    text.slice(from, to).replace(/ /g, (space, offset) => {
      const indent = breaks.get(from + offset + 1);
      return indent === undefined ? space : `\n${" ".repeat(indent)}`;
    });
  const [start, end] = redex ?? [0, 0];
  return element("li", {}, piece(0, start), redex ? element("mark", {}, piece(start, end)) : "", piece(end, text.length));
}
