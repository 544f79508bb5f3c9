import { expect } from "@open-wc/testing";
import { open, serve } from "../../support/harness.js";
import { EXPECTED, FILES, askingWith, librariesAt } from "../../support/replacement-cases.js";
import { ojs, openSource } from "../../support/source.js";

describe("the patterns of libraries", () => {
  for (const [load, cell] of [
    ["require", ojs(`found = ${askingWith("require")}`)],
    ["import", `const found = ${askingWith("import")};`],
  ])
    it(`match what ${load} asks for as they do in a build`, async () => {
      const notebook = await openSource([cell], { libraries: librariesAt(await serve(FILES)) });
      expect(await notebook.value("found")).to.eql(EXPECTED);
    });

  it("leave a library to the cdn with false", async () => {
    const cdn = await serve({ "kept@1.0.0/kept.js": FILES["a.js"] });
    const both = (require) => Promise.all([require("kept@1.0.0/kept.js"), require("other")]);
    const libraries = { "*": { is: "given" }, kept: false };
    const notebook = await open({ both: [["require"], both] }, { libraries, cdn });
    expect(await notebook.value("both")).to.eql([{ is: "a" }, { is: "given" }]);
  });

  it("give a package's main script for +esm, which its folder does not have", async () => {
    const libraries = { d3: `${await serve(FILES)}kit/` };
    const notebook = await openSource(['const found = (await import("npm:d3/+esm")).is;'], {
      libraries,
    });
    expect(await notebook.value("found")).to.equal("kit");
  });
});
