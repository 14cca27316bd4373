// Runs the program, and fills the view that is in front.
import { byId, element } from "../../tools/page/dom.js";
import { StepsView } from "../../tools/page/steps.js";
import { Stopped } from "./engine.js";
import { showMemory } from "./memory.js";
import { plain } from "./pieces.js";
import { offerOf, showResults } from "./results.js";
import { isExperiment } from "./spelling.js";
/** @import { Catalogue, Heading, Job, Results } from "../../tools/page/types.js" */

/**
 * @typedef {Parameters<StepsView["go"]>} Move
 * @typedef {object} Parts
 * @property {import("./engine.js").Engine} engine
 * @property {Catalogue} catalogue
 * @property {import("./editor.js").Editor} editor
 * @property {import("./columns.js").Columns} columns
 * @property {import("./desk.js").Desk} desk
 * @property {import("./exercises.js").ExercisesView} exercises
 */

export const VIEWS = ["results", "steps", "memory", "exercises"];
/** The languages of the textbooks, from which a program is likely to be pasted. */
const PASTED = ["sicp", "uscheme", "impcore"];

export class Stage {
  /** @type {Parts} */ #parts;
  /** @type {(view: string, move?: Move) => void} */ #goTo;
  /** The job that the Steps view has open, as JSON. */ #stepped = "";
  /** Each run of a view has the next number, and only the last may draw. */ #runs = 0;
  /** Whether another language may still be offered for this program. */ mayOffer = true;
  view = "results";

  /**
   * @param {Parts} parts
   * @param {{ goTo: (view: string, move?: Move) => void, stepped: () => void }} on
   */
  constructor(parts, on) {
    [this.#parts, this.#goTo] = [parts, on.goTo];
    this.steps = new StepsView(byId("steps"), byId("source"), on.stepped);
  }

  /** Forgets what was shown of the last program. @returns {void} */
  clear() {
    for (const view of ["results", "memory"]) byId(view).replaceChildren();
    [this.#stepped, this.mayOffer] = ["", true];
    byId("stage").scrollTop = 0;
  }

  /**
   * @param {string} view
   * @param {Job} job
   * @param {Move} [move] where to go in the Steps view
   * @returns {void}
   */
  show(view, job, move) {
    const run = ++this.#runs;
    this.#parts.engine.stop();
    document.body.dataset.view = this.view = view;
    document.body.classList.toggle("has-columns", job.with.length > 1);
    for (const other of VIEWS) {
      byId(other).hidden = other !== view;
      byId("tabs").querySelector(`[data-view=${other}]`)?.setAttribute("aria-current", String(other === view));
    }
    const pane = view === "exercises" ? byId("grade") : byId(view);
    pane.classList.toggle("is-stale", view !== "steps");
    const fail = (/** @type {Error} */ error) => {
      const stopped = error instanceof Stopped ? "Stopped. Press Run to try again." : error.message;
      const advice = job.with.some(isExperiment) && !(error instanceof Stopped) ? " Remove the What if column, or undo your edit." : "";
      if (run === this.#runs && view !== "steps") pane.replaceChildren(element("p", { className: "offer error" }, stopped + advice));
    };
    const headings = this.#head(job);
    const filled = Promise.all([headings, view === "steps" ? this.#step(job, move) : this.#fill(view, job, headings)]);
    void filled.catch(fail).then(() => run === this.#runs && pane.classList.remove("is-stale"));
  }

  /**
   * A column that makes no sense still gets a heading, so that it can be changed.
   * @param {Job} job
   * @returns {Promise<Heading[]>}
   */
  async #head(job) {
    const headings = await this.#parts.engine.ask("headings", job).catch((error) => {
      if (error instanceof Stopped) throw error;
      return job.with.map((title) => ({ title, definition: "" }));
    });
    if (job.with === this.#parts.columns.names) this.#parts.columns.draw(headings);
    return headings;
  }

  /**
   * @param {string} view
   * @param {Job} job
   * @param {Promise<Heading[]>} headings
   * @returns {Promise<void>}
   */
  async #fill(view, job, headings) {
    const { engine, editor, desk, exercises } = this.#parts;
    const { exercise, own } = desk.work;
    if (view === "memory") {
      const goTo = (/** @type {number} */ column, /** @type {number} */ step) => this.#goTo("steps", ["machineStep", step, column]);
      showMemory(byId(view), await engine.ask("memory", { job }), { reveal: (range) => editor.reveal(range), goTo });
      byId(view).classList.remove("is-stale");
    } else if (view === "exercises" && (exercise || own)) {
      const grade = await engine.ask("check", { exercise: exercise ?? null, own: own ?? null, program: job.program });
      if (grade.isPassed && job.program === editor.text) desk.save(true);
      exercises.showGrade(grade);
      byId("grade").classList.remove("is-stale");
    } else if (view === "exercises") return;
    const results = await engine.ask("results", { job });
    if (job.program === editor.text) editor.mark(results);
    if (view === "results") await this.#showResults(job, results, (await headings).map(({ title }) => title), !exercise && !own);
  }

  /**
   * @param {Job} job
   * @param {Results} results
   * @param {string[]} titles
   * @param {boolean} isLanguageFree
   * @returns {Promise<void>}
   */
  async #showResults(job, results, titles, isLanguageFree) {
    const { engine, catalogue, editor, columns } = this.#parts;
    const failure = results.rows.find(({ cells }) => cells.every(({ error }) => error))?.cells[0].error;
    const offer = failure && this.mayOffer && isLanguageFree ? await engine.ask("offer", { job, among: PASTED }) : null;
    const show = () => showResults(byId("results"), results, {
      titles,
      columns: job.with,
      on: { reveal: (range) => editor.reveal(range), experiment: (name) => columns.experiment(name), stepThrough: (offset) => this.#goTo("steps", ["formAt", offset]) },
    });
    if (!offer || !failure) return show();
    editor.mark({ ...results, marks: [], expressions: [] });
    const there = catalogue.dialects.find(({ name }) => name === offer.dialect)?.title ?? offer.dialect;
    const decline = () => {
      this.mayOffer = false;
      if (job.program === editor.text) editor.mark(results);
      show();
    };
    byId("results").replaceChildren(offerOf(offer, { here: columns.language.title, there, firstError: plain(failure) }, { accept: () => columns.translate(offer.dialect), decline }));
  }

  /**
   * @param {Job} job
   * @param {Move} [move]
   * @returns {Promise<void>}
   */
  async #step(job, move) {
    const { engine } = this.#parts;
    const isOpen = this.#stepped === JSON.stringify(job);
    this.#stepped = JSON.stringify(job);
    if (!isOpen) {
      this.steps.open({
        source: job.program,
        canShowForced: true,
        runAgain: () => this.#goTo("steps", ["formAt", this.steps.formStart]),
        move: (wish) => engine.ask("move", { job, move: wish }),
        history: (column, thunk) => engine.ask("history", { job, column, thunk }),
      });
    }
    const run = this.#runs;
    await this.steps.go(...(move ?? (isOpen ? ["to", this.steps.position] : ["start"])));
    // A link's `step` counts the steps inside libraries too, so it can only be found with those shown.
    if (run === this.#runs && move?.[0] === "linked" && this.steps.hasHiddenSteps) {
      this.steps.showsInsides = true;
      this.#goTo("steps", move);
    }
  }
}
