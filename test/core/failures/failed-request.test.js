import { expect } from "@open-wc/testing";
import { failure, open, serve } from "../../support/harness.js";

describe("a cell whose request fails", () => {
  /** The test server under its other name, where only what has `cors` may be read. */
  let far;
  beforeEach(async () => {
    performance.clearResourceTimings();
    const files = { "a.json": "1", "b.json": "2", "open.json": { cors: "*", body: "3" } };
    far = (await serve(files)).replace("localhost", "127.0.0.1");
  });

  /** `FAR/` in a cell's text is that folder. */
  const cell = (inputs, body) => [inputs, new Function(...inputs, `return ${body.replaceAll("FAR/", far)}`)];
  const named = async (notebook, name = "out") => {
    const { message } = await failure(notebook.value(name), "cell");
    expect(message).to.contain("CORS may be the cause");
    return /request for (\S+)/.exec(message)?.[1].replace(far, "");
  };
  const cells = (inputs, body) => ({
    base: far,
    name: "a",
    get: cell([], "(url) => fetch(url)"),
    hidden: cell([], `() => window["fe" + "tch"]("FAR/b.json")`),
    out: cell(inputs, body),
  });

  for (const [inputs, body, expected = "a.json"] of [
    [[], 'fetch("FAR/a.json").then((response) => response.json())'],
    [["d3"], "d3.json('FAR/a.json')"],
    [["base", "name"], "fetch(`${base}${name}.json`)"],
    [["base"], '(() => { const url = base + "a.json"; return fetch(url, {}); })()'],
    [[], 'fetch("FAR/a.json?n=1&token=secret")', "a.json?n=1&token=…"],
  ]) {
    it(`names the address and CORS for ${body}`, async () => {
      expect(await named(await open(cells(inputs, body)))).to.equal(expected);
    });
  }

  // Only a browser that keeps a record of failed requests can tell these.
  for (const [inputs, body, right] of [
    [[], 'fetch("FAR/open.json").then(() => fetch("FAR/a.json"))', "a.json"],
    [["get"], 'get("FAR/a.json")', "a.json"],
    [["hidden"], 'fetch("FAR/open.json").then(hidden)', "b.json"],
    [["base", "name"], '["b"].map((name) => fetch(`${base}${name}.json`))[0]', "b.json"],
  ]) {
    it(`names no other address for ${body}`, async () => {
      void fetch(`${far}page.json`.replace("/site/", "/site/other/")).catch(() => {});
      expect(await named(await open(cells(inputs, body)))).to.be.oneOf([right, undefined]);
    });
  }

  it("tells each cell its own address, and those downstream too", async () => {
    const notebook = await open({
      a: cell([], 'fetch("FAR/a.json")'),
      b: cell([], 'fetch("FAR/b.json")'),
      chart: [["b"], (b) => b],
    });
    const names = await Promise.all(["a", "b", "chart"].map((name) => named(notebook, name)));
    expect(names).to.eql(["a.json", "b.json", "b.json"]);
  });

  it("is told the same as source", async () => {
    const notebook = await open({});
    await notebook.defineSource(`const out = await fetch("${far}a.json");`);
    expect(await named(notebook)).to.equal("a.json");
  });

  it("is not made of any other TypeError", async () => {
    const notebook = await open({ out: () => null.fetch() });
    expect((await failure(notebook.value("out"), "cell")).message).not.to.contain("CORS");
  });
});
