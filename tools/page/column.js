// One column of the stepper: its sentence, and under that its picture, graph or substitution.
import { button, element, sentence } from "./dom.js";
import { termLine } from "./terms.js";
/** @import { ColumnScene, Heading, ThunkEvent } from "./types.js" */

/**
 * @typedef {"picture" | "substitution" | "graph"} Figure
 * @typedef {{ figure: Figure, showsPending: boolean, showsMachine: boolean }} Choices
 */

const STATES = { running: "", waiting: "waits for the others", done: "has its result", failed: "stopped" };
const FATES = { made: "made", demanded: "forced", reused: "reused" };
/** A diagram shrinks to fit, but no further than can be read. Then it scrolls. */
const [LEAST_SCALE, LEAST_SCALE_WITH_ROOM, MOST_SCALE] = [0.72, 0.85, 1.2];
const CARD_MARGIN = 16;
const ROOMY_PIXELS = 400;
const TERM_CHARACTER_PIXELS = 9.1;

export class ColumnView {
  /** @type {(thunk: number) => Promise<ThunkEvent[]>} */ #historyOf;
  /** @type {(position: number) => void} */ #goTo;
  #state = element("small", { className: "state" });
  #sentence = element("p", { className: "sentence", ariaLive: "polite" });
  #figure = element("div", { className: "figure", tabIndex: 0, role: "group", ariaLabel: "Diagram" });
  #card = element("aside", { className: "thunk-card", hidden: true });
  #pending = element("ul", { className: "pending", tabIndex: 0 });
  #output = element("pre", { className: "output", tabIndex: 0 });
  #machine = element("pre", { className: "machine", tabIndex: 0 });
  /** The code and the frame of each thunk in the picture. @type {Map<number, string>} */ #notes = new Map();
  /** Whether the card was asked for by a click, and so stays when the pointer leaves. */ #isPinned = false;

