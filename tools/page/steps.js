// The stepper's view, for the playground and for `kamin step`. tools/src/stepper decides what it shows.
import { button, download, element, sentence } from "./dom.js";

/**
 * @typedef {[number, number]} Range
 * @typedef {object} ColumnScene
 * @property {string} name
 * @property {"running" | "waiting" | "done" | "failed"} state
 * @property {number} machineStep
 * @property {string} sentence
 * @property {Range | null} focus
 * @property {Range} form
 * @property {string[]} pending
 * @property {string | null} term null if the program has no substitution
 * @property {string} output
 * @property {string[]} machine
 * @property {string[]} diagram SVG, whose text was escaped when it was drawn
 * @typedef {{ position: number, known: number, isComplete: boolean, columns: ColumnScene[] }} Scene
 * @typedef {"to" | "start" | "over" | "out" | "form" | "parting" | "expression" | "machineStep"} How
 * @typedef {{ how: How, from: number, column: number, number: number, showsForced: boolean }} Move
 * @typedef {{ what: string, position: number }[]} History
 * @typedef {object} Run
 * @property {string} source
 * @property {boolean} canShowForced
 * @property {(move: Move) => Promise<Scene | null>} move null if there is no such place
 * @property {(column: number, thunk: number) => Promise<History>} history
 */

/** @type {Partial<Record<How, string>>} */
const NOWHERE = {
  start: "The program has no forms.",
  to: "The program has no forms.",
  over: "That column has no more steps.",
  out: "That column has no more steps.",
  form: "This is the last form.",
  parting: "From here on the columns do not part again.",
  expression: "That column does not evaluate this from here on.",
};
const STATES = { running: "", waiting: "waits for the others", done: "done", failed: "failed" };
const END = 2 ** 31;

export class StepsView {
  /** @type {Run | null} */ #run = null;
  /** @type {Scene | null} */ #scene = null;
  /** @type {ColumnView[]} */ #columns = [];
  /** The column that Over and Out follow. */ #lead = 0;
  /** Moves wait their turn, so that each starts from where the last ended. */ #queue = Promise.resolve();
  #waiting = 0;
  #slider = element("input", { type: "range", min: "0", ariaLabel: "Step", oninput: () => this.#slide() });
  #number = element("input", { type: "number", min: "0", id: "step-number", onchange: () => this.go("to", Number(this.#number.value)) });
  #length = element("span", { id: "step-count" });
  #message = element("span", { className: "message", role: "status" });
  #showsMachine = element("input", { type: "checkbox", onchange: () => this.#draw() });
  #showsForced = element("input", { type: "checkbox", onchange: () => this.go("to", this.position) });
  #forcedSwitch = element("label", {}, this.#showsForced, " Forced thunks");
  #holder = element("div", { className: "columns" });

