// npm packages, through the lock and the cache.

import { readFile, realpath } from "node:fs/promises";
import { dirname, join, posix as paths } from "node:path";
import { valid } from "semver";
import { NotebookError } from "../shared/error.js";
import type { Manifest as CdnManifest } from "../library/npm/manifest.js";
import { once } from "../shared/once.js";
import { unpack } from "./archive.js";
import type { Cache } from "./cache.js";
import type { Lock } from "./lock.js";
import { type Npm, NpmError } from "./npm/client.js";
import { newestWith, olderThan, serves } from "./npm/older-version.js";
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
  /** A file that it should have. If the highest version in the range lacks it, an older one is taken, as on a CDN. */
  path?: string | undefined;
}

export type PackageSource = Pick<Packages, "get" | "around">;

/** What some work gave, and the packages that it got on the way. */
interface Memory<T> {
  result: T;
  needs: { wanted: Wanted; by: string; key: string; hash: unknown }[];
}

/** With the paths of its files. */
type Unpacked = Package & { files: string[] };

export class Packages {
  readonly #lock: Lock;
  readonly #cache: Cache;
  readonly #npm: Npm;
  readonly #byKey = new Map<string, Promise<Unpacked | undefined>>();
  readonly #unpacked = new Map<string, Promise<Unpacked>>();
  readonly #byFolder = new Map<string, Package>();

  constructor(lock: Lock, cache: Cache, npm: Npm) {
    this.#lock = lock;
    this.#cache = cache;
    this.#npm = npm;
  }

  /** `by` is the lock's name for what asks. `standIn` is taken if the registry lacks the one that is wanted. */
  async get(wanted: Wanted, by: string, standIn?: Wanted): Promise<Package> {
    const { name, range } = wanted;
    const key = `${name}@${range}`;
    const highest = (await this.#locked(key, name, by, () =>
      this.#npm.tarball(name, range).catch((error: unknown) => {
        if (!standIn || !(error instanceof NpmError && error.isUnavailable)) throw error;
        return this.#npm.tarball(standIn.name, standIn.range);
      }),
    ))!;
    const path = wanted.path && paths.normalize(wanted.path);
    if (!path || valid(range) || serves(highest.files, highest.manifest.exports, path)) return highest;
    // The lockfile has no entry for a file that no version had.
    if (this.#lock.frozen && !this.#lock.entries.libraries.has(`${key}/${path}`)) return highest;
    const older = await this.#locked(`${key}/${path}`, name, by, () => this.#olderWith(path, highest, range));
    return older ?? highest;
  }

  /**
   * The result of `work`, which is JSON and depends only on `inputs` and on the packages that it gets. While the lock
   * holds those to the same tarballs, they are got again and the work is not done.
   */
  async remembered<T>(inputs: unknown[], work: (packages: PackageSource) => Promise<T>): Promise<T> {
    const name = JSON.stringify(inputs);
    const entries = this.#lock.entries.libraries;
    const past = (await this.#cache.recall(name)) as Memory<T> | undefined;
    if (
      past?.needs.every(
        ({ key, hash }) => entries.has(key) && this.#lock.pinned("libraries", key)?.hash === hash,
      )
    ) {
      await Promise.all(past.needs.map(({ wanted, by }) => this.get(wanted, by)));
      return past.result;
    }
    const needs = new Map<string, Memory<T>["needs"][number]>();
    const get = async (wanted: Wanted, by: string): Promise<Package> => {
      const found = await this.get(wanted, by);
      const key = found.key!;
      needs.set(`${key} ${by}`, { wanted, by, key, hash: entries.get(key)!.hash });
      return found;
    };
    const result = await work({ get, around: (path) => this.around(path) });
    await this.#cache.keep(name, { result, needs: [...needs.values()] });
    return result;
  }

  /** The package from the registry that a file is in. */
  around(path: string): Package | undefined {
    const folder = dirname(path);
    return folder === path ? undefined : (this.#byFolder.get(posix(folder)) ?? this.around(folder));
  }

  /** The package that the lock has under a key, else the one that `find` gives. */
  async #locked(
    key: string,
    name: string,
    by: string,
    find: () => Promise<Uint8Array | undefined>,
  ): Promise<Unpacked | undefined> {
    const found = await once(this.#byKey, key, async () => {
      const pinned = this.#lock.pinned("libraries", key);
      const cached = pinned && (await this.#cache.get(pinned.hash));
      const tarball =
        cached ??
        (await (pinned ? this.#npm.tarball(pinned.package ?? name, String(pinned.version)) : find()));
      if (!tarball) return undefined;
      const hash = cached ? pinned.hash : hashOf(tarball);
      const unpacked = await once(this.#unpacked, hash, () => this.#unpack(tarball, key));
      const { name: actual, version } = unpacked.manifest;
      this.#lock.record("libraries", key, { version, hash, package: actual === name ? undefined : actual });
      if (!cached) await this.#cache.put(tarball);
      return { ...unpacked, key };
    });
    if (!found) return undefined;
    this.#lock.note("libraries", key, by);
    this.#byFolder.set(found.folder, found);
    return found;
  }

  async #olderWith(path: string, { manifest }: Package, range: string): Promise<Uint8Array | undefined> {
    const { name, version: highest } = manifest;
    const tarballs = new Map<string | undefined, Uint8Array>();
    const has = async (version: string): Promise<boolean> => {
      const tarball = await this.#npm.tarball(name, version).catch((error: unknown) => {
        if (!(error instanceof NpmError && error.isUnavailable)) throw error;
      });
      if (!tarball) return false;
      tarballs.set(version, tarball);
      const files = await unpack(tarball, `${name}@${version}`);
      return serves([...files.keys()], undefined, path);
    };
    return tarballs.get(await newestWith(olderThan(highest, range, await this.#npm.versions(name)), has));
  }

  /** Every file is compared with the tarball's, so nothing that was done to the folder reaches a build. */
  async #unpack(tarball: Uint8Array, key: string): Promise<Unpacked> {
    const files = await unpack(tarball, key);
    const manifest = parseManifest(files.get("package.json"), key);
    // Bundlers take what is under node_modules for a dependency, and leave it as it is.
    const name = `${`${manifest.name}-${manifest.version}`.replace(/[^\w.-]+/g, "_")}-${shortHash(tarball)}`;
    const folder = join(this.#cache.folder, "packages/node_modules", name);
    for (const [path, bytes] of files) await writeWhole(join(folder, path), bytes);
    // Bundlers know a file by its real path, and `around` is asked by them.
    return { folder: posix(await realpath(folder)), manifest, files: [...files.keys()] };
  }
}

export async function packageAt(folder: string): Promise<Package> {
  const bytes = await readFile(join(folder, "package.json")).catch(() => {});
  return { manifest: parseManifest(bytes ?? undefined, folder), folder: posix(await realpath(folder)) };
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
