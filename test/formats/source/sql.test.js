import { expect } from "@open-wc/testing";
import { openSource } from "../../support/source.js";

const CLIENT = 'const db = {sql: async (strings, ...values) => [{text: strings.join("?"), values}]};';

describe("Notebook Kit's newer built-ins", () => {
  it("put a view and a fragment into a query, with their values as parameters", async () => {
    const notebook = await openSource([
      CLIENT,
      ['type="application/sql+view" output="big" database="var:db"', "SELECT * FROM t WHERE n > ${1}"],
      [
        'type="application/sql" output="rows" database="var:db" hidden',
        "FROM ${big} WHERE ${sql`k = ${'a'}`}",
      ],
    ]);
    const [{ text, values }] = await notebook.value("rows");
    expect(text).to.match(/SELECT \* FROM t WHERE n > \?[^]*WHERE k = \?/);
    expect(values).to.eql([1, "a"]);
  });

  it("give a client back from DatabaseClient.of, and a value from Generators.disposable", async () => {
    const notebook = await openSource([
      CLIENT,
      'const isSame = (await DatabaseClient.of(db, "db")) === db;',
      "const held = Generators.disposable(7, () => {});",
    ]);
    expect([await notebook.value("isSame"), await notebook.value("held")]).to.eql([true, 7]);
  });
});
