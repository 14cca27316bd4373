// The playground: joins the editor, the views, the address and the interpreter.
import { asMenu, byId, download } from "../../tools/page/dom.js";
import { FIGURES } from "../../tools/page/steps.js";
import { Address } from "./address.js";
import { backUp, restore } from "./backup.js";
import { Columns, MAX_COLUMNS } from "./columns.js";
import { Desk } from "./desk.js";
import { Editor } from "./editor.js";
import { Engine, Stopped } from "./engine.js";
import { ExercisesView } from "./exercises.js";
import { showForms } from "./forms.js";
import { LESSONS } from "./lessons.js";
import { readLink } from "./links.js";
import { notify } from "./notices.js";
import { Openings } from "./openings.js";
import { Shelf } from "./shelf.js";
import { experimentOn, followingEdit, isExperiment } from "./spelling.js";
import { Stage, VIEWS } from "./stage.js";
import { showLesson } from "./tour.js";
import { showWhatIf } from "./what-if.js";
/** @import { Catalogue, Exercise, Trial } from "../../tools/page/types.js" */

/**
 * @typedef {import("./links.js").Link} Link
 * @typedef {import("./openings.js").Opening} Opening
 */

const PAUSE_MS = 400;
/** A run that is quicker than this does not turn Run into Stop. */
const BUSY_MS = 250;
const MAX_FILE_BYTES = 1_000_000;
const MAX_BACKUP_BYTES = 20_000_000;

