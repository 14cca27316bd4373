// The stepper's view, for the playground and for `kamin step`. tools/src/stepper decides what it shows.
import { ColumnView } from "./column.js";
import { asMenu, button, download, element } from "./dom.js";
import { posterOf } from "./poster.js";
import { SourceView } from "./source.js";
/** @import { ColumnScene, How, Scene, ThunkEvent, Wish } from "./types.js" */

/**
 * @typedef {import("./column.js").Figure} Figure
 * @typedef {object} Run
 * @property {string} source
 * @property {boolean} canShowForced
 * @property {() => void} [runAgain] with the new value of showsInsides, unless that cannot change
 * @property {(move: Wish) => Promise<Scene | null>} move null if there is no such place
 * @property {(column: number, thunk: number) => Promise<ThunkEvent[]>} history
 */

/** @type {Partial<Record<How, string>>} */
const NOWHERE = {
  start: "The program is empty.",
  to: "The program is empty.",
  over: "That column has no more steps.",
  out: "That column has no more steps.",
  form: "This is the last expression of the program.",
  parting: "From here on the columns do not part again.",
  expression: "That is not evaluated from here on.",
};
const END = 2 ** 31;
/** @type {[Figure, string][]} */
export const FIGURES = [["picture", "Picture"], ["substitution", "Substitution"], ["graph", "Full graph"]];

export class StepsView {
  /** @type {Run | null} */ #run = null;
  /** @type {Scene | null} */ #scene = null;
  /** @type {ColumnView[]} */ #columns = [];
  /** The column that Over, Out and a click in the source follow. On a phone it is the one in sight. */ #lead = 0;
  /** Moves wait their turn, so that each starts from where the last ended. */ #queue = Promise.resolve();
  #waiting = 0;
  /** @type {() => void} */ #onMove;
  #source = new SourceView((offset) => void this.go("expression", offset));
  #slider = element("input", { type: "range", min: "0", ariaLabel: "Step", oninput: () => this.#slide() });
  #number = element("input", { type: "number", min: "0", id: "step-number", onchange: () => this.go("to", Number(this.#number.value)) });
  #length = element("span", { id: "step-count" });
  #figure = element("select", { id: "figure", ariaLabel: "What to show", onchange: () => this.go("to", this.position) }, ...FIGURES.map(([figure, label]) => new Option(label, figure)));
  #showsPending = element("input", { type: "checkbox", onchange: () => this.#draw() });
  #showsMachine = element("input", { type: "checkbox", onchange: () => this.#draw() });
  #showsForced = element("input", { type: "checkbox", onchange: () => this.go("to", this.position) });
  #forcedSwitch = element("label", {}, this.#showsForced, " Forced thunks, in the full graph");
  #showsInsides = element("input", { type: "checkbox", onchange: () => this.#run?.runAgain?.() });
  #insidesSwitch = element("label", {}, this.#showsInsides, " The insides of libraries");
  #tabs = element("div", { className: "column-tabs", role: "group", ariaLabel: "Column" });
  #holder = element("div", { className: "columns" });
  #message = element("span", { className: "message", role: "status" });
  #key = element("span", { className: "key" });

