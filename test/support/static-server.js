import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";

const TYPES = {
  ".js": "text/javascript",
  ".html": "text/html",
  ".json": "application/json",
  ".csv": "text/csv",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * Serves gzipped files on loopback. `routes` maps the start of a path to a folder or to a function that reads the rest,
 * or a whole path to `{ text }`. `log` has the path and size of every response. `slowDown` takes a `latency` in
 * milliseconds and a `download` in bytes a second, which responses share in turn.
 */
export async function serveStatic(routes, moreHeaders) {
  const cache = new Map();
  const log = [];
  let network;
  /** When the link has sent all that it was given. */
  let freeAt = 0;

  async function read(path) {
    if (routes[path]?.text) return routes[path].text;
    const prefix = Object.keys(routes).find((start) => start.endsWith("/") && path.startsWith(start));
    if (typeof routes[prefix] === "function")
      return routes[prefix](decodeURIComponent(path.slice(prefix.length)));
    // A CDN's paths have a version, and node_modules has one version of each package.
    const file = path.slice(prefix.length).replace(/(?<=\w)@[\d.]+\//, "/");
    return readFile(join(routes[prefix], decodeURIComponent(file)));
  }

  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    try {
      if (!cache.has(pathname)) cache.set(pathname, gzipSync(await read(pathname)));
      const body = cache.get(pathname);
      log.push({ path: pathname, bytes: body.length });
      if (network) {
        freeAt =
          Math.max(freeAt, performance.now() + network.latency) + (1000 * body.length) / network.download;
        await setTimeout(freeAt - performance.now());
      }
      const headers = { "content-encoding": "gzip", "cache-control": "no-store", ...moreHeaders };
      response
        .writeHead(200, { ...headers, "content-type": TYPES[extname(pathname)] ?? "text/plain" })
        .end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    log,
    close,
    slowDown: (given) => (network = given),
  };
}
