// The address follows the state, so that a reload and Back keep the place, and so that it can be copied.
import { element } from "../../tools/page/dom.js";
import { MAX_LINK_CHARS, writeLink } from "./links.js";
import { mention, notify } from "./notices.js";

/**
 * What the browser keeps beside an address. It never leaves this browser.
 * @typedef {object} Entry
 * @property {string} name what was on the desk
 * @property {boolean} [isUnstored] whether the storage lacked its latest text, so that only the address has that
 * @property {string} [wayBack] the exercise from which this was opened
 */

/** Browsers refuse to change the address very often. */
const PAUSE_MS = 350;
const [FRAME_WIDTH, FRAME_HEIGHT] = [740, 450];

export class Address {
  /** @type {() => { link: import("./links.js").Link, entry: Entry }} */ #state;
  /** @type {ReturnType<typeof setTimeout> | undefined} */ #timer;
  isEmbedded = /[#&]embed(&|=|$)/.test(location.hash);

  /** @param {() => { link: import("./links.js").Link, entry: Entry }} state */
  constructor(state) {
    this.#state = state;
  }

  /**
   * Brings the address up to date soon.
   * @returns {void}
   */
  follow() {
    this.cancel();
    this.#timer = setTimeout(() => this.#write("replaceState"), PAUSE_MS);
  }

  /** The same at once. @returns {void} */
  update() {
    this.#write("replaceState");
  }

  /** @returns {void} */
  cancel() {
    clearTimeout(this.#timer);
  }

  /**
   * Makes a change to which Back can return. A frame leaves the history of its page alone.
   * @param {() => void} change
   * @returns {void}
   */
  push(change) {
    this.#write("replaceState");
    change();
    this.#write(this.isEmbedded ? "replaceState" : "pushState");
  }

  /**
   * @param {"replaceState" | "pushState"} how
   * @returns {void}
   */
  #write(how) {
    this.cancel();
    const { link, entry } = this.#state();
    const whole = writeLink(link);
    // A program that is too long for a link is still found by its name.
    const fragment = whole.length < MAX_LINK_CHARS - "&embed".length ? whole : writeLink({ ...link, program: undefined, task: undefined });
    try {
      history[how](entry, "", fragment + (this.isEmbedded ? "&embed" : ""));
    } catch {
      // A sandboxed frame may not change its address. Nothing else depends on it.
    }
  }

  /**
   * @param {"link" | "embed code"} what
   * @returns {Promise<void>}
   */
  async copy(what) {
    const fragment = writeLink(this.#state().link) + (what === "link" ? "" : "&embed");
    if (fragment.length > MAX_LINK_CHARS) return void notify("notice", "This is too long for a link. Save it as a file, and send that.");
    const src = location.href.split("#")[0] + fragment;
    const text = what === "link" ? src : element("iframe", { src, width: String(FRAME_WIDTH), height: String(FRAME_HEIGHT), title: "Kamin playground" }).outerHTML;
    const caveat = location.protocol === "file:" ? " It leads to this file on your computer, so others can use it only if you copy it from the page on a web site." : "";
    try {
      await navigator.clipboard.writeText(text);
      if (caveat) notify("copy-notice", `The ${what} is copied.${caveat}`);
      else mention(`The ${what} is copied.`);
    } catch {
      const field = element("textarea", { value: text, readOnly: true, ariaLabel: what });
      notify("copy-notice", `This browser would not copy it. Here is the ${what}.${caveat}`, field);
      field.select();
    }
  }
}