class Playground {
  /** @type {Engine} */ #engine;
  /** @type {Catalogue} */ #catalogue;
  /** @type {Shelf} */ #shelf;
  /** @type {Columns} */ #columns;
  /** @type {Desk} */ #desk;
  /** @type {ExercisesView} */ #exercises;
  /** @type {Openings} */ #openings;
  /** @type {Stage} */ #stage;
  /** @type {Address} */
  #address = new Address(() => ({ link: this.#link, entry: { name: this.#desk.name, isUnstored: this.#shelf.isAtRisk, wayBack: this.#wayBack } }));
  #limit = /** @type {HTMLSelectElement} */ (byId("limit"));
  #usualLimit = Number(this.#limit.value);
  #editor = new Editor(byId("editor"), {
    edited: (moved) => this.#edited(moved),
    run: () => this.#run(),
    pointed: (cursor) => showWhatIf(byId("what-if"), cursor, this.#catalogue.passes, (place, pass) => this.#columns.experiment(experimentOn(this.#columns.names, place, pass))),
  });
  /** @type {Exercise | undefined} */ #exercise;
  /** @type {string | undefined} */ #wayBack;
  /** @type {ReturnType<typeof setTimeout> | undefined} */ #timer;

  /**
   * @param {Engine} engine
   * @param {Catalogue} catalogue
   */
  constructor(engine, catalogue) {
    [this.#engine, this.#catalogue] = [engine, catalogue];
    document.body.classList.toggle("embedded", this.#address.isEmbedded);
    const [editor, shelf] = [this.#editor, (this.#shelf = new Shelf(!this.#address.isEmbedded, (message) => void notify("storage-notice", message)))];
    const columns = (this.#columns = new Columns(catalogue, () => this.#columnsChanged()));
    const desk = (this.#desk = new Desk(shelf, catalogue.exercises, { editor, columns }, (name) => void this.#choose(name)));
    const exercises = (this.#exercises = new ExercisesView(byId("exercises"), byId("task"), catalogue, {
      workOn: ({ name }) => shelf.work(`exercise.${name}`),
      open: ({ name }) => void this.#choose(`exercise.${name}`),
      attempt: (trial) => this.#attempt(trial),
    }));
    this.#openings = new Openings(engine, desk);
    this.#stage = new Stage({ engine, catalogue, editor, columns, desk, exercises }, { goTo: (view, move) => this.#goTo(view, move), stepped: () => this.#address.follow() });
    this.#connectButtons();
    addEventListener("popstate", () => void this.#followAddress());
    addEventListener("beforeunload", (event) => shelf.isAtRisk && event.preventDefault());
    void this.#followAddress().then(enableControls);
  }

  /** @returns {void} */
  #connectButtons() {
    for (const id of ["share-menu", "file-menu"]) asMenu(/** @type {HTMLDetailsElement} */ (byId(id)));
    for (const tab of byId("tabs").querySelectorAll("button")) tab.onclick = () => this.#goTo(tab.dataset.view ?? "");
    byId("run").onclick = () => (byId("run").classList.contains("is-busy") ? this.#engine.stop() : this.#run());
    this.#limit.onchange = () => this.#run();
    byId("edit").onclick = () => {
      this.#goTo(this.#exercise ? "exercises" : "results");
      this.#editor.reveal();
    };
    byId("way-back").onclick = () => void this.#choose(this.#wayBack ?? "");
    byId("show-forms").onclick = () => void this.#showForms().catch(report);
    byId("copy-link").onclick = () => void this.#address.copy("link");
    byId("copy-embed").onclick = () => void this.#address.copy("embed code");
    byId("save").onclick = () => download(this.#exercise?.file ?? `program.${this.#columns.language.extension}`, this.#editor.text, "text/plain");
    byId("save-all").onclick = () => download("kamin-work.json", backUp(this.#shelf), "application/json");
    byId("new").onclick = () => void this.#choose("new");
    byId("open").onclick = () => byId("file").click();
    byId("file").onchange = () => void this.#openFile().catch((error) => notify("notice", `That file was not opened: ${error.message}`));
    byId("discard").onclick = () => {
      if (!confirm("Delete this program from this browser?")) return;
      this.#desk.discard();
      void this.#choose(this.#desk.find(this.#desk.name) ? this.#desk.name : "new");
    };
  }

  /** @returns {Link} a link to what is on the screen */
  get #link() {
    const [{ program, with: columns, exercise, own, lesson }, { view, steps }] = [this.#desk.work, this.#stage];
    if (view === "exercises" && (exercise || own)) return own ? { file: own.name, task: own.text } : { exercise };
    const limit = Number(this.#limit.value);
    const needsAt = steps.isInCheck || steps.hasHiddenSteps;
    return {
      ...(this.#desk.name.startsWith("lesson.") ? { lesson } : { program }),
      with: columns,
      limit: limit === this.#usualLimit ? undefined : limit,
      insides: steps.showsInsides ? "1" : undefined,
      view: view === "steps" || (view === "results" && !lesson) ? undefined : view,
      step: view === "steps" && !needsAt ? steps.position : undefined,
      at: view === "steps" && needsAt ? steps.position : undefined,
      show: view === "steps" && steps.figure !== "picture" ? steps.figure : undefined,
    };
  }

  /** Opens what the address says, or else what was last open, or else the tour. @returns {Promise<void>} */
  async #followAddress() {
    this.#address.cancel();
    this.#engine.stop();
    /** @type {import("./address.js").Entry | null} */
    const entry = history.state;
    try {
      const link = readLink(location.hash);
      const isLost = entry?.isUnstored && !this.#shelf.isAtRisk && link.program !== undefined;
      const opening = (entry && !isLost && (await this.#openings.named(entry.name))) || (await this.#openings.linked(link));
      if (opening) {
        this.#open({ ...opening, wayBack: entry?.wayBack }, link);
        if (link.with && link.with.length > MAX_COLUMNS) notify("notice", `This link has more than ${MAX_COLUMNS} columns. The first ${MAX_COLUMNS} are shown.`);
        return;
      }
      await this.#resume();
    } catch (error) {
      await this.#resume();
      report(/** @type {Error} */ (error));
    }
  }

  /** @returns {Promise<void>} */
  async #resume() {
    if (this.#desk.name) return this.#run();
    const opening = (await this.#openings.named(this.#shelf.read("last") ?? "")) ?? (await this.#openings.named(`lesson.${LESSONS[0].id}`));
    if (opening) this.#open(opening);
  }

  /**
   * @param {string} name
   * @returns {Promise<void>}
   */
  async #choose(name) {
    this.#engine.stop();
    const opening = await this.#openings.named(name);
    if (opening) this.#address.push(() => this.#open(opening));
  }

  /**
   * @param {Opening} opening
   * @param {Link} link how to show it, where that is not the usual way
   * @param {import("./stage.js").Move} [move] where to go in the Steps view, if the link names no step
   * @returns {void}
   */
  #open({ name, work, exercise, wayBack }, link = {}, move = undefined) {
    notify("notice");
    this.#desk.open(name, { ...work, with: /^(lesson|example)\./.test(name) ? (link.with ?? work.with) : work.with });
    // An instructor's exercise is kept from the start, since the page has no other copy of it.
    if (work.own && !this.#desk.isOwn) this.#desk.save();
    this.#exercise = exercise ?? this.#catalogue.exercises.find((it) => it.name === work.exercise);
    [this.#wayBack, byId("way-back").hidden] = [wayBack, !wayBack];
    this.#exercises.show(this.#exercise);
    const lesson = this.#desk.lesson;
    showLesson(byId("lesson"), lesson, { open: (next) => void this.#choose(next), finish: () => this.#goTo("exercises"), step: (step) => this.#goTo("steps", ["to", step]) });
    showWhatIf(byId("what-if"), { operand: null, counts: null, hasDimmed: false }, [], () => undefined);

    // A link that names its columns says all that it means. Any other leaves the rest to its lesson.
    const usual = link.with ? undefined : lesson;
    const limit = link.limit ?? usual?.limit ?? this.#usualLimit;
    this.#limit.selectedIndex = [...this.#limit.options].find(({ value }) => Number(value) >= limit)?.index ?? this.#limit.length - 1;
    this.#stage.steps.figure = FIGURES.find(([figure]) => figure === (link.show ?? usual?.figure))?.[0] ?? "picture";
    this.#stage.steps.showsInsides = link.insides !== undefined;
    const start = name.startsWith("lesson.") ? usual : undefined;
    const step = link.at ?? link.step ?? start?.step;
    const unnamed = (link.at ?? link.step) !== undefined ? "steps" : (start?.view ?? (this.#exercise && !link.with ? "exercises" : "results"));
    this.#stage.clear();
    this.#run(VIEWS.find((view) => view === link.view) ?? unnamed, step === undefined ? move : [link.at === undefined && link.step !== undefined ? "linked" : "to", step]);
    scrollTo(0, 0);
  }

  /**
   * Shows an expression from an exercise's task, after a copy of the student's program.
   * @param {Trial} trial
   * @returns {void}
   */
  #attempt({ expression, view, with: columns }) {
    const program = `${this.#editor.text.trimEnd()}\n\n${expression}\n`;
    if (!this.#desk.isOwn) this.#desk.save();
    const opening = { name: "link", work: { program, with: columns ?? this.#columns.names }, wayBack: this.#desk.name };
    this.#address.push(() => this.#open(opening, { view }, ["formAt", program.length - expression.length]));
  }

  /**
   * @param {string} view
   * @param {import("./stage.js").Move} [move]
   * @returns {void}
   */
  #goTo(view, move) {
    if (view === this.#stage.view) this.#run(view, move);
    else this.#address.push(() => this.#run(view, move));
  }

  /**
   * Shows a view of the program as it now is.
   * @param {string} view
   * @param {import("./stage.js").Move} [move]
   * @returns {void}
   */
  #run(view = this.#stage.view, move) {
    clearTimeout(this.#timer);
    this.#editor.dialect = this.#columns.language.name;
    const job = { program: this.#editor.text, with: this.#columns.names, limit: Number(this.#limit.value), insides: this.#stage.steps.showsInsides };
    this.#stage.show(view, job, move);
    this.#address.follow();
  }

  /**
   * @param {Parameters<typeof followingEdit>[1]} moved
   * @returns {void}
   */
  #edited(moved) {
    const wasOwn = this.#desk.isOwn && this.#desk.name;
    this.#columns.names = followingEdit(this.#columns.names, moved);
    this.#desk.save();
    // A reload must bring back the work from now on, and not what it was made from.
    if (wasOwn !== this.#desk.name) this.#address.update();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#run(), PAUSE_MS);
  }

  /** @returns {void} */
  #columnsChanged() {
    if (this.#desk.isOwn) this.#desk.save(this.#shelf.work(this.#desk.name)?.isPassed);
    this.#run();
  }

  /** A long run must not keep the reader waiting, so it is stopped, and begun again. @returns {Promise<void>} */
  async #showForms() {
    const [dialect, wasBusy] = [this.#columns.language, this.#engine.isBusy];
    this.#engine.stop();
    showForms(/** @type {HTMLDialogElement} */ (byId("forms")), dialect, await this.#engine.ask("forms", { dialect: dialect.name }));
    if (wasBusy) this.#run();
  }

  /**
   * A file opens as a new draft, so it too overwrites nothing.
   * @returns {Promise<void>}
   */
  async #openFile() {
    const chooser = /** @type {HTMLInputElement} */ (byId("file"));
    const file = chooser.files?.[0];
    chooser.value = "";
    if (!file) return;
    const added = file.size <= MAX_BACKUP_BYTES ? restore(this.#shelf, await file.text()) : null;
    if (added !== null) {
      this.#desk.drawMenu();
      return void notify("notice", `That file had ${added} ${added === 1 ? "program" : "programs"} that this browser lacked. Look under Your programs, and under Exercises.`);
    }
    if (file.size > MAX_FILE_BYTES) throw new Error("it is larger than 1 MB");
    this.#engine.stop();
    const { program, dialect, isExercise } = await this.#engine.ask("decode", { name: file.name, bytes: [...new Uint8Array(await file.arrayBuffer())] });
    const columns = dialect ? [dialect] : this.#columns.names.filter((name) => !isExperiment(name));
    const opening = isExercise ? await this.#openings.assignment({ name: file.name, text: program }) : { name: "link", work: { program, with: columns } };
    this.#address.push(() => {
      this.#open(opening);
      if (!this.#desk.isOwn) this.#desk.save();
    });
  }
}

/**
 * @param {Error} error
 * @returns {void}
 */
function report(error) {
  if (!(error instanceof Stopped)) notify("notice", error.message);
}

/** Until the interpreter has started they would do nothing. @returns {void} */
function enableControls() {
  document.querySelector("header")?.removeAttribute("inert");
}

/** @returns {Promise<void>} */
async function start() {
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  const show = (/** @type {boolean} */ isBusy) => {
    byId("run").classList.toggle("is-busy", isBusy);
    byId("run").textContent = isBusy ? "Stop" : "Run";
  };
  const engine = new Engine(await Engine.unpack(byId("interpreter").textContent), (isBusy) => {
    clearTimeout(timer);
    timer = setTimeout(() => show(isBusy), isBusy ? BUSY_MS : 0);
  });
  new Playground(engine, await engine.ask("catalogue", {}));
}

start().catch((error) => {
  notify("notice", `The playground cannot start in this browser: ${error.message}. The File menu says which browsers it needs.`);
  enableControls();
});
