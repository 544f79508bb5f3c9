import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import { compileNotebook } from "nb-embed/compiler";
import { openNotebook } from "nb-embed/core";

const SOURCE = `<!doctype html>
<notebook>
  <title>Sums &amp; more</title>
  <script id="first" type="text/x-typescript">
    const a: number = (globalThis.ran = 1);
  </script>
  <script type="module">
    const b = a + 1, file = () => FileAttachment("x.csv");
  </script>
  <script type="text/plain" output="text">
    &lt;{a}
  </script>
  <script type="text/x-python">
    print(1)
  </script>
</notebook>`;

describe("compileNotebook", () => {
  it("gives plain data and runs nothing, and openNotebook runs the result", async () => {
    const compiled = await compileNotebook(Buffer.from(`\uFEFF${SOURCE}`, "utf16le"));
    const { title, cells } = JSON.parse(JSON.stringify(compiled));
    assert.deepEqual([title, globalThis.ran], ["Sums & more", undefined]);
    assert.deepEqual(
      [cells[0].id, cells[1].inputs, cells[1].files],
      ["first", ["a", "FileAttachment"], ["x.csv"]],
    );
    assert.match(cells[3].problem, /Python/);

    const notebook = await openNotebook(compiled, { inputs: { a: 5 } });
    assert.deepEqual([await notebook.value("b"), await notebook.value("text")], [6, "&lt;{a}"]);
    notebook.dispose();
  });

  it("refuses a page that is no notebook", async () => {
    await assert.rejects(compileNotebook("<p>Hello"), { code: "format", message: /no <notebook>/ });
  });
});

describe("the script and its chunks", () => {
  const dist = new URL("../../dist/", import.meta.url);
  const read = (name) => readFileSync(new URL(name, dist), "utf8");

  /** The gzipped size of a chunk and all that it imports statically. */
  function weightOf(entry) {
    const chunks = new Set([entry]);
    for (const chunk of chunks)
      for (const [, name] of read(chunk).matchAll(/(?:from|import)"\.\/([^"]+)"/g)) chunks.add(name);
    return [...chunks].reduce((sum, chunk) => sum + gzipSync(read(chunk)).length, 0);
  }

  it("keep to 45 KB gzipped for the script, and 70 KB more for the compiler", () => {
    const script = weightOf("nb-embed.js");
    const compiler = weightOf(readdirSync(dist).find((name) => name.includes("source-edits"))) - script;
    assert.ok(script <= 45_000 && compiler > 30_000 && compiler <= 70_000, `${script} and ${compiler} bytes`);
  });
});

it("has no parser in the lean build", () => {
  const lean = new URL("../../dist/lean/", import.meta.url);
  const files = readdirSync(lean, { recursive: true }).filter((name) => name.endsWith(".js"));
  assert.deepEqual(
    files.filter((name) => readFileSync(new URL(name, lean), "utf8").includes("Unterminated template")),
    [],
  );
});
