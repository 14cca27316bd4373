// The Results view: compare's rows.
import { element, sentence } from "../../tools/page/dom.js";

/** @typedef {import("./protocol.js").Cell} Cell */

/** @type {Record<string, string>} */
const MEANINGS = {
  calls: "Calls of functions that the program defines",
  steps: "Steps of the machine, for this form alone. The Steps view takes several at a time.",
  thunks: "Expressions that were delayed",
  forced: "Times that a delayed expression was evaluated",
  depth: "The most work that was pending at once",
  memory: "The most memory that this form added",
};

/**
 * @param {HTMLElement} root
 * @param {import("./protocol.js").Results} results
 * @returns {void}
 */
export function showResults(root, { columns, rows, formsLeftOut }) {
  /** @type {HTMLElement[]} */
  const shown = [];
  for (const row of rows) {
    const last = shown.at(-1);
    if (row.defines === null) shown.push(rowOf(row, columns));
    else if (last?.className === "defined") last.append(`, ${row.defines}`);
    else shown.push(element("p", { className: "defined" }, `defined: ${row.defines}`));
  }
  if (formsLeftOut > 0) shown.push(element("p", { className: "notice" }, `The last ${formsLeftOut} forms were not run: the page holds no more.`));
  if (!rows.some((row) => row.defines === null)) shown.push(element("p", { className: "legend" }, "Write an expression, such as (+ 1 2), to see its value here."));
  root.replaceChildren(...shown);
}

/**
 * @param {import("./protocol.js").Row} row
 * @param {string[]} columns
 * @returns {HTMLElement}
 */
function rowOf({ source, verdict, cells, work, why }, columns) {
  const line = (/** @type {string} */ label, /** @type {(Node | string)[][]} */ contents, className = label) =>
    element("tr", { className }, element("th", { scope: "row", title: MEANINGS[label] ?? "" }, label), ...contents.map((content) => element("td", {}, ...content)));
  const optional = (/** @type {"holds" | "printed"} */ label) =>
    cells.some((cell) => cell[label]) ? [line(label, cells.map((cell) => [element("code", {}, cell[label] ?? "")]))] : [];
  const mark = columns.length > 1 ? [element("span", { className: `verdict ${verdict}` }, verdict)] : [];
  return element("article", { className: "row" },
    element("h2", {}, element("code", {}, source), ...mark),
    element("table", {},
      element("tr", {}, element("td"), ...columns.map((name) => element("th", { scope: "col" }, name))),
      line("value", cells.map(valueOf)),
      ...optional("holds"),
      ...optional("printed"),
      ...work.map(([label, counts]) => line(label, counts.map((count) => [count]), "work"))),
    ...why.map((text, index) => element("p", { className: "why" }, element("b", {}, index === 0 ? "Why: " : ""), ...sentence(text))));
}

/**
 * @param {Cell} cell
 * @returns {Node[]}
 */
function valueOf({ value, error, help }) {
  if (error === null) return [element("code", {}, value ?? "")];
  return [element("span", { className: "error" }, ...sentence(error)), ...(help ? [element("small", {}, ...sentence(help))] : [])];
}
