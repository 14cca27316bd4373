// The Results view: for each expression its values, then why they differ, and last the counts.
import { button, element, sentence } from "../../tools/page/dom.js";
import { linked } from "./pieces.js";
import { isSameColumn } from "./spelling.js";
/** @import { Cell, Offer, Piece, Reason, Results, Row, TextRange } from "../../tools/page/types.js" */

/**
 * @typedef {object} Actions
 * @property {(range: TextRange) => void} reveal
 * @property {(column: string) => void} experiment
 * @property {(offset: number) => void} stepThrough
 * @typedef {{ titles: string[], columns: string[], on: Actions }} Context
 */

/** @type {Record<string, string>} */
const COUNTS = {
  calls: "calls of your functions",
  steps: "operations of the machine",
  thunks: "thunks made",
  forced: "times a thunk was forced",
  depth: "most work waiting at once",
  memory: "most memory added",
};
const SHORT_VALUE = 14;

/**
 * @param {HTMLElement} root
 * @param {Results} results
 * @param {Context} context
 * @returns {void}
 */
export function showResults(root, { rows, formsLeftOut }, context) {
  /** @type {HTMLElement[]} */
  const shown = [];
  for (const row of rows) {
    const last = shown.at(-1);
    if (row.defines === null) shown.push(rowOf(row, context));
    else if (last?.classList.contains("defined")) last.append(", ", element("code", {}, row.defines));
    else shown.push(element("p", { className: "defined quiet" }, "Defined: ", element("code", {}, row.defines)));
  }
  if (formsLeftOut > 0) shown.push(element("p", { className: "notice" }, `The last ${formsLeftOut} expressions were not run: the page holds no more.`));
  if (!rows.some((row) => row.defines === null)) shown.push(element("p", { className: "quiet" }, "Write an expression, such as (+ 1 2), to see its value here."));
  root.replaceChildren(...shown);
}

/**
 * What is shown in place of the results, for a program that runs better in another language.
 * @param {Offer} offer
 * @param {{ here: string, there: string, firstError: string }} words the titles of the two languages, and an error
 * @param {{ accept: () => void, decline: () => void }} on
 * @returns {HTMLElement}
 */
export function offerOf({ errorsHere, errorsThere }, { here, there, firstError }, on) {
  const errors = (/** @type {number} */ count) => (count === 0 ? "no error" : count === 1 ? "1 error" : `${count} errors`);
  return element("div", { className: "offer" },
    element("p", {}, element("b", {}, `Is this ${there}? `), `It gives ${errors(errorsThere)} as that, and ${errors(errorsHere)} as ${here}.`),
    element("p", { className: "quiet" }, ...sentence(`The first: ${firstError}.`)),
    button(`Run it as ${there}`, on.accept, { className: "primary" }),
    button(`No, show the errors`, on.decline));
}

/**
 * @param {Row} row
 * @param {string[]} titles
 * @returns {HTMLElement}
 */
function verdictOf({ verdict, excesses, cells }, titles) {
  if (verdict === "unknown") return element("span", { className: "verdict" }, "Not known whether they agree");
  const same = verdict === "lazier" ? "The same as far as it is worked out" : cells.every(({ error }) => error) ? "The same error" : "The same result";
  const excess = excesses.map(({ column, of }) => `, but ${titles[column]} takes far more ${of}`)[0] ?? "";
  const isNotable = verdict === "differs" || excess !== "";
  return element("span", { className: `verdict${isNotable ? " is-notable" : ""}` }, verdict === "differs" ? "The results differ" : same + excess);
}

/**
 * @param {Row} row
 * @param {Context} context
 * @returns {HTMLElement}
 */
function rowOf(row, context) {
  const { titles, on } = context;
  const counts = element("table", { className: "counts" },
    element("tr", {}, element("td"), ...titles.map((title, index) => element("th", { scope: "col", className: `column-name column-${index}` }, title))),
    ...row.work.map(([label, numbers]) => element("tr", {}, element("th", { scope: "row" }, COUNTS[label]), ...numbers.map((count) => element("td", {}, /^\d+$/.test(count) ? Number(count).toLocaleString("en") : count)))));
  const cell = (/** @type {Cell} */ content, /** @type {number} */ index) =>
    element("div", { className: `cell column-${index}` }, titles.length > 1 ? element("b", {}, titles[index]) : "", ...contentOf(content, on));
  return element("article", { className: "row" },
    element("h2", {}, element("code", {}, row.source), titles.length > 1 ? verdictOf(row, titles) : ""),
    element("div", { className: "values" }, ...row.cells.map(cell)),
    row.reasons.length > 0 ? element("div", { className: "why" }, element("h3", {}, "Why"), ...row.reasons.flatMap((reason) => reasonOf(reason, context))) : "",
    element("footer", {}, element("details", {}, element("summary", {}, "Counts"), counts), button("Step through it", () => on.stepThrough(row.start), { className: "link" })));
}

/**
 * @param {Cell} cell
 * @param {Actions} on
 * @returns {(Node | string)[]}
 */
function contentOf({ value, error, mismatch, help, holds, printed }, on) {
  const aside = (/** @type {string} */ words, /** @type {string | null} */ text, className = "") => (text ? element("small", { className }, words, element("code", {}, text)) : "");
  const output = aside("It printed ", printed, "printed");
  if (mismatch) return [element("span", { className: "error" }, "The check failed."), aside("Expected ", mismatch[0]), aside("Found ", mismatch[1]), output];
  if (error) return [element("span", { className: "error" }, "Error: ", ...linked(error, on.reveal)), help ? element("small", {}, ...sentence(`Hint: ${help}`)) : "", output];
  const text = value ?? "";
  return [element("code", { className: `value${text.length <= SHORT_VALUE ? " is-short" : ""}` }, text), aside("Each ... is a thunk. Forced, it would be ", holds), output];
}

/**
 * What each column did gets a line of its own.
 * @param {Reason} reason
 * @param {Context} context
 * @returns {HTMLElement[]}
 */
function reasonOf({ pieces, experiment }, { columns, on }) {
  /** @type {Piece[][]} */
  const lines = [[]];
  for (const piece of pieces) {
    if (piece.kind === "break") lines.push([]);
    else lines[lines.length - 1].push(piece);
  }
  const paragraphs = lines.map((line, index) => element("p", { className: index > 0 ? "story" : experiment ? "proof" : "" }, ...linked(line, on.reveal)));
  if (experiment && !columns.some((column) => isSameColumn(column, experiment))) paragraphs[lines.length - 1].append(button("Run this experiment", () => on.experiment(experiment)));
  return paragraphs;
}
