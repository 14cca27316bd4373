// Saved work. Each piece has a key of its own in the browser's storage, so no piece can spoil another.
// What cannot be stored is kept for as long as the page is open. docs/playground.md has the format.

const PREFIX = "kamin.1.";

/**
 * @typedef {object} Work
 * @property {string} program
 * @property {string[]} with
 * @property {boolean} [isPassed]
 * @property {string} [exercise] the built-in exercise that a draft answers
 * @property {{ name: string, text: string }} [own] the file of an instructor's exercise that it answers
 * @property {string} [lesson] the lesson that it was made from
 */

/**
 * @param {any} value
 * @returns {value is Work}
 */
export const isWork = (value) => typeof value?.program === "string" && Array.isArray(value.with) && value.with.every((/** @type {unknown} */ column) => typeof column === "string");

export class Shelf {
  /** @type {Map<string, string>} */ #unstored = new Map();
  /** @type {boolean} */ #isKeeping;
  /** @type {(message: string) => void} */ #onTrouble;
  #hasTrouble = false;

  /**
   * @param {boolean} isKeeping false for a page that must leave no trace
   * @param {(message: string) => void} onTrouble gets "" when the trouble is over
   */
  constructor(isKeeping, onTrouble) {
    [this.#isKeeping, this.#onTrouble] = [isKeeping, onTrouble];
  }

  /** @returns {boolean} whether closing the page would lose work */
  get isAtRisk() {
    return this.#isKeeping && [...this.#unstored.keys()].some((name) => name !== "last");
  }

  /**
   * @param {string} name
   * @returns {string | null}
   */
  read(name) {
    try {
      return this.#unstored.get(name) ?? (this.#isKeeping ? localStorage.getItem(PREFIX + name) : null);
    } catch {
      return null;
    }
  }

  /**
   * @param {string} name
   * @param {string} text
   * @returns {void}
   */
  write(name, text) {
    this.#unstored.set(name, text);
    if (!this.#isKeeping) return;
    try {
      localStorage.setItem(PREFIX + name, text);
      this.#unstored.delete(name);
      if (this.#hasTrouble && !this.isAtRisk) this.#onTrouble("");
      this.#hasTrouble = this.isAtRisk;
    } catch (error) {
      this.#hasTrouble = true;
      const cause = error instanceof DOMException && error.name === "QuotaExceededError" ? "full" : "blocked";
      this.#onTrouble(`This browser's storage is ${cause}, so your work lasts only while this page is open. To keep it, use Save all my work, under File.`);
    }
  }

  /**
   * Stores work under a name that nothing has yet.
   * @param {Work} work
   * @returns {string} that name
   */
  add(work) {
    let time = Date.now();
    while (this.read(`draft.${time}`) !== null) time += 1;
    this.write(`draft.${time}`, JSON.stringify(work));
    return `draft.${time}`;
  }

  /**
   * @param {string} name
   * @returns {void}
   */
  remove(name) {
    this.#unstored.delete(name);
    try {
      localStorage.removeItem(PREFIX + name);
    } catch {
      // Then it was never stored.
    }
  }

  /**
   * @param {string} start
   * @returns {string[]} the names that have this start, in order
   */
  names(start) {
    const names = new Set(this.#unstored.keys());
    try {
      for (const key of this.#isKeeping ? Object.keys(localStorage) : []) if (key.startsWith(PREFIX)) names.add(key.slice(PREFIX.length));
    } catch {
      // There is only what this page has kept.
    }
    return [...names].filter((name) => name.startsWith(start)).sort();
  }

  /**
   * @param {string} name
   * @returns {Work | null} damaged work comes as its raw text, so that nothing is lost
   */
  work(name) {
    const text = this.read(name);
    if (text === null) return null;
    try {
      const work = JSON.parse(text);
      if (isWork(work)) return work;
    } catch {
      // It is not JSON.
    }
    return { program: text, with: ["scheme"] };
  }
}
