import { expect } from "@open-wc/testing";
import { random } from "../support/random.js";
import { read } from "../support/reading.js";

/** Each column is its cells with bars between them. */
async function columns(given, options, delimiter = "\t") {
  const cells = Object.values(given).map((column) => column.split("|"));
  const lines = cells[0].map((_, i) =>
    [`row ${i}`, ...cells.map((column) => `"${column[i]}"`)].join(delimiter),
  );
  const text = [["name", ...Object.keys(given)].join(delimiter), ...lines].join("\n");
  const { value, warnings } = await read(text, "a.csv", options);
  return { values: Object.keys(given).map((name) => value.map((row) => row[name])), warnings };
}

const day = (text) => new Date(text);

describe("a column of numbers", () => {
  const cases = {
    "$1,200.50|-$3|$-4|($5.25)|$ (6)|7": [1200.5, -3, -4, -5.25, -6, 7],
    "$1,200|$950": [1200, 950],
    "1.200,50 €|−3 €|4,- €": [1200.5, -3, 4],
    "CHF 1'200.50|CHF 1’000": [1200.5, 1000],
    "R$ 1.200,50|R$ 3": [1200.5, 3],
    "1 200 zł|1\u00A0000\u202F000 zł": [1200, 1e6],
    "12.3%|-0.7 %|0|1e2%": [0.123, -0.007, 0, 1],
    "(1,200.5)|300|(4)": [-1200.5, 300, -4],
    "１２３|－４．５|１，２００": [123, -4.5, 1200],
    "１，２００|９５０": [1200, 950],
    "１，２００円|950円": [1200, 950],
    "₹12,34,567|₹1,000": [1234567, 1000],
    "1.200,50-|3,25": [-1200.5, 3.25],
    "2020|1999": [2020, 1999],
    ".5|0.30000000000000004|NaN": [0.5, 0.30000000000000004, NaN],
  };
  for (const [v, values] of Object.entries(cases)) {
    it(`is read from ${v}`, async () =>
      expect(await columns({ v })).to.eql({ values: [values], warnings: [] }));
  }

  it("follows the convention that another column shows", async () => {
    expect(await columns({ a: "1.200|950", b: "1,5|2", c: "1,200|7" })).to.eql({
      values: [
        [1200, 950],
        [1.5, 2],
        [1.2, 7],
      ],
      warnings: [],
    });
    expect(await columns({ a: "1,200|950", b: "1.5|2", c: "1.200|7" })).to.eql({
      values: [
        [1200, 950],
        [1.5, 2],
        [1.2, 7],
      ],
      warnings: [],
    });
  });

  it("takes 1.200 for a decimal with a warning, where the file hints otherwise or disagrees", async () => {
    for (const read of [
      columns({ a: "7|1.200" }, {}, ";"),
      columns({ a: "7|1.200", b: "1,5|2", c: "1.5|2" }),
    ]) {
      const { values, warnings } = await read;
      expect([values[0], warnings.length]).to.eql([[7, 1.2], 1]);
      expect(warnings[0]).to.contain('"1.200" on line 3');
    }
  });

  it("has null for a spreadsheet's error or a dash, with a warning that names the lines", async () => {
    const { values, warnings } = await columns({ a: "1|#DIV/0!|#WERT!", b: "x|#N/A|#1", c: "1|2|–" });
    expect(values).to.eql([
      [1, null, null],
      ["x", null, "#1"],
      [1, 2, null],
    ]);
    expect(warnings.map((text) => /"(.)".* (lines? .*),/.exec(text).slice(1))).to.eql([
      ["a", "lines 3 and 4"],
      ["b", "line 3"],
      ["c", "line 4"],
    ]);
  });

  for (let seed = 1; seed <= 60; seed++) {
    it(`is what Intl wrote (seed ${seed})`, async () => {
      const { below, pick } = random(seed);
      const locale = pick([
        "en-US",
        "en-IN",
        "de-DE",
        "de-CH",
        "fr-FR",
        "pt-BR",
        "sv-SE",
        "pl-PL",
        "nl-NL",
        "ja-JP",
      ]);
      const styles = [
        {},
        { style: "percent" },
        { style: "currency", currency: pick(["EUR", "CHF"]), currencySign: pick(["standard", "accounting"]) },
      ];
      const style = pick(styles);
      const write = (numbers, options) =>
        numbers.map(new Intl.NumberFormat(locale, options).format).join("|");
      const numbers = (make) => Array.from({ length: 20 }, make);
      const exact = numbers(
        () => ((below(10 ** (1 + below(9))) + 1) * pick([1, -1])) / (style.style === "percent" ? 1e4 : 100),
      );
      const whole = numbers(() => below(999_999));
      const given = { a: write(exact, { ...style, minimumFractionDigits: 2 }), b: write(whole) };
      expect(await columns(given), given.a).to.eql({ values: [exact, whole], warnings: [] });
    });
  }
});

