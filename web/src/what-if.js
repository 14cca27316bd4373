// The strip under the editor, which offers another strategy for the operand at the cursor.
import { button, element } from "../../tools/page/dom.js";
import { USUAL_PASSES } from "./columns.js";
/** @import { Passing } from "../../tools/page/types.js" */

/**
 * @param {HTMLElement} root
 * @param {import("./editor.js").Cursor} cursor
 * @param {Passing[]} passes
 * @param {(place: import("./spelling.js").Place, pass: string) => void} choose
 * @returns {void}
 */
export function showWhatIf(root, { operand, counts, hasDimmed }, passes, choose) {
  const key = JSON.stringify([operand, counts, hasDimmed]);
  if (root.dataset.key === key) return;
  root.dataset.key = key;
  const note = element("p", { className: "quiet", id: "counts", title: counts ?? "" }, counts ?? (hasDimmed ? "Faded code was never evaluated in one of the columns." : ""));
  if (!operand) {
    const invitation = "Click an operand of one of your functions, to pass it in another way.";
    return root.replaceChildren(element("p", { className: "invitation" }, element("b", {}, "What if? "), invitation), note);
  }
  const words = (/** @type {Passing} */ { name, title }) => (name === "eager" ? "eagerly" : title.toLowerCase());
  const buttons = passes.filter(({ name }) => USUAL_PASSES.includes(name)).map((pass) => button(words(pass), () => choose(operand.place, pass.name), { title: pass.definition }));
  const others = element("select", { ariaLabel: "Other ways to pass it", onchange: () => others.value && choose(operand.place, others.value) },
    new Option("other…", ""), ...passes.filter(({ name }) => !USUAL_PASSES.includes(name)).map((pass) => new Option(words(pass), pass.name)));
  root.replaceChildren(element("p", {}, element("b", {}, "What if "), element("code", {}, operand.text), " were passed"), element("div", {}, ...buttons, others), note);
}
