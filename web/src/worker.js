// Runs the interpreter away from the page. The first message is its module, and the rest are requests.
import init, { answer } from "../../target/glue/out/kamin_web.js";

/** @type {Promise<unknown> | undefined} */
let started;

onmessage = async ({ data }) => {
  if (!started) return void (started = init({ module_or_path: data }));
  try {
    await started;
    postMessage(answer(data));
  } catch (error) {
    postMessage(JSON.stringify({ crash: String(error) }));
  }
};