describe("a column of dates", () => {
  const third = day("2024-03-03");
  const cases = [
    ["3 Mar 2024|March 3, 2024|03-MAR-2024|Sunday, 3rd of March 2024|2024-Mar-03", undefined],
    ["2024年3月3日|2024년 3월 3일|２０２４／０３／０３", undefined],
    ["3. März 2024|3 March 2024", "de-AT"],
    ["mar, 3 mar 2024|3 de marzo de 2024", "es"],
    ["3 Mar 2024", "not a language"],
  ];
  for (const [v, lang] of cases) {
    it(`is read from ${v}`, async () =>
      expect(await columns({ v }, { lang })).to.eql({
        values: [v.split("|").map(() => third)],
        warnings: [],
      }));
  }

  it("has months, and local times by either clock", async () => {
    expect((await columns({ v: "Sept. 2024|Mar 3, 2024 12:05 AM|3/13/2024 1:05:09 pm" })).values).to.eql([
      [day("2024-09-01"), day("2024-03-03T00:05"), day("2024-03-13T13:05:09")],
    ]);
  });

  it("has the order that another column shows, or that points imply", async () => {
    expect((await columns({ a: "03/04/2020", b: "04/13/2020" })).values[0]).to.eql([day("2020-03-04")]);
    expect(await columns({ a: "03.04.2020" })).to.eql({ values: [[day("2020-04-03")]], warnings: [] });
  });

  it("has the days that Date has, in any century", async () => {
    const { below } = random(1);
    const dates = Array.from({ length: 2000 }, () => new Date(+day("0000-01-01") + below(3e6) * 864e5));
    const v = dates.map((date) => date.toISOString().slice(0, 10)).join("|");
    expect((await columns({ v })).values).to.eql([dates]);
  });

  it("warns that it guesses a century", async () => {
    const { values, warnings } = await columns({ v: "3-Mar-24|3-Mar-45" });
    expect([values, warnings.length]).to.eql([[[third, day("1945-03-03")]], 1]);
  });

  for (const lang of [
    "en-GB",
    "en-US",
    "de",
    "fr",
    "es",
    "pt",
    "it",
    "nl",
    "sv",
    "fi",
    "pl",
    "cs",
    "hu",
    "ru",
    "uk",
    "tr",
    "el",
    "ja",
    "ko",
    "zh",
  ]) {
    it(`is what Intl wrote in ${lang}`, async () => {
      const dates = Array.from({ length: 12 }, (_, month) => new Date(Date.UTC(2024, month, 2 * month + 1)));
      const write = (month) =>
        dates
          .map(
            new Intl.DateTimeFormat(lang, { year: "numeric", month, day: "numeric", timeZone: "UTC" }).format,
          )
          .join("|");
      const given = { a: write("long"), b: write("short") };
      expect(await columns(given, { lang }), JSON.stringify(given)).to.eql({
        values: [dates, dates],
        warnings: [],
      });
    });
  }
});

describe("a column stays text", () => {
  const quietly = [
    ["v", "007|12"],
    ["v", "(555) 123-4567|(555) 765-4321"],
    ["v", "+44 20 7946 0958|+1 555 123 456"],
    ["v", "1.2.3|1.10.0"],
    ["v", "1.2.24|3.4.25"],
    ["v", "ISO 9001|TOP 10"],
    ["v", "CAD101|USD-5"],
    ["v", "12 ft|3 ft"],
    ["v", "2019-20|2020-21"],
    ["v", "10-|5+"],
    ["v", "May|June"],
    ["v", "Jan-24|Feb-24"],
    ["v", "31 Feb 2024"],
    ["v", "3 March Street 2024"],
    ["v", "3. März 2024"],
    ["v", "#fff|#WOW!"],
    ["v", "-|x"],
    ["v", "1²|2"],
    ["v", "1|2|3|X"],
    ["v", "0x1234567890abcdef|012.34567890123456"],
    ["Phone number", "612 345 678|698 765 432"],
    ["app_version", "1.9|1.10"],
    ["IP", "192.168.100.200"],
  ];
  for (const [name, cells] of quietly) {
    it(`without a warning, if it is ${name}: ${cells}`, async () =>
      expect(await columns({ [name]: cells })).to.eql({ values: [cells.split("|")], warnings: [] }));
  }

  for (const v of [
    "$5|€5",
    "5%|5",
    "(1)|(2)",
    "1.5|2|about 3|4",
    "1.200 €|950 €",
    "1.5|1,5",
    "13/01/2020|01/13/2020",
  ]) {
    it(`with a warning, if it is ${v}`, async () => {
      const { values, warnings } = await columns({ v });
      expect([values, warnings.length]).to.eql([[v.split("|")], 1]);
      expect(warnings[0]).to.contain('"v" stays text');
    });
  }
});
