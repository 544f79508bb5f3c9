import { NotebookError, messageOf } from "../shared/error.js";

export interface Download {
  bytes: ArrayBuffer;
  type: string;
}

interface Transfer {
  done: Promise<Download>;
  controller: AbortController;
  readers: number;
}

export const BUNDLER_ADVICE =
  "Some bundlers, such as esbuild, leave attachments behind: import what `nb-embed build --module` writes";

const transfers = new Map<string, Transfer>();

/** Fetches a URL, and rejects unless the server says that it is there. The response is then the error's cause. */
export async function fetchOk(url: string, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(url, { signal });
  if (!response.ok) throw new Error(`HTTP ${response.status}`, { cause: response });
  return response;
}

/**
 * Fetches a whole file. Callers that ask at the same time share one request, which is cancelled once
 * all of them have aborted. They share the bytes too, so copy before handing them on. Until `kept` resolves, later
 * callers get the same outcome.
 */
export async function download(
  url: string,
  signal?: AbortSignal,
  kept?: Promise<unknown>,
): Promise<Download> {
  signal?.throwIfAborted();
  const inHand = readDataUrl(url);
  if (inHand) return inHand;
  const transfer = transfers.get(url) ?? start(url);
  const leave = (): void => {
    if (--transfer.readers > 0) return;
    transfers.delete(url);
    if (signal?.aborted) transfer.controller.abort();
  };
  transfer.readers++;
  signal?.addEventListener("abort", leave);
  try {
    return await transfer.done;
  } finally {
    await kept;
    signal?.removeEventListener("abort", leave);
    if (!signal?.aborted) leave();
  }
}

/** Read by hand, since a content security policy may refuse to fetch it. Nothing, for any other URL. */
export function readDataUrl(url: string): Download | undefined {
  const [head, type] = /^data:([^,]*);base64,(?=[\w+/=]*$)/.exec(url) ?? [];
  if (!head) return undefined;
  const text = atob(url.slice(head.length));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return { bytes: bytes.buffer, type: type! };
}

function start(url: string): Transfer {
  const controller = new AbortController();
  const done = fetchOk(url, controller.signal).then(async (response) => ({
    bytes: await response.arrayBuffer(),
    type: response.headers.get("content-type") ?? "",
  }));
  const transfer = { done, controller, readers: 0 };
  transfers.set(url, transfer);
  return transfer;
}

/** `option` is the one through which the host can supply what is missing. */
export function loadError(what: string, url: string, cause: unknown, option: string): NotebookError {
  if (cause instanceof NotebookError) return cause;
  const problem = `Could not load ${what} from ${url.replace(/^(data:[^,]*).*/s, "$1")} (${messageOf(cause)})`;
  return new NotebookError("load", `${problem}. Check that it is there, or supply it through ${option}.`, {
    cause,
  });
}

/** Adds a link or a script, and resolves with its `load` or `error` event. */
export function added(element: HTMLElement, parent: Element): Promise<Event> {
  return new Promise((resolve) => {
    element.onload = element.onerror = resolve as never;
    parent.append(element);
  });
}

export function libraryError(specifier: string, url: string, cause: unknown): Error {
  return loadError(`the library "${specifier}"`, url, cause, "`libraries` or `cdn`");
}
