// What the test server offers besides the repository's files: npm packages, and files that tests put there.

import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { buffer } from "node:stream/consumers";

const nodeModules = new URL("../../node_modules/", import.meta.url);

/** Stands in for jsDelivr at /npm/, with whatever version of each package is installed. */
export async function npmCdn(context, next) {
  const [, name, path] = /^\/npm\/((?:@[^/]+\/)?[^/@]+)(?:@[^/]+)?\/(.+)$/.exec(context.path) ?? [];
  if (!name) return next();
  try {
    context.body = await readFile(new URL(`${name}/${path}`, nodeModules));
    context.type = extname(path);
  } catch {
    context.status = 404;
  }
}

const TYPES = { ".js": "text/javascript", ".html": "text/html; charset=utf-8", ".json": "application/json" };
const files = new Map();
const requests = new Map();

/** Under /site/, PUT stores a file, GET serves it, and GET with `?requests` says how often that happened. A file can be a
 * redirect to its `location`, or `echo` one header of the request. */
export async function site(context, next) {
  const { path, query, method } = context;
  if (!path.startsWith("/site/")) return next();
  // Answered directly: the test runner would rewrite pages and scripts, and let the browser cache them.
  const send = (status, headers, body) => {
    context.respond = false;
    context.res.writeHead(status, { "cache-control": "no-store", ...headers }).end(body);
  };
  if (method === "PUT") {
    files.set(path, { ...query, body: await buffer(context.req) });
    return send(204);
  }
  const earlier = requests.get(path) ?? [];
  if ("requests" in query) return send(200, {}, JSON.stringify(earlier));

  requests.set(path, [...earlier, context.querystring]);
  const {
    status = 200,
    type = TYPES[extname(path)],
    csp,
    cors,
    location,
    echo,
    body,
  } = files.get(path) ?? { status: 404 };
  const headers = { "content-type": type ?? "application/octet-stream" };
  if (cors) headers["access-control-allow-origin"] = cors;
  if (location) return send(302, { location });
  if (echo) return send(200, headers, context.get(echo));
  send(Number(status), csp ? { ...headers, "content-security-policy": csp } : headers, body);
}
