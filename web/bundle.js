// Puts the interpreter, the scripts and the styles into one page. web/build runs this.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { crateNotices, written } from "./licences.js";

const MAX_BYTES = 2_000_000;
/** The oldest browsers that have all that the page uses. docs/playground.md says why. */
const BROWSERS = { Chrome: "108", Edge: "108", Firefox: "119", Safari: "16.4" };
const OUT = "../target/playground";

/**
 * @param {string} entry
 * @param {Record<string, string>} define
 * @returns {Promise<{ text: string, inputs: string[] }>}
 */
async function bundled(entry, define = {}) {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    define,
    bundle: true,
    minify: true,
    target: Object.entries(BROWSERS).map(([name, version]) => name.toLowerCase() + version),
    write: false,
    metafile: true,
    loader: { ".imp": "text", ".sch": "text", ".scm": "text", ".ssl": "text" },
  });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

const worker = await bundled("src/worker.js");
const script = await bundled("src/main.js", { WORKER_SOURCE: JSON.stringify(worker.text) });
const packages = new Set(script.inputs.flatMap((path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
const notices = [
  { title: "Kamin (MIT OR Apache-2.0)", texts: [readFileSync("../LICENSE-MIT", "utf8")] },
  ...[...packages].map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    return { title: `${name} ${version} (${license})`, texts: [readFileSync(`${folder}/LICENSE`, "utf8")] };
  }),
  ...crateNotices(".", "wasm32-unknown-unknown"),
];

/** @type {Record<string, string>} */
const parts = {
  BROWSERS: new Intl.ListFormat("en-GB", { type: "disjunction" }).format(Object.entries(BROWSERS).map((browser) => browser.join(" "))),
  // They stand in a comment, which two hyphens could end.
  LICENCES: written(notices).replace(/-{2,}/g, "-"),
  STYLE: (await bundled("src/page.css")).text,
  INTERPRETER: gzipSync(readFileSync("../target/glue/out/kamin_web_bg.wasm"), { level: 9 }).toString("base64"),
  SCRIPT: script.text,
};
const page = readFileSync("src/index.html", "utf8").replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]);
const bytes = Buffer.byteLength(page);
if (bytes > MAX_BYTES) throw new Error(`the page has ${bytes} bytes, and the limit is ${MAX_BYTES}`);
mkdirSync(OUT, { recursive: true });
writeFileSync(`${OUT}/index.html`, page);
console.log(`Wrote target/playground/index.html: ${bytes} bytes.`);
