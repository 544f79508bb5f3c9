import { expect } from "@open-wc/testing";
import { random } from "../support/random.js";
import { read } from "../support/reading.js";

/** Bars stand for line ends. Gives the header and the rows in the same form, and the gist of each warning. */
async function table(text) {
  const { value, warnings } = await read(text.replaceAll("|", "\n"));
  const gist = (warning) =>
    `${/may b|title|note|units|header|totals/.exec(warning)?.[0].replace("may b", "doubt")} ${/lines? \d+(?:(?:,| and) \d+)*/.exec(warning)}`;
  return [[value.columns, ...value.map(Object.values)].join("|"), ...warnings.map(gist)];
}

function cases(title, all) {
  describe(title, () => {
    for (const [what, [text, rows = text, ...warnings]] of Object.entries(all))
      it(what, async () => expect(await table(text)).to.eql([rows ?? text, ...warnings]));
  });
}

cases("a row is set aside as", {
  "a total": ["k,n|a,1|b,2|Total,3", "k,n|a,1|b,2", "totals line 4"],
  "a total with decimal commas": ["k;n|a;1.200|b;2,5|Summe:;1.202,5", "k,n|a,1200|b,2.5", "totals line 4"],
  "a total of rounded shares": ["k,n|a,33.3%|b,66.6%|合計,100%", "k,n|a,0.333|b,0.666", "totals line 4"],
  "a total under years": ["y,n|2020,1|2021,2|Total,9", "y,n|2020,1|2021,2", "totals line 4"],
  "a total on top": ["k,n|Total,3|a,1|b,2", "k,n|a,1|b,2", "totals line 2"],
  "a total with a longer label": ["k,n|a,1|b,2|c,4|Total sales,7", "k,n|a,1|b,2|c,4", "totals line 5"],
  "a total with no label": ["k,n,m|a,1,5|b,2,5|,3,10", "k,n,m|a,1,5|b,2,5", "totals line 4"],
  "a total beside a mean": ["k,n|a,1|b,3|Total,4|Average,2", "k,n|a,1|b,3", "totals lines 4 and 5"],
  "one of several totals": [
    "k,n|a,1|b,2|Subtotal,3|c,4|d,5|Subtotal,9|Grand Total,12",
    "k,n|a,1|b,2|c,4|d,5",
    "totals lines 4, 7 and 8",
  ],
  "a group's total": [
    "g,k,n|E,a,1|E,b,2|E Total,,3|W,c,4|W,d,5|W Total,,9",
    "g,k,n|E,a,1|E,b,2|W,c,4|W,d,5",
    "totals lines 4 and 7",
  ],
  units: ["k,w,h|,kg,cm|a,1,2|b,3,4", "k,w,h|a,1,2|b,3,4", "units line 2"],
  "units in brackets": ["t,v|[s],(furlongs)|1,2", "t,v|1,2", "units line 2"],
  "a source": ["k,n|a,1|b,2|Source: ONS, 2020", "k,n|a,1|b,2", "note line 4"],
  "a note with empty cells": [
    "k,n|a,1|b,2|,|Figures are provisional,|Ask us,",
    "k,n|a,1|b,2",
    "note lines 5 and 6",
  ],
  "a footnote under a total": [
    "k,n|a,1|b,2|Total,3|* estimated,",
    "k,n|a,1|b,2",
    "note line 5",
    "totals line 4",
  ],
  "a note under one column": ["n|1|2||Source: a, b", "n|1|2", "note line 5"],
  "a sentence that its commas make a row of": [
    "k,n|a,1|b,2||Values in thousands, rounded",
    "k,n|a,1|b,2",
    "note line 5",
  ],
  "a Markdown fence": ["```csv|k,n|a,1|```", "k,n|a,1", "title line 1", "note line 4"],
  "a title": ["Sales||k,n|a,1", "k,n|a,1", "title line 1"],
});

cases("a header of two rows is joined", {
  "under merged cells": [
    "k,2023,,2024,|,Q1,Q2,Q1,Q2|a,1,2,3,4",
    "k,2023 Q1,2023 Q2,2024 Q1,2024 Q2|a,1,2,3,4",
    "header lines 1 and 2",
  ],
  "with years below": [
    ",In,,Out,|k,2023,2024,2023,2024|a,1,2,3,4",
    "k,In 2023,In 2024,Out 2023,Out 2024|a,1,2,3,4",
    "header lines 1 and 2",
  ],
  "with names repeated": ["k,In,In|k,low,high|a,1,2", "k,In low,In high|a,1,2", "header lines 1 and 2"],
  "where names wrap": ["k,Net,Gross|,pay,pay|a,1,2", "k,Net pay,Gross pay|a,1,2", "header lines 1 and 2"],
  "above units": [
    "k,In,|,low,high|,kg,kg|a,1,2|b,3,4",
    "k,In low,In high|a,1,2|b,3,4",
    "header lines 1 and 2",
    "units line 3",
  ],
});

