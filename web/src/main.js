// The playground: joins the editor, the views and the interpreter.
import { byId, download } from "../../tools/page/dom.js";
import { StepsView } from "../../tools/page/steps.js";
import { backUp, restore } from "./backup.js";
import { Desk } from "./desk.js";
import { Editor } from "./editor.js";
import { Engine, Stopped } from "./engine.js";
import { ExercisesView } from "./exercises.js";
import { MAX_LINK_CHARS, readLink, writeLink } from "./links.js";
import { showMemory } from "./memory.js";
import { showResults } from "./results.js";
import { Shelf } from "./shelf.js";

/** @typedef {import("./protocol.js").Job} Job */

const VIEWS = ["results", "steps", "memory", "exercises"];
const PAUSE_MS = 400;
const MAX_FILE_BYTES = 1_000_000;

/**
 * @param {string} id
 * @param {string} message none hides it
 * @returns {void}
 */
const notify = (id, message) => void Object.assign(byId(id), { textContent: message, hidden: message === "" });

class Playground {
  #engine;
  #shelf;
  #desk;
  #exercises;
  #steps = new StepsView(byId("steps"));
  #limit = /** @type {HTMLSelectElement} */ (byId("limit"));
  #usualLimit = this.#limit.value;
  #editor = new Editor(byId("editor"), {
    edited: () => this.#edited(),
    run: () => this.#run(),
    counted: (text) => (byId("counts").textContent = text),
  });
  #view = "results";
  /** The job that the Steps view has open, as JSON. */ #stepped = "";
  /** @type {ReturnType<typeof setTimeout> | undefined} */ #timer;

  /**
   * @param {Engine} engine
   * @param {import("./protocol.js").Catalogue} catalogue
   */
  constructor(engine, catalogue) {
    const isEmbedded = /[#&]embed(&|=|$)/.test(location.hash);
    document.body.classList.toggle("embedded", isEmbedded);
    this.#engine = engine;
    this.#shelf = new Shelf(!isEmbedded, (message) => notify("storage-notice", message));
    this.#desk = new Desk(this.#shelf, catalogue, this.#editor, { choose: (name) => this.#open(name), changed: () => this.#run(), tell: (message) => notify("storage-notice", message) });
    this.#exercises = new ExercisesView(byId("exercises"), catalogue.exercises, ({ name }) => this.#shelf.work(`exercise.${name}`), ({ name }) => this.#open(`exercise.${name}`));

    for (const tab of byId("tabs").querySelectorAll("button")) tab.onclick = () => this.#run(tab.dataset.view);
    byId("stop").onclick = () => {
      engine.stop();
      byId("status").textContent = "Stopped.";
    };
    this.#limit.onchange = () => this.#run();
    byId("link").onclick = () => this.#share();
    byId("save").onclick = () => download(this.#desk.fileName, this.#editor.text, "text/plain");
    byId("save-all").onclick = () => download("kamin-work.json", backUp(this.#shelf), "application/json");
    byId("open").onclick = () => byId("file").click();
    byId("file").onchange = () => void this.#openFile();
    byId("discard").onclick = () => {
      if (!confirm("Delete this program from this browser?")) return;
      this.#desk.discard();
      this.#opened();
    };
    addEventListener("hashchange", () => this.#followLink());
    addEventListener("beforeunload", (event) => this.#shelf.isAtRisk && event.preventDefault());
    this.#desk.open(this.#shelf.read("last") ?? "");
    this.#view = this.#desk.exercise ? "exercises" : "results";
    this.#followLink();
  }

  /** @returns {Job} */
  get #job() {
    return { ...this.#desk.work, limit: Number(this.#limit.value) };
  }

  /** @returns {void} */
  #followLink() {
    notify("notice", "");
    try {
      const link = readLink(location.hash);
      if (link.program !== undefined) this.#desk.open("link", { program: link.program, with: link.with?.slice(0, 3) ?? ["scheme", "sasl"] });
      if (link.with && link.with.length > 3) notify("notice", "This link has more than three columns. The first three are shown.");
      const limit = [...this.#limit.options].find(({ value }) => Number(value) >= (link.limit ?? Number(this.#usualLimit)));
      this.#limit.selectedIndex = limit?.index ?? this.#limit.length - 1;
      if (link.program !== undefined) this.#view = VIEWS.find((view) => view === link.view) ?? (link.step === undefined ? "results" : "steps");
      this.#opened(link.step === undefined ? undefined : ["to", link.step]);
    } catch (error) {
      notify("notice", /** @type {Error} */ (error).message);
      this.#opened();
    }
  }

  /**
   * @param {string} name
   * @returns {void}
   */
  #open(name) {
    if (name === "link") return;
    this.#leaveLink();
    this.#desk.open(name);
    if (name === "new" || (this.#view === "exercises" && !this.#desk.exercise)) this.#view = "results";
    this.#opened();
  }

  /**
   * @param {Parameters<StepsView["go"]>} [move]
   * @returns {void}
   */
  #opened(move) {
    this.#exercises.show(this.#desk.exercise);
    byId("results").replaceChildren();
    this.#run(this.#view, move);
  }

  /** A reload must now bring back the work, and not the link. @returns {void} */
  #leaveLink() {
    notify("notice", "");
    byId("share").hidden = true;
    if (location.hash && !document.body.classList.contains("embedded")) history.replaceState(null, "", location.href.split("#")[0]);
  }

  /** @returns {void} */
  #edited() {
    this.#leaveLink();
    this.#desk.save();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#run(), PAUSE_MS);
  }

  /**
   * Shows a view of the program as it now is.
   * @param {string} view
   * @param {Parameters<StepsView["go"]>} [move] where to go in the Steps view
   * @returns {void}
   */
  #run(view = this.#view, move) {
    clearTimeout(this.#timer);
    this.#engine.stop();
    document.body.dataset.view = this.#view = view;
    for (const other of VIEWS) {
      byId(other).hidden = other !== view;
      byId("tabs").querySelector(`[data-view=${other}]`)?.setAttribute("aria-current", String(other === view));
    }
    const [job, pane] = [this.#job, byId(view)];
    if (view === "steps") return this.#step(job, move);
    pane.classList.toggle("is-stale", view !== "exercises");
    this.#fill(view, job).then(
      () => pane.classList.remove("is-stale"),
      (error) => error instanceof Stopped || notify("notice", error.message),
    );
  }

  /**
   * @param {string} view
   * @param {Job} job
   * @returns {Promise<void>}
   */
  async #fill(view, job) {
    const exercise = this.#desk.exercise;
    if (view === "memory") {
      showMemory(byId(view), await this.#engine.ask("memory", { job }), job.with, (column, step) => this.#run("steps", ["machineStep", step, column]));
    } else if (view === "exercises" && exercise) {
      const grade = await this.#engine.ask("check", { exercise: exercise.name, program: job.program });
      if (grade.isPassed && job.program === this.#editor.text) this.#desk.save(true);
      this.#exercises.showGrade(grade);
    }
    const results = await this.#engine.ask("results", { job });
    showResults(byId("results"), results);
    if (job.program === this.#editor.text) this.#editor.mark(results);
  }

  /**
   * @param {Job} job
   * @param {Parameters<StepsView["go"]>} [move]
   * @returns {void}
   */
  #step(job, move) {
    const isOpen = this.#stepped === JSON.stringify(job);
    this.#stepped = JSON.stringify(job);
    if (!isOpen) {
      this.#steps.open({
        source: job.program,
        canShowForced: true,
        move: (wish) => this.#engine.ask("move", { job, move: wish }),
        history: (column, thunk) => this.#engine.ask("history", { job, column, thunk }),
      });
    }
    void this.#steps.go(...(move ?? (isOpen ? ["to", this.#steps.position] : ["start"])));
  }

  /** @returns {void} */
  #share() {
    const { program, with: columns, limit } = this.#job;
    const fragment = writeLink({
      program,
      with: columns.join(","),
      limit: String(limit) === this.#usualLimit ? undefined : limit,
      step: this.#view === "steps" ? this.#steps.position : undefined,
      view: this.#view === "memory" ? this.#view : undefined,
    });
    if (fragment.length > MAX_LINK_CHARS) return notify("notice", "This program is too long for a link. Use Save file.");
    const address = /** @type {HTMLInputElement} */ (byId("address"));
    [address.value, byId("share").hidden] = [location.href.split("#")[0] + fragment, false];
    address.focus();
    address.select();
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
    try {
      const added = restore(this.#shelf, await file.text());
      if (added !== null) return notify("notice", `Programs added from that file: ${added}.`);
      if (file.size > MAX_FILE_BYTES) throw new Error("it is larger than 1 MB");
      const { program, dialect } = await this.#engine.ask("decode", { name: file.name, bytes: [...new Uint8Array(await file.arrayBuffer())] });
      this.#leaveLink();
      this.#desk.open("link", { program, with: dialect ? [dialect] : this.#desk.work.with });
      this.#desk.save();
      this.#opened();
    } catch (error) {
      notify("notice", `That file was not opened: ${/** @type {Error} */ (error).message}`);
    }
  }
}

/** @returns {Promise<void>} */
async function start() {
  const engine = new Engine(await Engine.unpack(byId("interpreter").textContent), (isBusy) => {
    /** @type {HTMLButtonElement} */ (byId("stop")).disabled = !isBusy;
    byId("status").textContent = isBusy ? "Running…" : "";
  });
  new Playground(engine, await engine.ask("catalogue"));
}

start().catch((error) => notify("notice", `The playground cannot start in this browser: ${error.message}`));