  /**
   * @param {Heading} heading
   * @param {number} index
   * @param {{ historyOf: (thunk: number) => Promise<ThunkEvent[]>, goTo: (position: number) => void }} run
   */
  constructor({ title, definition }, index, { historyOf, goTo }) {
    [this.#historyOf, this.#goTo] = [historyOf, goTo];
    this.root = element("section", { className: `column column-${index}`, ariaLabel: title },
      element("h2", {}, element("b", {}, title), element("span", { className: "definition", title: definition }, ...sentence(definition)), this.#state),
      this.#sentence, this.#figure,
      pane("Pending work, the next first", this.#pending), pane("Printed", this.#output), pane("What the machine did in this step", this.#machine),
      this.#card);
    const thunkAt = (/** @type {Event} */ { target }) => Number((target instanceof Element && target.closest("[data-thunk]")?.getAttribute("data-thunk")) || 0);
    this.root.addEventListener("pointerover", (event) => this.#isPinned || this.#point(thunkAt(event), event.target));
    this.root.addEventListener("pointerleave", () => this.#isPinned || this.#point(0));
    this.root.addEventListener("click", (event) => void this.#pin(thunkAt(event), event.target));
    this.root.addEventListener("keydown", (event) => {
      if (event.key === "Escape") void this.#pin(0);
      if (["Enter", " "].includes(event.key) && thunkAt(event)) {
        event.preventDefault();
        void this.#pin(thunkAt(event), event.target);
      }
    });
    new ResizeObserver(() => this.#fit()).observe(this.#figure);
  }

  /** @returns {number} the width of its diagram at full size, in pixels */
  get wantedWidth() {
    return this.#figure.querySelector("svg")?.viewBox.baseVal.width ?? 0;
  }

  /**
   * @param {ColumnScene} scene
   * @param {Choices} choices
   * @returns {void}
   */
  draw(scene, { figure, showsPending, showsMachine }) {
    this.root.dataset.state = scene.state;
    this.#state.textContent = STATES[scene.state];
    this.#sentence.replaceChildren(...sentence(scene.sentence, withThunkButtons));
    this.#pending.replaceChildren(...scene.pending.map((work) => element("li", {}, work)));
    [this.#output.textContent, this.#machine.textContent] = [scene.output, scene.machine.join("\n")];
    fold(this.#pending, showsPending && scene.pending.length > 0);
    fold(this.#output, scene.output !== "");
    fold(this.#machine, showsMachine && scene.machine.length > 0);
    this.#output.scrollTop = this.#output.scrollHeight;
    this.#notes.clear();
    if (figure === "substitution") this.#drawTerms(scene.terms);
    else this.#drawDiagram((figure === "graph" ? scene.graph : scene.diagram) ?? []);
    void this.#pin(0);
  }

  /**
   * @param {ColumnScene["terms"]} terms
   * @returns {void}
   */
  #drawTerms(terms) {
    const width = Math.max(24, this.#figure.clientWidth / TERM_CHARACTER_PIXELS - 6);
    const excuse = "Substitution cannot show this. It has no way to write assignment, a jump, dynamic scope, or most ways of passing.";
    this.#figure.replaceChildren(terms ? element("ol", { className: "terms" }, ...terms.map((term) => termLine(term, width))) : element("p", { className: "excuse" }, excuse));
    this.#figure.scrollTop = this.#figure.scrollHeight;
  }

  /**
   * @param {string[]} pieces
   * @returns {void}
   */
  #drawDiagram(pieces) {
    this.#figure.innerHTML = pieces.join("");
    if (pieces.length === 0) this.#figure.append(element("p", { className: "excuse" }, "This recording had no room left for the diagram of this step."));
    for (const thunk of this.#figure.querySelectorAll("[data-thunk]")) {
      const [number, title] = [Number(thunk.getAttribute("data-thunk")), thunk.querySelector("title")];
      if (!this.#notes.has(number)) thunk.setAttribute("tabindex", "0");
      // The card takes the place of the browser's own tooltip.
      if (!this.#notes.get(number)) this.#notes.set(number, title?.textContent ?? "");
      title?.remove();
    }
    this.#fit();
  }

  /** Scales the diagram to its room, and brings what is marked into sight. @returns {void} */
  #fit() {
    const [figure, svg] = [this.#figure, this.#figure.querySelector("svg")];
    if (!svg || figure.offsetWidth === 0) return;
    const { width, height } = svg.viewBox.baseVal;
    const fitting = Math.min((figure.offsetWidth - 2) / width, (figure.offsetHeight - 2) / height);
    const scale = Math.min(MOST_SCALE, Math.max(Math.min(figure.offsetWidth, figure.offsetHeight) > ROOMY_PIXELS ? LEAST_SCALE_WITH_ROOM : LEAST_SCALE, fitting));
    Object.assign(svg.style, { width: `${Math.floor(width * scale)}px`, height: `${Math.floor(height * scale)}px` });
    const marks = [...svg.querySelectorAll(".marked, .diagram .current, .diagram .forcing")].map((mark) => mark.getBoundingClientRect());
    const corner = svg.getBoundingClientRect();
    const lowest = marks.reduce((one, other) => (other.bottom > one.bottom ? other : one), marks[0] ?? corner);
    figure.scrollTo(marks.length > 0 ? lowest.right - corner.left + 12 - figure.clientWidth : 0, lowest.bottom - corner.top + 12 - figure.clientHeight);
  }

  /**
   * Shows a thunk's code and frame, and marks each place that has it.
   * @param {number} number 0 for none
   * @param {EventTarget | null} [near] the card goes under this
   * @returns {void}
   */
  #point(number, near) {
    for (const thunk of this.root.querySelectorAll("[data-thunk]")) thunk.classList.toggle("is-pointed", thunk.getAttribute("data-thunk") === String(number));
    const note = this.#notes.get(number);
    this.#card.hidden = number === 0;
    this.#card.replaceChildren(element("b", {}, `Thunk #${number}`), note ? element("pre", {}, note) : "");
    const anchor = near instanceof Element ? near.closest("[data-thunk]")?.getBoundingClientRect() : undefined;
    if (!anchor) return;
    const column = this.root.getBoundingClientRect();
    const within = (/** @type {number} */ wanted, /** @type {number} */ most) => `${Math.max(0, Math.min(wanted, most - CARD_MARGIN))}px`;
    this.#card.style.left = "0";
    this.#card.style.left = within(anchor.left - column.left, column.width - this.#card.offsetWidth);
    this.#card.style.top = within(anchor.bottom - column.top + 4, column.height - this.#card.offsetHeight - CARD_MARGIN);
  }

  /**
   * The same, with links to the steps at which something happens to it.
   * @param {number} number
   * @param {EventTarget | null} [near]
   * @returns {Promise<void>}
   */
  async #pin(number, near) {
    this.#isPinned = number !== 0;
    this.#card.classList.toggle("is-pinned", this.#isPinned);
    this.#point(number, near);
    if (number === 0) return;
    const fates = element("p");
    this.#card.append(fates);
    const history = await this.#historyOf(number).catch(() => null);
    const link = (/** @type {ThunkEvent[][number]} */ { what, position }) => button(`${FATES[what]} at step ${position}`, () => this.#goTo(position), { className: "link" });
    fates.append(...(history ?? []).flatMap((fate) => [link(fate), " "]), history?.every(({ what }) => what === "made") ? "and not forced in the steps run so far" : "");
  }
}

/**
 * @param {string} text
 * @returns {(Node | string)[]}
 */
function withThunkButtons(text) {
  return text.split(/([Tt]hunk #\d+)/).map((part, index) => {
    if (index % 2 === 0) return part;
    // After a real button, a line could be broken before the full stop.
    const made = element("span", { role: "button", tabIndex: 0, className: "thunk-name unbroken" }, part);
    made.dataset.thunk = part.split("#")[1];
    return made;
  });
}

/**
 * @param {string} heading
 * @param {HTMLElement} content
 * @returns {HTMLElement}
 */
function pane(heading, content) {
  content.ariaLabel = heading;
  return element("div", { className: "pane" }, element("h3", {}, heading), content);
}

/**
 * @param {HTMLElement} content of a pane
 * @param {boolean} isOpen
 * @returns {void}
 */
function fold(content, isOpen) {
  if (content.parentElement) content.parentElement.hidden = !isOpen;
}
