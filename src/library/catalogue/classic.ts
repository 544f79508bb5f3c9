// The built-ins that wrap a library from npm, and that are common or take a single line. The rest are in rare.ts.

import * as pinned from "@observablehq/stdlib/src/dependencies.js";
import { AbstractFile } from "../attachments/file.js";
import type { Library } from "../library.js";
import { locate, locateOnCdn } from "../npm/locate.js";

export interface Dependency {
  /** The specifier of a file in the pinned version of the package; by default its main script. */
  resolve(path?: string): string;
}

export function recommended(library: Library): Record<string, () => unknown> {
  const { require } = library;
  return {
    _: () => require(pinned.lodash.resolve()),
    Arrow: () => require(pinned.arrow4.resolve()),
    d3: () => require(pinned.d3.resolve()),
    dot: () => require(pinned.graphviz.resolve()),
    htl: () => require(pinned.htl.resolve()),
    Inputs: async () => withFileInput(await withDependency(library, pinned.inputs, pinned.htl), library),
    md: async () =>
      (await Promise.all([import("../builtins/markdown.js"), require(pinned.marked.resolve())]))[0].markdown(
        library,
      ),
    Plot: () => withDependency(library, pinned.plot, pinned.d3),
    topojson: () => require(pinned.topojson.resolve()),
  };
}

/** A script names what it needs only once it has arrived. Knowing that already saves a round trip. */
export async function withDependency<T>(
  { require, options }: Library,
  main: Dependency,
  dependency: Dependency,
  load = require,
): Promise<T> {
  const [{ url }, usual] = await Promise.all([
    locate(options, main.resolve()),
    locateOnCdn(options, main.resolve()),
  ]);
  // A replacement may need something else. A failure here is met again, and reported, by `load`.
  if (url === usual.url) require(dependency.resolve()).catch(() => {});
  return load(main.resolve());
}

/** Makes `Inputs.file` give attachments, with `.csv()` and the rest, as it does on Observable. */
function withFileInput(inputs: { fileOf?(base: unknown): unknown }, library: Library): object {
  abstract class LocalFile extends AbstractFile {
    constructor(name: string, mimeType?: string) {
      super(library, name, mimeType);
    }
  }
  return inputs.fileOf ? { ...inputs, file: inputs.fileOf(LocalFile) } : inputs;
}
