// Loopback stand-ins for an npm registry, for Observable's API, and for any other host.

import { X509Certificate, createHash, generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { createServer, request as send } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect } from "node:net";
import { gzipSync } from "node:zlib";
import { Header } from "tar";
import { exported } from "./exports.js";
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

/** A new key, and a certificate for `localhost` that it has signed. */
export function certificate() {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const der = (tag, ...parts) => {
    const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([Buffer.from([tag, ...(body.length > 127 ? [0x81] : []), body.length]), body]);
  };
  const [SEQUENCE, SET, INTEGER, BITS, OID, TEXT, TIME] = [0x30, 0x31, 2, 3, 6, 0x0c, 0x18];
  const ed25519 = der(SEQUENCE, der(OID, [43, 101, 112]));
  const name = der(SEQUENCE, der(SET, der(SEQUENCE, der(OID, [85, 4, 3]), der(TEXT, "localhost"))));
  const always = der(SEQUENCE, der(TIME, "20000101000000Z"), der(TIME, "99991231235959Z"));
  const spki = publicKey.export({ type: "spki", format: "der" });
  const claims = der(SEQUENCE, der(INTEGER, [1]), ed25519, name, always, name, spki);
  const signed = der(SEQUENCE, claims, ed25519, der(BITS, [0], sign(null, claims, privateKey)));
  return {
    key: privateKey.export({ type: "pkcs8", format: "pem" }),
    cert: String(new X509Certificate(signed)),
  };
}

/** `routes` maps a path to a body, or to a function of the request and the response. It may be changed later. */
export async function host(routes = {}, tls) {
  const log = [];
  const server = (tls ? createSecureServer : createServer)({ ...tls }, (request, response) => {
    const path = decodeURIComponent(request.url.replace(/\?.*/, ""));
    const route = routes[path];
    log.push({ path, url: request.url, authorization: request.headers.authorization });
    if (typeof route === "function") route(request, response);
    else response.writeHead(route === undefined ? 404 : 200).end(route ?? "{}");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  afterAll(close);
  const { port } = server.address();
  return { origin: `http${tls ? "s" : ""}://127.0.0.1:${port}`, port, routes, log, close };
}

/**
 * Observable's API. A module has no header, and names its own id and version in each import's `resolutions`. An import
 * gets the version that its importer pins, else the latest.
 */
export async function observable() {
  const server = await host();
  const documents = new Map();
  const hexOf = (name) =>
    /^d\/(.*)/.exec(name)?.[1] ?? createHash("sha1").update(name).digest("hex").slice(0, 16);

  /** Makes a version the latest. An import is `{from, names, pin}`, where `from` is an id and `pin` a version. */
  function save(name, version, cells, { imports = [], ...options } = {}) {
    const id = hexOf(name);
    const text = exported(cells, {
      ...options,
      version: 4,
      imports: imports.map((link) => ({
        ...link,
        from: `/${link.from}.js?v=4&resolutions=${id}@${version}`,
      })),
    });
    const resolutions = imports.map(({ from, pin }) => ({
      specifier: from.replace(/^d\//, ""),
      value: hexOf(from) + (pin ? `@${pin}` : ""),
    }));
    documents.set(`${id}@${version}`, { resolutions, text });
    const resolving = ({ url }, response) => {
      const importer = documents.get(new URLSearchParams(url.replace(/^[^?]*/, "")).get("resolutions"));
      const pin = importer?.resolutions.find(({ value }) => value.startsWith(`${id}@`));
      response.end(pin ? documents.get(pin.value).text : text);
    };
    for (const path of [name, `d/${id}`]) {
      const [document, json] = [
        `/document/${path.replace(/^d\//, "")}`,
        JSON.stringify({ id, version, resolutions }),
      ];
      Object.assign(server.routes, {
        [`/${path}.js`]: resolving,
        [`/${path}@${version}.js`]: text,
        [document]: json,
        [`${document}@${version}`]: json,
      });
    }
  }
  return { ...server, save, env: { NB_EMBED_API: server.origin } };
}

/**
 * Passes all that it is asked for to one loopback port, whatever host is named. `log` has each request's line, and
 * `heard` all that it could read.
 */
export async function proxy(port, login) {
  const [log, heard, tunnels] = [[], [], []];
  function admits({ method, url, headers }) {
    log.push(`${method} ${url}`);
    heard.push(url, JSON.stringify(headers));
    return !login || headers["proxy-authorization"] === `Basic ${Buffer.from(login).toString("base64")}`;
  }
  const server = createServer((request, response) => {
    if (!admits(request)) return response.writeHead(407).end();
    const path = request.url.replace(/^http:\/\/[^/]+/, "");
    const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    send({ host: "127.0.0.1", port, path, headers: request.headers }, relay).end();
  }).on("connect", (request, socket) => {
    if (!admits(request)) return socket.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");
    const far = connect(port, "127.0.0.1", () => socket.write("HTTP/1.1 200 OK\r\n\r\n"));
    socket.on("data", (chunk) => heard.push(chunk.toString("latin1")));
    tunnels.push(...[socket, far].map((each) => each.on("error", () => each.destroy())));
    socket.pipe(far).pipe(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  afterAll(() => (tunnels.forEach((each) => each.destroy()), server.close().closeAllConnections()));
  return { host: `127.0.0.1:${server.address().port}`, log, heard };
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
