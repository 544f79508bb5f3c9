// Files, with `-` for the standard streams.

import { statSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { buffer } from "node:stream/consumers";
import { type Content, writeWhole } from "../store/write.js";
import { NotebookError, messageOf } from "../shared/error.js";
import type { NamedFile } from "./session.js";

let input: Promise<Buffer> | undefined;

export async function readNamed(path: string): Promise<NamedFile> {
  if (path === "-") return { name: "standard input", bytes: await (input ??= buffer(process.stdin)) };
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    throw new NotebookError(
      "load",
      `Could not read ${path} (${cause.code === "ENOENT" ? "there is no such file" : messageOf(cause)}).`,
      { cause },
    );
  });
  return { name: basename(path), bytes };
}

export async function writeOut(path: string, content: Content): Promise<void> {
  if (path === "-" || path === "/dev/stdout")
    return new Promise((resolve) => process.stdout.write(content, () => resolve()));
  // A device or a pipe cannot be replaced by a finished file.
  const found = statSync(path, { throwIfNoEntry: false });
  return found && !found.isFile() ? writeFile(path, content) : writeWhole(path, content);
}
