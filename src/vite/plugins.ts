// The Vite plugin, less prerendering.

import { posix as paths } from "node:path";
import type { Plugin, ResolvedConfig, Rolldown } from "vite";
import { type Edit, applyEdits } from "../data/edits.js";
import { linkedCells } from "../formats/address.js";
import { KEEPING_NAMES } from "../bundle/fidelity.js";
import { npmPlugin } from "../bundle/npm-plugin.js";
import { planPlugin } from "../bundle/plugin.js";
import { escapeHtml } from "../bundle/site/page.js";
import { COMPILER, partOf } from "../bundle/site/runtime.js";
import { declarationsPath, declare } from "./declarations.js";
import { devUrlOf, serveNotebooks } from "./dev.js";
import { findEmbeds, shieldCells } from "./html.js";
import { type PluginOptions, Project } from "./project.js";
import { templateLibraries } from "./templates.js";

const USE = "\0nb-embed-use:";
const PLACEHOLDER = /nb-embed-chunk:(\w+)/g;
/** What app code has in it if it may give the elements source to compile. */
const MAY_COMPILE = /defineSource|\.html?["'`?#]|["'`]template["'`]|<template\b/;

/** Builds `?notebook` imports, and literal `<nb-notebook src>` elements, with all that they need. */
export function notebookPlugins(options: PluginOptions): Plugin[] {
  let config: ResolvedConfig;
  let project: Project;
  let context: Rolldown.PluginContext;
  let needsCompiler = false;
  /** The reference of the chunk for each notebook that a page names. */
  const chunks = new Map<string, string>();
  const specifiers = new Map<string, Set<string>>();

  const main: Plugin = {
    name: "nb-embed",
    enforce: "pre",
    configResolved(resolved) {
      project = new Project((config = resolved), options);
    },
    configureServer: (server) => serveNotebooks(server, project),
    buildStart() {
      // eslint-disable-next-line @typescript-eslint/no-this-alias -- The hook for HTML has no way of its own to emit a chunk.
      context = this;
      chunks.clear();
    },
    watchChange(id) {
      if (config.command === "build") project.forget(id);
    },

    async resolveId(source, importer = `${config.root}/index.html`) {
      if (source.startsWith(USE)) return source;
      const [address = "", search] = source.split(/\?(.*)/);
      const query = new URLSearchParams(search);
      if (!query.has("notebook")) return null;
      const aliased =
        /^[\w~#@$]/.test(address) &&
        !/^https?:/.test(address) &&
        (await this.resolve(address, importer).catch(() => null));
      const cells = query.getAll("cells").flatMap((list) => list.split(",").map((name) => name.trim()));
      const key = project.add({
        notebook: aliased && !aliased.external ? aliased.id : project.locate(address, importer),
        cells: cells.length > 0 ? cells : undefined,
        effects: query.has("effects"),
        wholeLibraries: query.has("whole-libraries"),
      });
      specifiers.set(key, (specifiers.get(key) ?? new Set<string>()).add(source));
      return USE + key;
    },

    async load(id, how) {
      if (!id.startsWith(USE)) return null;
      const key = id.slice(USE.length);
      // The wrappers leave `module` out of a server's markup.
      if (how?.ssr)
        return 'export default () => { throw new Error("A bundled notebook runs only in a browser."); };';
      const plan = await project
        .plan(key)
        .finally(
          () =>
            config.command === "build" && project.watchedBy(key).forEach((path) => this.addWatchFile(path)),
        );
      const path = declarationsPath(config.root, options.types);
      for (const specifier of (path && specifiers.get(key)) || []) await declare(path!, specifier, plan);
      if (config.command === "build") return `export {default} from ${JSON.stringify(plan.entry)};`;
      return `const url = ${JSON.stringify(devUrlOf(config.base, key))};\nexport default (await import(/* @vite-ignore */ url)).default;`;
    },

    async closeBundle(error?: Error) {
      if (!error && config.command === "build") await project.store?.lock.save();
    },
  };

  // Between Vite's own steps, so that it sees what other plugins have written into the page.
  const page: Plugin = {
    name: "nb-embed:page",
    transformIndexHtml: {
      order: "pre",
      async handler(html, { filename }) {
        project.checkTemplates(filename, await templateLibraries(html));
        const edits = findEmbeds(html).map((embed): Edit => {
          const { src, cells, inputs, effects, hasTemplate } = embed;
          const key = project.add({
            notebook: project.locate(src, filename),
            cells,
            inputs,
            effects,
            wholeLibraries: hasTemplate,
          });
          if (config.command === "build" && !chunks.has(key))
            chunks.set(
              key,
              context.emitFile({
                type: "chunk",
                id: USE + key,
                name: "notebook",
                preserveSignature: "allow-extension",
              }),
            );
          const url = config.command === "build" ? `nb-embed-chunk:${key}` : devUrlOf(config.base, key);
          // The cells that an embed link chose are no longer in the address.
          const isBare =
            embed.element.childNodes.every((node) => !("tagName" in node)) &&
            !embed.element.attrs.some(({ name }) => /^(?:id|cells)$/.test(name));
          const chosen =
            isBare && linkedCells(src).length > 0 ? ` cells="${escapeHtml(linkedCells(src).join())}"` : "";
          return [embed.start, embed.end, `src="${url}"${chosen}`];
        });
        const result = applyEdits(html, [...edits, ...shieldCells(html)]);
        needsCompiler ||=
          /<nb-notebook\b/.test(html) && MAY_COMPILE.test(result.replace(/\shref="[^"]*"/g, ""));
        return result;
      },
    },
  };

  const finish: Plugin = {
    name: "nb-embed:finish",
    apply: "build",
    enforce: "post",
    // This is asked before any notebook is read, so the names cannot be listed.
    outputOptions: (output) => (output.minify === true ? { ...output, minify: KEEPING_NAMES } : null),
    generateBundle(_, bundle) {
      for (const file of Object.values(bundle)) {
        if (file.type !== "asset" || !file.fileName.endsWith(".html")) continue;
        const isRelative = config.base === "./" || config.base === "";
        const urlOf = (name: string): string =>
          isRelative ? `./${paths.relative(paths.dirname(file.fileName), name)}` : config.base + name;
        file.source = String(file.source).replace(PLACEHOLDER, (whole, key: string) =>
          chunks.has(key) ? escapeHtml(urlOf(this.getFileName(chunks.get(key)!))) : whole,
        );
      }
      const isOwn = (id: string): boolean =>
        !/node_modules|^\0|^nb-embed:|\.html$/.test(id) && partOf(id) === undefined;
      const mayCompile = (id: string): boolean =>
        MAY_COMPILE.test(
          this.getModuleInfo(id)
            ?.code?.replace(/\?notebook\b/g, "_")
            .replace(/\.html_/g, "") ?? "",
        );
      const isWanted =
        options.compiler ??
        (project.plans.size === 0 ||
          needsCompiler ||
          [...this.getModuleIds()].filter(isOwn).some(mayCompile));
      if (!isWanted) dropCompiler(bundle);
    },
  };

  const forBuild = (plugin: Rolldown.Plugin): Plugin => ({
    ...(plugin as Plugin),
    apply: "build",
    enforce: "pre",
  });
  return [
    main,
    page,
    forBuild(
      planPlugin(
        () => project.plans.values(),
        () => config.build.assetsDir,
      ),
    ),
    forBuild(npmPlugin(() => project.store?.packages)),
    finish,
  ];
}

/** Deletes the chunks that only the compiler's own lead to. */
function dropCompiler(bundle: Rolldown.OutputBundle): void {
  const chunks = Object.values(bundle).filter((file) => file.type === "chunk");
  const isCompiler = ({ moduleIds }: Rolldown.OutputChunk): boolean =>
    moduleIds.some((id) => COMPILER.includes(partOf(id) ?? ""));
  const kept = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports, dynamicImports } of kept) {
    for (const chunk of chunks)
      if (imports.includes(chunk.fileName) || (dynamicImports.includes(chunk.fileName) && !isCompiler(chunk)))
        kept.add(chunk);
  }
  for (const { fileName } of chunks.filter((chunk) => !kept.has(chunk)))
    for (const name of [fileName, `${fileName}.map`]) delete bundle[name];
}
