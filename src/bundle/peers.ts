import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { NotebookError } from "../data/error.js";

/** The file of an optional peer, from beside us or from the project. */
export function findPeer(name: string): string | undefined {
  for (const from of [import.meta.url, join(process.cwd(), "package.json")]) {
    try {
      return createRequire(from).resolve(name);
    } catch {
      // Not there.
    }
  }
  return undefined;
}

/** `inner` is a package that comes with the peer, to be loaded in its place. */
export async function importPeer<T>(name: string, range: string, inner?: string): Promise<T> {
  const peer = findPeer(name);
  let file: string | undefined;
  try {
    file = peer && inner ? createRequire(peer).resolve(inner) : peer;
  } catch {
    // An older version, which does not come with it.
  }
  if (!file)
    throw new NotebookError(
      "setup",
      `This needs ${name} ${range}. Install it:\n\n  npm install --save-dev ${name}@${range}\n`,
    );
  return (await import(pathToFileURL(file).href)) as T;
}

/** Vite's own bundler, so that a site and an app are built by the same one. */
export const importBundler = (): Promise<typeof import("rolldown")> => importPeer("vite", "8", "rolldown");
