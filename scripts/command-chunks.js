// Gathers the command's modules into a few files. As 300 small ones, they take Node a quarter of a second to load.

import { chmodSync, rmSync, statSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { rolldown } from "rolldown";

/** The files lie one folder deep, as does the module that finds the others from its own address. */
const FOLDER = resolve("dist/esm/cli");

/** A library's file that is larger stays where it is. In bytes. */
const LARGE = 20_000;

const leftOutside = {
  name: "left-outside",
  resolveId(source, importer, { kind }) {
    if (!importer) return null;
    // A build reads the catalogue's lazy imports as text, and Node never follows them.
    const isText = kind === "dynamic-import" && /library.catalogue/.test(importer);
    if (isText || !source.startsWith(".")) return { id: source, external: true };
    const file = resolve(dirname(importer), source);
    const isLarge = /[\\/]esm[\\/]vendor[\\/]/.test(file) && statSync(file).size > LARGE;
    return isLarge ? { id: relative(FOLDER, file).replaceAll("\\", "/"), external: true } : null;
  },
};

export async function gatherCommand() {
  const build = await rolldown({
    input: ["index", "program"].map((name) => join(FOLDER, `${name}.js`)),
    platform: "node",
    preserveEntrySignatures: "allow-extension",
    makeAbsoluteExternalsRelative: false,
    checks: { ineffectiveDynamicImport: false },
    plugins: [leftOutside],
  });
  const { output } = await build.generate({ minifyInternalExports: false });
  await build.close();
  rmSync(FOLDER, { recursive: true });
  mkdirSync(FOLDER);
  for (const { fileName, code } of output) writeFileSync(join(FOLDER, fileName), code);
  chmodSync(join(FOLDER, "index.js"), 0o755);
}