  /**
   * @param {HTMLElement} root
   * @param {HTMLElement} sourceRoot where the program goes
   * @param {() => void} onMove
   */
  constructor(root, sourceRoot, onMove) {
    this.#onMove = onMove;
    /** @type {[string, string, string, () => void][]} */
    const moves = [
      ["◀ Back", "ArrowLeft", "←", () => this.#by(-1)],
      ["Step ▶", "ArrowRight", "→", () => this.#by(1)],
      ["Go to the start", "Home", "Home", () => this.go("to", 0)],
      ["Go to the end", "End", "End", () => this.go("to", END)],
      ["Step over a call", "o", "O", () => this.go("over")],
      ["Step out of this call", "u", "U", () => this.go("out")],
      ["Next top-level expression", "n", "N", () => this.go("form")],
      ["Where the columns part", "p", "P", () => this.go("parting")],
    ];
    const [back, forward, ...others] = moves.map(([label, , key, act]) => button(label, act, { title: `Key: ${key}` }));
    forward.className = "primary";
    others.forEach((other, index) => other.append(element("kbd", { ariaHidden: "true" }, moves[index + 2][2])));
    const more = asMenu(element("details", {}, element("summary", {}, "More"), element("div", {},
      ...others, element("hr"),
      element("label", {}, this.#showsPending, " Pending work"),
      element("label", {}, this.#showsMachine, " The machine's registers"),
      this.#forcedSwitch, this.#insidesSwitch, element("hr"),
      button("Save all columns as a picture", () => this.#save()))));
    root.classList.add("steps");
    root.append(
      element("nav", { ariaLabel: "Stepping" }, back, forward, this.#slider, element("label", { className: "counter" }, "step ", this.#number, this.#length), this.#figure, more),
      this.#tabs, this.#holder, element("p", { className: "footnote" }, this.#message, this.#key));
    sourceRoot.append(this.#source.root);
    document.addEventListener("keydown", (event) => {
      const move = moves.find(([, key]) => key === event.key);
      const isInField = event.target instanceof Element && event.target.closest("select, input[type=number]");
      const isOurs = root.getClientRects().length > 0 && !document.querySelector("dialog[open]") && !(event.ctrlKey || event.metaKey || event.altKey);
      // The arrows step wherever the focus is. A field keeps the other keys.
      if (!move || !isOurs || (isInField && !event.key.startsWith("Arrow"))) return;
      event.preventDefault();
      move[3]();
    });
  }

  /** @returns {number} */
  get position() {
    return this.#scene?.position ?? 0;
  }

  /** @returns {boolean} */
  get isInCheck() {
    return this.#scene?.isInCheck ?? false;
  }

  /** @returns {boolean} whether steps inside a library have been passed over, up to the end of this form */
  get hasHiddenSteps() {
    return this.#scene?.hasHiddenSteps ?? false;
  }

  /** @returns {number} the offset of the top-level form that is being evaluated */
  get formStart() {
    return this.#scene?.columns[0].form[0] ?? 0;
  }

  /** @returns {boolean} */
  get showsInsides() {
    return this.#showsInsides.checked;
  }

  /** @param {boolean} isOn */
  set showsInsides(isOn) {
    this.#showsInsides.checked = isOn;
  }

  /** @returns {Figure} */
  get figure() {
    return /** @type {Figure} */ (this.#figure.value);
  }

  /** It shows from the next move on. @param {Figure} figure */
  set figure(figure) {
    this.#figure.value = figure;
  }

  /**
   * Starts on another run. A move must follow.
   * @param {Run} run
   * @returns {void}
   */
  open(run) {
    [this.#run, this.#scene, this.#columns, this.#lead] = [run, null, [], 0];
    this.#forcedSwitch.hidden = !run.canShowForced;
    this.#insidesSwitch.hidden = !run.runAgain;
    this.#source.root.textContent = run.source;
    for (const part of [this.#holder, this.#tabs, this.#key, this.#length]) part.replaceChildren();
    this.#number.value = "";
    delete this.#holder.dataset.wide;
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
      const scene = await run.move({ how, from: this.position, column, number: wanted, showsGraph: this.figure === "graph", showsForced: this.#showsForced.checked });
      if (run !== this.#run) return;
      this.#message.textContent = scene ? "" : (NOWHERE[how] ?? "");
      this.#scene = scene ?? this.#scene;
      if (this.#scene && this.#columns.length === 0) this.#makeColumns(run, this.#scene);
      if (how === "machineStep") this.#lead = column;
      this.#draw();
      this.#onMove();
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
  #save() {
    const scene = this.#scene;
    const panel = (/** @type {ColumnScene} */ { sentence, graph, diagram }, /** @type {number} */ index) =>
      ({ title: scene?.headings[index].title ?? "", sentence, diagram: ((this.figure === "graph" && graph) || diagram).join("") });
    if (scene) download(`step-${scene.position}.svg`, posterOf(scene.columns.map(panel)), "image/svg+xml");
  }

  /**
   * @param {Run} run
   * @param {Scene} scene
   * @returns {void}
   */
  #makeColumns(run, { headings }) {
    const lead = (/** @type {number} */ index) => {
      this.#lead = index;
      this.#draw();
    };
    this.#columns = headings.map((heading, index) => {
      const column = new ColumnView(heading, index, { historyOf: (thunk) => run.history(index, thunk), goTo: (position) => void this.go("to", position) });
      for (const event of ["pointerdown", "focusin"]) {
        column.root.addEventListener(event, () => {
          this.#lead = index;
          this.#showLead();
        });
      }
      return column;
    });
    this.#tabs.replaceChildren(...headings.map(({ title }, index) => button(title, () => lead(index), { className: `column-${index}` })));
    this.#holder.replaceChildren(...this.#columns.map((column) => column.root));
    // The first column is usually the familiar one, to which the others are compared.
    this.#lead = headings.length - 1;
    this.#holder.dataset.count = this.#tabs.dataset.count = String(headings.length);
  }

  /** Of two columns, one whose diagram is cramped gets more room, and keeps it so that nothing jumps about. @returns {void} */
  #shareWidth() {
    const shares = this.#columns.map((column) => column.wantedWidth / this.#holder.clientWidth);
    const wide = shares.findIndex((share, index) => share > 0.55 && shares[1 - index] < 0.4);
    if (shares.length === 2 && wide >= 0) this.#holder.dataset.wide ??= String(wide);
  }

  /** @returns {void} */
  #showLead() {
    this.#columns.forEach((column, index) => {
      column.root.classList.toggle("is-lead", index === this.#lead);
      this.#tabs.children[index].ariaPressed = String(index === this.#lead);
    });
  }

  /** @returns {void} */
  #draw() {
    const [run, scene] = [this.#run, this.#scene];
    if (!run || !scene) return;
    this.#slider.max = String(scene.known - 1);
    if (this.#waiting < 2) this.#slider.value = String(scene.position);
    this.#number.value = String(scene.position);
    this.#length.textContent = ` of ${scene.isComplete ? "" : "over "}${(scene.known - 1).toLocaleString("en")}`;
    this.#showLead();
    const choices = { figure: this.figure, showsPending: this.#showsPending.checked, showsMachine: this.#showsMachine.checked };
    this.#columns.forEach((column, index) => column.draw(scene.columns[index], choices));
    this.#shareWidth();
    this.#source.draw(run.source, scene.columns, this.#lead);
    this.#key.replaceChildren(...keyTo(this.#holder, this.figure));
  }
}

/**
 * Says once, for all the columns, what the signs in them mean.
 * @param {HTMLElement} columns
 * @param {Figure} figure
 * @returns {HTMLElement[]}
 */
function keyTo(columns, figure) {
  const has = (/** @type {string} */ selector) => columns.querySelector(selector) !== null;
  const hasHole = [...columns.querySelectorAll(".picture .remark, .pane:not([hidden]) .pending")].some((part) => part.textContent.includes("□"));
  /** @type {[boolean, string, string, string][]} */
  const signs = [
    [has(".picture .delayed"), "thunk", "#1", "a thunk, with known values put in"],
    [has(".picture .forcing"), "forcing", "#1", "being forced"],
    [has(".picture .forced"), "forced", "#1", "has its value"],
    [hasHole, "hole", "□", "the awaited value"],
    [has(".picture .letter"), "letter", "A", "the box with this letter"],
    [has(".picture .marked"), "marked", "", "what the sentence names"],
    [has(".terms mark"), "marked", "", "the part that is rewritten to give the next line"],
    [figure === "graph", "arrow", "→", "leads to the enclosing frame, unless that is the top level"],
  ];
  return signs.filter(([isShown]) => isShown).map(([, kind, sign, meaning]) => element("span", {}, element("i", { className: `sign sign-${kind}` }, sign), ` ${meaning}`));
}
