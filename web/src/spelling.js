// The names of columns, such as scheme:name+need@2:10. docs/strategies.md has their form.

/** @typedef {[line: number, column: number]} Place */

const OWN_PLACE = /\+([a-z-]+)@(\d+):(\d+)(?=\+|$)/g;

/**
 * @param {string} column
 * @returns {string}
 */
export const dialectOf = (column) => column.split(/[:+]/)[0];

/**
 * @param {string} column
 * @returns {boolean} whether it has a strategy for some one place
 */
export const isExperiment = (column) => column.includes("+");

/** SASL is Scheme made lazy, so a program in either can have a column of the other. */
export const [EAGER_TWIN, LAZY_TWIN] = ["scheme", "sasl"];

/**
 * @param {string} column
 * @returns {string} how it passes an operand that has no strategy of its own
 */
function usualPass(column) {
  const [dialect, ...choices] = column.split("+")[0].split(":");
  return dialect === LAZY_TWIN ? "need" : (choices.find((choice) => choice !== "static" && choice !== "dynamic") ?? "eager");
}

/**
 * @param {string} one
 * @param {string} other
 * @returns {boolean} whether they differ at most in the order of their places
 */
export const isSameColumn = (one, other) => String(one.split("+").sort()) === String(other.split("+").sort());

/**
 * An experiment that passes one operand in a new way. It starts from a column for which that is a change: the
 * experiment that is showing if it will do, or else the first other column that will.
 * @param {string[]} columns
 * @param {Place} place
 * @param {string} pass
 * @returns {string}
 */
export function experimentOn(columns, [line, character], pass) {
  const without = (/** @type {string} */ column) => column.replace(OWN_PLACE, (whole, _, ...place) => (Number(place[0]) === line && Number(place[1]) === character ? "" : whole));
  const candidates = [...columns.filter(isExperiment), ...columns];
  const start = candidates.find((column) => usualPass(column) !== pass || without(column) !== column) ?? candidates[0];
  return `${without(start)}+${pass}@${line}:${character}`;
}

/**
 * The columns after an edit. An experiment whose places have all been deleted is dropped.
 * @param {string[]} columns
 * @param {(place: Place) => Place | null} moved
 * @returns {string[]}
 */
export function followingEdit(columns, moved) {
  const follow = (/** @type {string} */ column) =>
    column.replace(OWN_PLACE, (_, strategy, line, character) => {
      const place = moved([Number(line), Number(character)]);
      return place ? `+${strategy}@${place.join(":")}` : "";
    });
  const after = columns.map(follow);
  const kept = after.filter((column, index) => isExperiment(column) || !isExperiment(columns[index]));
  return kept.length > 0 ? kept : after.slice(0, 1);
}
