// The preloads for a notebook that a page loads as it is, unbuilt.

import { type NotebookFile, labelOf } from "../analysis/model.js";
import type { Opened } from "../analysis/open.js";
import { wayTo } from "../formats/document/addresses.js";
import { isArchiveUrl } from "../formats/extensions.js";
import type { Store } from "../store/store.js";
import { joined, notebookAddress } from "./addresses.js";
import type { Fetch } from "./fetches.js";
import { CdnLibraries, type Finding, moduleAt } from "./libraries.js";
import type { Preload } from "./markup.js";
import { PageModules } from "./modules.js";
import { type Reading, kindFor } from "./readers.js";

export interface Places {
  /** What the tag's `src` and `cdn` say. */
  src: string;
  cdn: string | undefined;
}

export interface Preloads {
  preloads: Preload[];
  /** What has no preload, though the page may fetch it. */
  leftOut: string[];
}

export async function findPreloads(
  store: Store,
  opened: Opened,
  loaded: NotebookFile[],
  fetches: Fetch[],
  { src, cdn }: Places,
): Promise<Preloads> {
  const { files, main } = opened;
  const modules = new PageModules(files);
  const libraries = new CdnLibraries(store, opened, cdn);

  async function find(fetch: Fetch): Promise<Finding[]> {
    const { file } = fetch.variable.module;
    const base = modules.addressOf(file.url);
    // Its notebook could not be read, which has been said.
    if (base === undefined) return [];
    switch (fetch.kind) {
      case "notebook": {
        const { specifier, target } = fetch.link;
        if (specifier === undefined) return [];
        if (file.format !== "source" || !target) return modules.imported(specifier, file.url, true);
        return modules.add(
          files.notebookUrl(specifier, file.url),
          notebookAddress(specifier, store.api, base),
        );
      }
      case "library":
        return libraries.required(fetch);
      case "file":
        return libraries.file(fetch.specifier);
      case "import": {
        const { specifier, isJson } = fetch;
        const isBeside = /^\.{0,2}\//.test(specifier);
        if (!isJson && (isBeside || file.format !== "source")) return modules.imported(specifier, file.url);
        const href = isBeside ? joined(specifier, base) : libraries.imported(specifier);
        return isJson ? [{ href, kind: "fetch" }] : moduleAt(href, specifier);
      }
      case "attachment": {
        const { name, listed, reading } = fetch;
        if (!listed) return fileAt(joined(name, base), reading, src);
        const { address, source, node } = listed;
        if (source.type === "NewExpression") return fileAt(joined(address, base), reading, src);
        // A plain string is relative to the page, but in the hosted import form to the notebook that it shows.
        const isHostedForm = node.type === "ObjectExpression";
        return fileAt(isHostedForm ? joined(address, modules.addressOf(main.url)!) : address, reading, src);
      }
      case "data":
        return fileAt(fetch.address, fetch.reading, src);
      case "unknown":
        return [fetch.what];
      case "own":
        return [];
    }
  }

  const inside = `${src.replace(/[?#].*/, "")}/`;
  const address = isArchiveUrl(src) ? `${inside}index.js` : notebookAddress(src, store.api);
  const groups = [{ asker: files.labelOf(main.url), found: await modules.add(opened.url, address) }];
  const groupFor = async (fetch: Fetch): Promise<(typeof groups)[number]> => ({
    asker: `${files.labelOf(fetch.variable.module.file.url)}, ${labelOf(fetch.variable)}`,
    found: await find(fetch),
  });
  // In turn, since each notebook's address follows from that of its importer.
  for (const fetch of fetches) if (fetch.kind === "notebook") groups.push(await groupFor(fetch));
  groups.push(...(await Promise.all(fetches.filter(({ kind }) => kind !== "notebook").map(groupFor))));
  for (const { url, parts = [] } of loaded) {
    const base = modules.addressOf(url);
    const found = base
      ? parts.map((part): Preload => ({ href: joined(wayTo(part, url), base), kind: "fetch" }))
      : [];
    groups.push({ asker: files.labelOf(url), found });
  }

  const preloads = groups.flatMap(({ found }) => found.filter((each) => typeof each !== "string"));
  const leftOut = groups.flatMap(({ asker, found }) =>
    found.filter((each) => typeof each === "string").map((what) => `${asker}: ${what}`),
  );
  // What is in an archive comes with it.
  const withArchive = (each: Preload): Preload =>
    each.href.startsWith(inside) ? { href: src, kind: "fetch" } : each;
  return {
    preloads: onceEach(isArchiveUrl(src) ? preloads.map(withArchive) : preloads),
    leftOut: [...new Set(leftOut)],
  };
}

/** A file that is read in two ways is preloaded for the first. */
export function onceEach(preloads: Preload[]): Preload[] {
  const seen = new Set<string>();
  return preloads.filter(({ href }) => seen.size < seen.add(href).size);
}

function fileAt(href: string, reading: Reading, src: string): Finding[] {
  if (/^(?:data|blob):/.test(href)) return [];
  const kind = kindFor(reading, href, src);
  return [kind ? { href, kind } : `the image ${href}, whose request depends on the page's origin`];
}
