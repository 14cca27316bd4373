// The page of a language's forms.
import { button, element, sentence } from "../../tools/page/dom.js";
/** @import { Form, Forms, Language } from "../../tools/page/types.js" */

/**
 * @param {HTMLDialogElement} dialog
 * @param {Language} dialect
 * @param {Forms} forms
 * @returns {void}
 */
export function showForms(dialog, { title, summary, example }, { special, functions, checks, library }) {
  const entry = (/** @type {Form} */ { usage, help }) => element("div", { className: "form" }, element("code", {}, usage), element("span", {}, ...sentence(help)));
  /** @type {[string, HTMLElement[]][]} */
  const groups = [
    ["Forms with rules of their own", special.map(entry)],
    ["Functions", functions.map(entry)],
    ["Checks", checks.map(entry)],
    ["From a library", library.map((text) => element("div", { className: "form" }, element("code", {}, text.trim())))],
  ];
  const sections = groups.map(([heading, entries]) => element("section", { hidden: entries.length === 0 }, element("h3", {}, heading), ...entries));
  const search = element("input", { type: "search", placeholder: "Search", ariaLabel: "Search the forms" });
  search.oninput = () => groups.forEach(([, entries], index) => {
    for (const shown of entries) shown.hidden = !shown.textContent.toLowerCase().includes(search.value.toLowerCase());
    sections[index].hidden = entries.every(({ hidden }) => hidden);
  });
  dialog.replaceChildren(
    element("div", {}, element("h2", {}, title), search, button("Close", () => dialog.close())),
    element("p", {}, `${summary}. A call is written in brackets, with the function first, as each line below shows.`),
    element("p", { className: "quiet" }, "A whole program: ", element("code", {}, example)),
    ...sections,
  );
  dialog.showModal();
}
