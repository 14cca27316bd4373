// Users' text reaches a page only as text nodes, which these make.

/** In a sentence, code this short is kept on one line. */
const UNBROKEN_CHARS = 24;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @param {string} label
 * @param {() => unknown} act
 * @param {Partial<HTMLButtonElement>} properties
 * @returns {HTMLButtonElement}
 */
export function button(label, act, properties = {}) {
  return element("button", { type: "button", onclick: () => void act(), ...properties }, label);
}

/**
 * A sentence, with what is between backquotes set as code.
 * @param {string} text
 * @param {(plain: string) => (Node | string)[]} decorate what to make of the rest
 * @returns {(Node | string)[]}
 */
export function sentence(text, decorate = (plain) => [plain]) {
  return text.split(/`([^`]+)`/).flatMap((part, index) => (index % 2 ? [element("code", { className: part.length <= UNBROKEN_CHARS ? "unbroken" : "" }, part)] : decorate(part)));
}

/**
 * A button that opens a list. It closes on Escape, on a click outside it, and when one of its buttons is used.
 * @param {HTMLDetailsElement} details
 * @returns {HTMLDetailsElement}
 */
export function asMenu(details) {
  details.classList.add("menu");
  document.addEventListener("click", ({ target }) => {
    if (target instanceof Element && (!details.contains(target) || target.closest("button"))) details.open = false;
  });
  details.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    details.open = false;
    details.querySelector("summary")?.focus();
  });
  return details;
}

/**
 * @param {string} name
 * @param {string} text
 * @param {string} type
 * @returns {void}
 */
export function download(name, text, type) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
