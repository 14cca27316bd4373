// The page's line to the interpreter. Stopping it ends the worker, so that always works.
import init, { answer } from "../../target/glue/out/kamin_web.js";
/** @import { Answer, Request } from "../../tools/page/types.js" */

/** @typedef {Request["ask"]} Ask */
/** @template {Ask} Kind @typedef {Omit<Extract<Request, { ask: Kind }>, "ask">} Details what a request must have */
/** @template {Ask} Kind @typedef {Extract<Answer, { ask: Kind }>["value"]} Value what it gives */

/** A request was given up, and nothing has gone wrong. */
export class Stopped extends Error {}

/**
 * @param {Ask} ask
 * @param {object} details
 * @returns {string}
 */
function request(ask, details) {
  // Half of a surrogate pair would not be JSON to Rust.
  return JSON.stringify({ ask, ...details }, (_, value) => (typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value));
}

/**
 * Asks a copy of the interpreter in the page's own thread. These requests run no program, so they take no time, and
 * a key that is pressed need not wait for the worker.
 * @template {"parts" | "name" | "colours"} Kind
 * @param {Kind} ask
 * @param {Details<Kind>} details
 * @returns {Value<Kind>}
 */
export function askAtOnce(ask, details) {
  const { value, error } = JSON.parse(answer(request(ask, details)));
  if (error) throw new Error(error);
  return value;
}

export class Engine {
  /** @type {WebAssembly.Module} */ #module;
  #script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  /** @type {(isBusy: boolean) => void} */ #onBusy;
  /** @type {Worker | null} */ #worker = null;
  /** @type {{ resolve: (value: any) => void, reject: (error: Error) => void }[]} */ #waiting = [];

  /**
   * @param {WebAssembly.Module} module
   * @param {(isBusy: boolean) => void} onBusy
   */
  constructor(module, onBusy) {
    [this.#module, this.#onBusy] = [module, onBusy];
  }

  /**
   * It also starts the copy that askAtOnce uses.
   * @param {string} packed the module, in gzip and then base 64
   * @returns {Promise<WebAssembly.Module>}
   */
  static async unpack(packed) {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    const module = await WebAssembly.compile(await new Response(stream).arrayBuffer());
    await init({ module_or_path: module });
    return module;
  }

  /**
   * @template {Ask} Kind
   * @param {Kind} ask
   * @param {Details<Kind>} details
   * @returns {Promise<Value<Kind>>}
   */
  ask(ask, details) {
    this.#worker ??= this.#start();
    this.#worker.postMessage(request(ask, details));
    this.#onBusy(true);
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  /** @returns {boolean} */
  get isBusy() {
    return this.#waiting.length > 0;
  }

  /**
   * Gives up whatever has been asked and not answered.
   * @param {Error} why
   * @returns {void}
   */
  stop(why = new Stopped("Stopped.")) {
    if (this.#waiting.length === 0) return;
    this.#worker?.terminate();
    this.#worker = null;
    this.#waiting.splice(0).forEach(({ reject }) => reject(why));
    this.#onBusy(false);
  }

  /** @returns {Worker} */
  #start() {
    const worker = new Worker(this.#script);
    const crashed = (/** @type {string} */ cause) => this.stop(new Error(`The interpreter had to stop, probably for lack of memory (${cause}). Your text is safe.`));
    worker.onerror = (event) => crashed(event.message);
    worker.onmessage = ({ data }) => {
      if (worker !== this.#worker) return;
      const { value, error, crash } = JSON.parse(data);
      if (crash) return crashed(crash);
      const asker = this.#waiting.shift();
      this.#onBusy(this.#waiting.length > 0);
      if (error) asker?.reject(new Error(error));
      else asker?.resolve(value);
    };
    worker.postMessage(this.#module);
    return worker;
  }
}
