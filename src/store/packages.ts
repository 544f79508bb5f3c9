// npm packages, through the lock and the cache.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { NotebookError, messageOf } from "../data/error.js";
import type { Manifest as CdnManifest } from "../library/locate.js";
import { once } from "../library/once.js";
import { unpack } from "./archive.js";
import type { Cache } from "./cache.js";
import type { Lock } from "./lock.js";
import type { Npm } from "./npm.js";
import { hashOf, posix, shortHash, writeWhole } from "./write.js";

export type Manifest = CdnManifest & {
  module?: unknown;
  exports?: unknown;
  type?: unknown;
  optionalDependencies?: Record<string, string>;
};

export interface Package {
  /** What the lock calls it. Absent for a folder that the user gave, whose dependencies are installed around it. */
  key?: string;
  folder: string;
  manifest: Manifest;
}

export interface Wanted {
  name: string;
  range: string;
}

export class Packages {
  readonly #lock: Lock;
  readonly #cache: Cache;
  readonly #npm: Npm;
  readonly #byKey = new Map<string, Promise<Package>>();
  readonly #unpacked = new Map<string, Promise<Omit<Package, "key">>>();
  readonly #byFolder = new Map<string, Package>();

  constructor(lock: Lock, cache: Cache, npm: Npm) {
    this.#lock = lock;
    this.#cache = cache;
    this.#npm = npm;
  }

  /** `by` is the lock's name for what asks. `standIn` is taken if the registry lacks the one that is wanted. */
  async get(wanted: Wanted, by: string, standIn?: Wanted): Promise<Package> {
    const key = `${wanted.name}@${wanted.range}`;
    const found = await once(this.#byKey, key, async () => {
      const pinned = this.#lock.pinned("libraries", key);
      const latest = (): Promise<Uint8Array> =>
        this.#npm.tarball(wanted.name, wanted.range).catch((error: unknown) => {
          if (!standIn || !/ETARGET|E40[34]/.test(messageOf(error))) throw error;
          return this.#npm.tarball(standIn.name, standIn.range);
        });
      const tarball = pinned
        ? ((await this.#cache.get(pinned.hash)) ??
          (await this.#npm.tarball(pinned.package ?? wanted.name, String(pinned.version))))
        : await latest();
      const hash = hashOf(tarball);
      const { folder, manifest } = await once(this.#unpacked, hash, () => this.#unpack(tarball, key));
      const other = manifest.name === wanted.name ? undefined : manifest.name;
      this.#lock.record("libraries", key, { version: manifest.version, hash, package: other });
      await this.#cache.put(tarball);
      return { key, folder, manifest };
    });
    this.#lock.note("libraries", key, by);
    this.#byFolder.set(found.folder, found);
    return found;
  }

  /** The package from the registry that a file is in. */
  around(path: string): Package | undefined {
    return this.#byFolder.get(/^.*\/packages\/node_modules\/[^/]+/.exec(posix(path))?.[0] ?? "");
  }

  /** Every file is compared with the tarball's, so nothing that was done to the folder reaches a build. */
  async #unpack(tarball: Uint8Array, key: string): Promise<Omit<Package, "key">> {
    const files = await unpack(tarball, key);
    const manifest = parseManifest(files.get("package.json"), key);
    // Bundlers take what is under node_modules for a dependency, and leave it as it is.
    const name = `${`${manifest.name}-${manifest.version}`.replace(/[^\w.-]+/g, "_")}-${shortHash(tarball)}`;
    const folder = posix(join(this.#cache.folder, "packages/node_modules", name));
    const queue = files.entries();
    const work = async (): Promise<void> => {
      for (const [path, bytes] of queue)
        if (!/\.(?:d\.ts|map|md)$/.test(path)) await writeWhole(join(folder, path), bytes);
    };
    await Promise.all(Array.from({ length: 8 }, work));
    return { folder, manifest };
  }
}

export async function packageAt(folder: string): Promise<Package> {
  const bytes = await readFile(join(folder, "package.json")).catch(() => {});
  return { folder: posix(folder), manifest: parseManifest(bytes ?? undefined, folder) };
}

function parseManifest(bytes: Uint8Array | undefined, label: string): Manifest {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) as Manifest;
  } catch (cause) {
    throw new NotebookError("format", `${label} has no readable package.json, so it is not a package.`, {
      cause,
    });
  }
}