cases("a row is kept with a warning if it is", {
  "a total that does not add up": ["k,n|BP,1|Shell,2|Total,7", null, "doubt line 4"],
  "a sum by another name": ["k,n,m|a,1,5|b,2,5|c,4,5|World,7,15", null, "doubt line 5"],
  "a total that is a category": [
    "y,k,n|1,m,1|1,f,2|1,Total,3|2,m,3|2,f,4|2,Total,7",
    null,
    "doubt lines 4 and 7",
  ],
  "words under numbers": ["k,n|a,1|b,2|Dave Lee,off sick", null, "doubt line 4"],
  "a lone word": ["k,n|a,1|b,2|Draft", "k,n|a,1|b,2|Draft,", "doubt line 4"],
  "words above numbers": ["k,n,m|Ann,absent,ill|Bo,1,2|Cy,3,4", null, "doubt line 2"],
});

cases("a row is data, with no warning, if it has", {
  "a name that opens with Total": ["k,n|a,1|b,2|Totalia,3|Total Recall,9"],
  "the company Total among others": ["k,y,n|BP,2020,1|Total,2020,7|Shell,2020,2"],
  "a grade of Average": ["k,n|Good,5|Poor,1|Average,9"],
  "a sum by chance": ["k,n|a,1|b,2|c,3|d,6"],
  "only its name": ["k,n|Ann Lee,1|Bo,2|Mary Jane Smith,"],
  "a colon like the rows above": ["k,n|Note: a,1|Note: b,2"],
  "no values yet": ["k,n,m|a,,|b,1,2|c,3,4"],
  "sizes that look like units": ["k,size|a,m|b,l|c,s"],
  "no first cell": ["k,n,m|,1,2|b,3,4"],
  "years under an unnamed index": [",from,to|0,2020,2021|1,5,6", "column 1,from,to|0,2020,2021|1,5,6"],
});

describe("a random sheet", () => {
  for (let seed = 1; seed <= 100; seed++) {
    it(`gives its rows, and a warning for each line that is set aside (seed ${seed})`, async () => {
      const { below, pick } = random(seed);
      const [delimiter, locale] = pick([
        [",", "en"],
        [";", "de"],
        ["\t", "fr"],
      ]);
      const write = (cells) =>
        cells.map((cell) => `"${cell.toLocaleString(locale, { minimumFractionDigits: 2 })}"`).join(delimiter);
      const rows = Array.from({ length: 2 + below(pick([5, 600])) }, () => [
        pick(["Oslo", "Totalia", "New York", "Sum Valley"]),
        (1 + below(1e6)) / 100,
        (below(1e6) - 5e5) / 100,
      ]);
      const sum = (column) => rows.reduce((total, row) => total + row[column], 0);
      const extras = new Set();
      const maybe = (line) => (below(2) ? [] : (extras.add(line), [line]));
      const lines = [
        ...maybe(write(["Yearly report", "", ""])),
        write(["town", "in", "out"]),
        ...maybe(write(["", "kg", "€"])),
        ...rows.map(write),
        ...pick([[], [""]]),
        ...maybe(write([pick(["Total", "GESAMT", "Итого"]), sum(1), sum(2)])),
        ...maybe(
          pick(["Source: a survey, 2020", write(["All figures were rounded by the office.", "", ""])]),
        ),
      ];
      const { value, warnings } = await read(lines.join(pick(["\n", "\r\n"])));
      expect(value.map(Object.values)).to.eql(rows);
      expect(warnings.map((warning) => lines[/line (\d+)/.exec(warning)[1] - 1])).to.have.members([
        ...extras,
      ]);
    });
  }
});

describe("a long table", () => {
  const text = `k,n\n${"a,1.5\n".repeat(1e6)}`;

  it("lets other tasks run while it is read, and stops when one aborts it", async () => {
    const controller = new AbortController();
    const { port1, port2 } = new MessageChannel();
    const reading = read(text, "a.csv", { signal: controller.signal });
    port1.onmessage = () => controller.abort();
    port2.postMessage(0);
    expect(await reading.catch(({ name }) => name)).to.equal("AbortError");
  });
});
