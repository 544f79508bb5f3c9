// How the classic built-ins that few notebooks use are loaded. Here, neither this code nor its pins are in every page.

import { arquero, arrow4, katex, leaflet } from "@observablehq/stdlib/src/dependencies.js";
import { vl as setUpVegaLite } from "@observablehq/stdlib/src/vegalite.js";
import { absolute, absoluteFolder } from "../../shared/url.js";
import { UrlFile } from "../attachments/file.js";
import type { Library } from "../library.js";
import { samplePath } from "../npm/pin.js";
import { withDependency } from "../npm/with-dependency.js";
import { withStylesheet } from "../npm/with-stylesheet.js";
import { texOf } from "./tex.js";

type Loader = (library: Library, name: string) => unknown;

export const aq: Loader = (library) =>
  withDependency(library, arquero, arrow4, library.require.alias({ "apache-arrow": arrow4.resolve() }));

export const L: Loader = (library) => withStylesheet(library, leaflet, "dist/leaflet.css");

/** It cannot wait for a package's manifest, so it leaves that to the CDN. */
export const resolve: Loader =
  ({ options }) =>
  (specifier: string) =>
    /^(?:\w+:|\.{0,2}\/)/.test(specifier)
      ? absolute(specifier, options.base)
      : absoluteFolder(options.cdn || "https://unpkg.com", options.base) + specifier;

export const sample: Loader = (library, name) => {
  const path = samplePath(name);
  const file = new UrlFile(library, path.replace(/.*\//, ""), undefined, library.require.resolve(path));
  return path.endsWith(".json") ? file.json() : file.csv({ typed: true });
};

export const tex: Loader = (library) => texOf(library, katex);

export const vl: Loader = ({ require }) => setUpVegaLite(require);
