// These are the rules for the web pages' files. scripts/lint runs them from the top of the checkout.
import css from "@eslint/css";
import js from "@eslint/js";
import html from "@html-eslint/eslint-plugin";
import htmlParser from "@html-eslint/parser";

const asText = "A document's text must never be parsed as markup; use textContent.";
const htmlRules = ["no-duplicate-attrs", "no-duplicate-id", "no-inline-styles", "no-obsolete-tags", "quotes",
  "require-button-type", "require-closing-tags", "require-li-container", "require-title"];

export default [
  {
    files: ["**/*.js"],
    rules: {
      ...js.configs.recommended.rules,
      // tsc knows the browser's names, and finds the undefined ones.
      "no-undef": "off",
      "eqeqeq": "error",
      "max-len": ["error", 120],
      "max-lines-per-function": ["error", 70],
      "no-eval": "error",
      "no-new-func": "error",
      "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe",
        "createContextualFragment", "write"].map((property) => ({ property, message: asText }))],
      "prefer-const": "error",
    },
  },
  {
    files: ["**/*.css"],
    language: "css/css",
    plugins: { css },
    rules: {
      "css/no-empty-blocks": "error",
      "css/no-important": "error",
      "css/no-invalid-at-rules": "error",
      // The variables are defined in the style that all pages share.
      "css/no-invalid-properties": ["error", { allowUnknownVariables: true }],
    },
  },
  {
    files: ["**/*.html"],
    languageOptions: { parser: htmlParser },
    plugins: { html },
    rules: Object.fromEntries(htmlRules.map((rule) => [`html/${rule}`, "error"])),
  },
];
