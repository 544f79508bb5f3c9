import { expect } from "@open-wc/testing";
import { moduleUrl } from "../../src/formats/address.ts";
import { moduleText, open, requestsFor, serve } from "../support/harness.js";

const ID = "0123456789abcdef";

describe("src", () => {
  const hosted = {
    "@user/slug": "@user/slug",
    " @user/slug@164 ": "@user/slug@164",
    "@d3/bar-chart/2": "@d3/bar-chart/2",
    "@d3/bar-chart/2@7": "@d3/bar-chart/2@7",
    [`d/${ID}`]: `d/${ID}`,
    [`${ID}@3`]: `d/${ID}@3`,
    "https://observablehq.com/@user/slug?collection=@user/all#chart": "@user/slug",
    "https://old.observablehq.com/%40user/slug%40164/": "@user/slug@164",
    "https://observablehq.com/api/import/@user/slug": "@user/slug",
    "https://observablehq.com/api/import/@user/slug/2@20.js": "@user/slug/2@20",
    [`https://observablehq.com/api/import/d/${ID}`]: `d/${ID}`,
    "observablehq.com/@user/slug": "@user/slug",
    [`https://observablehq.com/d/${ID}`]: `d/${ID}`,
    "https://observablehq.com/embed/@user/slug@164?cells=chart": "@user/slug@164",
    [`https://observablehq.com/embed/${ID}?cell=chart`]: `d/${ID}`,
  };
  for (const [src, path] of Object.entries(hosted)) {
    it(`reads ${src} as a hosted notebook`, () => {
      expect(moduleUrl(src)).to.equal(`https://api.observablehq.com/${path}.js?v=4`);
    });
  }

  const local = {
    "./sales/index.js": "/sales/index.js",
    "sales/": "/sales/index.js",
    "/sales/?v=2": "/sales/index.js?v=2",
    "@user/slug.js": "/@user/slug.js",
    "@user/slug/": "/@user/slug/index.js",
    "d/data.js": "/d/data.js",
  };
  for (const [src, path] of Object.entries(local)) {
    it(`reads ${src} as a URL`, () => expect(moduleUrl(src)).to.equal(location.origin + path));
  }

  it("leaves the API's own URLs alone", () => {
    const url = "https://api.observablehq.com/@user/slug.js?v=3";
    expect(moduleUrl(url)).to.equal(url);
  });

  it("refuses what is neither a notebook's page nor a URL", () => {
    expect(() => moduleUrl("https://observablehq.com/@user")).to.throw(/not the page of a notebook/);
    expect(() => moduleUrl("http://")).to.throw(/neither a URL nor a notebook id/);
  });

  it("fetches an id from the API that it is given", async () => {
    const api = await serve({ "@user/slug@2.js": moduleText({ a: 1 }) });
    expect(await (await open("@user/slug@2", { api })).value("a")).to.equal(1);
    expect(await requestsFor(`${api}@user/slug@2.js`)).to.eql(["v=4"]);
  });
});
