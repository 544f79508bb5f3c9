// Points the literal <nb-notebook src> elements of an app's HTML pages at their built notebooks.

import type { Plugin, Rolldown } from "vite";
import { escapeHtml } from "../shared/html.js";
import { type Edit, applyEdits } from "../shared/edits.js";
import { linkedCells } from "../formats/address.js";
import { isInside } from "../store/write.js";
import { MAY_COMPILE } from "./leave-out-compiler.js";
import { isSvelteKit } from "./components.js";
import { devUrlOf } from "./dev.js";
import { type Embed, closeTags, findEmbeds, shieldCells } from "./embeds.js";
import { builtModuleAt, locate } from "./locate.js";
import { type Project, USE, builtUrlOf } from "./project.js";
import { templateLibraries } from "./templates.js";

export function pagePlugin(current: () => Project): Plugin {
  let context: Rolldown.PluginContext;
  /** The reference of the chunk for each module that a page names. */
  const chunks = new Map<string, string>();

  function chunkUrlOf(id: string): string {
    if (!chunks.has(id))
      chunks.set(
        id,
        context.emitFile({ type: "chunk", id, name: "notebook", preserveSignature: "allow-extension" }),
      );
    return builtUrlOf(chunks.get(id)!);
  }

  /** Nothing, if it works as it is. */
  function urlOf({ src, cells, inputs, effects, hasTemplate }: Embed, page: string): string | undefined {
    const { config } = current();
    const isBuild = config.command === "build";
    const notebook = locate(src, page, config);
    const built = builtModuleAt(notebook);
    if (built)
      return isBuild && !(config.publicDir && isInside(config.publicDir, built))
        ? chunkUrlOf(built)
        : undefined;
    const key = current().add({ notebook, cells, inputs, effects, wholeLibraries: hasTemplate });
    return isBuild ? chunkUrlOf(USE + key) : devUrlOf(config.base, key);
  }

  async function handler(written: string, { filename }: { filename: string }): Promise<string> {
    const project = current();
    const html = applyEdits(written, closeTags(written));
    project.checkTemplates(filename, await templateLibraries(html));
    const edits = findEmbeds(html).flatMap((embed): Edit[] => {
      const url = urlOf(embed, filename);
      return url ? [[embed.start, embed.end, `src="${url}"${linkedAttribute(embed)}`]] : [];
    });
    const result = applyEdits(html, [...edits, ...shieldCells(html)]);
    const mayCompile = /<nb-notebook\b/.test(html) && MAY_COMPILE.test(result.replace(/\shref="[^"]*"/g, ""));
    project.pages.set(filename, { mayCompile });
    return result;
  }

  const plugin: Plugin = {
    name: "nb-embed:page",
    configResolved: {
      order: "pre",
      // SvelteKit has no such pages, and warns of each plugin that would read them.
      handler: (config) => void (isSvelteKit(config) && delete plugin.transformIndexHtml),
    },
    buildStart() {
      // eslint-disable-next-line @typescript-eslint/no-this-alias -- The hook for HTML has no way of its own to emit a chunk.
      context = this;
      chunks.clear();
    },
    // Between Vite's own steps, so that it sees what other plugins have written into the page.
    transformIndexHtml: { order: "pre", handler },
  };
  return plugin;
}

/** The cells that an embed link chose are no longer in the address. */
function linkedAttribute({ src, element }: Embed): string {
  const isBare =
    element.childNodes.every((node) => !("tagName" in node)) &&
    !element.attrs.some(({ name }) => /^(?:id|cells)$/.test(name));
  return isBare && linkedCells(src).length > 0 ? ` cells="${escapeHtml(linkedCells(src).join())}"` : "";
}
