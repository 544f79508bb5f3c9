// Downloads for a build: patient with a busy server, and careful with the API key.

import { setTimeout as sleep } from "node:timers/promises";
import { NotebookError, messageOf } from "../shared/error.js";
import { StoreError } from "./error.js";
import { type Proxies, type ProxyServer, isLoopback } from "./proxy.js";

export const MAX_BYTES = 512e6;
const MAX_REDIRECTS = 10;
const MAX_TRIES = 5;
const MAX_WAIT = 60_000;
const PATIENCE = 60_000;

export interface Fetched {
  bytes: Uint8Array;
  type: string | undefined;
  /** After redirects. */
  url: string;
  /** Whether it took the key to get it. */
  isPrivate: boolean;
}

export interface HttpOptions {
  /** The only origin that is sent the key. */
  api: string;
  token: string | undefined;
  proxies: Proxies;
  progress(text: string): void;
}

class Refusal extends Error {
  readonly status: number;
  /** In milliseconds. */
  readonly wait: number | undefined;

  constructor({ status, headers }: Response) {
    super(`HTTP ${status}`);
    this.status = status;
    const after = headers.get("retry-after") ?? "";
    const wait = /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now();
    this.wait = Number.isNaN(wait) ? undefined : Math.max(0, wait);
  }
}

/** A request that got no answer by way of a proxy. */
class ProxyFailure extends Error {
  readonly proxy: ProxyServer;
  readonly code: string | undefined;

  constructor(proxy: ProxyServer, error: unknown) {
    const cause = rootOf(error) as NodeJS.ErrnoException;
    const [, status] = /^Proxy response \((\d+)\)/.exec(cause.message) ?? [];
    super(status ? `the proxy answered HTTP ${status}` : messageOf(cause));
    this.proxy = proxy;
    this.code = cause.code;
  }
}

/** `fetch` says only that it failed, and keeps the reason among its causes. */
function rootOf(error: unknown): unknown {
  const { cause } = Object(error) as Error;
  return cause instanceof Error && cause.message ? rootOf(cause) : error;
}

/** `label` is what messages call it. */
export async function download(url: string, label: string, options: HttpOptions): Promise<Fetched> {
  const isApi = new URL(url).origin === new URL(options.api).origin;
  options.progress(`Downloading ${label}`);
  try {
    // Without the key first, which is the only way to learn whether a notebook is private.
    return await patiently(url, label, { ...options, token: undefined }).catch((error: unknown) => {
      const mayBePrivate = error instanceof Refusal && [401, 403, 404].includes(error.status);
      if (!mayBePrivate || !isApi || !options.token) throw error;
      return patiently(url, label, options);
    });
  } catch (cause) {
    if (cause instanceof NotebookError) throw cause;
    const reason = messageOf(rootOf(cause));
    throw new StoreError("load", `Could not download ${label}: ${reason}`, adviceFor(cause, isApi, options), {
      cause,
    });
  }
}

function adviceFor(error: unknown, isApi: boolean, { token }: HttpOptions): string {
  if (error instanceof ProxyFailure)
    return `Check the proxy ${error.proxy.origin} and its password in ${error.proxy.variable}, or list the host in NO_PROXY`;
  const status = error instanceof Refusal ? error.status : 0;
  const key = token
    ? "Check that the API key can read it"
    : "If it is private, give --token or set OBSERVABLEHQ_API_KEY";
  if (status === 401 || status === 403) return isApi ? key : "Its server refuses access";
  if (status === 404) return isApi ? `Check the id. ${key}` : "Check the address";
  return status ? "Try again later" : "Check the connection";
}

async function patiently(url: string, label: string, options: HttpOptions): Promise<Fetched> {
  for (let tries = 1; ; tries++) {
    try {
      return await attempt(url, options);
    } catch (error) {
      const code = (rootOf(error) as NodeJS.ErrnoException).code ?? "";
      const isBusy = error instanceof Refusal && (error.status === 429 || error.status >= 500);
      const isCut = /^(?:ECONNRESET|EPIPE|UND_ERR_(?:SOCKET|RES_CONTENT_LENGTH_MISMATCH))$/.test(code);
      const wait = (error instanceof Refusal ? error.wait : undefined) ?? 250 * 2 ** (tries - 1);
      if (!(isBusy || isCut) || tries === MAX_TRIES || wait > MAX_WAIT) throw error;
      options.progress(
        `Trying ${label} again in ${(wait / 1000).toFixed(1)} s (${isCut ? "the connection was cut" : messageOf(error)})`,
      );
      await sleep(wait);
    }
  }
}

async function attempt(start: string, options: HttpOptions): Promise<Fetched> {
  const controller = new AbortController();
  const timer = setTimeout(
    () => controller.abort(new Error(`it sent nothing for ${PATIENCE / 1000} s`)),
    PATIENCE,
  );
  try {
    for (let url = new URL(start), hops = 0; hops <= MAX_REDIRECTS; hops++) {
      if (!/^https?:$/.test(url.protocol)) throw new Error(`it redirects to a ${url.protocol} address`);
      const response = await request(url, controller.signal, options);
      const next = response.status >= 300 && response.status < 400 && response.headers.get("location");
      if (response.ok) {
        const type = response.headers.get("content-type")?.split(";")[0];
        const isPrivate = Boolean(options.token);
        return { bytes: await bodyOf(response, timer), type, url: url.href, isPrivate };
      }
      await response.body?.cancel();
      if (!next) throw new Refusal(response);
      url = new URL(next, url);
    }
    throw new Error("it redirects without end");
  } finally {
    clearTimeout(timer);
  }
}

async function request(
  url: URL,
  signal: AbortSignal,
  { api, token, proxies }: HttpOptions,
): Promise<Response> {
  const headers =
    token && url.origin === new URL(api).origin ? { authorization: `ApiKey ${token}` } : undefined;
  // A proxy can read all of a request that is not HTTPS. One to this machine can do without it.
  const showsKey = token && url.protocol === "http:" && (headers || url.href.includes(token));
  const proxy = showsKey && isLoopback(url) ? undefined : proxies.for(url);
  if (proxy && showsKey)
    throw new NotebookError(
      "setup",
      `The API key was not sent to ${url.origin}, since the proxy in ${proxy.variable} could read it. Use an https address, or list ${url.hostname} in NO_PROXY.`,
    );
  return proxies.fetch(url, { headers, redirect: "manual", signal }, proxy).catch((error: unknown) => {
    throw proxy ? new ProxyFailure(proxy, error) : error;
  });
}

async function bodyOf({ body }: Response, timer: NodeJS.Timeout): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    timer.refresh();
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_BYTES) throw new Error(`it is over the limit of ${MAX_BYTES / 1e6} MB`);
  }
  return Buffer.concat(chunks);
}
