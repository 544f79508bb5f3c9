// Puts a site into a folder that may hold an earlier one, and other things.

import { rm, rmdir } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { NotebookError } from "../../data/error.js";
import { isInside, readIfThere, shortHash, writeWhole } from "../../store/write.js";
import { ASSETS } from "./bundle.js";
import { GENERATOR } from "./page.js";

const PAGE = "index.html";
/** Lists the files that the last build wrote, each with its hash. */
const RECORD = `${ASSETS}/nb-embed-files.json`;

/** Throws if writing there would replace a page that is not ours. */
export async function checkFolder(folder: string, force = false): Promise<void> {
  const page = await readIfThere(join(folder, PAGE));
  if (!page || force || page.includes(GENERATOR)) return;
  throw new NotebookError(
    "bad-input",
    `${join(folder, PAGE)} was not written by nb-embed. Choose another --out-dir, or replace it with --force.`,
  );
}

/**
 * Every file but the page has its hash in its name, so the old site stays whole until the page is replaced, in one
 * step. Only then do its files go: those that we wrote, and that are still as we wrote them.
 */
export async function publish(folder: string, files: Map<string, Uint8Array>): Promise<void> {
  const before = await recordIn(folder);
  const assets = [...files].filter(([path]) => path !== PAGE).sort(([a], [b]) => (a < b ? -1 : 1));
  const now = Object.fromEntries(assets.map(([path, bytes]) => [path, shortHash(bytes, 16)]));
  const record = (listed: object): Promise<void> =>
    writeWhole(join(folder, RECORD), `${JSON.stringify(listed, null, 2)}\n`);

  // First, so that the next build can clear up after this one if it is cut short.
  if (assets.length > 0) await record({ ...before, ...now });
  for (const [path, bytes] of assets) await writeWhole(join(folder, path), bytes);
  await writeWhole(join(folder, PAGE), files.get(PAGE)!);

  for (const [path, hash] of Object.entries(before)) {
    const isOurs = !files.has(path) && isInside(resolve(folder, ASSETS), resolve(folder, path));
    const bytes = isOurs && (await readIfThere(join(folder, path)));
    if (bytes && shortHash(bytes, 16) === hash) await remove(folder, path);
  }
  if (assets.length > 0) await record(now);
  else if (Object.keys(before).length > 0) await remove(folder, RECORD);
}

async function recordIn(folder: string): Promise<Record<string, string>> {
  try {
    return { ...(JSON.parse(String(await readIfThere(join(folder, RECORD)))) as Record<string, string>) };
  } catch {
    return {};
  }
}

/** With the folders that this leaves empty. */
async function remove(folder: string, path: string): Promise<void> {
  await rm(join(folder, path));
  for (let inner = dirname(path); inner !== "."; inner = dirname(inner))
    await rmdir(join(folder, inner)).catch(() => {});
}
