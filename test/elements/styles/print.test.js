import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { afterTest, mount } from "../../support/harness.js";
import { element } from "../../support/notebooks.js";

/** A test cannot print, so the rules for paper are turned on for the screen. Real sheets are in test/prerender. */
function asIfPrinting() {
  dispatchEvent(new Event("beforeprint"));
  const rules = document.adoptedStyleSheets.flatMap((sheet) => [...sheet.cssRules]);
  const { media } = rules
    .flatMap((rule) => [...(rule.cssRules ?? [])])
    .find((rule) => rule.conditionText === "print");
  media.mediaText = "all";
  afterTest(() => (media.mediaText = "print"));
}

describe("on paper", () => {
  it("a chart that is too wide or too tall shrinks in proportion, and text does not", async () => {
    const { notebook, page } = mount(`<nb-notebook></nb-notebook>`, {
      wide: () => element(`<svg width=4000 height=400 style="display: block"></svg>`),
      tall: () => element(`<svg width=100 height=4000 style="display: block"></svg>`),
      prose: () => element(`<p><span>word</span>${" word".repeat(500)}</p>`),
    });
    await notebook.settled();
    const word = () => page.querySelector("p span").getBoundingClientRect().width;
    const before = word();
    asIfPrinting();
    // WebKit measures what is zoomed as if it were not, so these are the heights of what is around each chart.
    const [wide, tall] = Array.from(page.querySelectorAll(".nb-output"), ({ offsetHeight }) => offsetHeight);
    expect(wide).to.be.within(page.clientWidth / 10 - 1, innerWidth / 10 + 1);
    expect(tall).to.be.within(0.8 * innerHeight, 0.86 * innerHeight);
    expect(word()).to.equal(before);
  });
});
