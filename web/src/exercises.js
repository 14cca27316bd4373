// The Exercises view: the one that is open, and the list.
import { button, element } from "../../tools/page/dom.js";

/** @typedef {import("./protocol.js").Exercise} Exercise */

export class ExercisesView {
  /** @type {Exercise[]} */ #all;
  /** @type {(exercise: Exercise) => import("./shelf.js").Work | null} */ #workOn;
  /** @type {(exercise: Exercise) => void} */ #open;
  #task = element("div", { className: "task", tabIndex: -1 });
  #grade = element("div", { id: "grade", role: "status" });
  #list = element("div");
  /** @type {Exercise | undefined} */ #current;

  /**
   * @param {HTMLElement} root
   * @param {Exercise[]} all
   * @param {(exercise: Exercise) => import("./shelf.js").Work | null} workOn
   * @param {(exercise: Exercise) => void} open
   */
  constructor(root, all, workOn, open) {
    [this.#all, this.#workOn, this.#open] = [all, workOn, open];
    root.append(this.#task, this.#list);
  }

  /**
   * @param {Exercise | undefined} exercise
   * @returns {void}
   */
  show(exercise) {
    this.#current = exercise;
    this.#grade.replaceChildren();
    this.#drawList();
    if (!exercise) return this.#task.replaceChildren("Choose an exercise. It is checked as you type, and your work is kept in this browser.");
    const folded = (/** @type {string} */ label, /** @type {HTMLElement} */ content) => element("details", {}, element("summary", {}, label), content);
    this.#task.replaceChildren(
      element("h2", {}, exercise.name),
      element("p", {}, `${exercise.teaches} The comments in the editor say what to do. The language is ${exercise.with[0].split(":")[0]}.`),
      ...(exercise.starter.includes("kamin ") ? [element("p", {}, "In place of a kamin command, add its expression to the end of the program, and look at the other views.")] : []),
      this.#grade,
      folded("Hint", element("p", {}, exercise.hint)),
      folded("The starting text", element("pre", {}, exercise.starter)),
      folded("A solution", element("pre", {}, exercise.solution)),
      element("p", { className: "legend" }, `Save file gives ${exercise.file}, which the command kamin course check reads.`),
    );
  }

  /**
   * @param {import("./protocol.js").Grade} grade
   * @returns {void}
   */
  showGrade({ isPassed, tally, problems }) {
    const next = this.#current && this.#all[this.#all.indexOf(this.#current) + 1];
    this.#grade.replaceChildren(
      element("p", { className: isPassed ? "passed" : "failed" }, element("b", {}, tally), isPassed ? " That is this one done." : ""),
      ...problems.map((problem) => element("pre", {}, problem)),
      ...(isPassed && next ? [element("p", {}, button(`Next: ${next.name}`, () => this.#choose(next)))] : []),
    );
    this.#drawList();
  }

  /**
   * @param {Exercise} exercise
   * @returns {void}
   */
  #choose(exercise) {
    this.#open(exercise);
    this.#task.focus({ preventScroll: true });
    scrollTo(0, 0);
  }

  /** @returns {void} */
  #drawList() {
    const item = (/** @type {Exercise} */ exercise) => {
      const work = this.#workOn(exercise);
      const [mark, meaning] = work?.isPassed ? ["✓", "passed"] : work ? ["•", "started"] : ["", ""];
      return element("li", {},
        element("span", { className: meaning, title: meaning }, mark),
        button(exercise.name, () => this.#choose(exercise), { className: "link" }),
        exercise.teaches);
    };
    const parts = [...new Set(this.#all.map(({ part }) => part))];
    this.#list.replaceChildren(...parts.flatMap((part) => [element("h3", {}, part), element("ul", {}, ...this.#all.filter((exercise) => exercise.part === part).map(item))]));
  }
}
