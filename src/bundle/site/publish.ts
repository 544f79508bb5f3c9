// Puts a build into a folder that may hold an earlier one, and other things.

import { realpath, rm, rmdir } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { NotebookError } from "../../shared/error.js";
import { isInside, readIfThere, shortHash, writeWhole } from "../../store/write.js";
import type { Layout } from "./layout.js";

/** Lists the files that the last build wrote, each with its hash. */
const recordOf = ({ hashed }: Layout): string => `${hashed}/nb-embed-files.json`;

/** Throws if writing there would replace a file that is not ours. */
export async function checkFolder(folder: string, { entries, mark }: Layout, force = false): Promise<void> {
  for (const path of force ? [] : entries.map((name) => join(folder, name)).reverse()) {
    if ((await readIfThere(path))?.includes(mark) !== false) continue;
    throw new NotebookError(
      "bad-input",
      `${path} was not written by nb-embed. Choose another --out-dir, or replace it with --force.`,
    );
  }
}

/** Throws if writing there would replace one of the files that the build was made from, which no flag allows. */
export async function checkSources(folder: string, { entries }: Layout, read: Set<string>): Promise<void> {
  const real = (path: string): Promise<string | undefined> => realpath(path).catch(() => undefined);
  const sources = new Set(await Promise.all([...read].map(real)));
  for (const path of entries.map((name) => join(folder, name))) {
    const target = await real(path);
    if (target && sources.has(target))
      throw new NotebookError("bad-input", `${path} is part of the notebook. Choose another --out-dir.`);
  }
}

/**
 * Every file but the entries has its hash in its name, so the old build stays whole until the last entry is replaced, in
 * one step. Only then do its files go: those that we wrote, and that are still as we wrote them.
 */
export async function publish(folder: string, layout: Layout, files: Map<string, Uint8Array>): Promise<void> {
  const { entries, hashed } = layout;
  const before = await readRecord(join(folder, recordOf(layout)));
  const assets = [...files].filter(([path]) => !entries.includes(path)).sort(([a], [b]) => (a < b ? -1 : 1));
  const now = Object.fromEntries(assets.map(([path, bytes]) => [path, shortHash(bytes, 16)]));
  const record = (listed: object): Promise<void> =>
    writeWhole(join(folder, recordOf(layout)), `${JSON.stringify(listed, null, 2)}\n`);

  // First, so that the next build can clear up after this one if it is cut short.
  if (assets.length > 0) await record({ ...before, ...now });
  for (const [path, bytes] of assets) await writeWhole(join(folder, path), bytes);
  for (const path of entries) await writeWhole(join(folder, path), files.get(path)!);

  for (const [path, hash] of Object.entries(before)) {
    const isOurs = !files.has(path) && isInside(resolve(folder, hashed), resolve(folder, path));
    const bytes = isOurs && (await readIfThere(join(folder, path)));
    if (bytes && shortHash(bytes, 16) === hash) await remove(folder, path);
  }
  if (assets.length > 0) await record(now);
  else if (Object.keys(before).length > 0) await remove(folder, recordOf(layout));
}

async function readRecord(path: string): Promise<Record<string, string>> {
  try {
    return { ...(JSON.parse(String(await readIfThere(path))) as Record<string, string>) };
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
