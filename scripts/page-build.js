// How our code is bundled for a page: by the build, and for the sandbox by the browser tests too.

import { isBuiltin } from "node:module";
import { pageCatalogue } from "./page-catalogue.js";
import { bundleOf, trimmed, vendorAlias } from "./vendor-modules.js";

/** The folders of the packages that have gone into any bundle, for their licences. */
export const bundled = new Set();

export const notePackages = {
  name: "note-packages",
  renderChunk(_, { moduleIds }) {
    for (const id of moduleIds) bundled.add(/^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0]);
  },
};

/** What we take of each. They are bundled by themselves first, or the helpers for CommonJS would go into every page. */
const PREBUNDLED = {
  sucrase: ["browser", "transform"],
  chardet: ["browser", "analyse"],
  commander: ["node", "Command, CommanderError, InvalidArgumentError, Option"],
  globals: ["node", "default"],
  "eslint-scope": ["node", "analyze"],
  parse5: ["node", "parse"],
  semver: ["node", "maxSatisfying, rcompare, satisfies, valid, validRange"],
  undici: ["node", "EnvHttpProxyAgent, fetch"],
};

/** They ask for these only where they find Node. */
const withoutNode = {
  name: "without-node",
  resolveId: (id) => (isBuiltin(id) ? "\0none" : null),
  load: (id) => (id === "\0none" ? "module.exports = undefined;" : null),
};

const prebundled = {
  name: "prebundled",
  resolveId: (id) => (Object.hasOwn(PREBUNDLED, id) ? `\0vendor/${id}` : null),
  load(id) {
    const name = id.replace("\0vendor/", "");
    if (name === id) return null;
    const [platform, names] = PREBUNDLED[name];
    return bundleOf(`export { ${names} } from "${name}";`, {
      platform,
      plugins: [notePackages, ...(platform === "browser" ? [withoutNode] : [])],
    });
  },
};

const minifyCss = {
  name: "minify-css",
  transform: (code, id) =>
    id.endsWith(".ts")
      ? {
          code: code.replace(/\bcss`[^`]*`/g, (css) =>
            css
              .replace(/\/\*.*?\*\//gs, "")
              .replace(/\s+/g, " ")
              .replace(/ ?([{};,>]) ?|(:) /g, "$1$2")
              .replaceAll(";}", "}"),
          ),
          map: null,
        }
      : null,
};

/** Left to an app's bundler, it would be the development build, which warns in the console. We need it for types alone. */
export const LIT = "@lit/reactive-element";

/** Our copy can be imported where there is no DOM, and an app's own Lit does not count it as a second version. */
const privateLit = {
  name: "private-lit",
  transform(code, id) {
    const [, name] = /(reactive-element|lit-html).\1\.js$/.exec(id) ?? [];
    if (!name) return null;
    const uncounted = code.replace(/,\(\w+\.\w+Versions\?\?=\[\]\)\.push\("[^"]+"\)/, "");
    if (uncounted === code) throw new Error(`${name} no longer counts its versions as it did.`);
    return name === "lit-html"
      ? uncounted
      : `const HTMLElement = globalThis.HTMLElement ?? class {};${uncounted}`;
  },
};

export const forPages = {
  resolve: { alias: vendorAlias, mainFields: ["module", "main"] },
  plugins: [pageCatalogue, trimmed, prebundled, privateLit, notePackages, minifyCss],
  // Some libraries look for these, and Parcel would then want a polyfill installed.
  transform: { target: "es2022", define: { process: "globalThis.process", Buffer: "globalThis.Buffer" } },
  // Lets lazy chunks import from the entry, which otherwise would be split into two requests.
  preserveEntrySignatures: "allow-extension",
  // We take single functions and classes from these, whatever else their files set up.
  treeshake: {
    moduleSideEffects: (id) => !/@observablehq[\\/](?:stdlib|notebook-kit)|d3-|jsonc-parser/.test(id),
  },
};
