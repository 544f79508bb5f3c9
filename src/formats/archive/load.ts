// A `.tgz` as `src`. Its files stay in memory, behind `blob:` addresses.

import { decode } from "../../data/read/decode.js";
import type { Download } from "../../library/download.js";
import { NotebookError, importChunk, messageOf } from "../../shared/error.js";
import { once } from "../../shared/once.js";
import { decoded } from "../../shared/url.js";
import { importCopy } from "../compiled/relink.js";
import { notLoaded } from "../status-advice.js";
import { MAX_BYTES, tooLarge, unpack } from "./unpack.js";

/** A module cannot be unloaded, so each archive is unpacked once. */
const loaded = new Map<string, Promise<unknown>>();

/** Resolves to the notebook's module. */
export const load = (url: string, file: Promise<Download>): Promise<unknown> =>
  once(loaded, url, () => open(url, file));

async function open(url: string, file: Promise<Download>): Promise<unknown> {
  const { bytes } = await file.catch((cause: unknown) => Promise.reject(notLoaded(url, cause)));
  const files = await unpack(new Uint8Array(bytes), gunzip).catch((cause: unknown) => {
    const message = `The archive ${url} cannot be read: ${messageOf(cause)}. Download it again.`;
    throw new NotebookError("format", message, { cause });
  });
  // Its files seem to be in a folder of its own name.
  const folder = `${url.replace(/[?#].*/, "")}/`;
  const pathOf = (address: string): string =>
    address.startsWith(folder) ? decoded(address.slice(folder.length).replace(/[?#].*/, "")) : "";
  const read = async (address: string): Promise<string> => {
    const content = files.get(pathOf(address));
    if (!content) throw new NotebookError("load", `The archive ${url} has no ${pathOf(address) || address}`);
    return decode(content, { subject: address, warn: console.warn });
  };
  const addresses = new Map<string, string>();
  const addressOf = (path: string): string | undefined => {
    const content = files.get(path);
    if (content && !addresses.has(path))
      addresses.set(path, URL.createObjectURL(new Blob([content as BlobPart], { type: typeOf(content) })));
    return addresses.get(path);
  };

  if (!files.has("index.js")) {
    // All that knows of source is behind this one import, so that a build can leave it out.
    const { chooseEntry, defineSource } = await importChunk("source notebooks", import("../source/load.js"));
    const name = await chooseEntry([...files.keys()], url, (each) => read(folder + encodeURI(each)));
    const entry = folder + encodeURI(name);
    const shipped = [...files.keys()].flatMap((path) =>
      [path, `./${path}`].map((key) => [key, addressOf(path)!] as const),
    );
    return defineSource(
      await read(entry),
      { url: entry, read, has: async (address) => files.has(pathOf(address)) },
      Object.fromEntries(shipped),
    );
  }
  const withAttachments = async (address: string): Promise<[string, string]> => [
    (await read(address)).replace(
      /(?<=["'])\.\/files\/[^"'\n]+/g,
      (path) => addressOf(pathOf(new URL(path, address).href)) ?? path,
    ),
    address,
  ];
  return importCopy(`${folder}index.js`, withAttachments).catch((cause: unknown) => {
    if (cause instanceof NotebookError) throw cause;
    const advice = "Check its modules, and that a content security policy allows blob: in script-src";
    throw new NotebookError(
      "load",
      `Could not run the notebook in ${url} (${messageOf(cause)}). ${advice}.`,
      { cause },
    );
  });
}

/** A browser tells every other kind of image by its bytes. */
const typeOf = (content: Uint8Array): string =>
  /^\s*(?:<[?!][^>]*>\s*)*<svg\b/.test(new TextDecoder().decode(content.subarray(0, 1000)))
    ? "image/svg+xml"
    : "";

async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  const reader = new Blob([bytes as BlobPart])
    .stream()
    .pipeThrough(new DecompressionStream("gzip"))
    .getReader();
  const chunks: BlobPart[] = [];
  const next = (): Promise<ReadableStreamReadResult<Uint8Array<ArrayBuffer>>> =>
    reader
      .read()
      .catch((cause: unknown) => Promise.reject(new Error("its gzip is damaged or cut short", { cause })));
  for (let size = 0, chunk; (chunk = (await next()).value); chunks.push(chunk)) {
    if ((size += chunk.length) <= MAX_BYTES) continue;
    void reader.cancel();
    throw tooLarge();
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
