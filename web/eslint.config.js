import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, WORKER_SOURCE: "readonly" } }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  { files: ["web/*.js", "web/test/**"], languageOptions: { globals: globals.node } },
];
