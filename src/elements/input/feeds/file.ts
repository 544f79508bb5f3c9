import type { Input } from "../../../core/overrides/writes.js";
import { NotebookError, messageOf } from "../../../shared/error.js";
import { type Reading, checkSize, readFile } from "../../../data/read/index.js";
import { absolute } from "../../../shared/url.js";
import { fetchOk } from "../../../library/download.js";

type Type = string | null | undefined;

const readingOf = (name: string): Reading => ({
  subject: name ? `The file "${name}"` : "The blob",
  warn: console.warn,
});

export async function readBlob(blob: Blob, type: Type, name = (blob as File).name ?? ""): Promise<Input> {
  const reading = readingOf(name);
  checkSize(reading, blob.size);
  const bytes = new Uint8Array(await blob.arrayBuffer());
  return { value: await readFile(bytes, { name, mimeType: blob.type }, type ?? undefined, reading) };
}

export async function fetchFile(src: string, type: Type, signal: AbortSignal, base?: string): Promise<Input> {
  const name = src.startsWith("data:") ? "data:…" : src.replace(/[?#].*/s, "");
  const controller = new AbortController();
  signal.addEventListener("abort", () => controller.abort());
  let blob: Blob;
  try {
    blob = await limited(await fetchOk(absolute(src, base), controller.signal), readingOf(name));
  } catch (cause) {
    controller.abort();
    if (cause instanceof NotebookError) throw cause;
    throw new NotebookError(
      "load",
      `Could not load the file "${name}" (${messageOf(cause)}). Check the address.`,
      { cause },
    );
  }
  return readBlob(blob, type, name);
}

/** Stops at the limit on size, whether or not the server says how much is coming. */
async function limited({ headers, body }: Response, reading: Reading): Promise<Blob> {
  checkSize(reading, Number(headers.get("content-length")));
  const [reader, chunks] = [body?.getReader(), [] as BlobPart[]];
  for (let size = 0, next; (next = await reader?.read())?.value; chunks.push(next.value)) {
    checkSize(reading, (size += next.value.length));
  }
  return new Blob(chunks, { type: headers.get("content-type") ?? "" });
}
