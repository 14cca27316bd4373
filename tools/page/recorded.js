// Plays what tools/src/stepper/recording.rs has recorded.
import { byId } from "./dom.js";
import { StepsView } from "./steps.js";
/** @import { Recording, Scene, Wish } from "./types.js" */

/** @type {Recording} */
const recording = JSON.parse(byId("data").textContent.replaceAll("~", "<"));

/**
 * @param {number} number
 * @returns {unknown}
 */
function unpack(number) {
  const item = recording.pool[number];
  if (Array.isArray(item)) return item.map(unpack);
  if (item === null || typeof item !== "object") return item;
  return Object.fromEntries(Object.entries(item).map(([key, part]) => [key, unpack(part)]));
}

/**
 * @param {number} position
 * @returns {Scene}
 */
const sceneAt = (position) => /** @type {Scene} */ (unpack(recording.scenes[position]));

/**
 * The next step whose expression is the smallest that has the offset in it.
 * @param {Wish} move
 * @returns {number | null}
 */
function nextAt({ from, column, number }) {
  let [best, shortest] = [/** @type {number | null} */ (null), Infinity];
  for (let position = from + 1; position < recording.scenes.length; position++) {
    const [start, end] = sceneAt(position).columns[column].focus ?? [0, 0];
    if (start <= number && number < end && end - start < shortest) [best, shortest] = [position, end - start];
  }
  return best;
}

/**
 * @param {Wish} move
 * @returns {number | null}
 */
function destination(move) {
  if (recording.scenes.length === 0) return null;
  if (move.how === "expression") return nextAt(move);
  const [over, out, form, parting] = recording.moves[move.from];
  const to = Math.min(move.number, recording.scenes.length - 1);
  return { to, start: recording.start, over: over[move.column], out: out[move.column], form, parting, linked: null, formAt: null, machineStep: null }[move.how];
}

/** @type {StepsView} */
const view = new StepsView(byId("steps"), byId("program"), () => history.replaceState(null, "", `#${view.position}`));
view.open({
  source: recording.source,
  canShowForced: false,
  move: async (move) => {
    const position = destination(move);
    return position === null ? null : sceneAt(position);
  },
  history: async (column, thunk) => recording.histories[column][thunk] ?? [],
});
Object.assign(byId("notice"), { textContent: recording.notice, hidden: recording.notice === null });
// A link that ends in #25 opens at that step.
void view.go(location.hash.length > 1 ? "to" : "start", Number(location.hash.slice(1)));