  /** @param {HTMLElement} root */
  constructor(root) {
    /** @type {[string, string, string, () => void][]} */
    const moves = [
      ["First", "Home", "Home", () => this.go("to", 0)],
      ["◀ Back", "ArrowLeft", "Left arrow", () => this.#by(-1)],
      ["Step in ▶", "ArrowRight", "Right arrow", () => this.#by(1)],
      ["Over", "o", "O: finish any call or force that starts here", () => this.go("over")],
      ["Out", "u", "U: finish the call or force that is under way", () => this.go("out")],
      ["Next form", "n", "N", () => this.go("form")],
      ["Where they part", "p", "P: the next place where the columns stop doing the same", () => this.go("parting")],
      ["Last", "End", "End", () => this.go("to", END)],
    ];
    root.classList.add("steps");
    root.append(
      element("nav", { ariaLabel: "Stepping" },
        ...moves.map(([label, , title, act]) => button(label, act, { title })),
        this.#slider,
        element("label", {}, "step ", this.#number, this.#length),
        element("label", {}, this.#showsMachine, " Registers"),
        this.#forcedSwitch),
      this.#message,
      this.#holder,
    );
    document.addEventListener("keydown", (event) => {
      const move = moves.find(([, key]) => key === event.key);
      const isTyping = event.target instanceof Element && event.target.closest("select, [contenteditable], input:not([type=checkbox])");
      if (!move || isTyping || !root.checkVisibility() || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      move[3]();
    });
  }

  /** @returns {number} */
  get position() {
    return this.#scene?.position ?? 0;
  }

  /**
   * Starts on another run. A move must follow.
   * @param {Run} run
   * @returns {void}
   */
  open(run) {
    [this.#run, this.#scene, this.#columns, this.#lead] = [run, null, [], 0];
    this.#forcedSwitch.hidden = !run.canShowForced;
    this.#holder.replaceChildren();
  }

  /**
   * @param {How} how
   * @param {number | (() => number)} number a position, an offset in the text, or a step of the machine
   * @param {number} column
   * @returns {Promise<void>}
   */
  go(how, number = 0, column = this.#lead) {
    const run = this.#run;
    this.#waiting += 1;
    const move = async () => {
      if (!run || run !== this.#run) return;
      const wanted = Math.min(END, Math.max(0, Math.floor(typeof number === "function" ? number() : number) || 0));
      const scene = await run.move({ how, from: this.position, column, number: wanted, showsForced: this.#showsForced.checked });
      if (run !== this.#run) return;
      this.#message.textContent = scene ? "" : (NOWHERE[how] ?? "");
      this.#scene = scene ?? this.#scene;
      this.#draw();
    };
    const fail = (/** @type {Error} */ error) => void (run === this.#run && (this.#message.textContent = error.message));
    this.#queue = this.#queue.then(move).catch(fail).then(() => void (this.#waiting -= 1));
    return this.#queue;
  }

  /**
   * A key that is held down must not pile up moves that go on after it is let go.
   * @param {number} steps
   * @returns {void}
   */
  #by(steps) {
    if (this.#waiting < 3) void this.go("to", () => this.position + steps);
  }

  /** @returns {void} */
  #slide() {
    if (this.#waiting < 2) void this.go("to", () => Number(this.#slider.value));
  }

  /** @returns {void} */
  #draw() {
    const [run, scene] = [this.#run, this.#scene];
    if (!run || !scene) return;
    if (this.#columns.length === 0) {
      this.#columns = scene.columns.map((_, index) => new ColumnView(run, this, index, scene.columns.length > 1 ? () => (this.#lead = index) : null));
      this.#holder.replaceChildren(...this.#columns.map((column) => column.root));
      this.#holder.dataset.count = String(scene.columns.length);
    }
    this.#slider.max = String(scene.known - 1);
    if (this.#waiting < 2) this.#slider.value = String(scene.position);
    this.#number.value = String(scene.position);
    this.#length.textContent = ` of ${scene.isComplete ? "" : "over "}${(scene.known - 1).toLocaleString("en")}`;
    this.#columns.forEach((column, index) => column.draw(scene.columns[index], this.#showsMachine.checked));
  }
}

class ColumnView {
  /** @type {Run} */ #run;
  /** @type {StepsView} */ #steps;
  /** @type {number} */ #index;
  /** @type {string[]} */ #diagram = [];
  #name = element("b", { className: "name" });
  #state = element("small", { className: "state" });
  #source = element("pre", { className: "source", title: "Click an expression to run to it" });
  #sentence = element("p", { className: "sentence", ariaLive: "polite" });
  #history = element("p", { className: "history" });
  #pending = element("ul", { className: "pending", tabIndex: 0, ariaLabel: "Pending work" });
  #term = element("pre", { className: "term" });
  #output = element("pre", { className: "output" });
  #machine = element("pre", { className: "machine" });
  #picture = element("div", { className: "picture" });
  #termPane = pane("By substitution", this.#term);
  #outputPane = pane("Printed", this.#output);
  #machinePane = pane("The machine's steps since the last stop", this.#machine);

  /**
   * @param {Run} run
   * @param {StepsView} steps
   * @param {number} index
   * @param {(() => void) | null} lead makes Over and Out follow this column, if there is a choice
   */
  constructor(run, steps, index, lead) {
    [this.#run, this.#steps, this.#index] = [run, steps, index];
    const choice = element("input", { type: "radio", name: "lead", checked: index === 0, hidden: !lead, onchange: lead });
    const save = button("Save as SVG", () => download("diagram.svg", this.#diagram.join("\n"), "image/svg+xml"), { className: "link" });
    const legend = "Environment. A blue arrow leads to the enclosing frame, unless that is the global one. ";
    this.root = element("section", { className: "column" },
      element("div", { className: "words" },
        element("h2", {}, element("label", { title: "Over and Out follow the chosen column" }, choice, " ", this.#name), " ", this.#state),
        this.#source, this.#sentence, this.#history,
        element("div", { className: "panes" }, pane("Pending work, next first", this.#pending), this.#termPane, this.#outputPane),
        this.#machinePane),
      element("div", { className: "drawing" }, element("h3", {}, legend, save), this.#picture));
    this.#source.addEventListener("click", (event) => this.#runToClick(event));
    this.#picture.addEventListener("click", ({ target }) => {
      const thunk = target instanceof Element && target.closest("[data-thunk]")?.getAttribute("data-thunk");
      if (thunk) void this.#showHistory(Number(thunk));
    });
  }

  /**
   * @param {ColumnScene} scene
   * @param {boolean} showsMachine
   * @returns {void}
   */
  draw(scene, showsMachine) {
    this.root.dataset.state = scene.state;
    this.#name.textContent = scene.name;
    this.#state.textContent = [STATES[scene.state], showsMachine ? `machine step ${scene.machineStep}` : ""].filter(Boolean).join(", ");
    this.#drawSource(scene);
    this.#sentence.replaceChildren(...sentence(scene.sentence, (plain) => this.#withLinks(plain)));
    this.#pending.replaceChildren(...scene.pending.map((work) => element("li", {}, work)));
    this.#term.textContent = scene.term;
    this.#output.textContent = scene.output;
    this.#machine.textContent = scene.machine.join("\n");
    [this.#termPane.hidden, this.#machinePane.hidden] = [scene.term === null, !showsMachine];
    // Once it has come it stays, so that the layout does not jump.
    this.#outputPane.hidden = scene.output === "" && (this.#diagram.length === 0 || this.#outputPane.hidden);
    this.#output.scrollTop = this.#output.scrollHeight;
    this.#diagram = scene.diagram;
    this.#picture.innerHTML = scene.diagram.join("") || "The page has no room for more diagrams.";
  }

  /**
   * @param {ColumnScene} scene
   * @returns {void}
   */
  #drawSource({ form, focus }) {
    const [text, [start, end]] = [this.#run.source, focus ?? [0, 0]];
    const cuts = [...new Set([0, ...form, start, end, text.length])].sort((a, b) => a - b);
    const piece = (/** @type {number} */ from, /** @type {number} */ to) =>
      element(from >= start && to <= end ? "mark" : "span", { className: from >= form[0] && to <= form[1] ? "form" : "" }, text.slice(from, to));
    const pieces = cuts.slice(1).map((to, index) => piece(cuts[index], to));
    pieces.forEach((made, index) => (made.dataset.start = String(cuts[index])));
    this.#source.replaceChildren(...pieces);
    const shown = pieces.find((made) => made.tagName === "MARK") ?? pieces.find((made) => made.className === "form");
    const { scrollTop, clientHeight } = this.#source;
    if (shown && (shown.offsetTop < scrollTop || shown.offsetTop > scrollTop + clientHeight - 24)) {
      this.#source.scrollTop = shown.offsetTop - clientHeight / 3;
    }
  }

  /**
   * @param {MouseEvent} event
   * @returns {void}
   */
  #runToClick({ clientX, clientY }) {
    const caret = document.caretPositionFromPoint(clientX, clientY);
    const start = caret?.offsetNode.parentElement?.dataset.start;
    if (caret && start && getSelection()?.isCollapsed !== false) void this.#steps.go("expression", Number(start) + caret.offset, this.#index);
  }

  /**
   * @param {string} text
   * @returns {(Node | string)[]}
   */
  #withLinks(text) {
    const link = (/** @type {string} */ number) => button(`thunk #${number}`, () => this.#showHistory(Number(number)), { className: "link" });
    return text.split(/thunk #(\d+)/).map((part, index) => (index % 2 ? link(part) : part));
  }

  /**
   * @param {number} thunk
   * @returns {Promise<void>}
   */
  async #showHistory(thunk) {
    const history = await this.#run.history(this.#index, thunk).catch(() => []);
    const links = history.flatMap(({ what, position }) => [" ", button(`${what} at ${position}`, () => this.#steps.go("to", position), { className: "link" })]);
    this.#history.replaceChildren(`Thunk #${thunk}:`, ...links, history.some(({ what }) => what !== "made") ? "" : " and not demanded");
  }
}

/**
 * @param {string} heading
 * @param {HTMLElement} content
 * @returns {HTMLElement}
 */
function pane(heading, content) {
  return element("div", { className: `${content.className}-pane` }, element("h3", {}, heading), content);
}
