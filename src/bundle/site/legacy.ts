// What is left to do for older browsers once the bundler has lowered the syntax.

import { parse } from "acorn";
import type { Plugin } from "rolldown";
import { type Edit, applyEdits } from "../../shared/edits.js";
import { within } from "../../analysis/syntax.js";

/** `import()` cannot be lowered, and is a syntax error there. Each that is left goes through this, and fails alone. */
const IMPORT =
  '(function(url){return Promise.resolve().then(function(){return new Function("url","return import(url)")(url)})})';

/** A classic script has no `import.meta`, and the page is at the top of the site. */
export const legacyUrlOf = (fileName: string): string =>
  `new URL(${JSON.stringify(fileName)}, document.baseURI).href`;

export const legacyPlugin: Plugin = {
  name: "nb-embed:legacy",
  renderChunk(code) {
    const nodes = [...within(parse(code, { ecmaVersion: "latest" }))].filter(
      ({ type }) => type === "ImportExpression",
    );
    const edits = nodes.map(({ start }): Edit => [start, start + "import".length, IMPORT]);
    // No line moves, so the source map holds but for the rest of those few lines.
    return { code: applyEdits(code, edits), map: null };
  },
};
