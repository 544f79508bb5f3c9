import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { describe, it } from "node:test";
import { exported } from "../support/exports.js";
import { afterAll } from "../support/project.js";
import { studio } from "../support/rendering.js";
import { serveStatic } from "../support/static-server.js";

const here = studio({
  "project/book/index.js": exported([
    'path = ""',
    "text(path) = { const response = await fetch(path); return response.ok ? response.text() : response.status; }",
  ]),
  "project/book/.env": "secret",
  "project/book/data/a.txt": "beside",
  "project/data/a.txt": "above",
});

async function fetched(path, ...flags) {
  const args = ["render", "project/book", "text", "-f", "text", "-o", "-", "--input", `path=${path}`];
  const { stdout, stderr } = await here.run(...args, ...flags);
  return [stdout, stderr];
}

describe("what a rendered page can read", () => {
  it("is no file that is only beside the notebook, and a warning says how to allow it", async () => {
    const [text, stderr] = await fetched(".env");
    assert.equal(text, "404");
    assert.match(stderr, /asked for \.env, and was refused.*--file-attachments.*--root/);
  });

  it("is a file that is named", async () => {
    assert.deepEqual(await fetched("data/a.txt", "--file-attachments", "data/a.txt:project/data/a.txt"), [
      "above",
      "",
    ]);
  });

  it("is any file in --root, by its path from the notebook", async () => {
    assert.deepEqual(await fetched("data/a.txt", "--root", "project"), ["beside", ""]);
    assert.deepEqual(await fetched("../data/a.txt", "--root", "project"), ["above", ""]);
  });

  it("is what a server on this machine gives it", async () => {
    const server = await serveStatic(
      { "/": here.path("project/data") },
      { "access-control-allow-origin": "*" },
    );
    afterAll(server.close);
    assert.deepEqual(await fetched(`${server.origin}/a.txt`), ["above", ""]);
  });

  it("is the whole of an attachment that is too large for one message", async () => {
    const bytes = Buffer.alloc(80e6 + 1, "0123456");
    here.write({
      "large/files/a": bytes,
      "large/index.js": exported(
        [
          'hash(FileAttachment) = [...new Uint8Array(await crypto.subtle.digest("SHA-1", await FileAttachment("a.bin").arrayBuffer()))]',
        ],
        { files: { "a.bin": ["./files/a", "application/octet-stream"] } },
      ),
    });
    const { stdout } = await here.run("render", "large", "hash", "-f", "json", "-o", "-", "--timeout", "0");
    assert.deepEqual(JSON.parse(stdout), [...createHash("sha1").update(bytes).digest()]);
  });
});

describe("a render's entry in the lockfile", () => {
  it("is one for all choices of cells, and takes the place of earlier ones for each", async () => {
    const builds = [
      { notebook: "./shapes", cells: ["echo"] },
      { notebook: "./shapes", lenient: true, cells: ["tall"] },
      { notebook: "./shapes", lenient: true, cells: ["chart"], effects: true },
    ];
    const own = studio({ "nb-embed.lock.json": JSON.stringify({ format: 1, builds }) });
    await own.run("render", "shapes", "chart");
    const first = own.read("nb-embed.lock.json");
    assert.deepEqual(own.lock().builds, [builds[0], { notebook: "./shapes", lenient: true }]);
    await own.run("render", "shapes", "size", "-f", "json");
    assert.equal(own.read("nb-embed.lock.json"), first);
  });
});
