// Versions, and Observable's API as a stand-in.

import assert from "node:assert/strict";
import { cpSync, existsSync, rmSync } from "node:fs";
import { describe, it } from "node:test";
import { exported } from "../support/exports.js";
import { project, repository, visitSite } from "../support/project.js";
import { host, registry } from "../support/stand-ins.js";

const KEY = "0123secret4567";

/** A notebook by id, which imports two more, uses a library and reads data. */
async function world() {
  const [api, npm, data] = await Promise.all([host(), registry(), host({ "/n.json": "100" })]);
  function save(id, version, cells, options) {
    const text = exported(cells, { version: 4, id: `${id}@${version}`, ...options });
    Object.assign(api.routes, { [`/${id}.js`]: text, [`/${id}@${version}.js`]: text });
  }
  const release = (version, manifest) =>
    npm.publish(
      "kit",
      version,
      { "index.js": `export const version = "${version}";` },
      { type: "module", ...manifest },
    );
  const importing = (id, name) => ({
    imports: [{ from: `/${id}.js?v=4&resolutions=0123456789abcdef@1`, names: [name] }],
  });
  save(
    "@u/top",
    1,
    [
      'out(mid, n, require) = [mid, n, (await require("kit@1")).version].join()',
      `n = (await fetch("${data.origin}/n.json")).json()`,
    ],
    importing("@u/mid", "mid"),
  );
  save("@u/mid", 5, ["mid(low) = low"], importing("d/0123456789abcdef", "low"));
  save("d/0123456789abcdef", 9, ['low = "low 9"']);
  release("1.0.0");
  const app = project({}, { ...npm.env, NB_EMBED_API: api.origin });
  const build = (...more) => app.run("build", "@u/top", "out", ...more);
  const shown = async () => (await (await visitSite(app.path("dist"))).texts())[0];
  const moveOn = () => (save("d/0123456789abcdef", 10, ['low = "low 10"']), release("1.1.0"));
  const forget = () =>
    [".cache", ".npm"].forEach((name) => rmSync(app.path(name), { recursive: true, force: true }));
  return { api, npm, data, app, save, build, shown, moveOn, forget, importing };
}

