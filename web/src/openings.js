// Finds what a name, a link or an exercise's file stands for. It changes nothing on the screen.
/** @import { Exercise } from "../../tools/page/types.js" */

/**
 * @typedef {object} Opening what is to go on the desk
 * @property {string} name
 * @property {import("./shelf.js").Work} work
 * @property {Exercise} [exercise] an instructor's, if the work answers one
 * @property {string} [wayBack]
 */

export class Openings {
  /** @type {import("./engine.js").Engine} */ #engine;
  /** @type {import("./desk.js").Desk} */ #desk;

  /**
   * @param {import("./engine.js").Engine} engine
   * @param {import("./desk.js").Desk} desk
   */
  constructor(engine, desk) {
    [this.#engine, this.#desk] = [engine, desk];
  }

  /**
   * @param {string} name
   * @returns {Promise<Opening | undefined>}
   */
  async named(name) {
    const work = this.#desk.find(name);
    // If its exercise cannot be read, the work still opens.
    const exercise = work?.own && (await this.#engine.ask("exercise", { own: work.own }).catch(() => undefined));
    return work && { name, work, exercise };
  }

  /**
   * An instructor's exercise, with the student's earlier work on it if there is any.
   * @param {{ name: string, text: string }} own
   * @returns {Promise<Opening>}
   */
  async assignment(own) {
    const [exercise, name] = [await this.#engine.ask("exercise", { own }), this.#desk.draftFor(own.text) ?? "link"];
    return { name, exercise, work: this.#desk.find(name) ?? { program: exercise.code, with: exercise.with, own } };
  }

  /**
   * @param {import("./links.js").Link} link
   * @returns {Promise<Opening | undefined>} nothing if the link has no program
   */
  async linked({ program, with: columns, lesson, exercise, task, file }) {
    if (task !== undefined) return this.assignment({ name: file ?? "exercise.sch", text: task });
    if (program !== undefined) return { name: "link", work: { program, with: columns ?? ["scheme", "sasl"] } };
    if (lesson === undefined && exercise === undefined) return undefined;
    const opening = await this.named(lesson === undefined ? `exercise.${exercise}` : `lesson.${lesson}`);
    if (!opening) throw new Error(`This page has no lesson or exercise called "${(lesson ?? exercise)?.slice(0, 40)}".`);
    return opening;
  }
}
