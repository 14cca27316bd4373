// Which program is in the editor, and where it is kept. A lesson, an example or a link is never changed: the
// first edit makes a new draft of it. So nothing that is opened can overwrite what has been saved.
import { byId, element } from "../../tools/page/dom.js";
import { MAX_COLUMNS } from "./columns.js";
import { EXAMPLES } from "./examples.js";
import { LESSONS } from "./lessons.js";
import { notify } from "./notices.js";
/** @import { Exercise } from "../../tools/page/types.js" */

/** @typedef {import("./shelf.js").Work} Work */

const BLANK = { program: "", with: ["scheme", "scheme:need"] };

export class Desk {
  /** @type {import("./shelf.js").Shelf} */ #shelf;
  /** @type {Exercise[]} */ #exercises;
  /** @type {import("./editor.js").Editor} */ #editor;
  /** @type {import("./columns.js").Columns} */ #columns;
  #menu = /** @type {HTMLSelectElement} */ (byId("programs"));
  /** Such as lesson.thunk, example.3, draft.1700000000000, exercise.square, link or new. */ #name = "";
  /** The text under that name when this tab last read or wrote it. @type {string | undefined} */ #seen;
  /** What the work was begun from. @type {Pick<Work, "exercise" | "own" | "lesson">} */ #origin = {};

  /**
   * @param {import("./shelf.js").Shelf} shelf
   * @param {Exercise[]} exercises
   * @param {{ editor: import("./editor.js").Editor, columns: import("./columns.js").Columns }} parts
   * @param {(name: string) => void} onChoice
   */
  constructor(shelf, exercises, { editor, columns }, onChoice) {
    [this.#shelf, this.#exercises, this.#editor, this.#columns] = [shelf, exercises, editor, columns];
    this.#menu.onchange = () => onChoice(this.#menu.value);
    // Another tab may have added a program.
    addEventListener("storage", () => this.drawMenu());
  }

  /** @returns {string} */
  get name() {
    return this.#name;
  }

  /** @returns {Work} */
  get work() {
    return { program: this.#editor.text, with: this.#columns.names, ...this.#origin };
  }

  /** @returns {import("./lessons.js").Lesson | undefined} */
  get lesson() {
    return LESSONS.find(({ id }) => id === this.#origin.lesson);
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

  /**
   * @param {string} name
   * @returns {Work | undefined} what has that name: the saved work if there is any, or else what the page comes with
   */
  find(name) {
    const [kind, id] = name.split(/\.(.*)/);
    const stored = ["draft", "exercise"].includes(kind) ? this.#shelf.work(name) : null;
    const exercise = kind === "exercise" ? this.#exercises.find((it) => it.name === id) : undefined;
    const lesson = kind === "lesson" ? LESSONS.find((it) => it.id === id) : undefined;
    if (exercise) return { ...(stored ?? { program: exercise.code, with: exercise.with }), exercise: id };
    if (lesson) return { program: lesson.program, with: lesson.with, lesson: id };
    return stored ?? (name === "new" ? BLANK : kind === "example" ? EXAMPLES[Number(id)] : undefined);
  }

  /**
   * @param {string} text the file of an instructor's exercise
   * @returns {string | undefined} the name of the latest draft that answers it
   */
  draftFor(text) {
    return this.#shelf.names("draft.").findLast((name) => this.#shelf.work(name)?.own?.text === text);
  }

  /**
   * @param {string} name
   * @param {Work} work
   * @returns {void}
   */
  open(name, { program, with: columns, exercise, own, lesson }) {
    [this.#name, this.#seen, this.#origin] = [name, this.#shelf.work(name)?.program, { exercise, own, lesson }];
    this.#editor.show(program);
    this.#columns.names = columns.length > 0 ? columns.slice(0, MAX_COLUMNS) : BLANK.with;
    if (name !== "link") this.#shelf.write("last", name);
    this.drawMenu();
  }

  /**
   * Keeps the work, as a new draft unless it has a place of its own.
   * @param {boolean} [isPassed] what checking it has just found
   * @returns {void}
   */
  save(isPassed) {
    const work = { ...this.work, isPassed };
    if (this.isOwn && this.#isChangedElsewhere) {
      // With no edit here, there is no text to lose.
      if (work.program === this.#seen) return;
      this.#name = this.#shelf.add(work);
      notify("storage-notice", "Another tab has changed this program, so what you type here is kept as a new one. Both are saved.");
    } else if (this.isOwn) this.#shelf.write(this.#name, JSON.stringify(work));
    else this.#name = this.#shelf.add(work);
    this.#seen = work.program;
    this.#shelf.write("last", this.#name);
    this.drawMenu();
  }

  /** @returns {void} */
  discard() {
    if (this.#isChangedElsewhere) notify("storage-notice", "Another tab has changed this program, so it was not deleted. Here is its newer text.");
    else this.#shelf.remove(this.#name);
  }

  /** @returns {void} */
  drawMenu() {
    const group = (/** @type {string} */ label, /** @type {HTMLOptionElement[]} */ options) => (options.length > 0 ? [element("optgroup", { label }, ...options)] : []);
    const draft = (/** @type {string} */ name) => {
      const when = new Date(Number(name.split(".")[1])).toLocaleString(undefined, { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" });
      const work = this.#shelf.work(name);
      const lesson = LESSONS.findIndex(({ id }) => id === work?.lesson) + 1;
      const start = `${lesson > 0 ? `From lesson ${lesson}: ` : ""}${work?.program.trim().slice(0, 32).split("\n")[0]}`;
      return new Option(`${work?.own?.name ?? work?.exercise ?? start} (${when})`, name);
    };
    const current = this.#name.startsWith("exercise.") ? `Exercise: ${this.#origin.exercise}` : this.#name === "link" ? (this.#origin.own?.name ?? "From a link") : null;
    this.#menu.replaceChildren(
      ...(current ? [new Option(current, this.#name)] : []),
      new Option("A new program", "new"),
      ...group("Your programs", this.#shelf.names("draft.").reverse().map(draft)),
      ...group("The tour", LESSONS.map(({ id, title }, index) => new Option(`${index + 1}. ${title}`, `lesson.${id}`))),
      ...group("Examples", EXAMPLES.map(({ title }, index) => new Option(title, `example.${index}`))),
    );
    this.#menu.value = this.#name;
    /** @type {HTMLButtonElement} */ (byId("discard")).disabled = !this.#name.startsWith("draft.");
  }
}
