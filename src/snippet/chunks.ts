// The lazy chunks beside nb-embed.js.

import { readFile } from "node:fs/promises";
import { type OwnModule, RUNTIME } from "../bundle/own-modules.js";

/** The files that loading these modules fetches. scripts/build.js lists them, and omits what is in the script itself. */
export async function chunksOf(modules: Iterable<OwnModule>): Promise<string[]> {
  const list = JSON.parse(await readFile(`${RUNTIME}snippet/chunks.json`, "utf8")) as Record<
    string,
    string[]
  >;
  return [...new Set([...modules].flatMap((module) => list[module] ?? []))];
}
