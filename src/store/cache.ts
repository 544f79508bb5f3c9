import { mkdir } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { hashOf, readIfThere, shortHash, writeWhole } from "./write.js";

/** Downloads, by the hash of their content. It is checked on every read, so a damaged file is only a miss. */
export class Cache {
  readonly folder: string;

  constructor(folder = process.env.NB_EMBED_CACHE) {
    this.folder = resolve(
      folder || join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "nb-embed"),
    );
  }

  async get(hash: string): Promise<Uint8Array | undefined> {
    const bytes = await readIfThere(this.#pathOf(hash));
    return bytes && hashOf(bytes) === hash ? bytes : undefined;
  }

  /** Returns its hash. */
  async put(bytes: Uint8Array): Promise<string> {
    const hash = hashOf(bytes);
    // It may come to hold private notebooks.
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await writeWhole(this.#pathOf(hash), bytes);
    return hash;
  }

  /** What was last kept under a name, unless it is damaged. */
  async recall(name: string): Promise<unknown> {
    const hash = await readIfThere(this.#pointerOf(name));
    const bytes = hash && (await this.get(String(hash)));
    return bytes && JSON.parse(Buffer.from(bytes).toString());
  }

  async keep(name: string, value: unknown): Promise<void> {
    await writeWhole(this.#pointerOf(name), await this.put(Buffer.from(JSON.stringify(value))));
  }

  #pointerOf(name: string): string {
    return join(this.folder, "names", shortHash(name, 40));
  }

  #pathOf(hash: string): string {
    return join(this.folder, "files", shortHash(hash, 40));
  }
}
