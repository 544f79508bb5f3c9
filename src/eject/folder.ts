// The files of an ejected page, and their way to the disk.

import { lstatSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { NotebookError } from "../shared/error.js";
import { type Content, readIfThere, writeWhole } from "../store/write.js";

export const encodePath = (path: string): string => path.replace(/[^/]+/g, encodeURIComponent);

export class Folder {
  readonly files = new Map<string, Content>();

  /** In lower case, since many disks ignore it. A folder ends in a slash. */
  readonly #taken = new Set<string>();

  /** Returns a path like the wanted one that is free, inside the folder, not hidden, and legal on Windows. */
  reserve(wanted: string, isSame?: (path: string) => boolean): string {
    const parts = wanted
      .split(/[\\/]/)
      .filter((part) => !/^\.*$/.test(part))
      .map((part) =>
        part.replace(/[<>:"|?*\p{Cc}]|^\.|[. ]$|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))/giu, "_"),
      );
    const name = parts.pop() ?? "file";
    let folder = "";
    for (const part of parts) {
      folder += this.#taken.has(`${folder}${part}`.toLowerCase()) ? `${part}_/` : `${part}/`;
      this.#taken.add(folder.toLowerCase());
    }
    for (let n = 1; ; n++) {
      const path = folder + (n > 1 ? name.replace(/(?=\.[^.]*$)|$/, `-${n}`) : name);
      const key = path.toLowerCase();
      if (isSame?.(path)) return path;
      if (!this.#taken.has(key) && !this.#taken.has(`${key}/`)) return (this.#taken.add(key), path);
    }
  }

  /** Returns the path that it got. */
  add(wanted: string, content: Content): string {
    const isSame = (path: string): boolean =>
      this.files.has(path) && Buffer.from(this.files.get(path)!).equals(Buffer.from(content));
    const path = this.reserve(wanted, isSame);
    this.files.set(path, content);
    return path;
  }

  /** Writes nothing if it would replace a file without `force`, or change one of the notebook's `own`. */
  async write(outDir: string, force: boolean, own: Set<string>): Promise<void> {
    const existing = [...this.files.keys()].filter((path) =>
      lstatSync(join(outDir, path), { throwIfNoEntry: false }),
    );
    const real = (path: string): string => {
      try {
        return realpathSync(path);
      } catch {
        return path;
      }
    };
    const sources = new Set(Array.from(own, real));
    for (const path of existing.filter((each) => sources.has(real(join(outDir, each))))) {
      if (!(await readIfThere(join(outDir, path)))?.equals(Buffer.from(this.files.get(path)!)))
        throw new NotebookError(
          "bad-input",
          `${join(outDir, path)} is part of the notebook, and would be lost. Choose another --out-dir.`,
        );
    }
    if (existing.length > 0 && !force) {
      const listed =
        existing.slice(0, 3).join(", ") + (existing.length > 3 ? ` and ${existing.length - 3} more` : "");
      throw new NotebookError(
        "bad-input",
        `${outDir} already has ${listed}. Choose another --out-dir, or overwrite with --force.`,
      );
    }
    for (const [path, content] of this.files) await writeWhole(join(outDir, path), content);
  }
}
