// Leaves the lazy compiler for source out of a build that is seen not to need it.

import type { Plugin, Rolldown } from "vite";
import { COMPILER, featureOf } from "../bundle/site/runtime.js";
import { SOURCE_EXTENSIONS } from "../formats/extensions.js";

type Chunk = Pick<
  Rolldown.RenderedChunk,
  "fileName" | "isEntry" | "moduleIds" | "imports" | "dynamicImports"
>;

const LEFT_OUT = `throw new Error("this build left out the compiler. Give nb-embed/vite the option compiler: true");`;

const SOURCE = `\\.(?:${SOURCE_EXTENSIONS.join("|")})`;
const QUOTE = "[\"'`]";

/** What code or markup has in it if it may give the elements source to compile. */
export const MAY_COMPILE = new RegExp(
  `defineSource|${SOURCE}${QUOTE}|${SOURCE}[?#]|${QUOTE}template${QUOTE}|<template\\b`,
);
const BUILT_IMPORT = new RegExp(`${SOURCE}\\?notebook\\b`, "g");

/** `isWanted` is told whether the app's own modules may need it. */
export function compilerPlugin(isWanted: (isInCode: boolean) => boolean): Plugin {
  let isKept = true;
  return {
    name: "nb-embed:compiler",
    apply: "build",
    enforce: "post",
    buildEnd() {
      const isOwn = (id: string): boolean =>
        !/node_modules|^\0|^nb-embed:|\.html$/.test(id) && featureOf(id) === undefined;
      const codeOf = (id: string): string => this.getModuleInfo(id)?.code?.replace(BUILT_IMPORT, "") ?? "";
      isKept = isWanted([...this.getModuleIds()].some((id) => isOwn(id) && MAY_COMPILE.test(codeOf(id))));
    },
    // Here, so that it gets another hash than the real one.
    renderChunk: (_code, chunk, _options, { chunks }) =>
      !isKept && isCompiler(chunk) && !reached(Object.values(chunks)).has(chunk.fileName)
        ? { code: LEFT_OUT, map: { mappings: "" } }
        : null,
    generateBundle(_, bundle) {
      if (isKept) return;
      const chunks = Object.values(bundle).filter((file) => file.type === "chunk");
      const kept = reached(chunks);
      for (const chunk of chunks.filter(({ fileName }) => !kept.has(fileName))) {
        if (isCompiler(chunk)) Object.assign(chunk, { imports: [], dynamicImports: [] });
        else for (const name of [chunk.fileName, `${chunk.fileName}.map`]) delete bundle[name];
      }
    },
  };
}

const isCompiler = ({ moduleIds }: Chunk): boolean =>
  moduleIds.some((id) => COMPILER.includes(featureOf(id)!));

/** The names of the chunks that a page can come to load without asking for the compiler. */
function reached(chunks: Chunk[]): Set<string> {
  const found = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports, dynamicImports } of found) {
    for (const chunk of chunks)
      if (imports.includes(chunk.fileName) || (dynamicImports.includes(chunk.fileName) && !isCompiler(chunk)))
        found.add(chunk);
  }
  return new Set(Array.from(found, ({ fileName }) => fileName));
}
