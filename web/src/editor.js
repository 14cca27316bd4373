// The editor: CodeMirror, with what the last run found marked in it.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { StreamLanguage, bracketMatching, indentService, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { element } from "../../tools/page/dom.js";

/** @typedef {import("./protocol.js").Expression} Expression */

const WORD = /^[^\s()[\];]+/;
/** Forms whose later operands are a body, and so go two spaces in. */
const HAS_BODY = /^(define|lambda|let\*?|letrec|while|begin|match|class|cluster|when|unless|do|case)$/;

const lisp = StreamLanguage.define({
  startState: () => ({ isOperator: false }),
  token(stream, state) {
    if (stream.eatSpace()) return null;
    const isOperator = state.isOperator;
    state.isOperator = stream.peek() === "(";
    if (stream.match(/^;.*/)) return "comment";
    if (stream.match(/^"(\\.|[^"\\])*"/)) return "atom";
    if (!stream.match(WORD)) return stream.next() ? "bracket" : null;
    const word = stream.current();
    if (/^-?\d+$/.test(word)) return "number";
    if (/^['#]/.test(word)) return "atom";
    return isOperator && (HAS_BODY.test(word) || /^(if|cond|set)$/.test(word)) ? "keyword" : null;
  },
  languageData: { commentTokens: { line: ";" } },
});

/**
 * A line goes under the first operand of the list that it is in, or two spaces in for a body.
 * @param {string} before
 * @returns {number}
 */
function indentation(before) {
  /** @type {number[]} */
  const open = [];
  for (const { 0: token, index } of before.matchAll(/"(\\.|[^"\\\n])*"|;.*|[()[\]]/g)) {
    if (token === "(" || token === "[") open.push(index);
    if (token === ")" || token === "]") open.pop();
  }
  const start = open.at(-1);
  if (start === undefined) return 0;
  const column = start - before.lastIndexOf("\n", start) - 1;
  const [, operator, gap] = /^\(([^\s();]*)( +(?=[^\s;]))?/.exec(before.slice(start)) ?? [];
  if (!operator) return column + 1;
  return gap && !HAS_BODY.test(operator) ? column + 1 + operator.length + gap.length : column + 2;
}

/** @type {import("@codemirror/state").StateEffectType<Expression[]>} */
const setExpressions = StateEffect.define();

/** What the last run found, until the text changes. */
const expressions = StateField.define({
  create: () => /** @type {Expression[]} */ ([]),
  update: (value, change) => change.effects.find((effect) => effect.is(setExpressions))?.value ?? (change.docChanged ? [] : value),
  provide: (field) => EditorView.decorations.from(field, dimming),
});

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
 * @returns {{ start: number, text: string } | null}
 */
function countsAt(state, offset) {
  const found = state.field(expressions).findLast(({ range }) => range[0] <= offset && offset < range[1]);
  if (!found) return null;
  const code = state.sliceDoc(...found.range).replace(/\s+/g, " ");
  return { start: found.range[0], text: `${code.length > 40 ? `${code.slice(0, 40)}…` : code} was evaluated: ${found.counts.join("; ")}` };
}

export class Editor {
  #view;
  #extensions;

  /**
   * @param {HTMLElement} parent
   * @param {{ edited: () => void, run: () => void, counted: (text: string) => void }} on
   */
  constructor(parent, on) {
    this.#extensions = [
      lineNumbers(),
      history(),
      lisp,
      syntaxHighlighting(classHighlighter),
      bracketMatching(),
      indentService.of((context, offset) => indentation(context.state.sliceDoc(0, offset))),
      keymap.of([{ key: "Mod-Enter", run: () => (on.run(), true) }, ...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      expressions,
      hoverTooltip(({ state }, offset) => {
        const counts = countsAt(state, offset);
        return counts && { pos: offset, above: true, create: () => ({ dom: element("div", { className: "counts" }, counts.text) }) };
      }),
      EditorView.updateListener.of(({ state, docChanged }) => {
        if (docChanged) on.edited();
        on.counted(countsAt(state, state.selection.main.head)?.text ?? "");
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
  }

  /**
   * @param {import("./protocol.js").Results} results of the text as it now is
   * @returns {void}
   */
  mark(results) {
    const diagnostics = results.marks.map(({ range: [from, to], isWarning, message, help }) => ({
      from,
      to,
      severity: isWarning ? /** @type {const} */ ("warning") : /** @type {const} */ ("error"),
      message: help ? `${message}\n${help}` : message,
    }));
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics), { effects: setExpressions.of(results.expressions) });
  }
}
