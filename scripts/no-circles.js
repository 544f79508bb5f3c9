// An ESLint rule against import circles. The published ones pass over imports of types, and this counts them.

import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const imports = new Map();

const importsIn = (file, text) =>
  ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ path: resolve(dirname(file), fileName.replace(/\.js$/, ".ts")), pos }));

function importsOf(file) {
  if (!imports.has(file))
    imports.set(file, existsSync(file) ? importsIn(file, readFileSync(file, "utf8")) : []);
  return imports.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, steps] of chains)
    for (const { path } of importsOf(file)) if (!chains.has(path)) chains.set(path, [...steps, path]);
  return chains.get(to);
}

export const noCircles = {
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      imports.set(filename, importsIn(filename, sourceCode.text));
      for (const { path, pos } of importsOf(filename)) {
        const steps = chain(path, filename)?.map((file) => relative(cwd, file));
        if (!steps) continue;
        const message = `This import leads back here: ${steps.join(" → ")}. Move what both need into a file of its own.`;
        context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
};
