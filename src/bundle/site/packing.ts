// For `--module`: makes every file of a plan into JavaScript, and leaves nothing for an app's bundler to look for.

import { isUtf8 } from "node:buffer";
import { parse } from "acorn";
import type { Plugin } from "rolldown";
import { within } from "../../analysis/syntax.js";
import { type Edit, applyEdits } from "../../shared/edits.js";
import { codeOf } from "../../analysis/model.js";
import { type Asset, dataUrlOf } from "../assets/asset.js";
import type { Plan } from "../plan.js";
import { fileOfModule, ownModule } from "../own-modules.js";
import { moduleOfScript } from "./classic-script.js";

const HELPERS = fileOfModule(ownModule("bundle/site/packed-file"));
const quoted = JSON.stringify;

/**
 * An asset's own id gives its URL at once. Where that can wait, the importer gets `?packed` in its place, which
 * loads that module or `?script` when it is first needed. `notes` gains what the user should know.
 */
export function packingPlugin({ entry, output, needs }: Plan, notes: string[]): Plugin {
  const scripts = new Map<string, string>();
  const resolvesScripts = /\brequire\s*\.\s*resolve\b/.test(codeOf(needs.variables));

  function packed(id: string, asset: Asset): string {
    const [name, load] = [quoted(asset.name), `() => import(${quoted(id)})`];
    const call = (helper: string, ...args: string[]): string =>
      `import {${helper}} from ${quoted(HELPERS)}; export default ${helper}(${[name, ...args].join(", ")});`;
    if (asset.beside) return call("packedStylesheet", load);
    if (asset.preload !== "script") return call("packedFile", load);
    const script = moduleOfScript(Buffer.from(asset.bytes).toString(), HELPERS);
    if (!script) {
      notes.push(
        `${asset.label} cannot run inside a module, so it loads from a data: URL. A content security policy has to allow that in script-src.`,
      );
      return call("packedFile", load);
    }
    scripts.set(id, script);
    return call(
      "packedScript",
      `() => import(${quoted(`${id}?script`)})`,
      ...(resolvesScripts ? [load] : []),
    );
  }

  return {
    name: "nb-embed:packing",
    resolveId(source, importer) {
      if (source === HELPERS) return source;
      const asset = output.assets.get(source);
      const canWait = asset && importer !== `${source}?packed` && (importer === entry || asset.isAwaited);
      return canWait ? `${source}?packed` : null;
    },
    load(given) {
      const [id = "", form] = given.split("?");
      const asset = output.assets.get(id);
      if (!asset) return null;
      if (form === "script") return scripts.get(id);
      return form === "packed" ? packed(id, asset) : `export default ${urlCodeOf(asset)};`;
    },
  };
}

/** An expression for its `data:` URL. Text is kept as text, which compresses far better. */
function urlCodeOf(asset: Asset): string {
  const url = dataUrlOf(withMarkers(asset));
  const start = url.indexOf(",") + 1;
  const bytes = Buffer.from(url.slice(start), "base64");
  return isUtf8(bytes) && !bytes.includes(0)
    ? `${quoted(url.slice(0, start))} + btoa(${quoted(bytes.toString("latin1"))})`
    : quoted(url);
}

/** Leaflet finds its markers by changing the end of one's URL. Here that end is a fragment, and a rule gives the image. */
function withMarkers(sheet: Asset): Asset {
  const urlOf = (name: string): string | undefined => {
    const image = sheet.beside?.find((each) => each.name.endsWith(`/${name}`));
    return image && dataUrlOf(image);
  };
  if (!urlOf("marker-icon.png")) return sheet;
  const rules = [
    `.leaflet-default-icon-path{background-image:url(${urlOf("marker-icon.png")}#marker-icon.png)}`,
    ...["marker-icon-2x.png", "marker-shadow.png"].map(
      (name) => `img[src$="#${name}"]{content:url(${urlOf(name)})}`,
    ),
  ];
  return { ...sheet, bytes: Buffer.concat([sheet.bytes, Buffer.from(rules.join(""))]) };
}

/**
 * A bundler fails on an `import()` or a `new URL(…, import.meta.url)` that it cannot follow, and outside a module
 * `import.meta` is a syntax error. `isOwn` tells the folder's own chunks, which it should follow.
 */
export function withoutLooseEnds(code: string, isOwn: (specifier: string) => boolean): string {
  if (!/\bimport\s*[(.]/.test(code)) return code;
  const program = parse(code, { ecmaVersion: "latest", sourceType: "module" });
  const edits = [...within(program)].flatMap((node): Edit[] => {
    if (node.type === "MetaProperty" && node.meta.name === "import")
      return [[node.start, node.end, ' Object({url:globalThis.document?.baseURI??"file:///"})']];
    if (node.type !== "ImportExpression") return [];
    const { start, end } = node.source;
    const specifier = code.slice(start + 1, end - 1);
    // Some chunks give their members through a `then`. A bundler that saw the names being taken would not find them.
    if (isOwn(specifier)) return [[node.start, node.end, `import(${quoted(specifier)}).then(m=>m)`]];
    return [
      [start, start, "/* @vite-ignore */ /* webpackIgnore: true */ String("],
      [end, end, ")"],
    ];
  });
  return applyEdits(code, edits);
}
