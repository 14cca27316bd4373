// Which program is in the editor, and where it is kept. An example or a link is never changed: the
// first edit makes a new draft of it. So nothing that is opened can overwrite what has been saved.
import { byId, element } from "../../tools/page/dom.js";
import { EXAMPLES } from "./examples.js";

/** @typedef {import("./shelf.js").Work} Work */

const BLANK = { program: "", with: ["scheme", "sasl"] };

export class Desk {
  /** @type {import("./shelf.js").Shelf} */ #shelf;
  /** @type {import("./protocol.js").Catalogue} */ #catalogue;
  /** @type {import("./editor.js").Editor} */ #editor;
  #menu = /** @type {HTMLSelectElement} */ (byId("programs"));
  #selects;
  /** Such as example.3, draft.1700000000000, exercise.square, link or new. */ #name = "";
  /** The text under that name when this tab last read or wrote it. @type {string | undefined} */ #seen;
  /** @type {string | undefined} */ #exercise;
  /** @type {(message: string) => void} */ #tell;

  /**
   * @param {import("./shelf.js").Shelf} shelf
   * @param {import("./protocol.js").Catalogue} catalogue
   * @param {import("./editor.js").Editor} editor
   * @param {{ choose: (name: string) => void, changed: () => void, tell: (message: string) => void }} on
   */
  constructor(shelf, catalogue, editor, on) {
    [this.#shelf, this.#catalogue, this.#editor, this.#tell] = [shelf, catalogue, editor, on.tell];
    const changed = () => {
      if (this.isOwn) this.save();
      on.changed();
    };
    this.#selects = [1, 2, 3].map((number) => element("select", { ariaLabel: `Column ${number}`, onchange: changed },
      ...(number > 1 ? [new Option("(none)", "")] : []),
      ...catalogue.dialects.map(({ name, columns }) => element("optgroup", { label: name }, ...columns.map((column) => new Option(column))))));
    byId("columns").append(...this.#selects);
    this.#menu.onchange = () => on.choose(this.#menu.value);
  }

  /** @returns {Work} */
  get work() {
    return { program: this.#editor.text, with: this.#selects.map((select) => select.value).filter(Boolean) };
  }

  /** @returns {import("./protocol.js").Exercise | undefined} */
  get exercise() {
    return this.#catalogue.exercises.find(({ name }) => name === this.#exercise);
  }

  /** @returns {boolean} whether edits are saved under the present name */
  get isOwn() {
    return /^(draft|exercise)\./.test(this.#name);
  }

  /** @returns {boolean} */
  get #isChangedElsewhere() {
    const stored = this.#shelf.work(this.#name);
    return stored !== null && stored.program !== this.#seen;
  }

  /** @returns {string} */
  get fileName() {
    const dialect = this.#catalogue.dialects.find(({ name }) => name === this.work.with[0].split(":")[0]);
    return this.exercise?.file ?? `program.${dialect?.extension ?? "txt"}`;
  }

  /**
   * Opens what has that name, or else the first example.
   * @param {string} name
   * @param {Work} [given] for a link
   * @returns {void}
   */
  open(name, given) {
    const stored = this.#shelf.work(name);
    [this.#name, this.#seen] = [name, stored?.program];
    this.#exercise = name.startsWith("exercise.") ? name.slice("exercise.".length) : stored?.exercise;
    const exercise = this.exercise;
    const starter = exercise && { program: `; ${exercise.teaches}\n;\n${exercise.starter}`, with: exercise.with };
    const builtIn = name === "new" ? BLANK : EXAMPLES.find((_, index) => name === `example.${index}`);
    const work = given ?? (this.isOwn ? stored : null) ?? starter ?? builtIn;
    if (!work) return this.open("example.0");
    this.#editor.show(work.program);
    this.#selects.forEach((select, index) => {
      const column = work.with[index] ?? "";
      // A link may spell a column in its own way. The interpreter will say if that is wrong.
      if (column && ![...select.options].some(({ value }) => value === column)) select.append(new Option(column));
      select.value = column || (index === 0 ? "scheme" : "");
    });
    if (name !== "link") this.#shelf.write("last", name);
    this.#drawMenu();
  }

  /**
   * Keeps the work, as a new draft unless it has a place of its own.
   * @param {boolean} [isPassed] what checking it has just found
   * @returns {void}
   */
  save(isPassed) {
    const work = { ...this.work, isPassed, exercise: this.#exercise };
    if (this.isOwn && this.#isChangedElsewhere) {
      // With no edit here, there is no text to lose.
      if (work.program === this.#seen) return;
      this.#name = this.#shelf.add(work);
      this.#tell("Another tab has changed this program, so what you type here is kept as a new one. Both are under Your programs.");
    } else if (this.isOwn) this.#shelf.write(this.#name, JSON.stringify(work));
    else this.#name = this.#shelf.add(work);
    this.#seen = work.program;
    this.#shelf.write("last", this.#name);
    this.#drawMenu();
  }

  /** @returns {void} */
  discard() {
    if (this.#isChangedElsewhere) this.#tell("Another tab has changed this program, so it was not deleted. Here is its newer text.");
    else this.#shelf.remove(this.#name);
    this.open(this.#name);
  }

  /** @returns {void} */
  #drawMenu() {
    const group = (/** @type {string} */ label, /** @type {HTMLOptionElement[]} */ options) => (options.length > 0 ? [element("optgroup", { label }, ...options)] : []);
    const draft = (/** @type {string} */ name) => {
      const when = new Date(Number(name.split(".")[1])).toLocaleString(undefined, { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" });
      return new Option(`${when} ${this.#shelf.work(name)?.program.trim().slice(0, 40).split("\n")[0]}`, name);
    };
    const current = this.exercise ? `Exercise: ${this.exercise.name}` : this.#name === "link" ? "From a link" : null;
    this.#menu.replaceChildren(
      ...(current ? [new Option(current, this.#name)] : []),
      new Option("A new program", "new"),
      ...group("Your programs", this.#shelf.names("draft.").reverse().map(draft)),
      ...group("Examples", EXAMPLES.map(({ title }, index) => new Option(title, `example.${index}`))),
    );
    this.#menu.value = this.#name;
    byId("discard").hidden = !this.#name.startsWith("draft.");
  }
}
