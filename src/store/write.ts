import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, isAbsolute, relative, sep } from "node:path";

export type Content = Uint8Array | string;

/** As in Subresource Integrity, and in npm's own lockfiles. */
export const hashOf = (content: Content): string =>
  `sha512-${createHash("sha512").update(content).digest("base64")}`;

/** For file names. */
export const shortHash = (content: Content, length = 8): string =>
  createHash("sha512").update(content).digest("hex").slice(0, length);

/** Nothing, if there is no such file. */
export function readIfThere(path: string): Promise<Buffer | undefined> {
  return readFile(path).catch((error: NodeJS.ErrnoException) =>
    error.code === "ENOENT" ? undefined : Promise.reject(error),
  );
}

/** The file has its old content or all of the new, whenever the process ends. An equal file is left untouched. */
export async function writeWhole(path: string, content: Content): Promise<void> {
  const isSameSize = statSync(path, { throwIfNoEntry: false })?.size === Buffer.byteLength(content);
  if (isSameSize && readFileSync(path).equals(Buffer.from(content))) return;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${randomUUID().slice(0, 8)}.tmp`;
  // In one go, so that a signal's handler cannot end the process with the draft still there.
  try {
    writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export const posix = (path: string): string => path.replaceAll(sep, "/");
