// Writes dist/: nb-embed.js for a script tag, esm/ for bundlers and Node, and types/.

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { writeTagTypes } from "./tag-types.js";
import { bundleOf, partsAlias, trimmed } from "./vendor-parts.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { dependencies, peerDependencies, version } = JSON.parse(readFileSync("package.json", "utf8"));

const bundled = new Set();
const shared = {
  resolve: { alias: partsAlias, mainFields: ["module", "main"] },
  // Lets lazy chunks import from the entry, which otherwise would be split into two requests.
  preserveEntrySignatures: "allow-extension",
  // We take single functions and classes from these, whatever else their files set up.
  treeshake: {
    moduleSideEffects: (id) => !/@observablehq[\\/](?:stdlib|notebook-kit)|d3-|jsonc-parser/.test(id),
  },
};

const notePackages = {
  name: "note-packages",
  renderChunk(_, { moduleIds }) {
    for (const id of moduleIds) bundled.add(/^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0]);
  },
};

/** Bundled by itself first, or the helpers for its CommonJS parts would go into the entry. */
const sucrase = {
  name: "sucrase",
  resolveId: (id) => (id === "sucrase" ? "\0sucrase" : null),
  load: (id) =>
    id === "\0sucrase" ? bundleOf('export { transform } from "sucrase";', { plugins: [notePackages] }) : null,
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
              .replace(/ ?([{};,]) ?|(:) /g, "$1$2"),
          ),
          map: null,
        }
      : null,
};

rmSync("dist", { recursive: true, force: true });

await build({
  ...shared,
  input: { "nb-embed": "src/index.ts" },
  plugins: [trimmed, sucrase, notePackages, minifyCss],
  transform: {
    target: "es2022",
    inject: { HTMLElement: [join(process.cwd(), "scripts/no-dom.js"), "HTMLElement"] },
  },
  output: {
    dir: "dist",
    chunkFileNames: "nb-embed-[name]-[hash].js",
    minify: true,
    comments: false,
  },
});

await build({
  ...shared,
  input: {
    index: "src/index.ts",
    core: "src/core/index.ts",
    elements: "src/elements/index.ts",
    react: "src/react/index.ts",
    vue: "src/vue/index.ts",
    compiler: "src/build/compiler.ts",
  },
  external: (id) =>
    Object.keys({ ...dependencies, ...peerDependencies }).some(
      (name) => id === name || id.startsWith(`${name}/`),
    ),
  plugins: [trimmed, sucrase, notePackages],
  transform: { target: "es2022" },
  output: {
    dir: "dist/esm",
    chunkFileNames: "chunks/[name]-[hash].js",
    banner: ({ name }) => (name === "react" ? '"use client";' : ""),
  },
});

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });

writeTagTypes(JSON.parse(readFileSync("custom-elements.json", "utf8")), version);

const licences = [...bundled]
  .filter(Boolean)
  .sort()
  .map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /^(?:un)?licen[cs]e/i.test(entry));
    return `${name} ${version}\n\n${readFileSync(join(folder, file), "utf8").trim()}\n`;
  });
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences.join(`\n${"-".repeat(72)}\n\n`));
