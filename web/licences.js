// The notices that the licences of Kamin's Rust dependencies ask for, from a lock file.
// `node web/licences.js TARGET` prints those of the binaries. bundle.js uses it for the page.
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/**
 * What `cargo metadata` says of a crate. One of Kamin's own has no source.
 * @typedef {object} Crate
 * @property {string} name
 * @property {string} version
 * @property {string} license
 * @property {string[]} authors
 * @property {string | null} source
 * @property {string | null} repository
 * @property {string} manifest_path
 */

/**
 * A work, and the texts that must go with it.
 * @typedef {{ title: string, texts: string[] }} Notice
 */

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const NOTICE_FILE = /^(licen[cs]e|copying|copyright|notice)/i;
const RULE = "=".repeat(80);

/**
 * @param {string} folder
 * @param {string[]} words
 * @returns {string}
 */
function cargo(folder, ...words) {
  return execFileSync("cargo", [...words, "--locked"], { cwd: folder, encoding: "utf8", maxBuffer: 1 << 26 });
}

/**
 * The standard text, for a work that names the licence and ships no copy of it.
 * @param {string} holder
 * @returns {string}
 */
function mitLicence(holder) {
  return readFileSync(join(ROOT, "LICENSE-MIT"), "utf8").replace(/^Copyright.*/m, () => `Copyright (c) ${holder}`);
}

/**
 * Where a crate offers the MIT licence or the Apache licence, Kamin takes the first.
 * @param {Crate} crate
 * @returns {string[]}
 */
function textsOf({ name, license, authors, manifest_path }) {
  const folder = dirname(manifest_path);
  const all = readdirSync(folder).filter((file) => NOTICE_FILE.test(file)).sort();
  const hasChoice = /MIT( OR |\/)Apache|Apache-2\.0( OR |\/)MIT/.test(license) && all.some((file) => /-mit\b/i.test(file));
  const files = all.filter((file) => !(hasChoice && /apache/i.test(file)));
  if (files.length > 0) return files.map((file) => readFileSync(join(folder, file), "utf8"));
  if (license.split(" OR ").includes("MIT")) return [mitLicence(authors.join(", ") || `the authors of ${name}`)];
  if (license === "BSL-1.0") return ["The Boost Software License 1.0 asks for no notice with machine code."];
  throw new Error(`${name} is under ${license}, and has no licence file: web/licences.js must be told what it needs`);
}

/**
 * The notices of the crates whose code goes into the package in `folder`, and of Rust's own library.
 * @param {string} folder
 * @param {string} target a target triple
 * @returns {Notice[]}
 */
export function crateNotices(folder, target) {
  const tree = cargo(folder, "tree", "--edges=normal,no-proc-macro", `--target=${target}`, "--prefix=none");
  const linked = new Set(tree.split("\n").map((line) => line.trim().split(" ", 2).join(" ")));
  /** @type {Crate[]} */
  const crates = JSON.parse(cargo(folder, "metadata", "--format-version=1", `--filter-platform=${target}`)).packages;
  const notices = crates
    .filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`))
    .map((crate) => ({
      title: `${crate.name} ${crate.version} (${crate.license})${crate.repository ? `, source at ${crate.repository}` : ""}`,
      texts: textsOf(crate),
    }));
  return [{ title: "The Rust standard library (MIT OR Apache-2.0)", texts: [mitLicence("The Rust Project Contributors")] }, ...notices];
}

/**
 * Each text once, under the titles of all the works that have it.
 * @param {Notice[]} notices
 * @returns {string}
 */
export function written(notices) {
  /** @type {Map<string, string[]>} */
  const titles = new Map();
  for (const { title, texts } of notices) {
    const text = texts.map((one) => one.replaceAll("\r\n", "\n").trim()).join("\n\n");
    titles.set(text, [...(titles.get(text) ?? []), title]);
  }
  return [...titles].map(([text, works]) => [RULE, ...works, RULE, "", text, ""].join("\n")).join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(`Kamin's binaries contain the works below. The playground has its own list, at the end of its file.\n`);
  console.log(written(crateNotices(ROOT, process.argv[2])));
}
