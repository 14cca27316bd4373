// All the saved work as one file, and back again. docs/playground.md has the format.
import { isWork } from "./shelf.js";

const FORMAT = "kamin work 1";
const OWN_NAME = /^(draft\.\d+|exercise\.[\w-]+)$/;

/**
 * @param {import("./shelf.js").Shelf} shelf
 * @returns {string}
 */
export function backUp(shelf) {
  const names = shelf.names("").filter((name) => OWN_NAME.test(name));
  return JSON.stringify({ format: FORMAT, work: Object.fromEntries(names.map((name) => [name, shelf.work(name)])) }, null, 2);
}

/**
 * Adds the work in a backup to the shelf. Where the two have different texts under one name, both stay.
 * @param {import("./shelf.js").Shelf} shelf
 * @param {string} text
 * @returns {number | null} how many pieces were new, or null if the text is no backup
 */
export function restore(shelf, text) {
  const backup = parsed(text);
  if (backup?.format !== FORMAT) return null;
  const drafts = new Set(shelf.names("draft.").map((name) => shelf.work(name)?.program));
  let added = 0;
  for (const [name, work] of Object.entries(backup.work ?? {})) {
    if (!isWork(work)) continue;
    const present = shelf.work(name);
    if (present === null && OWN_NAME.test(name)) shelf.write(name, JSON.stringify(work));
    else if (present?.program === work.program || drafts.has(work.program)) continue;
    else shelf.add(name.startsWith("exercise.") ? { ...work, exercise: name.slice("exercise.".length) } : work);
    added += 1;
  }
  return added;
}

/**
 * @param {string} text
 * @returns {any} null if it is not JSON
 */
function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
