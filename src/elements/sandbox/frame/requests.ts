// Sends to the page the requests that it has agreed to make. Any other is the frame's own.

import { UrlFile } from "../../../library/attachments/file.js";
import { abortable } from "../../../core/timeout.js";
import { messageOf } from "../../../shared/error.js";
import { once } from "../../../shared/once.js";
import { isAllowed } from "../allowed.js";
import type { Channel } from "../channel.js";
import type { ToPage } from "../messages.js";

export function routeRequests(channel: Channel<ToPage>, allowed: () => string[]): void {
  const own = globalThis.fetch;
  const attachments = new Map<string, Promise<string>>();
  /** By `blob:` address, which a content security policy may refuse to fetch. */
  const blobs = new Map<string, Blob>();

  globalThis.fetch = async (input, init) => {
    const { url, method, signal } =
      input instanceof Request ? input : ({ url: String(input) } as Partial<Request>);
    const address = new URL(url!, document.baseURI).href.replace(/#.*/, "");
    const isRead = /^(?:get|head)$/i.test(init?.method ?? method ?? "get");
    if (isRead && blobs.has(address)) return new Response(blobs.get(address));
    if (!isRead || !isAllowed(address, allowed()))
      return own(input, init).catch((error) => explain(address, error));
    const answer = channel.ask("fetch", address).catch((error: unknown) => {
      throw new TypeError(messageOf(error));
    });
    const { url: final, status, body } = await abortable(answer, init?.signal ?? signal);
    const response = new Response(/^(?:20[45]|304)$/.test(String(status)) ? null : body, { status });
    return Object.defineProperty(response, "url", { value: final });
  };

  async function inHand(url: string): Promise<string> {
    const response = await fetch(url);
    if (!response.ok) throw new Error();
    const blob = await response.blob();
    const address = URL.createObjectURL(blob);
    blobs.set(address, blob);
    return address;
  }

  // An attachment's address also goes to images, workers and XMLHttpRequest, which do not come through `fetch`.
  const urlOf = Reflect.get(UrlFile.prototype, "url");
  UrlFile.prototype.url = async function () {
    const url = await urlOf.call(this);
    // Whoever reads a missing one meets the failure again, and reports it.
    return isAllowed(new URL(url, document.baseURI).href, allowed())
      ? once(attachments, url, () => inHand(url)).catch(() => url)
      : url;
  };
}

/** A browser does not say that it was CORS. */
function explain(address: string, error: unknown): never {
  if (!(error instanceof TypeError) || !address.startsWith("http")) throw error;
  const reason = "In a sandbox, what is outside the notebook's folder needs Access-Control-Allow-Origin: *";
  throw new TypeError(`${messageOf(error)}. ${reason}`);
}
