// The editor: CodeMirror, with what the last run found marked in it.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, MapMode, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { element } from "../../tools/page/dom.js";
import { syntaxOf } from "./syntax.js";
/** @import { Expression, Results, TextRange } from "../../tools/page/types.js" */

/**
 * @typedef {import("./spelling.js").Place} Place
 * @typedef {{ expressions: Expression[], operands: TextRange[] }} Findings
 * @typedef {{ operand: { text: string, place: Place } | null, counts: string | null, hasDimmed: boolean }} Cursor
 */

/** @type {Findings} */
const NOTHING = { expressions: [], operands: [] };

/** @type {import("@codemirror/state").StateEffectType<Findings>} */
const setFindings = StateEffect.define();

/** What the last run found, until the text changes. */
const findings = StateField.define({
  create: () => NOTHING,
  update: (value, change) => change.effects.find((effect) => effect.is(setFindings))?.value ?? (change.docChanged ? NOTHING : value),
  provide: (field) => EditorView.decorations.from(field, ({ expressions }) => dimming(expressions)),
});

/**
 * @param {EditorState} state
 * @returns {TextRange | undefined} the innermost operand that the cursor is in
 */
function chosenOperand(state) {
  const offset = state.selection.main.from;
  return state.field(findings).operands.findLast(([from, to]) => from <= offset && offset <= to && from < to);
}

const chosenMark = EditorView.decorations.compute([findings, "selection"], (state) => {
  const range = chosenOperand(state);
  return Decoration.set(range ? Decoration.mark({ class: "chosen-operand" }).range(...range) : []);
});

/**
 * @param {EditorState} state
 * @param {TextRange} range
 * @returns {string}
 */
function excerpt(state, range) {
  const code = state.sliceDoc(...range).replace(/\s+/g, " ");
  return code.length > 36 ? `${code.slice(0, 36)}…` : code;
}

/**
 * The interpreter counts a line's characters from 1, and not its units of UTF-16.
 * @param {EditorState} state
 * @param {number} offset
 * @returns {Place}
 */
function placeOf(state, offset) {
  const line = state.doc.lineAt(offset);
  return [line.number, [...line.text.slice(0, offset - line.from)].length + 1];
}

/**
 * @param {import("@codemirror/view").ViewUpdate} update
 * @param {Place} place
 * @returns {Place | null} where the character at that place has gone, unless it was deleted
 */
function moved({ startState: { doc }, state, changes }, [number, column]) {
  if (number < 1 || number > doc.lines) return null;
  const line = doc.line(number);
  const offset = changes.mapPos(line.from + [...line.text].slice(0, column - 1).join("").length, 1, MapMode.TrackAfter);
  return offset === null ? null : placeOf(state, offset);
}

/**
 * @param {EditorState} state
 * @returns {Cursor}
 */
function cursorOf(state) {
  const range = chosenOperand(state);
  return {
    operand: range ? { text: excerpt(state, range), place: placeOf(state, range[0]) } : null,
    counts: state.selection.main.head > 0 ? countsAt(state, range?.[0] ?? state.selection.main.head) : null,
    hasDimmed: state.field(findings).expressions.some(({ isDimmed }) => isDimmed),
  };
}

/**
 * @param {Expression[]} all in order
 * @returns {import("@codemirror/view").DecorationSet}
 */
function dimming(all) {
  const ranges = [];
  for (const { range, isDimmed } of all) {
    if (isDimmed && range[0] < range[1] && range[0] >= (ranges.at(-1)?.to ?? 0)) ranges.push(Decoration.mark({ class: "dimmed" }).range(...range));
  }
  return Decoration.set(ranges);
}

/**
 * @param {EditorState} state
 * @param {number} offset
 * @returns {string | null}
 */
function countsAt(state, offset) {
  const found = state.field(findings).expressions.findLast(({ range }) => range[0] <= offset && offset < range[1]);
  return found ? `${excerpt(state, found.range)} was evaluated: ${found.counts.join("; ")}` : null;
}

export class Editor {
  #view;
  #extensions;
  #syntax = new Compartment();
  #dialect = "";

  /**
   * @param {HTMLElement} parent
   * @param {{ edited: (moved: (place: Place) => Place | null) => void, run: () => void, pointed: (cursor: Cursor) => void }} on
   */
  constructor(parent, on) {
    this.#extensions = [
      lineNumbers(),
      history(),
      this.#syntax.of([]),
      syntaxHighlighting(classHighlighter),
      bracketMatching(),
      keymap.of([{ key: "Mod-Enter", run: () => (on.run(), true) }, ...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      findings,
      chosenMark,
      hoverTooltip(({ state }, offset) => {
        const counts = countsAt(state, offset);
        return counts ? { pos: offset, above: true, create: () => ({ dom: element("div", {}, counts) }) } : null;
      }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) on.edited((place) => moved(update, place));
        on.pointed(cursorOf(update.state));
      }),
    ];
    this.#view = new EditorView({ parent, extensions: this.#extensions });
  }

  /** @returns {string} */
  get text() {
    return this.#view.state.doc.toString();
  }

  /**
   * Shows another program. That is no edit, and Undo does not reach past it.
   * @param {string} doc
   * @returns {void}
   */
  show(doc) {
    this.#view.setState(EditorState.create({ doc, extensions: this.#extensions }));
    this.#dialect = "";
  }

  /** @param {string} dialect whose syntax the program is in */
  set dialect(dialect) {
    if (dialect !== this.#dialect) this.#view.dispatch({ effects: this.#syntax.reconfigure(syntaxOf(dialect)) });
    this.#dialect = dialect;
  }

  /**
   * Puts the focus in the editor, and selects a range if one is given.
   * @param {TextRange} [range]
   * @returns {void}
   */
  reveal(range) {
    const [anchor, head] = (range ?? []).map((offset) => Math.min(offset, this.#view.state.doc.length));
    if (range) this.#view.dispatch({ selection: { anchor, head }, scrollIntoView: true });
    this.#view.focus();
  }

  /**
   * @param {Results} results of the text as it now is
   * @returns {void}
   */
  mark(results) {
    const diagnostics = results.marks.map(({ range: [from, to], isWarning, message, help }) => ({
      from,
      to,
      severity: isWarning ? /** @type {const} */ ("warning") : /** @type {const} */ ("error"),
      message: help ? `${message}\n${help}` : message,
    }));
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics), { effects: setFindings.of(results) });
  }
}
