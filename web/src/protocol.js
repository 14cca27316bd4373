// What tools/src/playground takes and gives.

/**
 * @typedef {import("../../tools/page/steps.js").Range} Range
 * @typedef {{ program: string, with: string[], limit: number }} Job
 *
 * @typedef {{ name: string, extension: string, columns: string[] }} Dialect
 * @typedef {{ part: string, name: string, file: string, teaches: string, starter: string, hint: string, solution: string, with: string[] }} Exercise
 * @typedef {{ dialects: Dialect[], exercises: Exercise[] }} Catalogue
 * @typedef {{ isPassed: boolean, tally: string, problems: string[] }} Grade
 *
 * @typedef {{ value: string | null, error: string | null, help: string | null, holds: string | null, printed: string }} Cell
 * @typedef {{ source: string, defines: string | null, verdict: string, cells: Cell[], work: [string, string[]][], why: string[] }} Row
 * @typedef {{ range: Range, isWarning: boolean, message: string, help: string | null }} Mark
 * @typedef {{ range: Range, counts: string[], isDimmed: boolean }} Expression
 * @typedef {{ columns: string[], rows: Row[], formsLeftOut: number, marks: Mark[], expressions: Expression[] }} Results
 *
 * @typedef {object} Answers for each request, what it gives
 * @property {Catalogue} catalogue
 * @property {Results} results
 * @property {{ svg: string, peaks: number[] }} memory
 * @property {import("../../tools/page/steps.js").Scene | null} move
 * @property {import("../../tools/page/steps.js").History} history
 * @property {Grade} check
 * @property {{ program: string, dialect: string | null }} decode
 */

export {};
