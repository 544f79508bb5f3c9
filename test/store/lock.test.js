import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync, rmSync } from "node:fs";
import { describe, it } from "node:test";
import { exported } from "../support/exports.js";
import { project, repository, visitSite } from "../support/project.js";
import { host, observable, registry } from "../support/stand-ins.js";

/** A notebook by id, which imports two more, uses a library and reads data. */
async function world() {
  const [api, npm, data] = await Promise.all([observable(), registry(), host({ "/n.json": "100" })]);
  const { save } = api;
  const release = (version, manifest) =>
    npm.publish(
      "kit",
      version,
      { "index.js": `export const version = "${version}";` },
      { type: "module", ...manifest },
    );
  const importing = (from, name) => ({ imports: [{ from, names: [name] }] });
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
      Object.entries(section).map(([name, { version, hash }]) => [
        name.replace(/=\w+/, "=…"),
        version,
        hash.slice(0, 7),
      ]);
    assert.deepEqual([format, await shown()], [1, 'out = "low 9,100,1.0.0"']);
    assert.deepEqual([notebooks, libraries, files].flatMap(versions), [
      ["@u/mid?resolutions=…@1", "5", "sha512-"],
      ["@u/top", "1", "sha512-"],
      ["d/0123456789abcdef?resolutions=…@5", "9", "sha512-"],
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
    assert.match(
      (await app.exits(4, "build", "@u/top", "--frozen")).stderr,
      /frozen build needs .*lock\.json/,
    );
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
      Object.assign(Object.entries(edited[section]).find(([each]) => each.startsWith(key))[1], change);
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
    assert.match((await app.exits(4, "build", "a.js", "--frozen")).stderr, /a\.js has changed/);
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

  it("is not emptied by an update that cannot fetch what a build that kept going had", async () => {
    const data = await host({ "/n.json": "1" });
    const app = project({
      "a.js": exported(["n", "gone"].map((name) => `${name} = fetch("${data.origin}/${name}.json")`)),
    });
    await app.run("build", "a.js", "--keep-going");
    await app.run("update");
    const lock = app.lock();
    delete data.routes["/n.json"];
    assert.match(
      (await app.exits(3, "update")).stderr,
      /Nothing was updated\. Could not download \S+n\.json/,
    );
    assert.deepEqual(app.lock(), lock);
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

  it("opens one that has hosted notebooks by their ids alone and no versions, with only its cache", async () => {
    const app = project({}, { NB_EMBED_API: "http://127.0.0.1:9/" });
    cpSync(repository("test/fixtures/lock-1-hosted"), app.path(), { recursive: true });
    const build = (...more) => app.run("build", "@u/top", "out", "--cache", "cache", ...more);
    await build("--frozen");
    assert.deepEqual(await (await visitSite(app.path("dist"))).texts(), ['out = "low 9,1.0.0"']);

    const site = app.filesIn("dist");
    await build();
    await build("--frozen");
    const versions = Object.entries(app.lock().notebooks).map(([key, { version }]) => [
      key.replace(/=\w+/, ""),
      version,
    ]);
    assert.deepEqual(versions, [
      ["@u/low?resolutions@5", null],
      ["@u/mid?resolutions@1", "5"],
      ["@u/top", "1"],
    ]);
    assert.deepEqual(app.filesIn("dist"), site);
  });

  it("takes text with either line end for the same, and nothing else", async () => {
    const files = { "a.csv": ["./a", "text/csv"], "b.bin": ["./b", "application/octet-stream"] };
    const cells = ['a(FileAttachment) = [FileAttachment("a.csv"), FileAttachment("b.bin")]'];
    const app = project({ "a.js": exported(cells, { files, id: "@u/a@3" }), a: "x\n1\n", b: "\0\n" });
    const checkOut = (end, names = ["a.js", "a", "nb-embed.lock.json"]) =>
      app.write(Object.fromEntries(names.map((name) => [name, app.read(name).replace(/\r?\n/g, end)])));
    await app.run("build", "a.js");
    checkOut("\r\n");
    const written = app.read("nb-embed.lock.json");
    await app.run("build", "a.js", "--frozen");
    await app.run("build", "a.js");
    assert.equal(app.read("nb-embed.lock.json"), written);

    // The first release recorded the hash of a file as it was.
    const lock = app.lock();
    lock.data["./a"].hash = `sha512-${createHash("sha512").update("x\r\n1\r\n").digest("base64")}`;
    app.write({ "nb-embed.lock.json": JSON.stringify(lock) });
    checkOut("\n");
    await app.run("build", "a.js", "--frozen");

    checkOut("\r\n", ["b"]);
    assert.match((await app.exits(4, "build", "a.js", "--frozen")).stderr, /\.\/b has changed/);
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
