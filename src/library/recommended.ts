// The built-ins that wrap a library from npm.

import * as pinned from "@observablehq/stdlib/src/dependencies.js";
import { md } from "@observablehq/stdlib/src/md.js";
import { mermaid } from "@observablehq/stdlib/src/mermaid.js";
import { vl } from "@observablehq/stdlib/src/vegalite.js";
import { AbstractFile } from "./file.js";
import type { Library } from "./library.js";
import { locate } from "./locate.js";
import { defaultOf } from "./require.js";
import { linkStylesheet } from "./stylesheets.js";

type Dependency = typeof pinned.d3;
type Tag = (strings: TemplateStringsArray, ...values: unknown[]) => unknown;

interface Katex {
  render(source: string, into: Element, options?: object): void;
}

export function recommended(library: Library): Record<string, () => unknown> {
  const { require, options } = library;

  /** A script names what it needs only once it has arrived. Knowing that already saves a round trip. */
  async function withDependency<T>(main: Dependency, dependency: Dependency, load = require): Promise<T> {
    const [{ url }, usual] = await Promise.all([
      locate(options, main.resolve()),
      locate({ cdn: options.cdn }, main.resolve()),
    ]);
    // A replacement may need something else. A failure here is met again, and reported, by `load`.
    if (url === usual.url) require(dependency.resolve()).catch(() => {});
    return load(main.resolve());
  }

  async function withStylesheet<T>(main: Dependency, path: string): Promise<T> {
    const stylesheet = linkStylesheet(options, main.resolve(), main.resolve(path));
    return (await Promise.all([require<T>(main.resolve()), stylesheet]))[0];
  }

  return {
    _: () => require(pinned.lodash.resolve()),
    aq: () =>
      withDependency(
        pinned.arquero,
        pinned.arrow4,
        require.alias({ "apache-arrow": pinned.arrow4.resolve() }),
      ),
    Arrow: () => require(pinned.arrow4.resolve()),
    d3: () => require(pinned.d3.resolve()),
    dot: () => require(pinned.graphviz.resolve()),
    htl: () => require(pinned.htl.resolve()),
    Inputs: async () => withFileInput(await withDependency(pinned.inputs, pinned.htl), library),
    L: () => withStylesheet(pinned.leaflet, "dist/leaflet.css"),
    md: () => markdown(library),
    mermaid: () => mermaid((specifier) => require(specifier).then(defaultOf)),
    Plot: () => withDependency(pinned.plot, pinned.d3),
    tex: async () => tex(defaultOf(await withStylesheet(pinned.katex, "dist/katex.min.css"))),
    topojson: () => require(pinned.topojson.resolve()),
    vl: () => vl(require),
  };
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

function markdown({ require }: Library): Promise<unknown> {
  return md(async (specifier) => {
    if (specifier === pinned.marked.resolve()) {
      const marked = await require<{ parse?: unknown }>(specifier);
      return typeof marked === "function" ? marked : (marked.parse ?? defaultOf(marked));
    }
    // Code is highlighted after the cell has been shown, where nothing catches a failure. It stays plain.
    return new Promise((resolve) => void require(specifier).then(defaultOf).then(resolve, console.warn));
  });
}

function tex(katex: Katex): Tag {
  const withOptions = (options?: object): Tag => {
    return (strings, ...values) => {
      const holder = document.createElement("div");
      katex.render(String.raw(strings, ...values), holder, options);
      return holder.removeChild(holder.firstChild!);
    };
  };
  return Object.assign(withOptions(), { options: withOptions, block: withOptions({ displayMode: true }) });
}
