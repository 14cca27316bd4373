// A link has a program in its fragment: #program=TEXT&with=scheme,sasl&step=N. docs/playground.md has the format.

/** Longer addresses are cut by the programs that pass them on. */
export const MAX_LINK_CHARS = 200_000;

/**
 * @typedef {object} Link
 * @property {string} [program]
 * @property {string[]} [with]
 * @property {number} [step] with each check counted as one, and with the steps inside libraries
 * @property {number} [at] a step as the stepper counts them
 * @property {number} [limit]
 * @property {string} [insides] if it is there, the insides of libraries are shown
 * @property {string} [view]
 * @property {string} [show]
 * @property {string} [lesson]
 * @property {string} [exercise]
 * @property {string} [task] the text of an exercise's file
 * @property {string} [file] its name
 */

const FIELDS = ["program", "with", "step", "at", "limit", "insides", "view", "show", "lesson", "exercise", "task", "file", "embed"];

/**
 * Throws an error that says what is wrong with a damaged link.
 * @param {string} fragment
 * @returns {Link}
 */
export function readLink(fragment) {
  if (fragment.length > MAX_LINK_CHARS) {
    throw new Error(`This link is too long: it has ${fragment.length} characters, and the limit is ${MAX_LINK_CHARS}. Ask for the program as a file.`);
  }
  // URLSearchParams would take each + for a space, and would pass over damage.
  const fields = new Map(fragment.replace(/^#/, "").split("&").filter(Boolean).map((field) => {
    const [name, ...value] = field.split("=");
    try {
      return [name, decodeURIComponent(value.join("="))];
    } catch {
      throw new Error("This link is damaged: it may have been cut short. A % in a program must be written %25.");
    }
  }));
  const unknown = [...fields.keys()].find((name) => !FIELDS.includes(name));
  if (unknown !== undefined) {
    throw new Error(`This link is damaged: "${unknown.slice(0, 30)}" is no part of a link. An & in a program must be written %26.`);
  }
  const number = (/** @type {string} */ name) => {
    const text = fields.get(name);
    if (text !== undefined && !/^\d{1,10}$/.test(text)) throw new Error(`This link is damaged: its ${name} is not a whole number.`);
    return text === undefined ? undefined : Number(text);
  };
  return { ...Object.fromEntries(fields), with: fields.get("with")?.split(","), step: number("step"), at: number("at"), limit: number("limit") };
}

/**
 * @param {Link} fields
 * @returns {string}
 */
export function writeLink(fields) {
  // Brackets and quotes are encoded too, since mail and Markdown would end the link at one.
  const encode = (/** @type {string} */ text) =>
    encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\ufffd")).replace(/[()'*!]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`).replace(/%2C/g, ",").replace(/%3A/g, ":");
  return `#${Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${encode(String(value))}`)).join("&")}`;
}
