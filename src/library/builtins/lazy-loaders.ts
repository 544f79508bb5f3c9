// The built-ins that few notebooks use. Loaded on first use.

import { arquero, arrow4, katex, leaflet } from "@observablehq/stdlib/src/dependencies.js";
import { mermaid } from "@observablehq/stdlib/src/mermaid.js";
import { vl } from "@observablehq/stdlib/src/vegalite.js";
import { absolute, absoluteFolder } from "../../shared/url.js";
import { UrlFile } from "../attachments/file.js";
import type { Library } from "../library.js";
import { withDependency } from "../catalogue/classic.js";
import { defaultOf } from "../npm/require.js";
import { tex, withStylesheet } from "../npm/with-stylesheet.js";

export function rareBuiltin(library: Library, name: string): unknown {
  const { require } = library;
  const builtins: Record<string, () => unknown> = {
    aq: () => withDependency(library, arquero, arrow4, require.alias({ "apache-arrow": arrow4.resolve() })),
    L: () => withStylesheet(library, leaflet, "dist/leaflet.css"),
    mermaid: () => mermaid((specifier) => require(specifier).then(defaultOf)),
    resolve: () => (specifier: string) => resolveNow(library, specifier),
    tex: () => tex(library, katex),
    vl: () => vl(require),
  };
  return builtins[name]?.() ?? sample(library, name);
}

/** The deprecated `resolve`. It cannot wait for a package's manifest, so it leaves that to the CDN. */
function resolveNow({ options }: Library, specifier: string): string {
  if (/^(?:\w+:|\.{0,2}\/)/.test(specifier)) return absolute(specifier, options.base);
  return absoluteFolder(options.cdn || "https://unpkg.com", options.base) + specifier;
}

/** Observable serves its sample data from a host of its own, and on npm, which can be redirected. */
function sample(library: Library, name: string): Promise<unknown> {
  const path = samplePath(name);
  const file = new UrlFile(library, path.replace(/.*\//, ""), undefined, library.require.resolve(path));
  return path.endsWith(".json") ? file.json() : file.csv({ typed: true });
}

export const samplePath = (name: string): string =>
  `@observablehq/sample-datasets@1.0.1/${name}.${name === "miserables" ? "json" : "csv"}`;
