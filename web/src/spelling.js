// Links and saved work know a column by its name, such as scheme:name+need@2:10. Only the interpreter reads and
// writes those names. Here a column is changed by way of its parts.
import { askAtOnce } from "./engine.js";
/** @import { ColumnParts } from "../../tools/page/types.js" */

/** @typedef {[line: number, column: number]} Place */

/** SASL is Scheme made lazy, so a program in either can have a column of the other. */
export const [EAGER_TWIN, LAZY_TWIN] = ["scheme", "sasl"];

/** What a column is where nothing else is chosen. @type {ColumnParts} */
const USUAL = { dialect: EAGER_TWIN, pass: "eager", scope: "static", places: [] };

/**
 * @param {string} name
 * @returns {ColumnParts | null} null if it is not the name of a column, as a link's may not be
 */
export const partsOf = (name) => askAtOnce("parts", { name });

/**
 * @param {Partial<ColumnParts>} parts
 * @returns {string}
 */
export const nameOf = (parts) => askAtOnce("name", { parts: { ...USUAL, ...parts } });

/**
 * @param {string[]} names
 * @returns {ColumnParts[]} the parts of those that are names of columns
 */
export const partsOfAll = (names) => names.flatMap((name) => partsOf(name) ?? []);

/**
 * @param {string} name
 * @returns {boolean} whether it has a strategy for some one place
 */
export const isExperiment = (name) => Boolean(partsOf(name)?.places.length);

/**
 * @param {string} one
 * @param {string} other
 * @returns {boolean} whether they differ at most in the order of their places
 */
export function isSameColumn(one, other) {
  const keys = partsOfAll([one, other]).map((parts) => JSON.stringify({ ...parts, places: parts.places.map((place) => JSON.stringify(place)).sort() }));
  return keys.length === 2 && keys[0] === keys[1];
}

/**
 * An experiment that passes one operand in a new way. It starts from a column for which that is a change: the
 * experiment that is showing if it will do, or else the first other column that will.
 * @param {string[]} names
 * @param {Place} place
 * @param {string} pass
 * @returns {string}
 */
export function experimentOn(names, [line, column], pass) {
  const isHere = (/** @type {ColumnParts["places"][number]} */ place) => place.file === null && place.line === line && place.column === column;
  const wouldChange = (/** @type {ColumnParts} */ parts) => (parts.dialect === LAZY_TWIN ? "need" : parts.pass) !== pass || parts.places.some(isHere);
  const candidates = partsOfAll([...names.filter(isExperiment), ...names]);
  const start = candidates.find(wouldChange) ?? candidates[0] ?? USUAL;
  return nameOf({ ...start, places: [...start.places.filter((place) => !isHere(place)), { strategy: pass, file: null, line, column }] });
}

/**
 * The columns after an edit. An experiment whose places have all been deleted is dropped.
 * @param {string[]} names
 * @param {(place: Place) => Place | null} moved
 * @returns {string[]}
 */
export function followingEdit(names, moved) {
  const follow = (/** @type {string} */ name) => {
    const parts = partsOf(name);
    if (!parts?.places.length) return name;
    const places = parts.places.flatMap((place) => {
      if (place.file !== null) return place;
      const there = moved([place.line, place.column]);
      return there ? { ...place, line: there[0], column: there[1] } : [];
    });
    return nameOf({ ...parts, places });
  };
  const after = names.map(follow);
  const kept = after.filter((name, index) => isExperiment(name) || !isExperiment(names[index]));
  return kept.length > 0 ? kept : after.slice(0, 1);
}
