// A launcher for the test runner that drives WebKitGTK, on a screen of its own. It takes three calls of WebDriver.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { findProgram, onPath } from "../dist/esm/prerender/find-browser.js";

/** Every request that is not for this machine goes to a port where nothing listens. */
const CAPABILITIES = {
  proxy: {
    proxyType: "manual",
    httpProxy: "127.0.0.1:9",
    sslProxy: "127.0.0.1:9",
    noProxy: ["localhost", "127.0.0.1"],
  },
};

function program(variable, name) {
  const path = findProgram(variable, onPath(name));
  if (path) return path;
  throw new Error(`${name} was not found. Install webkit2gtk-driver and xvfb, or set ${variable}.`);
}

async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export function webkitLauncher() {
  const [driver, xvfb] = [program("WEBKIT_DRIVER_PATH", "WebKitWebDriver"), program("XVFB_PATH", "Xvfb")];
  const children = [];
  const urls = new Map();
  const end = () =>
    children
      .splice(0)
      .reverse()
      .forEach((child) => child.kill());
  let [origin, session] = [];

  async function call(method, path, body, signal) {
    const response = await fetch(origin + path, { method, signal, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  }

  async function open() {
    process.once("exit", end);
    const screen = spawn(xvfb, ["-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp"], {
      stdio: ["ignore", "pipe", "ignore"],
    });
    children.push(screen);
    const [[display], port] = await Promise.all([once(screen.stdout, "data"), freePort()]);
    // There is no graphics card, and painting without one is quicker than imitating it.
    const env = { ...process.env, DISPLAY: `:${parseInt(display)}`, WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
    const server = spawn(driver, [`--port=${port}`, "--host=127.0.0.1"], { env, stdio: "ignore" });
    children.push(server);
    origin = `http://127.0.0.1:${port}`;
    // It prints nothing when it listens.
    while (!(await call("GET", "/status").catch(() => false))) {
      if (server.exitCode !== null) throw new Error(`WebKitWebDriver ended with ${server.exitCode}.`);
      await sleep(50);
    }
    const request = { capabilities: { alwaysMatch: CAPABILITIES } };
    return `/session/${(await call("POST", "/session", request, AbortSignal.timeout(30_000))).sessionId}`;
  }

  /** On a busy machine the driver now and then never answers the request for a session. */
  const openAgain = () => (end(), open());

  const go = async (url) =>
    call("POST", `${await (session ??= open().catch(openAgain).catch(openAgain))}/url`, { url });

  return {
    name: "WebKit",
    type: "webdriver",
    isActive: (id) => urls.has(id),
    getBrowserUrl: async (id) => urls.get(id),
    async startSession(id, url) {
      urls.set(id, url);
      await go(url);
    },
    async stopSession(id) {
      await go("about:blank");
      urls.delete(id);
      return {};
    },
    startDebugSession: (_, url) => go(url),
    async stop() {
      await session?.then((path) => call("DELETE", path)).catch(() => {});
      end();
    },
  };
}
