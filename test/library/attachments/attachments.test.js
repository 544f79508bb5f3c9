import { expect } from "@open-wc/testing";
import { failure, keep, open, requestsFor, serve, stub, until } from "../../support/harness.js";
import { compile } from "../../support/notebooks.js";

/** A notebook with attachments, whose cell `result` is `use(FileAttachment)`. */
function withFiles(attachments, use) {
  return compile({ result: [["FileAttachment"], use] }, (main, runtime) => {
    main.builtin(
      "FileAttachment",
      runtime.fileAttachments((name) => attachments[name]),
    );
  });
}

const run = async (attachments, use, options) =>
  (await open(withFiles(attachments, use), options)).value("result");

async function read(name, body, use, options) {
  const url = `${await serve({ file: body })}file`;
  return run({ [name]: url }, (FileAttachment) => use(FileAttachment(name)), options);
}

const required = async (specifier) =>
  (await open({ module: [["require"], (require) => require(specifier)] })).value("module");

describe("FileAttachment", () => {
  it("takes a URL, a string, or a URL with a MIME type", async () => {
    const url = `${await serve({ file: '{"a": 1}' })}file`;
    const attachments = { a: new URL(url), b: url, c: { url: new URL(url), mimeType: "application/json" } };
    const describeFile = async (file, FileAttachment) => [
      { ...file },
      await file.url(),
      await file.json(),
      file instanceof FileAttachment,
    ];
    const results = await run(attachments, (F) =>
      Promise.all(["a", "b", "c"].map((name) => describeFile(F(name), F))),
    );
    expect(results).to.eql([
      [{ name: "a" }, url, { a: 1 }, true],
      [{ name: "b" }, url, { a: 1 }, true],
      [{ name: "c", mimeType: "application/json" }, url, { a: 1 }, true],
    ]);
  });

  it("reads CSV and TSV as Observable does", async () => {
    const text = '\ufeffn,day,"a ""b""",n2\r\n1,2020-01-02,"x,y"\r\n,2020-01-03,true,4\r\n';
    const { csvParse, csvParseRows, autoType } = await required("d3");
    const [plain, typed, arrays] = await read("a.csv", text, (f) =>
      Promise.all([f.csv(), f.csv({ typed: true }), f.csv({ array: true, typed: true })]),
    );
    const body = text.slice(1);
    expect([plain, plain.columns]).to.eql([csvParse(body), ["n", "day", 'a "b"', "n2"]]);
    expect([typed, arrays]).to.eql([csvParse(body, autoType), csvParseRows(body, autoType)]);
    expect(await read("a.tsv", "a\tb\n1,5\t2", (file) => file.tsv())).to.eql([{ a: "1,5", b: "2" }]);
    expect(await read("empty.csv", "", (file) => file.csv())).to.eql([]);
  });

  it("infers one type for each column on request", async () => {
    const rows = await read("a.csv", "n,word\n1,a\n2,b", (file) => file.csv({ typed: "auto" }));
    expect([rows, rows.schema.map(({ type }) => type)]).to.eql([
      [
        { n: 1, word: "a" },
        { n: 2, word: "b" },
      ],
      ["integer", "string"],
    ]);
  });

  it("keeps a column named __proto__ as a column", async () => {
    const [row] = await read("a.csv", "__proto__,b\n2020-01-01,2", (file) => file.csv({ typed: true }));
    expect([Object.keys(row), Object.getPrototypeOf(row)]).to.eql([["__proto__", "b"], Object.prototype]);
  });

  it("reads bytes, streams, markup and images", async () => {
    const svg = {
      type: "image/svg+xml",
      body: '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="3"/>',
    };
    const [blob, buffer, stream, xml, image] = await read("a.svg", svg, (f) =>
      Promise.all([f.blob(), f.arrayBuffer(), f.stream(), f.xml(), f.image({ alt: "a" })]),
    );
    expect([blob.type, buffer.byteLength, await new Response(stream).text()]).to.eql([
      svg.type,
      svg.body.length,
      svg.body,
    ]);
    expect([xml.documentElement.localName, image.naturalWidth, image.alt]).to.eql(["svg", 7, "a"]);
  });

  it("opens a zip archive, whose entries are attachments", async () => {
    const JSZip = await required("jszip/dist/jszip.min.js");
    const bytes = await new JSZip().file("data/a.csv", "n\n1").generateAsync({ type: "blob" });
    const zip = await read("a.zip", bytes, (file) => file.zip());
    expect([zip.filenames, await zip.file("data/a.csv").csv({ typed: true })]).to.eql([
      ["data/a.csv"],
      [{ n: 1 }],
    ]);
    expect(() => zip.file("data/")).to.throw(/has no file/);
  });

  it("opens a SQLite database, also for SQL and table cells", async () => {
    const SQLite = await (await open({ module: [["SQLite"], (SQLite) => SQLite] })).value("module");
    const database = new SQLite.Database().run("CREATE TABLE t (n); INSERT INTO t VALUES (1), (2)");
    const files = {
      "a.db": new Blob([database.export()], { type: "application/x-sqlite3" }),
      "a.csv": new Blob(["n\n2\n1"], { type: "text/csv" }),
    };
    const operations = {
      select: { columns: null },
      filter: [],
      sort: [{ column: "n", direction: "asc" }],
      slice: {},
    };
    const notebook = await open(
      {
        client: [
          ["FileAttachment", "SQLiteDatabaseClient"],
          async (F, Client) => (await F("a.db").sqlite()) instanceof Client,
        ],
        sql: [
          ["FileAttachment", "__query", "invalidation"],
          (F, query, end) => query.sql(F("a.db"), end)`SELECT sum(n) AS total FROM t`,
        ],
        table: [
          ["FileAttachment", "__query", "invalidation"],
          (F, query, end) => query(F("a.csv"), operations, end),
        ],
      },
      { files },
    );
    expect(await Promise.all(["client", "sql", "table"].map((name) => notebook.value(name)))).to.eql([
      true,
      [{ total: 3 }],
      [{ n: 1 }, { n: 2 }],
    ]);
  });

  it("takes the libraries for Arrow and Excel from the cdn", async () => {
    const cdn = await serve({
      "apache-arrow@4.0.1/Arrow.es2015.min.js":
        "define(() => ({Table: {from: (bytes) => `4: ${bytes.length}`}}))",
      "apache-arrow@11.0.0/+esm": {
        type: "text/javascript",
        body: "export const tableFromIPC = (bytes) => `11: ${bytes.length}`",
      },
      "exceljs@4.3.0/dist/exceljs.min.js":
        "define(() => ({Workbook: class { xlsx = {load: async () => ({worksheets: [{name: 'Sales'}]})} }}))",
    });
    const [four, eleven, workbook] = await read(
      "a",
      "abc",
      (f) => Promise.all([f.arrow(), f.arrow({ version: 11 }), f.xlsx()]),
      { cdn },
    );
    expect([four, eleven, workbook.sheetNames]).to.eql(["4: 3", "11: 3", ["Sales"]]);
  });

  it("is replaced by name, without a request for the original", async () => {
    const folder = await serve({ original: "original", other: "by URL" });
    const attachments = { a: `${folder}original`, b: `${folder}original` };
    const files = { a: new Blob(["by Blob"]), b: `${folder}other` };
    expect(await run(attachments, (F) => Promise.all([F("a").text(), F("b").text()]), { files })).to.eql([
      "by Blob",
      "by URL",
    ]);
    expect(await requestsFor(`${folder}original`)).to.eql([]);
  });

  it("names a file that is not listed, not found, or answered with a page", async () => {
    const folder = await serve({ page: { type: "text/html", body: "<!DOCTYPE html><title>Home</title>" } });
    const attachments = {
      "gone.csv": `${folder}gone`,
      "page.csv": `${folder}page`,
      "page.html": `${folder}page`,
    };
    const message = async (name) =>
      (
        await failure(
          run(attachments, (F) => F(name).csv()),
          "load",
        )
      ).message;
    expect(await message("unlisted.csv")).to.contain('no attachment "unlisted.csv"');
    expect(await message("gone.csv")).to.match(/"gone\.csv" from \S+gone \(HTTP 404\).*`files`/);
    expect(await message("page.csv")).to.contain("an HTML page");
    expect((await run(attachments, (F) => F("page.html").html())).title).to.equal("Home");
  });

  it("shares a request between notebooks, and cancels it when the last is disposed", async () => {
    const requests = [];
    stub(window, "fetch", (url, { signal }) => new Promise(() => requests.push(signal)));
    const define = withFiles({ a: "/slow" }, function* (F) {
      F("a")
        .text()
        .catch(() => {});
      yield "asked";
    });
    const notebooks = [await open(define), await open(define)];
    for (const notebook of notebooks) keep(notebook, "result");
    await Promise.all(notebooks.map((notebook) => until(notebook, "result", ({ value }) => value)));
    const aborted = notebooks.map((notebook) => (notebook.dispose(), requests.map(({ aborted }) => aborted)));
    expect(aborted).to.eql([[false], [true]]);
  });
});
