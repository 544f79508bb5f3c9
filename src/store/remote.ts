// Notebooks and data from the network, through the lock and the cache.

import { NotebookError } from "../shared/error.js";
import { once } from "../shared/once.js";
import type { Cache } from "./cache.js";
import { StoreError } from "./error.js";
import { idOf, likelyVersions, numberedUrl, resolutionsOf, versionAtTop, versionIn } from "./hosted.js";
import { type Fetched, type HttpOptions, download } from "./http.js";
import { type Kind, type Lock, type Locked, keyFor } from "./lock.js";
import { hashOf } from "./write.js";

export interface Read {
  bytes: Uint8Array;
  type?: string | undefined;
  /** What its own addresses are relative to. */
  url: string;
}

export class Remote {
  /** The private notebooks that have been read. */
  readonly secrets = new Set<string>();

  readonly #lock: Lock;
  readonly #cache: Cache;
  readonly #http: HttpOptions;
  readonly #reads = new Map<string, Promise<Read>>();

  constructor(lock: Lock, cache: Cache, http: HttpOptions) {
    this.#lock = lock;
    this.#cache = cache;
    this.#http = http;
  }

  /** The notebook's id, if the URL is that of a module on the API. Else the URL. */
  nameOf(url: string): string {
    return idOf(url, this.#http.api) ?? url;
  }

  /** What the lock calls it. Two importers may each pin another version of one id. */
  keyOf(kind: Kind, url: string): string {
    const id = idOf(url, this.#http.api);
    return id && kind === "notebooks" ? keyFor(id, resolutionsOf(url)) : (id ?? url);
  }

  read(kind: Kind, url: string): Promise<Read> {
    const key = this.keyOf(kind, url);
    return once(this.#reads, `${kind} ${key}`, async () => {
      const pinned = this.#lock.pinned(kind, key);
      const cached = pinned && (await this.#cache.get(pinned.hash));
      if (!cached) return this.#fetch(kind, url, pinned);
      if (kind === "notebooks")
        this.#lock.record(kind, key, { ...pinned, version: this.#versionIn(cached, url) ?? pinned.version });
      if (pinned.private) this.secrets.add(this.nameOf(url));
      return { bytes: cached, type: pinned.type, url: pinned.redirect ?? url };
    });
  }

  async #fetch(kind: Kind, url: string, pinned: Locked | undefined): Promise<Read> {
    const name = this.nameOf(url);
    // An id without a version has moved on since it was locked, so the locked version is asked for by number.
    const isMoving = name !== url && !/.@\d+$/.test(name);
    const kept = isMoving && pinned?.version && (await this.#numbered(url, pinned.version, pinned.hash));
    const fetched = kept || this.#withoutKey(await download(url, name, this.#http), name);
    const { bytes, type, url: final, isPrivate } = fetched;
    const hash = hashOf(bytes);
    const place = final.replace(/[?#].*/, "");
    const redirect =
      kind === "notebooks" && name === url && place !== url.replace(/[?#].*/, "") ? place : undefined;
    let version = kind === "notebooks" ? (this.#versionIn(bytes, url) ?? pinned?.version ?? null) : null;
    if (kind === "notebooks" && isMoving && !this.#lock.frozen) version ??= await this.#askVersion(url, hash);
    const known = kind === "data" ? type : undefined;
    this.#lock.record(kind, this.keyOf(kind, url), {
      version,
      hash,
      type: known,
      redirect,
      private: isPrivate || undefined,
    });
    await this.#cache.put(bytes);
    if (isPrivate) this.secrets.add(name);
    return { bytes, type: known, url: redirect ?? url };
  }

  /** That version of a module, if it can be had and has that hash. */
  async #numbered(url: string, version: string, hash: string): Promise<Fetched | undefined> {
    const numbered = numberedUrl(url, version);
    const name = this.nameOf(numbered);
    const fetched = await download(numbered, name, this.#http).then(
      (each) => this.#withoutKey(each, name),
      () => {},
    );
    return fetched && hashOf(fetched.bytes) === hash ? fetched : undefined;
  }

  #versionIn(bytes: Uint8Array, url: string): string | null {
    const id = idOf(url, this.#http.api);
    return id ? versionIn(bytes, id, url) : versionAtTop(bytes);
  }

  /** For a module that does not tell. A number is recorded only if it is seen to give the same module again. */
  async #askVersion(url: string, hash: string): Promise<string | null> {
    for await (const version of likelyVersions(this.nameOf(url), url, this.#http))
      if (await this.#numbered(url, version, hash)) return version;
    return null;
  }

  /** The API may repeat the key in the addresses of a notebook's imports. */
  #withoutKey(fetched: Fetched, label: string): Fetched {
    const { token } = this.#http;
    if (!token || !Buffer.from(fetched.bytes).includes(token)) return fetched;
    const text = Buffer.from(fetched.bytes)
      .toString()
      .replaceAll(`&api_key=${token}`, "")
      .replaceAll(`api_key=${token}`, "");
    if (text.includes(token)) throw holdsKey(label);
    return { ...fetched, bytes: Buffer.from(text) };
  }
}

export function holdsKey(label: string): NotebookError {
  return new StoreError(
    "bad-input",
    `${label} has the API key in it, so a build would publish the key`,
    "Take it out",
  );
}
