// What tools/src/playground takes and gives.

/**
 * @typedef {import("../../tools/page/column.js").Range} Range
 * @typedef {import("../../tools/page/column.js").Heading} Heading
 * @typedef {{ program: string, with: string[], limit: number }} Job
 * @typedef {{ kind: "text", text: string } | { kind: "place", text: string, range: Range } | { kind: "column", text: string, column: number } | { kind: "break" }} Piece a part of a sentence, which may name a place or a column
 *
 * @typedef {{ name: string, title: string, summary: string, extension: string, example: string, hasStrategies: boolean }} Dialect
 * @typedef {Heading & { name: string }} Pass
 * @typedef {{ dialects: Dialect[], passes: Pass[], exercises: Exercise[] }} Catalogue
 * @typedef {{ usage: string, help: string }} Form
 * @typedef {{ special: Form[], functions: Form[], checks: Form[], library: string[] }} Forms
 * @typedef {{ dialect: string, errorsHere: number, errorsThere: number }} Offer
 *
 * @typedef {{ expression: string, view: string, with: string[] | null }} Trial
 * @typedef {{ text: string } | { code: string } | Trial} Paragraph
 * @typedef {{ part: string, name: string, file: string, teaches: string, task: Paragraph[], code: string, hint: string, solution: string, with: string[] }} Exercise
 * @typedef {{ message: string, help: string | null }} Problem
 * @typedef {{ call: string, column: string | null, expected: string, found: string | null, isPassed: boolean, problem: Problem | null }} Check
 * @typedef {{ isPassed: boolean, tally: string, errors: Problem[], checks: Check[] }} Grade
 *
 * @typedef {{ value: string | null, error: Piece[] | null, mismatch: [string, string] | null, help: string | null, holds: string | null, printed: string }} Cell
 * @typedef {{ pieces: Piece[], experiment: string | null, isSequel: boolean }} Reason
 * @typedef {{ source: string, start: number, defines: string | null, verdict: string, excesses: { column: number, of: string }[], cells: Cell[], work: [string, string[]][], reasons: Reason[] }} Row
 * @typedef {{ range: Range, isWarning: boolean, message: string, help: string | null }} Mark
 * @typedef {{ range: Range, counts: string[], isDimmed: boolean }} Expression
 * @typedef {{ rows: Row[], formsLeftOut: number, marks: Mark[], expressions: Expression[], operands: Range[] }} Results
 *
 * @typedef {object} Answers for each request, what it gives
 * @property {Catalogue} catalogue
 * @property {Forms} forms
 * @property {Heading[]} headings
 * @property {Results} results
 * @property {Offer | null} offer
 * @property {{ svg: string, panels: { title: string, chart: string, sentences: Piece[][], peak: number }[] }} memory
 * @property {import("../../tools/page/steps.js").Scene | null} move
 * @property {import("../../tools/page/column.js").History} history
 * @property {Exercise} exercise
 * @property {Grade} check
 * @property {{ program: string, dialect: string | null, isExercise: boolean }} decode
 */

export {};
