import { expect } from "@open-wc/testing";
import { failure } from "../support/harness.js";
import { encode, read, utf8 } from "../support/reading.js";

const tableOf = (names) =>
  `k,n\n${names
    .split("|")
    .map((name, i) => `${name},${i}\n`)
    .join("")}`;
const namesIn = ({ value }) => value.map(({ k }) => k).join("|");

describe("a file that is not UTF-8", () => {
  const cases = [
    ["Shift_JIS", "東京|大阪|さいたま"],
    ["Shift_JIS", "ﾄｳｷｮｳ|ｵｵｻｶ|ﾅｺﾞﾔ|ﾌｸｵｶ"],
    ["EUC-JP", "東京|さいたま|つくば|ひたちなか"],
    ["GBK", "北京|上海|广州|深圳"],
    ["Big5", "台北|高雄|新竹|花蓮"],
    ["EUC-KR", "서울|부산|대구"],
    ["Windows-1251", "Москва|Казань|Київ"],
    ["KOI8-R", "Москва|Казань|Пермь"],
    ["IBM866", "Москва|Казань|Пермь"],
    ["Windows-1250", "Plzeň|České Budějovice|Třebíč"],
    ["Windows-1250", "Łódź|Gdańsk|Świnoujście"],
    ["Windows-1250", "Győr|Pécs"],
    ["ISO-8859-2", "Łódź|Elbląg|Świnoujście"],
    ["Windows-1253", "Αθήνα|Θεσσαλονίκη|Πάτρα"],
    ["Windows-1254", "İzmir|Diyarbakır|Muğla"],
    ["Windows-1252", "Zürich|São Paulo|Málaga|Tromsø"],
    ["Windows-1252", "Café – “à la crème”|5 €|20 °C|µg/m³"],
    ["Windows-1252", "MÜLLER|JOSÉ"],
  ];
  for (const [encoding, names] of cases) {
    it(`is found to be ${encoding} from ${names}, with a warning`, async () => {
      const result = await read(encode(tableOf(names), encoding));
      expect([namesIn(result), result.warnings.length]).to.eql([names, 1]);
      expect(result.warnings[0]).to.contain(`read as ${encoding}.`);
    });
  }

  it("is told by its last line, if all before is ASCII", async () => {
    const { value } = await read(encode(`k,n\n${"a,1\n".repeat(6e4)}Новосибирск,2`, "Windows-1251"));
    expect(value.at(-1).k).to.equal("Новосибирск");
  });

  it("is told by the page's language in a close call", async () => {
    const bytes = encode(tableOf("北京"), "GBK");
    expect(namesIn(await read(bytes, "a.csv", { lang: "zh-CN" }))).to.equal("北京");
    expect(namesIn(await read(bytes, "a.csv", { lang: "ko" }))).to.equal("굇쑴");
  });

  it("is read without a warning in an encoding that is given or declared", async () => {
    const bytes = encode(tableOf("東"), "Shift_JIS");
    for (const options of [{ encoding: "CP932" }, { mimeType: "text/csv; charset=shift_jis" }])
      expect(await read(bytes, "a.csv", options)).to.eql({ value: [{ k: "東", n: 0 }], warnings: [] });
  });

  it("warns of bytes that the given encoding lacks, and refuses an unknown one", async () => {
    const bytes = encode(tableOf("é"), "Windows-1252");
    expect((await read(bytes, "a.csv", { encoding: "utf-8" })).warnings[0]).to.contain("not UTF-8. Each");
    expect((await failure(read(bytes, "a.csv", { encoding: "klingon" }), "bad-input")).message).to.contain(
      '"klingon"',
    );
  });
});

describe("a UTF-8 file", () => {
  it("is that by its byte-order mark, whatever is given", async () =>
    expect(namesIn(await read(`\uFEFF${tableOf("é")}`, "a.csv", { encoding: "gbk" }))).to.equal("é"));

  it("stays that with one bad byte", async () => {
    const result = await read(Uint8Array.of(...utf8(`${tableOf("Zürich|Genève")}x`), 0xff, ...utf8(",1")));
    expect([namesIn(result), result.warnings.length]).to.eql(["Zürich|Genève|x\uFFFD", 1]);
  });

  it("keeps the characters that lie across its megabytes", async () => {
    const text = "€".repeat(1e6);
    expect((await read(text, "a.txt", { type: "text" })).value === text).to.equal(true);
  });
});
