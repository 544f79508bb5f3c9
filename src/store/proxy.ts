// The way out of this machine: through the proxy that the environment names, as curl reads it, or directly.

import { BlockList, isIP } from "node:net";
import { unescape } from "node:querystring";
import type { Dispatcher } from "undici";
import { NotebookError } from "../shared/error.js";
import { once } from "../shared/once.js";

export interface ProxyServer {
  /** The environment variable that names it. */
  variable: string;
  /** Without the user and the password, so that messages may show it. */
  origin: string;
  authorization: string | undefined;
}

type Request = Pick<RequestInit, "redirect" | "signal"> & { headers: Record<string, string> | undefined };

export class Proxies {
  readonly #env = { ...process.env };
  readonly #agents = new Map<string, Promise<Dispatcher>>();

  /** Nothing, if the URL is to be reached directly. */
  for(url: URL): ProxyServer | undefined {
    const [variable, address] = this.#setting(url.protocol.replace(":", "_proxy")) ?? [];
    const exempt = this.#setting("no_proxy")?.[1].split(/[\s,]+/) ?? [];
    return !variable || exempt.some((entry) => covers(entry, url)) ? undefined : parse(variable, address!);
  }

  async fetch(url: URL, request: Request, proxy: ProxyServer | undefined): Promise<Response> {
    if (!proxy) return fetch(url, request);
    const undici = await import("undici");
    const { variable, origin, authorization: token } = proxy;
    // Many proxies open tunnels only to port 443, so plain HTTP is handed over as it is.
    const options = { httpProxy: origin, httpsProxy: origin, noProxy: "", proxyTunnel: false, token };
    const dispatcher = await once(this.#agents, variable, async () => new undici.EnvHttpProxyAgent(options));
    return (await undici.fetch(url, { ...request, dispatcher })) as Response;
  }

  #setting(name: string): [variable: string, value: string] | undefined {
    const variable = [name, name.toUpperCase()].find((each) => this.#env[each]?.trim());
    return variable ? [variable, this.#env[variable]!.trim()] : undefined;
  }
}

export const isLoopback = (url: URL): boolean => /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(url.hostname);

function parse(variable: string, address: string): ProxyServer {
  const url = URL.parse(address.includes("://") ? address : `http://${address}`);
  // A "/", "?" or "#" in a password ends the host early, and would put the password's start in its place.
  if (!url || !/^https?:$/.test(url.protocol) || (url.pathname + url.search + url.hash).includes("@"))
    throw new NotebookError(
      "setup",
      `${variable} is not the address of an HTTP proxy. Write it as http://user:password@host:port, with any symbols in the password percent-encoded.`,
    );
  const login = url.username && Buffer.from(unescape(`${url.username}:${url.password}`));
  return {
    variable,
    origin: url.origin,
    authorization: login ? `Basic ${login.toString("base64")}` : undefined,
  };
}

/** An entry of NO_PROXY: `*`, a domain with all under it, an address or a block of them, and perhaps a port. */
function covers(entry: string, url: URL): boolean {
  const host = url.hostname.replace(/^\[|[\].]$/g, "");
  const [, given = entry, port] = (!isIP(entry) && /^(.+):(\d+)$/.exec(entry)) || [];
  if (port && port !== (url.port || (url.protocol === "https:" ? "443" : "80"))) return false;
  const [name = "", bits] = given
    .toLowerCase()
    .replace(/^\*?\.|[[\]]|\.$/g, "")
    .split("/");
  if (!isIP(name)) return name === "*" || (!isIP(host) && `.${host}`.endsWith(`.${name}`));

  const [family, size] = isIP(name) === 6 ? (["ipv6", 128] as const) : (["ipv4", 32] as const);
  const block = new BlockList();
  block.addSubnet(name, /^\d+$/.test(bits ?? "") ? Math.min(Number(bits), size) : size, family);
  return block.check(host, family);
}
