// Has each built page preload what the cells of its literal elements will fetch.

import { posix } from "node:path";
import type { HtmlTagDescriptor, Plugin, ResolvedConfig, Rolldown } from "vite";
import { isHosted } from "../formats/address.js";
import { refsOf } from "../analysis/open.js";
import type { Asset } from "../bundle/assets/asset.js";
import type { Output, Shipped } from "../bundle/link/output.js";
import { fileOfModule } from "../bundle/own-modules.js";
import type { Plan } from "../bundle/plan.js";
import { type Fetch, findFetches } from "../snippet/fetches.js";
import { type Preload, attributesOf } from "../snippet/markup.js";
import { lazyModulesFor } from "../snippet/lazy-modules.js";
import { onceEach } from "../snippet/preloads.js";
import { type Reading, kindFor } from "../snippet/readers.js";
import { runningFor } from "../snippet/running.js";
import { isSvelteKit } from "./components.js";
import type { Embed } from "./embeds.js";
import type { Project } from "./project.js";

/** A module by its id, or an asset and how it is read. */
type Built = string | { asset: Asset; reading: Reading | "script" | "style" };

export function preloadsPlugin(current: () => Project): Plugin {
  function tagsFor(
    html: string,
    path: string,
    filename: string,
    bundle: Rolldown.OutputBundle,
  ): HtmlTagDescriptor[] {
    const { config, pages, plans } = current();
    const built = (pages.get(filename)?.embeds ?? []).flatMap(({ embed, id, key }) => {
      const plan = key === undefined ? undefined : plans.get(key);
      return embed.isLazy || embed.isSandboxed ? [] : [id, ...(plan ? fetchedBy(embed, plan) : [])];
    });
    const hrefOf = (fileName: string, hostType: "html" | "js"): string | undefined =>
      urlOf(config, fileName, path.slice(1), hostType);
    const preloads = built.flatMap((each): Partial<Preload>[] => {
      if (typeof each === "string")
        return chunksWith(each, bundle).map((fileName) => ({
          href: hrefOf(fileName, "html"),
          kind: "module",
        }));
      const { asset, reading } = each;
      const href = hrefOf(posix.join(config.build.assetsDir, asset.name), "js");
      const isRead = reading !== "script" && reading !== "style";
      return href ? [{ href, kind: isRead ? kindFor(reading, href, href) : reading }] : [];
    });
    // Vite has its own tags for what the page's scripts import.
    const isNew = (preload: Partial<Preload>): preload is Preload =>
      Boolean(preload.href && preload.kind) &&
      !new RegExp(`<(?:link|script)\\b[^<>]*"${escaped(preload.href!)}"`).test(html);
    return onceEach(preloads.filter(isNew)).map((preload) => ({
      tag: "link",
      attrs: attributesOf(preload),
      injectTo: "head",
    }));
  }

  const plugin: Plugin = {
    name: "nb-embed:preloads",
    apply: "build",
    configResolved: {
      order: "pre",
      handler(config) {
        if (isSvelteKit(config) || !config.build.modulePreload) delete plugin.transformIndexHtml;
      },
    },
    transformIndexHtml: {
      order: "post",
      handler: (html, { path, filename, bundle }) => tagsFor(html, path, filename, bundle!),
    },
  };
  return plugin;
}

function fetchedBy({ chosen, inputs, effects }: Embed, { opened, needs, output }: Plan): Built[] {
  const { outline, main, files } = opened;
  const refs = chosen.includes("*")
    ? outline.whole
    : refsOf(opened, chosen).filter((ref) => outline.find(ref));
  const shown = refs.map((ref) => outline.variableOf(ref));
  const roots = [
    ...shown,
    ...(effects ? outline.effectsOf(refs) : []).map((index) => outline.variableOf(index)),
  ];
  const overridden = outline.overriddenBy(inputs);
  const fetches = findFetches(needs, runningFor(needs, roots, overridden));
  const built = fetches.flatMap((fetch) => builtFor(fetch, output));
  const lazyModules = lazyModulesFor({
    files: [main],
    fetches,
    shown: shown.filter((variable) => !overridden.includes(variable)),
    isBuilt: true,
    isHosted: isHosted(files.keyOf(main.url)),
    hasScripts: built.some((each) => typeof each !== "string" && each.reading === "script"),
  });
  return [...built, ...lazyModules.map(fileOfModule)];
}

function builtFor(fetch: Fetch, output: Output): Built[] {
  const { file } = fetch.variable.module;
  const loaded = (thing: Shipped | undefined): Built[] => {
    if (typeof thing === "string") return [thing];
    // A script comes with those that it asks for.
    const all = new Set(thing && "dependencies" in thing ? [thing] : []);
    for (const { dependencies } of all) for (const each of dependencies.values()) all.add(each);
    return Array.from(all, (each) =>
      each.asset ? { asset: each.asset, reading: "script" } : output.libraryId(each),
    );
  };
  const read = (thing: Shipped | undefined, reading: Reading | "style"): Built[] => {
    const asset = typeof thing === "object" && ("bytes" in thing ? thing : thing.asset);
    return asset ? [{ asset, reading }] : [];
  };
  switch (fetch.kind) {
    case "notebook":
      return loaded(output.shippedFor(file, fetch.link.specifier ?? ""));
    case "import":
      return loaded(
        output.shippedFor(file, fetch.specifier) ?? output.shippedFor(undefined, fetch.specifier),
      );
    case "library":
      return loaded(output.shippedFor(undefined, fetch.specifier));
    case "file":
      return read(
        output.shippedFor(undefined, fetch.specifier),
        fetch.specifier.endsWith(".css") ? "style" : "fetch",
      );
    case "attachment":
      return read(output.shippedFor(file, fetch.listed?.address ?? fetch.name), fetch.reading);
    case "data":
      return read(output.shippedFor(file, fetch.address), fetch.reading);
    default:
      return [];
  }
}

/** The chunk that importing a module fetches, and those that come with it. */
function chunksWith(id: string, bundle: Rolldown.OutputBundle): string[] {
  const chunks = Object.values(bundle).filter((file) => file.type === "chunk");
  const first =
    chunks.find(({ facadeModuleId }) => facadeModuleId === id) ??
    chunks.find(({ moduleIds }) => moduleIds.includes(id));
  const all = new Set(first ? [first] : []);
  for (const { imports } of all)
    for (const chunk of chunks) if (imports.includes(chunk.fileName)) all.add(chunk);
  return Array.from(all, ({ fileName }) => fileName);
}

/** The URL that Vite gives a built file. Nothing, if the app works it out when it runs. */
function urlOf(
  { base, experimental }: ResolvedConfig,
  fileName: string,
  page: string,
  hostType: "html" | "js",
): string | undefined {
  const own = experimental.renderBuiltUrl?.(fileName, { type: "asset", hostId: page, hostType, ssr: false });
  if (own && typeof own === "string") return own;
  const { runtime, relative: isRelative = base === "./" || base === "" } = typeof own === "object" ? own : {};
  if (runtime) return undefined;
  if (!isRelative) return base + encodeURI(fileName);
  return encodeURI(posix.relative(posix.dirname(`/${page}`), `/${fileName}`)).replace(/^(?!\.\.\/)/, "./");
}

const escaped = (text: string): string => text.replace(/[^\w/]/g, "\\$&");
