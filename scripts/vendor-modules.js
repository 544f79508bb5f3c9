// How the build and the tests get at the parts of other packages that we ship.

import { fileURLToPath } from "node:url";
import { rolldown } from "rolldown";

const installed = (path) => fileURLToPath(new URL(`../node_modules/${path}`, import.meta.url));

/** Each standard library exports only its whole, and we load it in parts. */
export const vendorAlias = Object.fromEntries(
  ["@observablehq/stdlib/src", "@observablehq/notebook-kit/dist/src"].map((path) => [path, installed(path)]),
);

/** Leaves out what we never call, and a bundler cannot tell that we do not. It also mends one fault. */
export const trimmed = {
  name: "trimmed",
  transform(code, id) {
    // It imports the whole TypeScript compiler.
    if (/notebook-kit.*javascript.typescript\.js$/.test(id))
      return "export const transpileTypeScript = undefined;";
    // It names plain JavaScript as a dialect, which its parser refuses.
    if (/notebook-kit.*highlight\.js$/.test(id))
      return code.replace("dialect: language", 'dialect: language === "js" ? "" : language');
    // Advice to those who misuse `css`, which only we call.
    if (/reactive-element.css-tag\.js$/.test(id))
      return code.replace(
        /Error\("(?:CSSResult is not|Value passed to)[^]*?(?:instead|security)\."\)/g,
        "Error()",
      );
    // All but `dsvFormat`'s row parser and `autoType`. The object parser needs `eval`.
    if (/d3-dsv\.mjs$/.test(id))
      return code
        .replace(/return \{\s+parse: parse,[^}]+\}/, "return { parseRows }")
        .replace(/\b(reFormat|[ct]sv\w*) = (?:new RegExp|dsv|[ct]sv\.).*([,;])$/gm, "$1$2");
    return null;
  },
};

/** One ES module for `code` and all that it imports. */
export async function bundleOf(code, { alias, plugins = [], output, ...options } = {}) {
  const entry = fileURLToPath(new URL("../bundle-entry.js", import.meta.url));
  const virtual = {
    name: "entry",
    resolveId: (id) => (id === entry ? id : null),
    load: (id) => (id === entry ? code : null),
  };
  const build = await rolldown({
    ...options,
    input: entry,
    resolve: { alias: { ...vendorAlias, ...alias } },
    plugins: [virtual, trimmed, ...plugins],
  });
  try {
    return (await build.generate({ codeSplitting: false, ...output })).output[0].code;
  } finally {
    await build.close();
  }
}
