// The code that runs in a sandbox, as text in modules. Any bundler can ship those, and the frame needs no file of its own.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { rolldown } from "rolldown";
import { forPages } from "./page-build.js";
import { scriptPins } from "./page-catalogue.js";

export const ID = "nb-embed:frame-code";

const source = (path) => fileURLToPath(new URL(`../src/elements/${path}.ts`, import.meta.url));

/** What the page does for itself, or a frame has no use for. */
const STAND_INS = {
  [source("slips/controller")]: "export const slipsOfOwned = () => ({}), slipsOfNotebook = slipsOfOwned;",
  [source("sandbox/page/index")]: "export {};",
  [source("notebook/sync-url/index")]: "export {};",
  [source("notebook/scope-styles/index")]:
    "export const scopeStylesController = () => ({}), noticeStyles = () => {};",
};

/** The chunks that most notebooks need come with the first. */
const COMMON =
  /(?:library.npm.amd|builtins.(?:dom|markdown|files-promises)|cell.values|version-1.index)\.ts$/;

/** A chunk that is larger travels alone, and the rest together. In characters. */
const LARGE = 24_000;

async function generate(input, output) {
  const { plugins, ...options } = forPages;
  const standIns = { name: "stand-ins", load: (id) => STAND_INS[id] ?? null };
  const build = await rolldown({ ...options, input, plugins: [standIns, scriptPins, ...plugins] });
  try {
    return (await build.generate({ minify: true, comments: false, ...output })).output;
  } finally {
    await build.close();
  }
}

/** The modules' text by id. */
export async function frameModules() {
  const [[boot], chunks] = await Promise.all([
    generate(source("sandbox/frame/boot"), { codeSplitting: false }),
    generate({ frame: source("sandbox/frame/index") }, { chunkFileNames: "[name]-[hash:8].js" }),
  ]);
  const first = new Set(
    chunks.filter(({ isEntry, facadeModuleId }) => isEntry || COMMON.test(facadeModuleId)),
  );
  for (const { imports } of first)
    for (const chunk of chunks) if (imports.includes(chunk.fileName)) first.add(chunk);
  const later = chunks.filter((chunk) => !first.has(chunk));
  const large = later.filter(({ code }) => code.length > LARGE);
  const textOf = (some) =>
    JSON.stringify(Object.fromEntries(some.map(({ fileName, code }) => [fileName, code])));
  const idOf = ({ fileName }) => `${ID}/${fileName.replace(/\.js$/, "")}`;

  const index = `export const BOOT = ${JSON.stringify(boot.code)};
export const START = ${textOf([...first])};
const LARGE = new Map([${large.map((chunk) => `[${JSON.stringify(chunk.fileName)}, () => import("${idOf(chunk)}")]`)}]);
export const codeWith = async (name) => (await (LARGE.get(name)?.() ?? import("${ID}/rest"))).default;`;
  return new Map([
    [ID, index],
    [`${ID}/rest`, `export default ${textOf(later.filter((chunk) => !large.includes(chunk)))};`],
    ...large.map((chunk) => [idOf(chunk), `export default ${textOf([chunk])};`]),
  ]);
}

/** In dist/esm, they are files under vendor/. */
const resolved = (id) => `\0${id.replace(ID, "vendor/frame")}`;

export function frameCode(modules) {
  const texts = new Map(Array.from(modules, ([id, text]) => [resolved(id), text]));
  return {
    name: "frame-code",
    resolveId: (id) => (modules.has(id) ? resolved(id) : null),
    load: (id) => texts.get(id) ?? null,
  };
}

/** Other lazy chunks use these too, so each would be a file of its own, a round trip behind the sandbox's. None has state that matters. */
const SMALL = /(?:rows|base.language|serial|function-body|sync-url.query)\.ts$/;
const COPY = ".sandbox.ts";

export const sandboxCopies = {
  name: "sandbox-copies",
  async resolveId(specifier, importer) {
    if (!/elements.sandbox./.test(importer ?? "")) return null;
    const { id } = await this.resolve(specifier, importer);
    return SMALL.test(id) ? id.replace(/\.ts$/, COPY) : null;
  },
  load: (id) => (id.endsWith(COPY) ? readFileSync(id.replace(COPY, ".ts"), "utf8") : null),
};
