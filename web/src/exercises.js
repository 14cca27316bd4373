// An exercise's task, the table of its checks, and the list of all exercises.
import { button, element, sentence } from "../../tools/page/dom.js";
import { EAGER_TWIN, LAZY_TWIN, partsOf } from "./spelling.js";
/** @import { Catalogue, Check, Exercise, Grade, Language, Paragraph, Problem, Trial } from "../../tools/page/types.js" */

/**
 * @typedef {object} Actions
 * @property {(exercise: Exercise) => import("./shelf.js").Work | null} workOn
 * @property {(exercise: Exercise) => void} open
 * @property {(trial: Trial) => void} attempt shows an expression after the student's program
 */

/** @type {Record<string, string>} */
const TRIALS = { results: "See the results of ", memory: "See the memory of ", steps: "Step through " };
const AFTER_TOUR = "own-if";

export class ExercisesView {
  /** @type {Exercise[]} */ #all;
  /** @type {Language[]} */ #dialects;
  /** @type {Actions} */ #on;
  /** @type {HTMLElement} */ #task;
  #grade = element("div", { id: "grade", role: "status" });
  #aids = element("div");
  #sheet = element("div", { className: "sheet" }, this.#grade, this.#aids);
  #list = element("div", { className: "sheet catalogue" });
  /** @type {Exercise | undefined} */ #current;

  /**
   * @param {HTMLElement} root
   * @param {HTMLElement} task where the task goes
   * @param {Catalogue} catalogue
   * @param {Actions} on
   */
  constructor(root, task, { exercises, dialects }, on) {
    [this.#task, this.#all, this.#dialects, this.#on] = [task, exercises, dialects, on];
    root.append(this.#sheet, this.#list);
  }

  /**
   * @param {Exercise | undefined} exercise
   * @returns {void}
   */
  show(exercise) {
    this.#current = exercise;
    this.#task.hidden = this.#sheet.hidden = !exercise;
    document.body.classList.toggle("has-exercise", exercise !== undefined);
    this.#grade.replaceChildren();
    this.#drawList();
    if (!exercise) return;
    const folded = (/** @type {string} */ label, /** @type {"p" | "pre"} */ tag, /** @type {string} */ text) =>
      text.trim() ? element("details", {}, element("summary", {}, label), element(tag, {}, text)) : "";
    this.#task.replaceChildren(
      element("div", { className: "heading" }, element("div", {}, element("small", {}, `Exercise: ${exercise.name}`), element("h2", {}, exercise.teaches.replace(/\.$/, "") || exercise.name))),
      element("div", { className: "prose" }, ...exercise.task.map((paragraph) => this.#paragraph(paragraph)), this.#warning(exercise)),
    );
    this.#aids.replaceChildren(folded("Hint", "p", exercise.hint), folded("The starting text", "pre", exercise.code), folded("A solution", "pre", exercise.solution));
  }

  /**
   * A student who comes from the tour knows only Scheme and SASL.
   * @param {Exercise} exercise
   * @returns {HTMLElement | string}
   */
  #warning(exercise) {
    const dialect = this.#dialects.find(({ name }) => name === partsOf(exercise.with[0])?.dialect);
    if (!dialect || [EAGER_TWIN, LAZY_TWIN].includes(dialect.name)) return "";
    return element("p", { className: "quiet" }, `This one is in ${dialect.title}, which is not written quite as Scheme is. Follow the starting text, or see How to write it.`);
  }

  /**
   * @param {Paragraph} paragraph
   * @returns {HTMLElement}
   */
  #paragraph(paragraph) {
    if ("text" in paragraph) return element("p", {}, ...sentence(paragraph.text, withCode));
    if ("code" in paragraph) return element("pre", {}, paragraph.code);
    const link = button(TRIALS[paragraph.view], () => this.#on.attempt(paragraph), { className: "link" });
    link.append(element("code", {}, paragraph.expression));
    return element("p", { className: "try" }, link);
  }

  /**
   * @param {Grade} grade
   * @returns {void}
   */
  showGrade({ isPassed, tally, errors, checks }) {
    const index = this.#all.findIndex((exercise) => exercise === this.#current);
    const next = index >= 0 ? this.#all[index + 1] : undefined;
    const row = (/** @type {Check} */ check) => element("tr", {},
      element("td", { className: check.isPassed ? "passed" : "failed", ariaLabel: check.isPassed ? "passed" : "failed" }, check.isPassed ? "✓" : "✗"),
      element("td", {}, element("code", {}, check.call), check.column ? element("small", {}, check.column) : ""),
      element("td", {}, element("code", {}, check.expected)),
      element("td", {}, ...(check.problem ? problemOf(check.problem) : [element("code", { className: check.isPassed ? "" : "failed" }, check.found ?? "just that")])));
    this.#grade.replaceChildren(
      element("h2", { className: isPassed ? "passed" : "" }, tally),
      ...errors.map((error) => element("p", {}, "Your program has an error: ", ...problemOf(error))),
      element("table", { className: "checks", hidden: checks.length === 0 },
        element("tr", {}, element("th", { ariaLabel: "Passed" }), ...["Call", "Expected", "Found"].map((heading) => element("th", { scope: "col" }, heading))), ...checks.map(row)),
      isPassed && next ? element("p", {}, button(`Next: ${next.name} ›`, () => this.#choose(next), { className: "primary" })) : "",
    );
    this.#drawList();
  }

  /**
   * @param {Exercise} exercise
   * @returns {void}
   */
  #choose(exercise) {
    this.#on.open(exercise);
    this.#task.focus();
  }

  /** @returns {void} */
  #drawList() {
    const item = (/** @type {Exercise} */ exercise) => {
      const work = this.#on.workOn(exercise);
      const [mark, meaning] = work?.isPassed ? ["✓", "passed"] : work ? ["•", "started"] : ["", ""];
      return element("li", {}, element("span", { className: meaning, title: meaning }, mark), button(exercise.name, () => this.#choose(exercise), { className: "link" }), element("span", {}, exercise.teaches));
    };
    const next = this.#current ? undefined : this.#all.find(({ name }) => name === AFTER_TOUR);
    const parts = [...new Set(this.#all.map(({ part }) => part))];
    this.#list.replaceChildren(
      element("h2", {}, this.#current ? "All the exercises" : "Exercises"),
      element("p", { className: "quiet" }, "Each is checked as you type, and your work is kept in this browser. ", ...(next ? ["After the tour, try ", button(next.name, () => this.#choose(next), { className: "link" }), "."] : [])),
      ...parts.flatMap((part) => [element("h3", {}, part), element("ul", {}, ...this.#all.filter((exercise) => exercise.part === part).map(item))]),
    );
  }
}

/**
 * @param {Problem} problem
 * @returns {(Node | string)[]}
 */
const problemOf = ({ message, help }) => [element("span", { className: "failed" }, ...sentence(message)), help ? element("small", {}, " ", ...sentence(help)) : ""];

/**
 * In a task, what stands in brackets is code.
 * @param {string} text
 * @returns {(Node | string)[]}
 */
function withCode(text) {
  /** @type {(Node | string)[]} */
  const parts = [];
  let [depth, start] = [0, 0];
  for (const { 0: bracket, index } of text.matchAll(/'?\(|\)/g)) {
    if (bracket !== ")" && depth++ === 0) {
      parts.push(text.slice(start, index));
      start = index;
    } else if (bracket === ")" && depth > 0 && --depth === 0) {
      parts.push(element("code", {}, text.slice(start, index + 1)));
      start = index + 1;
    }
  }
  return [...parts, text.slice(start)];
}
