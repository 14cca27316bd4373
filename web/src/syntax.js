// Colours and indents a program in the editor. The interpreter finds the tokens, so each dialect has its own.
import { StreamLanguage, indentService } from "@codemirror/language";
import { askAtOnce } from "./engine.js";
/** @import { Coloured } from "../../tools/page/types.js" */

/** Forms whose later operands are a body, and so go two spaces in. */
const HAS_BODY = /^(define|lambda|let\*?|letrec|while|begin|match|class|cluster|when|unless|do|case)$/;
/** Of a comment or a string that runs over more than this, only the start is read again for each line. */
const MOST_CARRIED = 4000;

/**
 * @typedef {object} LineState
 * @property {string} carried the start of a token that runs on from the lines before
 * @property {Coloured[]} tokens those of the line that are still to come, the next one last
 */

/**
 * @param {string} dialect
 * @param {string} line
 * @param {LineState} state
 * @returns {void}
 */
function readLine(dialect, line, state) {
  const [text, offset] = [`${state.carried}${line}\n`, state.carried.length];
  const { tokens } = askAtOnce("colours", { dialect, text });
  const [start, end] = tokens.at(-1)?.range ?? [0, 0];
  const unfinished = end === text.length ? text.slice(start) : "";
  state.carried = unfinished.length > MOST_CARRIED ? unfinished.slice(0, unfinished.indexOf("\n") + 1) : unfinished;
  state.tokens = tokens.map(({ range: [from, to], colour }) => ({ range: /** @type {[number, number]} */ ([from - offset, to - offset]), colour })).reverse();
}

/**
 * @param {string} dialect
 * @returns {import("@codemirror/state").Extension}
 */
export function syntaxOf(dialect) {
  const { hasParentheses } = askAtOnce("colours", { dialect, text: "" });
  const language = StreamLanguage.define({
    startState: () => /** @type {LineState} */ ({ carried: "", tokens: [] }),
    token(stream, state) {
      if (stream.sol()) readLine(dialect, stream.string, state);
      while ((state.tokens.at(-1)?.range[1] ?? Infinity) <= stream.pos) state.tokens.pop();
      const { range: [from, to], colour } = state.tokens.at(-1) ?? { range: [Infinity, Infinity], colour: null };
      const isInToken = from <= stream.pos;
      stream.pos = Math.min(isInToken ? to : from, stream.string.length);
      return isInToken ? colour : null;
    },
    mergeTokens: false,
    languageData: hasParentheses ? { commentTokens: { line: ";" } } : {},
  });
  // In any other syntax, a new line is indented as the one before it is.
  return hasParentheses ? [language, indentService.of((context, offset) => indentation(context.state.sliceDoc(0, offset)))] : language;
}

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
