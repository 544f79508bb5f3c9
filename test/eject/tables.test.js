import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { inspect } from "node:util";
import { __query } from "../../node_modules/@observablehq/stdlib/src/table.js";
import { queryTable } from "../../dist/esm/eject/plain-library/tables.js";
import { LIBRARIES, assertTexts, sideBySide, visitEjected } from "../support/ejected.js";
import { exported, sourceFile } from "../support/exports.js";
import { project } from "../support/project.js";
import { random } from "../support/random.js";

const NONE = {
  from: { table: "t" },
  select: { columns: null },
  filter: [],
  sort: [],
  slice: { from: null, to: null },
};

const VALUES = {
  whole: ["1", " 2", "30", "", 4, null],
  real: ["1.5", "2", "-3e2", NaN, undefined, " "],
  day: ["2020-01-02", "1/2/2021", "2020-03-04T05:06Z", new Date(0), ""],
  flag: ["true", "FALSE", true, null],
  word: ["a", "ab", "b", "7", null],
  mixed: ["a", 1, [2], { b: 3 }, "2020-01-02", false],
};

/** Rows, and what a person might choose for them. */
function randomTable(seed) {
  const { below, pick } = random(seed);
  const columns = Object.keys(VALUES);
  const some = (make) => Array.from({ length: below(3) }, make);
  const rows = Array.from({ length: 1 + below(12) }, () =>
    Object.fromEntries(columns.map((name) => [name, pick(VALUES[name])])),
  );
  const types = "string number integer date boolean bigint raw other".split(" ");
  const filter = () => {
    const type = pick("eq ne lt lte gt gte c nc in nin n nn v nv".split(" "));
    const value = () => (/v$/.test(type) ? pick(types) : pick([2, "a", true, "2"]));
    const values = Array.from({ length: /^nn?$/.test(type) ? 0 : /in$/.test(type) ? 2 : 1 }, value);
    const operands = values.map((value) => ({ type: "resolved", value }));
    return { type, operands: [{ type: "column", value: pick(columns) }, ...operands] };
  };
  const operations = {
    ...NONE,
    select: { columns: pick([null, columns.filter((_, i) => i === 1 || below(2))]) },
    filter: some(filter),
    sort: some(() => ({ column: pick(columns.slice(0, -1)), direction: pick(["asc", "desc"]) })),
    slice: { from: pick([null, 1]), to: pick([null, 5]) },
    ...(below(2) && { types: [{ name: pick(["whole", "flag", "word"]), type: pick(types) }] }),
    ...(below(2) && { names: [{ column: "word", name: "Word" }] }),
    ...(below(2) && { derive: [{ name: "size", value: (row) => (row.Word ?? row.word).length }] }),
  };
  return [rows, operations];
}

describe("an ejected data table cell", () => {
  it("gives the rows and the schema that Observable's gives", async () => {
    for (let seed = 1; seed <= 500; seed++) {
      const [actual, expected] = await Promise.all(
        [queryTable, __query].map((query) => query(...randomTable(seed))),
      );
      // As text, since one invalid date does not equal another.
      const partsOf = (rows) =>
        inspect([[...rows], rows.schema, rows.fullSchema, [...rows.errors.keys()]], { depth: 4 });
      assert.deepEqual(partsOf(actual), partsOf(expected), `seed ${seed}`);
    }
  });

  it("asks a database what Observable's asks", async () => {
    const client = { escape: (name) => `"${name}"`, sql: (strings, ...values) => [[...strings], values] };
    for (let seed = 1; seed <= 200; seed++) {
      const [, operations] = randomTable(seed);
      assert.deepEqual(
        await queryTable(client, operations),
        await __query(client, operations),
        `seed ${seed}`,
      );
    }
  });

  it("reads an attachment or an array in the page, and follows a view", async () => {
    const above = '{type: "gt", operands: [{type: "column", value: "n"}, {type: "resolved", value: least}]}';
    const none = JSON.stringify(NONE);
    const cells = [
      "viewof least(html) = html`<input type=range value=1>`",
      `rows(__query, FileAttachment, invalidation, least) = __query(FileAttachment("a.csv"), {...${none}, filter: [${above}]}, invalidation)`,
      `column(__query, invalidation) = __query(["1", "2"], ${none}, invalidation, "column")`,
      "out(rows, column) = JSON.stringify([rows, column]).replaceAll('\"', '')",
    ];
    const here = project({
      "a.js": exported(cells, { files: { "a.csv": ["./a", "text/csv"] } }),
      a: "n\n1\n2\n10",
    });
    const { same, move } = await sideBySide(here, "a.js", ["viewof least", "out"]);
    await same((text) => text.includes("[[{n:2},{n:10}],[{value:1},{value:2}]]"));
    await move("input", 5);
    await same((text) => text.includes("[[{n:10}],"));
    assert.doesNotMatch(here.textIn("plain"), /duckdb|__query/i);
  });
});

