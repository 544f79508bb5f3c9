// Writes dist/: nb-embed.js for a script tag, esm/ for bundlers and Node, lean/ and types/.

import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { transform } from "sucrase";
import { chunksByModule } from "./chunk-list.js";
import { gatherCommand } from "./command-chunks.js";
import { frameCode, frameModules, sandboxCopies } from "./frame-code.js";
import { LIT, bundled, forPages, notePackages } from "./page-build.js";
import { scriptPins } from "./page-catalogue.js";
import { writeTagTypes } from "./tag-types.js";
import { bundleOf } from "./vendor-modules.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { dependencies, peerDependencies, version } = JSON.parse(readFileSync("package.json", "utf8"));

const BROWSER_ENTRIES = ["", "core/", "elements/", "wrappers/react/", "wrappers/vue/"];

const frame = frameCode(await frameModules());
const shared = { ...forPages, plugins: [frame, ...forPages.plugins] };

rmSync("dist", { recursive: true, force: true });

const script = await build({
  ...shared,
  input: { "nb-embed": "src/index.ts" },
  plugins: [scriptPins, sandboxCopies, ...shared.plugins],
  output: {
    dir: "dist",
    chunkFileNames: "nb-embed-[name]-[hash].js",
    minify: true,
    comments: false,
  },
});

const external = (id) =>
  isBuiltin(id) ||
  Object.keys({ ...dependencies, ...peerDependencies }).some(
    (name) => name !== LIT && (id === name || id.startsWith(`${name}/`)),
  );
const banner = ({ fileName }) => (fileName === "wrappers/react/index.js" ? '"use client";' : "");

// A file for each module, so that `nb-embed build` can take the ones that a site needs.
await build({
  ...shared,
  input: [...BROWSER_ENTRIES, "vite/", "prerender/", "cli/"]
    .map((folder) => `src/${folder}index.ts`)
    .concat(
      "src/analysis/compiler.ts",
      "src/bundle/site/old-dom.ts",
      "src/bundle/site/packed-file.ts",
      "src/prerender/page/driver.ts",
    ),
  external,
  output: {
    dir: "dist/esm",
    preserveModules: true,
    preserveModulesRoot: "src",
    minifyInternalExports: false,
    entryFileNames: ({ facadeModuleId }) => fileFor(facadeModuleId),
    banner,
  },
});
await gatherCommand();

writeFileSync("dist/esm/snippet/chunks.json", JSON.stringify(chunksByModule(script.output)));

// The browser's entries again without the compiler and the sandbox, for the export condition `nb-embed-lean`.
const { COMPILER, SANDBOX } = await import("../dist/esm/bundle/site/runtime.js");
const compiler = [...COMPILER, SANDBOX].map((module) =>
  realpathSync(`src/${module}.ts`).replace(/ts$/, "js"),
);
const withoutCompiler = {
  name: "without-compiler",
  resolveId: (id, importer) =>
    importer && compiler.includes(resolve(dirname(importer), id))
      ? resolve("src/formats/source/no-compiler.ts")
      : null,
};
await build({
  ...shared,
  input: Object.fromEntries(BROWSER_ENTRIES.map((folder) => [`${folder}index`, `src/${folder}index.ts`])),
  external,
  plugins: [withoutCompiler, ...shared.plugins],
  output: { dir: "dist/lean", chunkFileNames: "chunks/[name]-[hash].js", banner },
});

// `nb-embed eject` copies from these as text, comments and all.
mkdirSync("dist/esm/eject/plain-library");
const plain = readdirSync("src/eject/plain-library").map((name) => `src/eject/plain-library/${name}`);
for (const path of [...plain, "src/library/builtins/source/resize.ts"]) {
  const options = { transforms: ["typescript"], disableESTransforms: true };
  const { code } = transform(readFileSync(path, "utf8"), options);
  writeFileSync(`dist/esm/eject/plain-library/${path.replace(/.*\/(.*)ts$/, "$1js")}`, code);
}

const polyfills = await bundleOf('import "./src/bundle/site/old-language.ts";', {
  plugins: [notePackages],
  treeshake: false,
});
writeFileSync("dist/esm/bundle/site/old-language.js", polyfills);

// One script, since it has to run before any module of the page that is rendered.
const preload = await bundleOf('import "./src/prerender/page/preload/index.ts";', {
  treeshake: false,
  output: { format: "iife" },
});
writeFileSync("dist/esm/prerender/page/preload.js", preload);

for (const name of ["picker", "preview"]) {
  const options = {
    plugins: [notePackages],
    platform: "browser",
    treeshake: false,
    output: { minify: true },
  };
  writeFileSync(`dist/esm/pick/${name}.js`, await bundleOf(`import "./src/pick/page/${name}.ts";`, options));
}

// The compiler does not follow the paths given to `ownModule`.
for (const file of readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts")))
  for (const [, module] of readFileSync(`src/${file}`, "utf8").matchAll(/\bownModule\(\s*"([^"]*)"/g))
    if (!existsSync(`dist/esm/${module}.js`))
      throw new Error(`src/${file} names "${module}", which is not in dist/esm.`);

/** npm packs no folder named node_modules. */
function fileFor(id) {
  const path = relative("src", id.replace("\0", "")).replaceAll("\\", "/");
  if (!path.startsWith("../")) return path.replace(/\.ts$/, ".js");
  return `vendor/${path
    .replace(/^(?:\.\.\/)+(?:vendor\/)?/, "")
    .replaceAll("node_modules/", "")
    .replace(/(?:\.[cm]?js)?$/, ".js")}`;
}

// Most of the build's time. Only the tests of the packed package need the declarations.
if (!process.argv.includes("--no-types")) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
  writeTagTypes(JSON.parse(readFileSync("custom-elements.json", "utf8")), version);
}

const licences = [...bundled]
  .filter(Boolean)
  .sort()
  .map((folder) => {
    const { name, version, license, repository } = JSON.parse(
      readFileSync(join(folder, "package.json"), "utf8"),
    );
    const file = readdirSync(folder).find((entry) => /^(?:un)?licen[cs]e/i.test(entry));
    const text = file
      ? readFileSync(join(folder, file), "utf8").trim()
      : `Under the ${license} licence, whose text its package leaves to ${repository.url ?? repository}`;
    return `${name} ${version}\n\n${text}\n`;
  });
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences.join(`\n${"-".repeat(72)}\n\n`));
