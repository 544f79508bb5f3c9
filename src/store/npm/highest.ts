// For a range, a CDN serves the highest version. npm prefers the `latest` tag, a version that fits this Node and one that
// is not deprecated, and has no option to say otherwise. Asking it for each package's versions would take a start of npm
// for each, some 35 for d3. So the npm that we start is kept from seeing those three things as it picks.

import { writeFile } from "node:fs/promises";
import { join } from "node:path";

/** npm's own picker still decides, so settings such as `before` hold. */
const PRELOAD = `
const Module = require("node:module");
const { require: load } = Module.prototype;
Module.prototype.require = function (name) {
  const loaded = load.call(this, name);
  if (name !== "npm-pick-manifest" || typeof loaded !== "function") return loaded;
  return (packument, wanted, options) => {
    for (const manifest of Object.values(packument.versions ?? {})) {
      delete manifest.engines;
      delete manifest.deprecated;
    }
    return loaded(packument, wanted, wanted === "*" ? options : { ...options, defaultTag: "" });
  };
};
`;

/** Writes a script into the folder, and returns the option that has Node load it ahead of npm. */
export async function pickingHighest(folder: string): Promise<string> {
  const path = join(folder, "highest.cjs");
  await writeFile(path, PRELOAD);
  return `--require ${JSON.stringify(path)}`;
}
