// Points the literal <nb-notebook src> elements of an app's HTML pages at their built notebooks.

import type { Plugin, Rolldown } from "vite";
import { escapeHtml } from "../shared/html.js";
import { type Edit, applyEdits } from "../shared/edits.js";
import { linkedCells } from "../formats/address.js";
import { isInside } from "../store/write.js";
import { COMPILER_PART, SANDBOX_PART } from "./leave-out.js";
import { isSvelteKit } from "./components.js";
import { devUrlOf } from "./dev.js";
import { type Embed, closeTags, findEmbeds, isBare, shieldCells } from "./embeds.js";
import { builtModuleAt, locate } from "./locate.js";
import { type BuiltEmbed, type Project, USE, builtUrlOf } from "./project.js";
import { emitSandboxed } from "./sandboxed.js";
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
  function moduleOf(embed: Embed, page: string): BuiltEmbed | undefined {
    const { src, cells, inputs, effects, hasTemplate } = embed;
    const { config } = current();
    const notebook = locate(src, page, config);
    const built = builtModuleAt(notebook);
    if (built)
      return config.command === "build" && !(config.publicDir && isInside(config.publicDir, built))
        ? { embed, id: built }
        : undefined;
    const key = current().add({ notebook, cells, inputs, effects, wholeLibraries: hasTemplate });
    return { embed, id: USE + key, key };
  }

  async function handler(written: string, { filename }: { filename: string }): Promise<string> {
    const project = current();
    const html = applyEdits(written, closeTags(written));
    project.checkTemplates(filename, await templateLibraries(html));
    const { command, base } = project.config;
    const embeds = findEmbeds(html).flatMap((embed) => moduleOf(embed, filename) ?? []);
    const urlOf = (built: BuiltEmbed): string | Promise<string> => {
      if (command !== "build") return devUrlOf(base, built.key!);
      return built.embed.isSandboxed ? emitSandboxed(context, project, built) : chunkUrlOf(built.id);
    };
    const edits = await Promise.all(
      embeds.map(async (built): Promise<Edit> => {
        const { embed } = built;
        return [embed.start, embed.end, `src="${await urlOf(built)}"${linkedAttribute(embed)}`];
      }),
    );
    const result = applyEdits(html, [...edits, ...shieldCells(html)]);
    const mayCompile =
      /<nb-notebook\b/.test(html) && COMPILER_PART.mark.test(result.replace(/\shref="[^"]*"/g, ""));
    project.pages.set(filename, { mayCompile, maySandbox: SANDBOX_PART.mark.test(html), embeds });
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
  return isBare(element) && linkedCells(src).length > 0
    ? ` cells="${escapeHtml(linkedCells(src).join())}"`
    : "";
}
