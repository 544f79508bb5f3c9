// A site on loopback, built again whenever one of its files changes.

import { once } from "node:events";
import { unwatchFile, watchFile } from "node:fs";
import { type ServerResponse, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { lookup } from "mrmime";
import { messageOf } from "../../shared/error.js";
import { escapeHtml } from "../../shared/html.js";

const EVENTS = "/nb-embed-events";
const RELOAD = "/nb-embed-reload.js";

/** By path: a file, or the function that answers for it. */
export type Served = ReadonlyMap<string, Uint8Array | ((query: URLSearchParams) => Promise<string>)>;

export interface Preview {
  url: string;
  close(): void;
}

/** A site that only says why the real one could not be built. */
export function failurePage(error: unknown): Served {
  const page = `<!doctype html><meta charset="utf-8"><title>Build failed</title><pre style="white-space: pre-wrap">${escapeHtml(messageOf(error))}</pre>`;
  return new Map([["index.html", Buffer.from(page)]]);
}

/** `build` adds the paths that it reads to the set that it is given. The first build has to succeed. The first free port is used. */
export async function serve(
  build: (watched: Set<string>) => Promise<Served>,
  ports: number[],
  onError: (error: unknown) => void,
): Promise<Preview> {
  const [watched, watching, listeners] = [new Set<string>(), new Set<string>(), new Set<ServerResponse>()];
  let site = Promise.resolve(await build(watched));

  function watch(): void {
    for (const path of watched)
      if (watching.size < watching.add(path).size) watchFile(path, { interval: 200 }, rebuild);
  }

  function rebuild({ mtimeMs }: { mtimeMs: number }, before: { mtimeMs: number }): void {
    if (mtimeMs === before.mtimeMs) return;
    const failed = (error: unknown): Served => (onError(error), failurePage(error));
    site = site
      .then(() => build(watched))
      .catch(failed)
      .finally(watch);
    for (const listener of listeners) listener.write("data: changed\n\n");
  }

  const server = createServer((request, response) => {
    const [path = "/", query] = request.url?.split(/\?(.*)/) ?? [];
    const send = (status: number, type: string, body: Uint8Array | string): void =>
      void response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(body);
    // A page elsewhere could point its own name at loopback, and so read a private notebook.
    if (!/^(?:localhost|127\.0\.0\.1)(?::\d+)?$/.test(request.headers.host ?? ""))
      return send(403, "text/plain", "Use 127.0.0.1.");
    if (path === RELOAD)
      return send(
        200,
        "text/javascript",
        `new EventSource("${EVENTS}").onmessage = () => location.reload();`,
      );
    if (path === EVENTS) {
      response.writeHead(200, { "content-type": "text/event-stream" }).write("\n");
      listeners.add(response.on("close", () => listeners.delete(response)));
      return;
    }
    void site.then((files) => {
      const name = path.slice(1) || "index.html";
      const file = files.get(name);
      if (!file) send(404, "text/plain", "Not found");
      else if (typeof file === "function")
        file(new URLSearchParams(query)).then(
          (answer) => send(200, lookup(name) ?? "text/plain", answer),
          (error: unknown) => send(500, "text/plain", messageOf(error)),
        );
      else if (name === "index.html")
        send(200, "text/html", `${Buffer.from(file).toString()}<script src="${RELOAD}"></script>`);
      else send(200, lookup(name) ?? "application/octet-stream", file);
    });
  });
  for (const port of ports) {
    await once(server.listen(port, "127.0.0.1"), "listening").catch(
      (error: Error) => port === ports.at(-1) && Promise.reject(error),
    );
    if (server.listening) break;
  }
  watch();
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close() {
      for (const path of watching) unwatchFile(path, rebuild);
      server.close().closeAllConnections();
    },
  };
}
