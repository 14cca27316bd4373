import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { crateNotices, written } from "../licences.js";

test("the page has the notices of its crates and of its editor", () => {
  const page = readFileSync(new URL("../../target/playground/index.html", import.meta.url), "utf8");
  const comment = page.slice(page.lastIndexOf("<!--"), page.lastIndexOf("-->"));
  for (const words of ["encoding_rs", "WHATWG", "strsim", "Danny Guo", "@codemirror/view", "Rust standard library"]) {
    assert.ok(comment.includes(words), words);
  }
});

test("on each system, every crate in the binaries has a notice, and those that only tests use have none", () => {
  const root = fileURLToPath(new URL("../..", import.meta.url));
  const systems = { "x86_64-unknown-linux-gnu": "nix", "x86_64-pc-windows-msvc": "windows-sys", "aarch64-apple-darwin": "dispatch2" };
  for (const [target, own] of Object.entries(systems)) {
    const text = written(crateNotices(root, target));
    for (const name of [own, "rustyline", "option-ext"]) assert.match(text, new RegExp(`^${name} \\d`, "m"));
    assert.doesNotMatch(text, /^(proptest|criterion|kamin-core) \d/m);
  }
});
