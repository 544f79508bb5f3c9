// Notebooks and data from the network, through the lock and the cache.

import { NotebookError } from "../data/error.js";
import { once } from "../library/once.js";
import type { Cache } from "./cache.js";
import { type Fetched, type HttpOptions, download } from "./http.js";
import type { Kind, Lock } from "./lock.js";
import { hashOf } from "./write.js";

export interface Read {
  bytes: Uint8Array;
  type?: string | undefined;
  /** What its own addresses are relative to. */
  url: string;
}

/** The version that Observable writes at the top of an export. */
export function versionIn(bytes: Uint8Array): string | null {
  const head = Buffer.from(bytes.subarray(0, 1000)).toString();
  return /^\W*\/\/ (?:https?:\/\/\S+@|.*\n(?:\/\/.*\n)*?\/\/ Version: )(\d+)\s/.exec(head)?.[1] ?? null;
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

  /** `@user/slug[@version]` or `d/<id>[@version]`, if the URL is that of a notebook's module on the API. */
  idOf(url: string): string | undefined {
    const { api } = this.#http;
    return url.startsWith(api)
      ? /^((?:@|%40|d\/)[^?#]+)\.js(?:[?#]|$)/.exec(url.slice(api.length))?.[1]!.replaceAll("%40", "@")
      : undefined;
  }

  read(kind: Kind, url: string): Promise<Read> {
    const key = this.idOf(url) ?? url;
    return once(this.#reads, `${kind} ${key}`, async () => {
      const pinned = this.#lock.pinned(kind, key);
      const cached = pinned && (await this.#cache.get(pinned.hash));
      if (!cached) return this.#fetch(kind, key, url);
      if (kind === "notebooks")
        this.#lock.record(kind, key, { ...pinned, version: this.#versionOf(key, cached) });
      if (pinned.private) this.secrets.add(key);
      return { bytes: cached, type: pinned.type, url: pinned.redirect ?? url };
    });
  }

  async #fetch(kind: Kind, key: string, url: string): Promise<Read> {
    const { bytes, type, url: final, isPrivate } = await this.#download(kind, key, url);
    const place = final.replace(/[?#].*/, "");
    const redirect =
      kind === "notebooks" && key === url && place !== url.replace(/[?#].*/, "") ? place : undefined;
    const version = kind === "notebooks" ? this.#versionOf(key, bytes) : null;
    const known = kind === "data" ? type : undefined;
    this.#lock.record(kind, key, {
      version,
      hash: hashOf(bytes),
      type: known,
      redirect,
      private: isPrivate || undefined,
    });
    await this.#cache.put(bytes);
    if (isPrivate) this.secrets.add(key);
    return { bytes, type: known, url: redirect ?? url };
  }

  /** An id without a version has moved on since it was locked, so the locked version is asked for by number. */
  async #download(kind: Kind, key: string, url: string): Promise<Fetched> {
    const pinned = this.#lock.pinned(kind, key);
    if (pinned?.version && key !== url && !/.@\w+$/.test(key)) {
      const numbered = url.replace(/\.js(?=[?#]|$)/, `@${pinned.version}.js`);
      const fetched = await download(numbered, `${key}@${pinned.version}`, this.#http).then(
        (each) => this.#withoutKey(each, key),
        () => {},
      );
      if (fetched && hashOf(fetched.bytes) === pinned.hash) return fetched;
    }
    return this.#withoutKey(await download(url, key, this.#http), key);
  }

  #versionOf(key: string, bytes: Uint8Array): string | null {
    return versionIn(bytes) ?? (key.includes("://") ? null : (/.@(\d+)$/.exec(key)?.[1] ?? null));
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
  return new NotebookError(
    "bad-input",
    `${label} has the API key in it, so a build would publish the key. Take it out.`,
  );
}
