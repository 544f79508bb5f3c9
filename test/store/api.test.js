// Observable's API, as a stand-in.

import assert from "node:assert/strict";
import { existsSync, rmSync } from "node:fs";
import { describe, it } from "node:test";
import { exported } from "../support/exports.js";
import { project, visitSite } from "../support/project.js";
import { host, observable } from "../support/stand-ins.js";

const KEY = "0123secret4567";

const depsOf = async (app, ...more) =>
  JSON.parse((await app.run("deps", "--json", ...more)).stdout).map(({ name, version, by }) =>
    `${name} ${version} ${by}`.trim(),
  );

describe("a hosted notebook", () => {
  it("is locked at the version that each importer pins", async () => {
    const api = await observable();
    for (const version of [1, 2]) api.save("@u/low", version, [`low = ${version}`]);
    const importers = { a: 1, b: undefined, c: 2 };
    for (const [name, pin] of Object.entries(importers))
      api.save(`@u/${name}`, 7, [`${name}(low) = low`], {
        imports: [{ from: "@u/low", names: ["low"], pin }],
      });
    const imports = Object.keys(importers).map((name) => ({ from: `@u/${name}`, names: [name] }));
    api.save("@u/top", 3, ["out(a, b, c) = [a, b, c].join()"], { imports });
    const app = project({}, api.env);
    await app.run("build", "@u/top", "out");
    assert.deepEqual(await (await visitSite(app.path("dist"))).texts(), ['out = "1,2,2"']);
    assert.deepEqual((await depsOf(app)).slice(3), ["@u/low 1 @u/a", "@u/low 2 @u/b,@u/c", "@u/top 3"]);

    const site = app.filesIn("dist");
    api.save("@u/low", 3, ["low = 3"]);
    api.save("@u/top", 4, ["out = 0"]);
    rmSync(app.path(".cache"), { recursive: true });
    await app.run("build", "@u/top", "out", "--frozen");
    assert.deepEqual(app.filesIn("dist"), site);
  });

  it("has no version rather than a wrong one", async () => {
    const api = await observable();
    const quoted = '`\nmain.define("module 1", "/@u/b.js?v=4&resolutions=0123456789abcdef@8")`';
    api.save("@u/a", 1, ["a = 1"]);
    api.routes["/@u/a.js"] = exported([`a = ${quoted}`]);
    assert.deepEqual(await depsOf(project({}, api.env), "@u/a"), ["@u/a null"]);
  });

  it("is found by its api/import address, given or imported", async () => {
    const api = await observable();
    const address = "https://observablehq.com/api/import/@u/a";
    api.save("@u/a", 2, ["a = 1"]);
    const imports = [{ from: `${address}@2`, names: ["a"] }];
    const app = project({ "b.js": exported(["b(a) = a"], { version: 4, imports }) }, api.env);
    assert.deepEqual(await depsOf(app, address), ["@u/a 2"]);
    assert.deepEqual(await depsOf(app, "b.js"), ["./b.js null", "@u/a@2 2 ./b.js"]);
  });
});

describe("the API", () => {
  it("is the only one to get the key, which is written nowhere, and a private notebook is called so", async () => {
    const [api, files] = [await host(), await host({ "/a": "attached" })];
    const guarded = (answer) => (request, response) =>
      request.headers.authorization === `ApiKey ${KEY}` ? answer(response) : response.writeHead(401).end();
    const text = exported(['out(FileAttachment, far) = (await FileAttachment("a.txt").text()) + far'], {
      version: 4,
      files: { "a.txt": [`${api.origin}/files/a`, "text/plain"] },
      imports: [{ from: `/@u/open.js?v=4&api_key=${KEY}`, names: ["far"] }],
    });
    Object.assign(api.routes, {
      "/@u/secret.js": guarded((response) => response.end(text)),
      "/files/a": guarded((response) => response.writeHead(302, { location: `${files.origin}/a` }).end()),
      "/@u/open.js": exported(["far = 1"]),
    });
    const app = project({}, { NB_EMBED_API: api.origin });
    assert.match((await app.exits(3, "build", "@u/secret")).stderr, /HTTP 401.*--token/);
    assert.match(
      (await app.exits(3, "build", "@u/secret", "--token", "wrong")).stderr,
      /HTTP 401.*key can read it/,
    );
    app.env.OBSERVABLEHQ_API_KEY = KEY;
    for (const more of [[], ["--frozen"]]) {
      const { stdout, stderr } = await app.run("build", "https://observablehq.com/%40u/secret", ...more);
      assert.match(stderr, /@u\/secret is private\. This build publishes/);
      assert.doesNotMatch(stderr, /@u\/open is private/);
      assert.ok(!(stdout + stderr + app.textIn("") + api.log.map(({ url }) => url)).includes(KEY));
    }
    assert.deepEqual(
      [
        files.log.map(({ authorization }) => authorization),
        await (await visitSite(app.path("dist"))).texts(),
      ],
      [[undefined], ['out = "attached1"']],
    );
  });

  it("is asked again after a 429 or a cut connection, and followed through redirects", async () => {
    const text = exported(["a = 1"]);
    const times = [];
    const steps = [
      (response) => response.writeHead(429, { "retry-after": "1" }).end(),
      (response) =>
        response
          .writeHead(200, { "content-length": text.length })
          .write(text.slice(0, 20), () => response.destroy()),
      (response) => response.writeHead(301, { location: "/@u/renamed.js?v=4" }).end(),
    ];
    const api = await host({
      "/@u/a.js": (_, response) => steps[times.push(Date.now()) - 1](response),
      "/@u/renamed.js": text,
    });
    const { stderr } = await project().run("build", "@u/a", "--api", api.origin);
    assert.match(stderr, /again in 1\.0 s \(HTTP 429\)[^]*connection was cut/);
    assert.ok(times[1] - times[0] >= 950);
  });

  it("gives up with the reason, and leaves nothing", async () => {
    const api = await host({
      "/@u/busy.js": (_, response) => response.writeHead(429, { "retry-after": "0" }).end(),
      "/@u/loop.js": (_, response) => response.writeHead(302, { location: "/@u/loop.js" }).end(),
      "/@u/disk.js": (_, response) => response.writeHead(302, { location: "file:///etc/hostname" }).end(),
    });
    const app = project({}, { NB_EMBED_API: api.origin });
    for (const [id, pattern] of [
      ["@u/gone", /HTTP 404\. Check the id/],
      ["@u/busy", /HTTP 429\. Try again later/],
      ["@u/loop", /without end/],
      ["@u/disk", /file: address/],
    ])
      assert.match((await app.exits(3, "build", id)).stderr, pattern);
    assert.ok(!existsSync(app.path("dist")) && !existsSync(app.path("nb-embed.lock.json")));
  });
});
