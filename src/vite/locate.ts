// From the address of a notebook in an app to its place on disk.

import { existsSync, readFileSync, statSync } from "node:fs";
import nativePaths from "node:path";
import { unescape } from "node:querystring";
import type { ResolvedConfig } from "vite";
import { MODULE } from "../bundle/site/layout.js";
import { posix } from "../store/write.js";

/**
 * The path of a notebook that a page or a module names, or else the id or URL itself. Vite writes its folders with
 * forward slashes on every system, so they are never compared as text.
 */
export function locate(
  address: string,
  from: string,
  { root, publicDir }: Pick<ResolvedConfig, "root" | "publicDir">,
  paths = nativePaths,
  exists: (path: string) => boolean = existsSync,
): string {
  if (/^(?:https?:|(?:www\.)?observablehq\.com)/.test(address)) return address;
  const path = unescape(address.replace(/[?#].*/, ""));
  const local = path.startsWith("/") ? paths.join(root, path) : paths.resolve(paths.dirname(from), path);
  const way = paths.relative(root, local);
  const isInRoot = way.split(paths.sep)[0] !== ".." && !paths.isAbsolute(way);
  const candidates = [local, ...(publicDir && isInRoot ? [paths.join(publicDir, way)] : []), path];
  return (
    candidates.find((each) => paths.isAbsolute(each) && exists(each)) ?? (/^[./]/.test(path) ? local : path)
  );
}

/** The entry of what `build --module` wrote, if that is what was located. It needs nothing of the plugin. */
export function builtModuleAt(path: string): string | undefined {
  if (!nativePaths.isAbsolute(path) || !existsSync(path)) return undefined;
  const file = statSync(path).isDirectory() ? nativePaths.join(path, "index.js") : path;
  return existsSync(file) && readFileSync(file, "utf8").startsWith(MODULE.mark) ? posix(file) : undefined;
}