describe("the lockfile", () => {
  it("records everything, and makes builds repeat byte for byte, anywhere and with an empty cache", async () => {
    const { app, build, moveOn, data, shown } = await world();
    await build();
    const { format, notebooks, libraries, data: files } = app.lock();
    const versions = (section) =>
      Object.entries(section).map(([name, { version, hash }]) => [name, version, hash.slice(0, 7)]);
    assert.deepEqual([format, await shown()], [1, 'out = "low 9,100,1.0.0"']);
    assert.deepEqual([notebooks, libraries, files].flatMap(versions), [
      ["@u/mid", "5", "sha512-"],
      ["@u/top", "1", "sha512-"],
      ["d/0123456789abcdef", "9", "sha512-"],
      ["kit@1", "1.0.0", "sha512-"],
      [`${data.origin}/n.json`, null, "sha512-"],
    ]);

    moveOn();
    const other = project(
      { "nb-embed.lock.json": app.read("nb-embed.lock.json") },
      { npm_config_registry: app.env.npm_config_registry, NB_EMBED_API: app.env.NB_EMBED_API },
    );
    await other.run("build", "@u/top", "out", "-o", "deep/site");
    assert.deepEqual([other.filesIn("deep/site"), other.lock()], [app.filesIn("dist"), app.lock()]);
  });

  it("lets --frozen build with no network, and fail on any mismatch", async () => {
    const { app, build, api, npm, data, forget } = await world();
    await app.exits(4, "build", "@u/top", "--frozen");
    await build();
    const [site, lock] = [app.filesIn("dist"), app.read("nb-embed.lock.json")];
    const requests = () => api.log.length + npm.log.length + data.log.length;
    const before = requests();
    app.write(
      Object.fromEntries(
        Object.keys(app.filesIn(".cache/packages")).map((name) => [`.cache/packages/${name}`, "tampered"]),
      ),
    );
    await build("--frozen");
    assert.deepEqual([requests(), app.filesIn("dist")], [before, site]);

    const frozen = async (pattern, notebook = "@u/top") =>
      assert.match((await app.exits(4, "build", notebook, "out", "--frozen")).stderr, pattern);
    await frozen(/@u\/mid@5 is not in/, "@u/mid@5");
    for (const [section, key, change] of [
      ["libraries", "kit@1", { hash: "sha512-x" }],
      ["libraries", "kit@1", { version: "1.0.1" }],
      ["notebooks", "@u/mid", { hash: "sha512-x" }],
      ["notebooks", "@u/mid", { version: "4" }],
    ]) {
      const edited = JSON.parse(lock);
      Object.assign(edited[section][key], change);
      app.write({ "nb-embed.lock.json": JSON.stringify(edited) });
      await frozen(new RegExp(`${key} has changed`));
    }
    app.write({ "nb-embed.lock.json": lock });
    forget();
    data.routes["/n.json"] = "101";
    await frozen(/n\.json has changed/);
    assert.match((await app.exits(4, "build", "@u/top", "out")).stderr, /nb-embed update http/);
    assert.deepEqual([app.filesIn("dist"), app.read("nb-embed.lock.json")], [site, lock]);
  });

  it("follows the project's own files, except when frozen", async () => {
    const app = project({ "a.js": exported(["a = 1"]) });
    await app.run("build", "a.js");
    app.write({ "a.js": exported(["a = 2"]) });
    await app.exits(4, "build", "a.js", "--frozen");
    await app.run("build", "a.js");
    await app.run("build", "a.js", "--frozen");
  });

  it("lists, updates, unlocks and locks one or all", async () => {
    const { app, build, moveOn, shown, save, importing, data } = await world();
    await build();
    const deps = async () =>
      JSON.parse((await app.run("deps", "--json")).stdout).map(
        ({ name, version, direct, state }) => `${name} ${version} ${direct} ${state}`,
      );
    assert.deepEqual((await deps()).slice(0, 4), [
      "@u/mid 5 true locked",
      "@u/top 1 true locked",
      "d/0123456789abcdef 9 false locked",
      "kit@1 1.0.0 true locked",
    ]);
    assert.match((await app.run("deps")).stdout, /d\/0123456789abcdef +9 +locked +indirect, by @u\/mid/);

    moveOn();
    assert.match((await app.run("update", "kit")).stdout, /^library +kit@1 +1\.0\.0 → 1\.1\.0\n$/);
    await app.run("unlock", "d/0123456789abcdef");
    await build("--frozen");
    assert.equal(await shown(), 'out = "low 9,100,1.1.0"');
    await build();
    assert.equal(await shown(), 'out = "low 10,100,1.1.0"');

    await app.run("lock");
    save("@u/new", 1, ['low = "new"']);
    save("@u/mid", 6, ["mid(low) = low"], importing("@u/new", "low"));
    data.routes["/n.json"] = "101";
    await build();
    assert.equal(await shown(), 'out = "low 10,100,1.1.0"');
    const changes = JSON.parse((await app.run("update", "--json")).stdout);
    assert.deepEqual(
      changes.slice(0, 3).map(({ name, from, to }) => [name, from, to]),
      [
        ["@u/mid", "5", "6"],
        ["@u/new", null, "1"],
        ["d/0123456789abcdef", "10", null],
      ],
    );
    await build("--frozen");
    assert.deepEqual(
      [await shown(), (await app.run("update")).stdout],
      ['out = "new,101,1.1.0"', "Everything is up to date.\n"],
    );
    assert.match((await app.exits(1, "update", "mid")).stderr, /Did you mean "@u\/mid"/);
  });

  it("opens format 1 as it was first written", async () => {
    const app = project();
    cpSync(repository("test/fixtures/lock-1"), app.path(), { recursive: true });
    await app.run("build", "notebook.js", "--frozen");
    assert.match(
      (await app.run("deps")).stdout,
      /notebook +@u\/far +3 +unlocked, private +direct\n.*\nlibrary +d3@7 +7\.9\.0 +locked +indirect/,
    );
  });

  for (const [text, pattern] of [
    ["<<<<<<< HEAD", /not valid JSON/],
    ['{"format": 2}', /newer.*Upgrade/],
    ["[]", /not a lockfile/],
  ]) {
    it(`is left as it is if it reads ${text}`, async () => {
      const app = project({ "a.js": exported(["a = 1"]), "nb-embed.lock.json": text });
      assert.match((await app.exits(4, "build", "a.js")).stderr, pattern);
      assert.equal(app.read("nb-embed.lock.json"), text);
    });
  }
});

describe("the API", () => {
  it("is the only one to get the key, which is written nowhere, and a private notebook is called so", async () => {
    const [api, files] = [await host(), await host({ "/a": "attached" })];
    const guarded = (answer) => (request, response) =>
      request.headers.authorization === `ApiKey ${KEY}` ? answer(response) : response.writeHead(401).end();
    const text = exported(['out(FileAttachment, far) = (await FileAttachment("a.txt").text()) + far'], {
      version: 4,
      id: "@u/secret@2",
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
