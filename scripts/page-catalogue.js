// Gives a page its own copy of each table of built-ins, without the columns that only Node reads.

import { readFileSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Visitor, parseSync } from "rolldown/utils";
import { transform } from "sucrase";

const NODE_COLUMNS = ["build", "eject"];

const fileOf = (name) => realpathSync(new URL(`../src/library/catalogue/${name}.ts`, import.meta.url));
const FOR_NODE = fileOf("index");
const copyOf = (file) => file.replace(/ts$/, "page.ts");
const tables = new Map(["classic", "source"].map(fileOf).map((file) => [copyOf(file), file]));

export const pageCatalogue = {
  name: "page-catalogue",
  resolveId(source, importer) {
    const copy = importer && copyOf(resolve(dirname(importer), source.replace(/js$/, "ts")));
    return tables.has(copy) && importer !== FOR_NODE ? copy : null;
  },
  load(id) {
    if (!tables.has(id)) return null;
    const code = readFileSync(tables.get(id), "utf8");
    let [kept, from] = ["", 0];
    new Visitor({
      Property({ key, start, end }) {
        if (start < from || !NODE_COLUMNS.includes(key.name)) return;
        kept += code.slice(from, start);
        from = code[end] === "," ? end + 1 : end;
      },
    }).visit(parseSync(id, code).program);
    // Unlike the bundler, this drops the imports that are now unused.
    return transform(kept + code.slice(from), { transforms: ["typescript"], disableESTransforms: true }).code;
  },
};

/**
 * A module goes into one chunk with all that any chunk uses of it. With a copy for the script, the rare pins stay out.
 * `md` takes that copy too, or its chunk would wait for theirs.
 */
export const scriptPins = {
  name: "script-pins",
  async resolveId(source, importer) {
    const isCommon = tables.has(importer) || /builtins.markdown\.ts$|stdlib.src.md\.js$/.test(importer);
    if (!source.endsWith("/dependencies.js") || !isCommon) return null;
    return `${(await this.resolve(source, importer)).id}?script`;
  },
  load: (id) => (id.endsWith("?script") ? readFileSync(id.replace("?script", ""), "utf8") : null),
};
