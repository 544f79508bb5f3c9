import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import { noCircles } from "./scripts/no-circles.js";

/** Data flows one way: a folder imports only from those before it. */
const LAYERS =
  "shared data library formats core export elements wrappers store analysis bundle eject prerender snippet pick vite cli".split(
    " ",
  );

export default defineConfig(
  { ignores: ["dist", "demo/dist"] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  { files: ["test/**"], languageOptions: { globals: globals.mocha } },
  { files: ["{test,demo}/**/*.{ts,tsx,jsx}"], extends: [ts.configs.base] },
  {
    files: ["src/**/*.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { own: { rules: { "no-circles": noCircles } } },
    rules: {
      "own/no-circles": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // An async function turns what it throws into a rejection, which is reason enough to be one.
      "@typescript-eslint/require-await": "off",
    },
  },
  LAYERS.map((layer, i) => ({
    files: [`src/${layer}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns: LAYERS.slice(i + 1).map((later) => `**/${later}/*`) }],
    },
  })),
);
