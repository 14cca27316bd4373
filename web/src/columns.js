// The menu of languages, and the headings of the columns, each of which is a menu of ways to run.
import { button, byId, element, sentence } from "../../tools/page/dom.js";
import { EAGER_TWIN, LAZY_TWIN, isExperiment, nameOf, partsOfAll } from "./spelling.js";
/** @import { Catalogue, Heading, Language } from "../../tools/page/types.js" */

export const MAX_COLUMNS = 4;
/** The ways of passing that are offered first. */
export const USUAL_PASSES = ["eager", "name", "need"];

export class Columns {
  /** @type {Catalogue} */ #catalogue;
  /** @type {() => void} */ #onChange;
  #language = /** @type {HTMLSelectElement} */ (byId("language"));
  /** @type {string[]} */ names = [];
  /** What was last drawn, as JSON. */ #drawn = "";

  /**
   * @param {Catalogue} catalogue
   * @param {() => void} onChange
   */
  constructor(catalogue, onChange) {
    [this.#catalogue, this.#onChange] = [catalogue, onChange];
    this.#language.append(...catalogue.dialects.map(({ name, title }) => new Option(title, name)));
    this.#language.onchange = () => this.translate(this.#language.value);
  }

  /** @returns {Language} */
  get language() {
    const dialects = partsOfAll(this.names).map(({ dialect }) => dialect);
    return this.#dialect(dialects.includes(EAGER_TWIN) && dialects[0] === LAZY_TWIN ? EAGER_TWIN : (dialects[0] ?? EAGER_TWIN));
  }

  /**
   * @param {string} name
   * @returns {Language}
   */
  #dialect(name) {
    return this.#catalogue.dialects.find((dialect) => dialect.name === name) ?? this.#catalogue.dialects[0];
  }

  /**
   * @param {string[]} names
   * @returns {void}
   */
  #choose(names) {
    this.names = [...new Set(names)];
    this.#onChange();
  }

  /**
   * Goes over to another language, and keeps the strategies that it has too.
   * @param {string} dialect
   * @returns {void}
   */
  translate(dialect) {
    const kept = this.#dialect(dialect).hasStrategies ? partsOfAll(this.names).filter(({ places }) => places.length === 0) : [];
    const names = kept.map((parts) => nameOf({ ...parts, dialect }));
    this.#choose(names.length > 0 ? names : [dialect]);
  }

  /**
   * Shows an experiment, in place of the last one if there is one.
   * @param {string} name
   * @returns {void}
   */
  experiment(name) {
    const others = this.names.filter((other) => !isExperiment(other));
    this.#choose([...others.slice(0, MAX_COLUMNS - 1), name]);
  }

  /** @returns {[string, [string, string][]][]} groups of columns that can be chosen, each with its label */
  get #choices() {
    const isTwin = [EAGER_TWIN, LAZY_TWIN].includes(this.language.name);
    const { name, hasStrategies } = isTwin ? this.#dialect(EAGER_TWIN) : this.language;
    if (!hasStrategies) return [];
    const group = (/** @type {string} */ scope, /** @type {string} */ words) =>
      this.#catalogue.passes.map((pass) => /** @type {[string, string]} */ ([nameOf({ dialect: name, pass: pass.name, scope }), pass.title + words]));
    /** @type {[string, string][]} */
    const twin = isTwin ? [[LAZY_TWIN, this.#dialect(LAZY_TWIN).title]] : [];
    return [["How operands are passed", [...group("static", ""), ...twin]], ["With dynamic scope", group("dynamic", ", dynamic scope")]];
  }

  /**
   * @param {Heading[]} headings one for each of the names
   * @returns {void}
   */
  draw(headings) {
    this.#language.value = this.language.name;
    if (this.#drawn === (this.#drawn = JSON.stringify([this.names, headings]))) return;
    const [root, choices] = [byId("columns"), this.#choices];
    const card = (/** @type {Heading} */ { title, definition }, /** @type {number} */ index) => {
      const menu = element("select", { ariaLabel: `Column ${index + 1}`, onchange: () => this.#choose(this.names.map((name, other) => (other === index ? menu.value : name))) },
        element("option", { value: this.names[index], hidden: choices.length > 0 }, title),
        ...choices.map(([label, options]) => element("optgroup", { label }, ...options.map(([value, text]) => element("option", { value, disabled: this.names.includes(value) }, text)))));
      const remove = button("×", () => this.#choose(this.names.filter((_, other) => other !== index)), { ariaLabel: `Remove the column ${title}`, hidden: this.names.length === 1 });
      return element("div", { className: `heading-card column-${index}` }, menu, remove, element("p", {}, ...sentence(definition)));
    };
    const spare = choices.flatMap(([, options]) => options.map(([value]) => value)).filter((value) => !this.names.includes(value));
    const usual = partsOfAll(spare).filter(({ pass, scope }) => scope === "static" && USUAL_PASSES.includes(pass)).map(nameOf)[0] ?? spare[0];
    const add = button("+", () => this.#choose([...this.names, usual]), { ariaLabel: "Add a column", title: "Add a column", hidden: !usual || this.names.length >= MAX_COLUMNS });
    const focused = root.contains(document.activeElement) ? document.activeElement?.ariaLabel : null;
    root.replaceChildren(...headings.map(card), add);
    const controls = [...root.querySelectorAll("select, button:not([hidden])")].filter((control) => control instanceof HTMLElement);
    if (focused) (controls.find((control) => control.ariaLabel === focused) ?? controls[0]).focus();
  }
}