describe("an ejected DuckDBClient", () => {
  // It answers each query with one row, which tells all that it has been asked so far.
  const duckdb = `const log = [];
    const answer = (...query) => {
      const row = { log: [...log, ...query].join(" ") };
      return { toArray: () => [row], schema: { fields: [{ name: "log", type: { typeId: 5 } }] } };
    };
    export class VoidLogger {}
    export const createWorker = async (url) => log.push(await (await fetch(url)).text());
    export class AsyncDuckDB {
      instantiate = async (url) => log.push(await (await fetch(url)).text());
      open = async () => {};
      registerFileBuffer = async (name, bytes) => log.push(new TextDecoder().decode(bytes));
      connect = async () => ({
        insertCSVFromPath: async (path, { name }) => log.push(path, name),
        insertArrowTable: async (table, { name }) => log.push(table, name),
        query: async (text) => answer(text),
        prepare: async (text) => ({ query: async (...values) => answer(text, ...values) }),
        close() {},
      });
    }`;
  const packageOf = (name, code) => ({
    [`${name}/package.json`]: JSON.stringify({ name, version: "1.0.0", type: "module", main: "index.js" }),
    [`${name}/index.js`]: code,
  });
  const libraries = {
    ...packageOf("duckdb", duckdb),
    ...packageOf("arrow", "export const tableFromJSON = (rows) => rows.length;"),
    "duckdb/dist/duckdb-eh.wasm": "wasm",
    "duckdb/dist/duckdb-browser-eh.worker.js": "worker",
  };
  const flags = [
    "--library",
    "@duckdb/duckdb-wasm=./duckdb",
    "--library",
    "apache-arrow=./arrow",
    ...LIBRARIES,
  ];

  it("takes its parts from beside the page, and serves SQL cells", async () => {
    const cells = [
      'db(DuckDBClient, FileAttachment) = DuckDBClient.of({file: FileAttachment("a.csv"), rows: [{}, {}]})',
      "cell(__query, db, invalidation) = __query.sql(db, invalidation)`SELECT ${7}`",
      "out(cell) = `${cell.schema[0].type} ${cell[0].log}`",
    ];
    const files = { "a.csv": ["./a", "text/csv"] };
    const here = project({ ...libraries, "a.js": exported(cells, { files }), a: "bytes" });
    await here.run("eject", "a.js", "out", "--offline", "-o", "out", ...flags);
    assertTexts(await (await visitEjected(here.path("out"))).texts(), {
      out: 'out = "string worker wasm bytes a.csv file 2 rows SELECT ? 7"',
    });
  });

  it("gives Arrow tables in a source notebook, whose SQL cells query arrays too", async () => {
    const here = project({
      ...libraries,
      "a.html": sourceFile(
        "const people = [{}];",
        ['type="application/sql" database="var:people" output="found" hidden', "FROM people"],
        ['type="module" id="out"', "display(new Text(found.toArray()[0].log));"],
      ),
    });
    await here.run("eject", "a.html", "out", "--offline", "-o", "out", ...flags);
    assertTexts(await (await visitEjected(here.path("out"))).texts(), {
      out: /^worker wasm 1 people FROM people/,
    });
  });
});
