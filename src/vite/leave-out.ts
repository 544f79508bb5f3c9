// Leaves the large lazy parts of nb-embed out of a build that is seen not to need them.

import type { Plugin, Rolldown } from "vite";
import { COMPILER, SANDBOX, featureOf } from "../bundle/site/runtime.js";
import type { Feature } from "../bundle/own-modules.js";
import { SOURCE_EXTENSIONS } from "../formats/extensions.js";

type Chunk = Pick<
  Rolldown.RenderedChunk,
  "fileName" | "isEntry" | "moduleIds" | "imports" | "dynamicImports"
>;

interface Part {
  /** Also the name of its option. */
  name: string;
  modules: Feature[];
  /** What code or markup has in it if it may need the part. */
  mark: RegExp;
}

const SOURCE = `\\.(?:${SOURCE_EXTENSIONS.join("|")})`;
const QUOTE = "[\"'`]";

export const COMPILER_PART: Part = {
  name: "compiler",
  modules: COMPILER,
  mark: new RegExp(`defineSource|${SOURCE}${QUOTE}|${SOURCE}[?#]|${QUOTE}template${QUOTE}|<template\\b`),
};

export const SANDBOX_PART: Part = { name: "sandbox", modules: [SANDBOX], mark: /\bsandbox\b/ };

const BUILT_IMPORT = new RegExp(`${SOURCE}\\?notebook\\b`, "g");

/** `isWanted` is told whether the app's own modules may need it. */
export function leaveOutPlugin(
  { name, modules, mark }: Part,
  isWanted: (isInCode: boolean) => boolean,
): Plugin {
  const refusal = `throw new Error("this build left out the ${name}. Give nb-embed/vite the option ${name}: true");`;
  const isPart = ({ moduleIds }: Chunk): boolean => moduleIds.some((id) => modules.includes(featureOf(id)!));
  let isKept = true;
  return {
    name: `nb-embed:${name}`,
    apply: "build",
    enforce: "post",
    buildEnd() {
      const isOwn = (id: string): boolean =>
        !/node_modules|^\0|^nb-embed:|\.html$/.test(id) && featureOf(id) === undefined;
      const codeOf = (id: string): string => this.getModuleInfo(id)?.code?.replace(BUILT_IMPORT, "") ?? "";
      isKept = isWanted([...this.getModuleIds()].some((id) => isOwn(id) && mark.test(codeOf(id))));
    },
    // Here, so that it gets another hash than the real one.
    renderChunk: (_code, chunk, _options, { chunks }) =>
      !isKept && isPart(chunk) && !reached(Object.values(chunks), isPart).has(chunk.fileName)
        ? { code: refusal, map: { mappings: "" } }
        : null,
    generateBundle(_, bundle) {
      if (isKept) return;
      const chunks = Object.values(bundle).filter((file) => file.type === "chunk");
      const kept = reached(chunks, isPart);
      for (const chunk of chunks.filter(({ fileName }) => !kept.has(fileName))) {
        if (isPart(chunk)) Object.assign(chunk, { imports: [], dynamicImports: [] });
        else for (const file of [chunk.fileName, `${chunk.fileName}.map`]) delete bundle[file];
      }
    },
  };
}

/** The names of the chunks that a page can come to load without asking for the part. */
function reached(chunks: Chunk[], isPart: (chunk: Chunk) => boolean): Set<string> {
  const found = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports, dynamicImports } of found) {
    for (const chunk of chunks)
      if (imports.includes(chunk.fileName) || (dynamicImports.includes(chunk.fileName) && !isPart(chunk)))
        found.add(chunk);
  }
  return new Set(Array.from(found, ({ fileName }) => fileName));
}
