import { expect } from "@open-wc/testing";
import { readText } from "../../src/data/read/index.ts";
import { failure } from "../support/harness.js";
import { random } from "../support/random.js";
import { read, utf8 } from "../support/reading.js";

const utf16 = (text, little) =>
  Uint8Array.from(
    [...text].flatMap((c) => [c.charCodeAt(0) & 255, c.charCodeAt(0) >> 8][little ? "slice" : "reverse"]()),
  );
const cp1252 = (text) => Uint8Array.from(text, (c) => (c === "€" ? 0x80 : c.charCodeAt(0)));

const column = async (...texts) => {
  const { value, warnings } = await read(`id\tv\n${texts.map((text, i) => `${i}\t${text}`).join("\n")}`);
  return { values: value.map(({ v }) => v), warnings };
};
const refusal = async (...file) => (await failure(read(...file), "bad-input")).message;

describe("a column", () => {
  const day = (text) => new Date(text);
  const cases = [
    [
      ["1", "-2.5", "", "1e3", "NA"],
      [1, -2.5, null, 1000, null],
    ],
    [
      ["1.234", "5.678"],
      [1.234, 5.678],
    ],
    [
      ["1,5", "1,234"],
      [1.5, 1.234],
    ],
    [
      ["1,234.5", "1,234"],
      [1234.5, 1234],
    ],
    [
      ["1.234,5", "1 234,5", "0,125"],
      [1234.5, 1234.5, 0.125],
    ],
    [
      ["12086", "06037"],
      ["12086", "06037"],
    ],
    [
      ["12345678901234567890", "+4712345678"],
      ["12345678901234567890", "+4712345678"],
    ],
    [
      ["1", "two"],
      ["1", "two"],
    ],
    [
      ["NA", "US"],
      ["NA", "US"],
    ],
    [
      ["TRUE", "false"],
      [true, false],
    ],
    [
      ["2024-02-29", "2024/3/1", "2024-03-02T10:00Z"],
      [day("2024-02-29"), day("2024-03-01"), day("2024-03-02T10:00Z")],
    ],
    [["2023-02-30"], ["2023-02-30"]],
    [
      ["03/04/2020", "13/04/2020"],
      [day("2020-04-03"), day("2020-04-13")],
    ],
    [
      ["03/04/2020", "4/13/2020"],
      [day("2020-03-04"), day("2020-04-13")],
    ],
  ];
  for (const [texts, values] of cases) {
    it(`of ${texts.join(" | ")} gets one type`, async () =>
      expect(await column(...texts)).to.eql({ values, warnings: [] }));
  }

  for (const texts of [
    ["03/04/2020", "01/01/2020"],
    ["7", "1,234"],
  ]) {
    it(`of ${texts.join(" | ")} stays text, with a warning that names it`, async () => {
      const { values, warnings } = await column(...texts);
      expect([values, warnings.length, warnings[0].includes('"v"')]).to.eql([texts, 1, true]);
    });
  }
});

describe("a table", () => {
  it("keeps a column named __proto__, one with no name, and two of one name", async () => {
    const { value, warnings } = await read("__proto__,,a,a\n2020-01-01,x,1,2");
    expect([value.columns, Object.keys(value[0]), warnings.length]).to.eql([
      ["__proto__", "column 2", "a", "a 4"],
      value.columns,
      1,
    ]);
    expect(Object.getPrototypeOf(value[0])).to.equal(Object.prototype);
  });

  const cases = {
    "one column with decimal commas": ["x\n1,5\n2,5\n3,5", [{ x: 1.5 }, { x: 2.5 }, { x: 3.5 }]],
    "one column with a stray comma": [
      "name\nAnn\nLee, Bo\nCy",
      [{ name: "Ann" }, { name: "Lee, Bo" }, { name: "Cy" }],
    ],
    "years for names, under a title": ["Sales\n\n2020,2021\n1,2", [{ 2020: 1, 2021: 2 }]],
    "a title with a comma": [
      "Sales, 2020\na,b,c\n1,2,3\n4,5,6",
      [
        { a: 1, b: 2, c: 3 },
        { a: 4, b: 5, c: 6 },
      ],
    ],
    "Excel's sep line": ["sep=|\na|b\n1|2", [{ a: 1, b: 2 }]],
    "spaces around quotes": ['a, b\n1, "x, y" ', [{ a: 1, b: "x, y" }]],
    "an inch mark": ['a,b\n5" nail,1', [{ a: '5" nail', b: 1 }]],
    "only a header": ["a,b\n", []],
    nothing: ["", []],
  };
  for (const [title, [text, rows]] of Object.entries(cases)) {
    it(`is read with ${title}`, async () => expect((await read(text)).value).to.eql(rows));
  }

  it("names the line of a ragged row or an open quote", async () => {
    expect(await refusal('Title\n\na,b\n"two\nlines",2\n\n1,2\n1\n')).to.contain(
      "line 8 has 1 values, but the header has 2",
    );
    expect(await refusal("a,b\r\n1,2,3\r\n1,2")).to.contain("line 2 has 3");
    expect(await refusal('a,b\n1,2\n1,"open\n3,4')).to.contain("the quote on line 3");
    expect(await refusal('a,b\n"said "hi"",2')).to.contain("the quote on line 2");
  });
});

