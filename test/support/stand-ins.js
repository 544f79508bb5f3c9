// Loopback stand-ins for an npm registry, for Observable's API, and for any other host.

import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { Header } from "tar";
import { afterAll } from "./project.js";

/** An entry is its content, or `{type, linkpath, size}` for one that is no plain file. */
export function tgz(entries) {
  const blocks = Object.entries(entries).flatMap(([path, entry]) => {
    const body = Buffer.from(entry.constructor === Object ? "" : entry);
    const header = new Header({
      path,
      type: "File",
      size: body.length,
      mode: 0o644,
      mtime: new Date(0),
      ...(entry.constructor === Object && entry),
    });
    header.encode();
    return [header.block, body, Buffer.alloc(-body.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

/** `routes` maps a path to a body, or to a function of the request and the response. It may be changed later. */
export async function host(routes = {}) {
  const log = [];
  const server = createServer((request, response) => {
    const path = decodeURIComponent(request.url.replace(/\?.*/, ""));
    const route = routes[path];
    log.push({ path, url: request.url, authorization: request.headers.authorization });
    if (typeof route === "function") route(request, response);
    else response.writeHead(route === undefined ? 404 : 200).end(route ?? "{}");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  afterAll(close);
  return { origin: `http://127.0.0.1:${server.address().port}`, routes, log, close };
}

export async function registry() {
  const server = await host();
  const packuments = {};
  function publish(name, version, files, manifest) {
    const whole = { name, version, ...manifest };
    const tarball = tgz(
      Object.fromEntries(
        Object.entries({ ...files, "package.json": JSON.stringify(whole) }).map(([path, text]) => [
          `package/${path}`,
          text,
        ]),
      ),
    );
    const path = `/${name}/-/${version}.tgz`;
    const dist = {
      tarball: server.origin + path,
      integrity: `sha512-${createHash("sha512").update(tarball).digest("base64")}`,
    };
    const versions = { ...packuments[name]?.versions, [version]: { ...whole, dist } };
    packuments[name] = { name, versions, "dist-tags": { latest: version } };
    Object.assign(server.routes, { [path]: tarball, [`/${name}`]: JSON.stringify(packuments[name]) });
  }
  return { ...server, publish, env: { npm_config_registry: server.origin } };
}

/** A classic script whose exports are what `body` puts on `exports`. */
export const umd = (body, dependencies = []) =>
  `(function (factory) { if (typeof define === "function" && define.amd) define(${JSON.stringify(["exports", ...dependencies])}, factory); })(function (exports, dependency) { ${body} });`;
