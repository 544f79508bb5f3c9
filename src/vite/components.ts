// A framework compiles its components itself, so the elements in them are not built. This says so.

import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import type { Plugin, ResolvedConfig } from "vite";
import { type Edit, applyEdits } from "../shared/edits.js";
import { posix } from "../store/write.js";
import { builtModuleAt, locate } from "./locate.js";
import type { Project } from "./project.js";

const COMPONENT = /^(?!\0|.*\/node_modules\/)[^?]+\.(?:astro|svelte|vue|[jt]sx|mdx?)$/;
/** A comment, or a start tag, whose attributes may have `>` between quotes or braces. */
const TAG = /<!--[^]*?-->|<nb-notebook(?=\s)(?:"[^"]*"|'[^']*'|\{(?:[^{}]|\{[^{}]*\})*\}|[^>"'{])*>/g;
/** Markdown arrives as a string, with its quotes escaped. */
const LITERAL_SRC = /\ssrc=\\?["']([^"'{}\\]+)\\?["']/d;

export const isSvelteKit = ({ plugins }: ResolvedConfig): boolean =>
  plugins.some(({ name }) => name.startsWith("vite-plugin-sveltekit"));

export function componentsPlugin(project: () => Project): Plugin {
  return {
    name: "nb-embed:components",
    enforce: "pre",
    transform: {
      order: "pre",
      handler(code, id) {
        if (!COMPONENT.test(id)) return null;
        const { config } = project();
        const edits: Edit[] = [];
        for (const { 0: tag, index } of code.matchAll(TAG)) {
          const match = tag.startsWith("<!--") ? null : LITERAL_SRC.exec(tag);
          if (!match) continue;
          const [src, end] = [match[1]!, index + match.indices![1]![1]];
          if (!/\svite-ignore\b/.test(tag) && !builtModuleAt(locate(src, id, config)))
            project().warn(notBuilt(src, posix(relative(config.root, id))));
          // Its crawler takes every `src` for a link, and fails the build on one that is no file.
          if (isSvelteKit(config) && isPublicFolder(src, config)) edits.push([end, end, "index.js"]);
        }
        return edits.length > 0 ? { code: applyEdits(code, edits), map: null } : null;
      },
    },
  };
}

const isPublicFolder = (src: string, { publicDir }: ResolvedConfig): boolean =>
  src.endsWith("/") && Boolean(publicDir) && existsSync(join(publicDir, src, "index.js"));

function notBuilt(src: string, file: string): string {
  return `<nb-notebook src="${src}"> in ${file} is not built, since only elements in Vite's own HTML pages can be. It will load as it is, with its libraries from a CDN. To build it in, import the notebook with "?notebook" and set the element's \`module\`. To keep it so, add the attribute vite-ignore.`;
}