describe("a file", () => {
  it("is told by its contents when its name says nothing", async () => {
    const values = ['[{"a": 1}]', '{"a": 1}\n{"a": 2}\n', "a\tb\n1\t2", "Some text, only."].map(
      async (text) => (await read(text, "export")).value,
    );
    expect(await Promise.all(values)).to.eql([
      [{ a: 1 }],
      [{ a: 1 }, { a: 2 }],
      [{ a: 1, b: 2 }],
      "Some text, only.",
    ]);
  });

  it("names the line of bad JSON", async () => {
    expect(await refusal('{\r\n"a": 1,\r\n"b": NaN\r\n}', "a.json")).to.contain("line 3");
    expect(await refusal('{"a": 1}\n\n{"a": }', "a.ndjson")).to.contain("line 3");
  });

  it("is refused when it is no text, too deep, too wide, too large or of no known type", async () => {
    expect(await refusal(Uint8Array.of(0x50, 0x4b, 3, 4))).to.contain("spreadsheet");
    expect(await refusal(Uint8Array.of(1, 2, 0, 0, 0))).to.contain("not text");
    expect(await refusal("[".repeat(1e6), "a.json")).to.contain("limit of 1000 levels");
    expect(await refusal(`${"a,".repeat(20_000)}a`)).to.contain("limit of 20000 columns");
    expect(await refusal(new Uint8Array(256e6 + 1))).to.contain("limit of 256 MB");
    expect(await refusal("1", "a", { type: "yaml" })).to.contain('no type "yaml"');
    expect((await read(JSON.stringify(["[".repeat(2000)]), "a.json")).value).to.have.length(1);
  });

  it("is refused as one value that is in doubt", async () => {
    expect((await failure(readText("1,234", "number", { subject: "It" }), "bad-input")).message).to.contain(
      "decimal comma",
    );
  });
});

describe("a random table, however it is saved", () => {
  for (let seed = 1; seed <= 300; seed++) {
    it(`gives the rows that it was made from (seed ${seed})`, async () => {
      const { below, pick } = random(seed);
      const delimiter = pick([",", ";", "\t"]);
      const point = pick([".", ","]);
      const kinds = [
        () => ((value) => [value, String(value).replace(".", point)])((below(2e5) - 1e5) / 100),
        () =>
          ((value) => [value, value])(
            pick(["Zoë", "a, b", "x;y", 'say "hi"', "two\nlines", "5 € each", "tab\there"]),
          ),
        (i) => ((value) => [value, value])(i ? String(10000 + below(999)) : "06037"),
        () => ((value) => [value, value.toISOString().slice(0, 10)])(new Date(below(2e4) * 864e5)),
        (i) => (i && below(2) ? [null, ""] : [true, pick(["true", "TRUE"])]),
      ];
      const names = ["name", "größe", "n 2", "__proto__"].slice(0, 2 + below(3));
      const makers = names.map((_, j) => pick(j ? kinds : kinds.slice(0, 4)));
      const cells = Array.from({ length: 1 + below(8) }, (_, i) => makers.map((make) => make(i)));

      const [quoteAll, space, trailing] = [below(4) === 0, pick(["", " "]), pick(["", "", delimiter])];
      const quote = (text) =>
        quoteAll || /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
      const line = (texts) => texts.map(quote).join(delimiter + space) + trailing;
      const padding = delimiter.repeat(names.length - 1) + trailing;
      const above = pick([
        [],
        [],
        ["Yearly report"],
        ["Yearly report", ""],
        [`Yearly report${padding}`, padding],
        [""],
      ]);
      const body = cells.flatMap((row) => [
        line(row.map(([, text]) => text)),
        ...(below(5) ? [] : [pick(["", padding, "  "])]),
      ]);
      const text =
        [...above, line(names), ...body].join("\n").replaceAll("\n", pick(["\n", "\r\n", "\r"])) +
        pick(["", "\n"]);
      const bytes = pick([
        utf8,
        (t) => utf8(`\ufeff${t}`),
        (t) => utf16(`\ufeff${t}`, true),
        (t) => utf16(`\ufeff${t}`),
        (t) => utf16(t, true),
        cp1252,
      ])(text);

      const { value } = await read(bytes, pick(["a.csv", "A.CSV", "a.tsv", "a.txt", "a"]));
      expect(value.map?.(Object.entries), JSON.stringify(text)).to.eql(
        cells.map((row) => row.map(([cell], j) => [names[j], cell])),
      );
    });
  }
});
