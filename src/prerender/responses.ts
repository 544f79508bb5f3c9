// The answers to a page's requests for files.

import { lookup } from "mrmime";
import type { Protocol } from "puppeteer-core";
import type { Content } from "../store/write.js";
import { LARGEST, SLICE, SIZE_HEADER } from "./slices.js";
import type { Warn } from "./warnings.js";

/** Nothing listens here: every request is answered before it reaches the network. A page on localhost is a secure context. */
export const ORIGIN = "http://localhost:47613";

/** Gives the file at a path, which has no leading slash. */
export type Read = (path: string) => Promise<Content | undefined> | Content | undefined;

type Answer = Omit<Protocol.Fetch.FulfillRequestRequest, "requestId">;

export class Responses {
  readonly #read: Read;
  readonly #warn: Warn;
  /** The last file that goes in slices, which would otherwise be read again for each. */
  #large: { path: string; bytes: Buffer } | undefined;

  constructor(read: Read, warn: Warn) {
    this.#read = read;
    this.#warn = warn;
  }

  async to({ request, resourceType }: Protocol.Fetch.RequestPausedEvent): Promise<Answer> {
    const { pathname } = new URL(request.url);
    const bytes = await this.#bytesAt(pathname).catch(() => {});
    const type = lookup(pathname) ?? "application/octet-stream";
    const answer = (responseCode: number, body?: Buffer, more: Record<string, string> = {}): Answer => ({
      responseCode,
      body: body?.toString("base64") ?? "",
      responseHeaders: Object.entries({
        "content-type": /^text\/(?:html|javascript|css)/.test(type) ? `${type}; charset=utf-8` : type,
        "access-control-allow-origin": ORIGIN,
        "access-control-allow-headers": "range",
        "access-control-expose-headers": "*",
        ...more,
      }).map(([name, value]) => ({ name, value })),
    });
    if (!bytes) return answer(404);
    if (request.method === "OPTIONS") return answer(204);
    if (bytes.length <= LARGEST) return answer(200, bytes);

    const size = bytes.length;
    const range = Object.entries(request.headers).find(([name]) => name.toLowerCase() === "range")?.[1];
    const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(range ?? "") ?? [];
    if (request.method === "HEAD")
      return answer(from ? 206 : 200, undefined, { "content-length": `${size}`, "accept-ranges": "bytes" });
    if (from) {
      const start = Number(from);
      if (start >= size) return answer(416);
      const end = Math.min(size, to ? Math.min(Number(to) + 1, start + LARGEST) : start + SLICE);
      return answer(206, bytes.subarray(start, end), {
        "content-range": `bytes ${start}-${end - 1}/${size}`,
      });
    }
    // Chromium gives the same type to both, and the page's `fetch` goes on in slices by itself.
    if (resourceType !== "XHR" && resourceType !== "Fetch")
      this.#warn(
        `${pathname.slice(1)} is over ${LARGEST / 1e6} MB, so the page cannot load it by its address. Read it with FileAttachment or fetch, and use a blob.`,
      );
    return {
      ...answer(413, undefined, { [SIZE_HEADER]: `${size}` }),
      responsePhrase: "Too large: use fetch",
    };
  }

  async #bytesAt(path: string): Promise<Buffer | undefined> {
    if (this.#large?.path === path) return this.#large.bytes;
    const content = await this.#read(decodeURIComponent(path.slice(1)));
    if (content === undefined) return undefined;
    const bytes =
      typeof content === "string"
        ? Buffer.from(content)
        : Buffer.from(content.buffer, content.byteOffset, content.length);
    if (bytes.length > LARGEST) this.#large = { path, bytes };
    return bytes;
  }
}
