import type { Input } from "../../../core/overrides/input.js";
import { type Reading, checkSize, readFile, readText } from "../../../data/read/index.js";
import { fetchOk } from "../../../library/download.js";
import { NotebookError, messageOf } from "../../../shared/error.js";
import { absolute } from "../../../shared/url.js";
import { languageOf } from "../../base/language.js";
import type { FedElement } from "./feed.js";

function readingOf(input: FedElement, subject: string, signal: AbortSignal): Reading {
  return {
    subject,
    warn: console.warn,
    encoding: input.encoding,
    lang: languageOf(input),
    signal,
    ...input.reading,
  };
}

const fileNamed = (name: string): string => (name ? `The file "${name}"` : "The blob");

export async function readString(input: FedElement, text: string, signal: AbortSignal): Promise<Input> {
  const reading = readingOf(input, `The input for "${input.name}"`, signal);
  return { value: await readText(text, input.type ?? undefined, reading) };
}

export async function readBlob(
  input: FedElement,
  blob: Blob,
  signal: AbortSignal,
  name = (blob as File).name ?? "",
): Promise<Input> {
  const reading = readingOf(input, fileNamed(name), signal);
  checkSize(reading, blob.size);
  const bytes = new Uint8Array(await blob.arrayBuffer());
  return { value: await readFile(bytes, { name, mimeType: blob.type }, input.type ?? undefined, reading) };
}

export async function fetchFile(input: FedElement, src: string, signal: AbortSignal): Promise<Input> {
  const name = src.startsWith("data:") ? "data:…" : src.replace(/[?#].*/s, "");
  const controller = new AbortController();
  signal.addEventListener("abort", () => controller.abort());
  let blob: Blob;
  try {
    blob = await limited(
      await fetchOk(absolute(src, input.base), controller.signal),
      readingOf(input, fileNamed(name), signal),
    );
  } catch (cause) {
    controller.abort();
    if (cause instanceof NotebookError) throw cause;
    throw new NotebookError(
      "load",
      `Could not load the file "${name}" (${messageOf(cause)}). Check the address.`,
      { cause },
    );
  }
  return readBlob(input, blob, signal, name);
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
