import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { exported } from "../support/exports.js";
import { project } from "../support/project.js";
import { certificate, host, proxy } from "../support/stand-ins.js";

const KEY = "0123secret4567";
const NOTEBOOK = exported(["a = 1"]);
const routes = {
  "/open.js": NOTEBOOK,
  "/@u/secret@1.js": ({ headers }, response) =>
    headers.authorization === `ApiKey ${KEY}` ? response.end(NOTEBOOK) : response.writeHead(401).end(),
};

const behind = (env) => project({}, env);

describe("a proxy", () => {
  for (const variable of ["HTTP_PROXY", "http_proxy"]) {
    it(`in ${variable} carries plain downloads, given its password`, async () => {
      const far = await host(routes);
      const via = await proxy(far.port, "me:p@ss%é");
      await behind({ [variable]: `me:p%40ss%é@${via.host}` }).run("deps", `${far.origin}/open.js`);
      assert.deepEqual(via.log, [`GET ${far.origin}/open.js`]);
    });
  }

  it("is passed by for what NO_PROXY lists, and only for that", async () => {
    const far = await host(routes);
    const via = await proxy(far.port);
    for (const [name, env, isProxied] of [
      ["127.0.0.1", { NO_PROXY: "a.test, 127.0.0.1" }, false],
      ["127.0.0.1", { no_proxy: "::1,127.0.0.0/8" }, false],
      ["127.0.0.1", { NO_PROXY: "a.test,*" }, false],
      ["localhost", { NO_PROXY: `.LOCALHOST:${far.port}` }, false],
      ["localhost", { NO_PROXY: "host,localhost:1,10.0.0.0/8," }, true],
    ]) {
      await behind({ HTTP_PROXY: `http://${via.host}`, ...env }).run(
        "deps",
        `http://${name}:${far.port}/open.js`,
      );
      assert.equal(via.log.splice(0).length, Number(isProxied), JSON.stringify(env));
    }
  });

  it("in HTTPS_PROXY gets a tunnel, in which it cannot read the key", async () => {
    const app = behind({ OBSERVABLEHQ_API_KEY: KEY });
    const tls = certificate();
    app.write({ cert: tls.cert });
    const api = await host(routes, tls);
    const via = await proxy(api.port, "me:word");
    Object.assign(app.env, {
      HTTPS_PROXY: `http://me:word@${via.host}`,
      NODE_EXTRA_CA_CERTS: app.path("cert"),
    });
    // A process of its own, since Node reads its certificates as it starts.
    const { stdout, stderr } = await app.start(
      "deps",
      "@u/secret@1",
      "--api",
      `https://localhost:${api.port}`,
    ).done;
    assert.match(stdout, /@u\/secret@1 +1 +locked, private/, stderr);
    assert.deepEqual([...new Set(via.log)], [`CONNECT localhost:${api.port}`]);
    assert.ok(!via.heard.join("").includes(KEY));
  });

  it("is not shown the key of an API on plain HTTP", async () => {
    const api = await host(routes);
    const via = await proxy(api.port);
    const app = behind({ HTTP_PROXY: via.host, OBSERVABLEHQ_API_KEY: KEY });
    await app.run("deps", "@u/secret@1", "--api", api.origin);
    const { stderr } = await app.exits(2, "deps", "@u/secret@1", "--api", `http://api.localhost:${api.port}`);
    assert.match(
      stderr,
      /key was not sent to http:\/\/api\.localhost.*HTTP_PROXY.*list api\.localhost in NO_PROXY/,
    );
    assert.deepEqual([via.log.length, via.heard.join("").includes(KEY)], [2, false]);
  });

  it("is named when it fails, and its password is not", async () => {
    const far = await host(routes);
    const via = await proxy(far.port, "me:right");
    for (const [scheme, address, code, pattern] of [
      [
        "http",
        `http://me:hunter2@${via.host}`,
        3,
        /407.*Check the proxy http:\/\/127[\d.:]+ .* in http_proxy/,
      ],
      [
        "https",
        `http://me:hunter2@${via.host}`,
        3,
        /407.*Check the proxy http:\/\/127[\d.:]+ .* in https_proxy/,
      ],
      ["http", `http://me:hunter2/x@${via.host}`, 2, /http_proxy is not the address of an HTTP proxy/],
    ]) {
      const app = behind({ [`${scheme}_proxy`]: address });
      const { stderr } = await app.exits(code, "deps", `${scheme}://127.0.0.1:${far.port}/open.js`);
      assert.match(stderr, pattern);
      assert.doesNotMatch(stderr, /hunter2/);
    }
  });
});
