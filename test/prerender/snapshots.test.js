import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { exported } from "../support/exports.js";
import { visitSite } from "../support/project.js";
import { studio } from "../support/rendering.js";

const NOTEBOOK = exported([
  'chart(svg) = svg`<svg width="300" height="120"><clipPath id="clip"><circle r="90"></circle></clipPath><rect clip-path="url(#clip)" width="300" height="120"></rect></svg>`',
  "note(html) = html`<p>Below the chart</p>`",
]);

const layoutOf = (page) =>
  page.$$eval("nb-cell svg, nb-cell p", (all) =>
    all.map((each) => JSON.stringify(each.getBoundingClientRect())),
  );

describe("build --prerender", () => {
  it("reads without scripts, and the live cells take the same places", async () => {
    const here = studio({ "page.js": NOTEBOOK });
    await here.run("build", "page.js", "chart", "note", "--out-dir", "site", "--prerender");
    const still = await visitSite(here.path("site"), { policy: "script-src 'none'", settle: false });
    assert.match(await still.$eval("body", (body) => body.innerText), /Below the chart/);
    const before = await layoutOf(still);
    assert.equal(before.length, 2);

    const live = await visitSite(here.path("site"));
    await live.waitForFunction(() => !document.querySelector("[data-nb-snapshot]"));
    assert.deepEqual([await layoutOf(live), live.problems], [before, []]);
    assert.equal(await live.$$eval("clipPath", (all) => all.length), 1);
  });
});
