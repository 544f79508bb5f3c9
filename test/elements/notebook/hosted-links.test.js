import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { moduleText, mount, nextTask, serve } from "../../support/harness.js";

const book = moduleText({
  page: () => "next",
  text: [
    ["html", "page"],
    (html, page) =>
      html`<p><a href="/@ann/${page}#end"></a><a href="#part"></a><a href="//example.com/"></a></p>`,
  ],
  map: [["svg"], (svg) => svg`<svg><a xlink:href="/d/0123456789abcdef"></a></svg>`],
});
const addresses = (root) =>
  [...root.querySelectorAll("a")].map((a) => a.getAttribute("href") ?? a.getAttribute("xlink:href"));
const NEXT = "https://observablehq.com/@ann/next#end";

describe("root-relative links", () => {
  for (const src of ["@ann/guide", "https://observablehq.com/@ann/guide"]) {
    it(`go to Observable in the notebook ${src}, and the page's own stay`, async () => {
      const { page, notebook } = mount(
        `<nb-notebook id=n api="${await serve({ "@ann/guide.js": book })}" src="${src}" cells="text"><a href="/own"></a></nb-notebook>
        <nb-cell for=n name=map><a href="/placeholder"></a></nb-cell>`,
      );
      await notebook.settled();
      expect(addresses(page)).to.eql([
        "/own",
        NEXT,
        "#part",
        "//example.com/",
        "/placeholder",
        "https://observablehq.com/d/0123456789abcdef",
      ]);
    });
  }

  it("go to Observable when they are drawn later", async () => {
    const { page, notebook } = mount(
      `<nb-notebook id=n api="${await serve({ "@ann/guide.js": book })}" src="@ann/guide"></nb-notebook>`,
    );
    const text = await notebook.value("text");
    notebook.watch("text", () => {});
    page.insertAdjacentHTML("beforeend", "<nb-cell for=n name=text></nb-cell>");
    await notebook.settled();
    expect(addresses(page)[0]).to.equal(NEXT);
    notebook.redefine("page", "last");
    await notebook.settled();
    expect(text.isConnected).to.equal(false);
    page.querySelector("p").insertAdjacentHTML("beforeend", '<b><a href="/added"></a></b>');
    page.querySelector('[href="#part"]').href = "/changed";
    await nextTask();
    expect(addresses(page)).to.eql([
      "https://observablehq.com/@ann/last#end",
      "https://observablehq.com/changed",
      "//example.com/",
      "https://observablehq.com/added",
    ]);
  });

  it("stay in a notebook that the site serves, and in a cell that the page wrote", async () => {
    const folder = await serve({ "@ann/guide.js": book, "index.js": book });
    const { page } = mount(
      `<nb-notebook api="${folder}" src="${folder}index.js?v=4" cells="text"></nb-notebook>
      <nb-notebook api="${folder}" src="@ann/guide" cells="own"><template><script id=own type=module>
        display(Object.assign(document.createElement("a"), {href: "/own"}));
      </script></template></nb-notebook>`,
    );
    await Promise.all([...page.children].map((notebook) => notebook.settled()));
    expect(addresses(page)).to.eql(["/@ann/next#end", "#part", "//example.com/", "/own"]);
  });
});
