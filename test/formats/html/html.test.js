import { expect } from "@open-wc/testing";
import { afterTest, failure, open, serve } from "../../support/harness.js";
import { sourceText } from "../../support/source.js";

describe("a source file", () => {
  const text = sourceText(['type="text/plain" output="t"', "é\n  b"]);
  const utf16 = new Uint16Array([0xfeff, ...Array.from(text, (letter) => letter.charCodeAt(0))]);
  for (const [how, body] of [
    ["with Windows line ends and a byte-order mark", `\uFEFF${text.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", utf16],
    ["indented with tabs", text.replaceAll("    ", "\t\t").replaceAll("  <", "\t<")],
  ]) {
    it(`opens ${how}`, async () => {
      expect(await (await open(`${await serve({ "A.HTML": body })}A.HTML?v=1`)).value("t")).to.equal(
        "é\n  b",
      );
    });
  }

  it("opens from an address with no extension", async () => {
    const url = URL.createObjectURL(new Blob([text], { type: "text/html" }));
    afterTest(() => URL.revokeObjectURL(url));
    expect(await (await open(url)).value("t")).to.equal("é\n  b");
  });

  it("is refused if it is missing or no notebook", async () => {
    const folder = await serve({ "page.html": "<p>Hello" });
    expect((await failure(open(`${folder}gone.html`), "load")).message).to.contain(
      "HTTP 404. Check the address",
    );
    expect((await failure(open(`${folder}page.html`), "format")).message).to.contain("no <notebook>");
  });
});
