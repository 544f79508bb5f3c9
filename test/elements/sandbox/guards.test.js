// Notebooks of our own that try each door of the sandbox.

import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { isAllowed } from "../../../src/elements/sandbox/allowed.ts";
import {
  afterTest,
  failure,
  mount,
  nextTask,
  put,
  requestsFor,
  seen,
  serve,
  stub,
} from "../../support/harness.js";
import { bookOf, eventOf, inside, sandboxed } from "../../support/sandbox.js";

/** It takes the port from under our code in the frame, and `self.forge(batch)` then sends what it likes in our turn. */
function seize() {
  const { postMessage } = MessagePort.prototype;
  MessagePort.prototype.postMessage = function (data) {
    const forged = Array.isArray(data) && self.forged;
    if (forged) self.forged = undefined;
    return forged ? forged(data, (batch) => postMessage.call(this, batch)) : postMessage.call(this, data);
  };
}

/** `forge` is given our own batch and the way to post. Resolves or rejects with the next answer. */
async function forged(notebook, forge) {
  await inside(notebook, seize);
  return notebook.evaluate("probe", { code: `void (self.forged = ${forge})` });
}

describe("a sandboxed notebook", () => {
  it("runs in one frame with no origin, and none of it in the page", async () => {
    const folder = await serve({ "index.js": `self.hasRun = true; ${bookOf({})}` });
    const { page, notebook } = mount(`<nb-notebook id=n sandbox src=${folder}></nb-notebook>`);
    expect(await inside(notebook, () => [self.hasRun, self.origin])).to.eql([true, "null"]);
    const tokens = Array.from(page.querySelectorAll("iframe"), (frame) => frame.getAttribute("sandbox"));
    expect([self.hasRun, tokens]).to.eql([undefined, ["allow-scripts"]]);
  });

  it("cannot reach the page's DOM, cookies or storage, navigate it, or open anything", async () => {
    const { notebook } = await sandboxed("", {});
    const address = location.href;
    const reached = await inside(notebook, () => {
      const doors = {
        dom: () => parent.document.body,
        cookies: () => document.cookie,
        storage: () => localStorage.length || "empty",
        session: () => parent.sessionStorage,
        address: () => top.location.href,
        navigation: () => void (top.location.href = "#taken"),
        popup: () => open("about:blank"),
        dialog: () => confirm("Sure?"),
      };
      return Object.keys(doors).filter((door) => {
        try {
          return doors[door]();
        } catch {
          return false;
        }
      });
    });
    expect([reached, location.href]).to.eql([[], address]);
  });

  it("cannot restyle the page", async () => {
    const style = () =>
      Object.assign(document.createElement("style"), { textContent: "* { color: red !important }" });
    const { page, cell } = await sandboxed("<nb-cell name=style></nb-cell>", { style });
    expect([cell.status, getComputedStyle(page).color]).to.eql(["fulfilled", "rgb(0, 0, 0)"]);
  });

  it("gets further tokens, but never allow-same-origin", async () => {
    const { notebook, frame } = await sandboxed(
      "",
      {},
      { attributes: 'sandbox="allow-popups allow-scripts"' },
    );
    expect([...frame.sandbox]).to.eql(["allow-scripts", "allow-popups"]);
    notebook.setAttribute("sandbox", "allow-forms\tALLOW-SAME-ORIGIN");
    expect((await failure(notebook.ready, "bad-input")).message).to.contain("all the rights of the page");
    expect(notebook.querySelector("iframe")).to.equal(null);
  });

  it("starts again as the attribute comes and goes, and says so in its markup", async () => {
    const { notebook } = await sandboxed("", {});
    const origins = [];
    for (const sandbox of [false, true]) {
      notebook.sandbox = sandbox;
      origins.push([
        await inside(notebook, () => self.origin),
        notebook.getAttribute("sandbox"),
        notebook.querySelectorAll("iframe").length,
      ]);
    }
    expect(origins).to.eql([
      [location.origin, null, 0],
      ["null", "", 1],
    ]);
  });

  it("is stopped when it goes to another page", async () => {
    const { notebook, folder } = await sandboxed(
      "",
      {},
      {
        files: {
          "other.html": "<script>parent.postMessage('nb-embed', '*', [new MessageChannel().port1])</script>",
        },
      },
    );
    const failed = eventOf(notebook, "nb-error");
    await inside(
      notebook,
      (_, url) => void setTimeout(() => (location.href = url)),
      `${folder}other.html`,
    ).catch(() => {});
    expect((await failed).error.message).to.contain("went to another page");
    expect([notebook.status, notebook.querySelector("iframe")]).to.eql(["error", null]);
    await failure(notebook.value("code"), "load");
    await notebook.reload();
    expect(await notebook.value("code")).to.equal("");
  });

  it("gets no second channel, and is not heard on the window", async () => {
    const { notebook } = await sandboxed("", { a: 1 });
    await inside(notebook, () => {
      const { port1, port2 } = new MessageChannel();
      parent.postMessage("nb-embed", "*", [port2]);
      port1.onmessage = () => (self.isAnswered = true);
      for (const target of [port1, parent])
        target.postMessage([[0, "failed", { message: "Forged" }]], { targetOrigin: "*" });
    });
    await nextTask();
    expect([await inside(notebook, () => self.isAnswered), notebook.status]).to.eql([undefined, "ready"]);
  });
});

describe("what the page fetches for a sandbox", () => {
  const fetched = (notebook, url, init) =>
    inside(
      notebook,
      (_, url, init) =>
        fetch(url, init ?? {}).then(
          (response) => response.text(),
          () => "refused",
        ),
      url,
      init,
    );

  it("is under the notebook's folder or named by the page, and has no credentials", async () => {
    document.cookie = "secret=1; path=/";
    afterTest(() => (document.cookie = "secret=; path=/; max-age=0"));
    const other = await serve({ named: "named", secret: "secret", open: { body: "open", cors: "*" } });
    const files = { "deep/own": "own", cookie: { echo: "cookie" } };
    const { notebook, folder } = await sandboxed(
      "",
      {},
      { files, properties: { files: { a: `${other}named` } } },
    );
    const urls = [
      `${folder}deep/own?v=1`,
      `${folder}cookie`,
      `${other}named`,
      `${other}open`,
      `${other}secret`,
      location.href,
    ];
    expect(await Promise.all(urls.map((url) => fetched(notebook, url)))).to.eql([
      "own",
      "",
      "named",
      "open",
      "refused",
      "refused",
    ]);
    expect(await (await fetch(`${folder}cookie`)).text()).to.contain("secret=1");
    expect(await fetched(notebook, `${folder}deep/own`, { method: "PUT", body: "changed" })).to.equal(
      "refused",
    );
  });

  it("is not led out by dots or a redirect, though a redirect inside is followed", async () => {
    const other = await serve({ secret: "secret" });
    const name = other.split("/").at(-2);
    const { notebook, folder } = await sandboxed(
      "",
      {},
      { files: { own: "own", out: { location: `${other}secret` }, in: { location: "own" } } },
    );
    const paths = [
      "in",
      "out",
      ...["../", "%2e%2e/", "..%2f", "..\\", "%252e%252e/"].map((up) => `${up}${name}/secret`),
    ];
    const texts = await Promise.all(paths.map((path) => fetched(notebook, folder + path)));
    expect(texts).to.eql(["own", ...Array(6).fill("refused")]);
  });

  it("is decided by the page, whatever the frame asks for", async () => {
    const other = await serve({ secret: "secret" });
    const { notebook } = await sandboxed("", {});
    await forged(notebook, `(batch, post) => post([...batch, [1e6, "fetch", "${other}secret"]])`);
    await notebook.settled();
    expect(await requestsFor(`${other}secret`)).to.eql([]);
  });

  it("is not the neighbours of a folder that was named without its slash", async () => {
    const folder = await serve({ "book/index.js": bookOf({}), secret: "secret" });
    const { notebook } = mount(`<nb-notebook id=n sandbox src=${folder}book></nb-notebook>`);
    expect(await fetched(notebook, `${folder}secret`)).to.equal("refused");
  });

  it("is not a notebook that its address redirects to elsewhere", async () => {
    const [other, folder] = [await serve({ "index.js": bookOf({}) }), await serve({})];
    await put(`${folder}index.js`, { location: `${other}index.js` });
    await failure(mount(`<nb-notebook id=n sandbox src=${folder}></nb-notebook>`).notebook.ready, "load");
  });

  it("is told by the whole of the address", () => {
    const allowed = ["https://a.test/nb/", "https://a.test/one.csv?v=1"];
    const good = ["nb/a..b/c%20d.csv?x=../", "nb/100%25.csv", "one.csv?v=1"].map(
      (path) => `https://a.test/${path}`,
    );
    const bad = [
      ...[
        "nb",
        "nbx/a",
        "nb/..;/a",
        "nb/%2E%2E%2Fa",
        "nb/%25252e%25252e/a",
        "nb/%zz/%252e%252e/%252e./a",
        "nb/a%5c..%5c..",
        "nb/%c0%ae%c0%ae/a",
        "one.csv",
        "one.csv?v=2",
        "one.csv/x",
      ].map((path) => `https://a.test/${path}`),
      "https://a.test:8/nb/a",
      "http://a.test/nb/a",
      "https://u:p@a.test/nb/a",
      "blob:https://a.test/nb/a",
    ];
    expect([...good, ...bad].filter((url) => isAllowed(url, allowed))).to.eql(good);
  });
});

describe("what a sandbox sends", () => {
  const FORGERIES = {
    "no batch": ['(_, post) => post("text")', /no batch/],
    "a method of every object": ['(_, post) => post([[0, "constructor"]])', /unknown message/],
    "a height that is no number": [
      '(_, post) => post([[0, "height", "9px;position:fixed"]])',
      /malformed "height"/,
    ],
    "a state of its own kind": ['(_, post) => post([[0, "shown", 1, {status: "<b>"}]])', /malformed "shown"/],
    "too many messages": ['(_, post) => post(Array(10_001).fill([0, "height", 1]))', /no batch/],
    "too much": ['(_, post) => post([[0, "moved", 0, "a", new ArrayBuffer(2 ** 28)]])', /more than 256 MB/],
    "batches without waiting": ["(_, post) => { for (let i = 0; i < 1000; i++) post([]); }", /out of turn/],
  };
  for (const [what, [forge, reason]] of Object.entries(FORGERIES)) {
    it(`stops it, if that is ${what}`, async () => {
      const { notebook } = await sandboxed("", {});
      expect((await failure(forged(notebook, forge), "load")).message).to.match(reason);
      expect([notebook.status, notebook.querySelector("iframe")]).to.eql(["error", null]);
    });
  }

  it("stays text in the page", async () => {
    const cells = { text: "<img src=x>", broken: () => Promise.reject(new Error("<img src=x>")) };
    const children = "<nb-cell name=text as=text></nb-cell><nb-cell name=broken as=text></nb-cell>";
    const { notebook, cells: shown } = await sandboxed(children, cells);
    expect([shown.map((cell) => seen(cell).includes("<img src=x>")), notebook.querySelector("img")]).to.eql([
      [true, true],
      null,
    ]);
  });

  it("changes no prototype, no other parameter, and no state that is not a view's", async () => {
    const address = location.href;
    const { notebook, events } = await sandboxed(
      "",
      { odd: () => JSON.parse('{"__proto__": {"taken": true}}') },
      { attributes: "sandbox sync-url=code" },
    );
    await forged(
      notebook,
      '(batch, post) => post([[0, "parameter", "next", "x"], [0, "moved", 0, "__proto__", {}], ...batch])',
    );
    const odd = await notebook.value("odd");
    await new Promise((resolve) => setTimeout(resolve, 450));
    expect([odd.taken, Object.keys(odd), location.href, events["nb-view-change"]]).to.eql([
      undefined,
      ["__proto__"],
      address,
      [],
    ]);
  });

  it("saves no file unless a reader has acted and the cell offers it", async () => {
    const saved = [];
    stub(HTMLAnchorElement.prototype, "click", function () {
      saved.push(this.download);
    });
    const activation = { isActive: false };
    Object.defineProperty(navigator, "userActivation", { value: activation, configurable: true });
    afterTest(() => delete navigator.userActivation);
    const { notebook } = await sandboxed("<nb-cell name=rows actions=csv></nb-cell>", {
      rows: () => [1],
      other: 2,
    });
    const save = async (what) => {
      // The page takes no two in quick succession.
      await new Promise((resolve) => setTimeout(resolve, 510));
      return inside(
        notebook,
        (element, what) =>
          element.firstChild.showing.save(what).then(
            () => "saved",
            () => "refused",
          ),
        what,
      );
    };
    const before = await save("csv");
    activation.isActive = true;
    expect([before, await save("json:other"), await save("csv"), saved]).to.eql([
      "refused",
      "refused",
      "saved",
      ["rows.csv"],
    ]);
  });

  it("has no script in an SVG", async () => {
    const { notebook, cell } = await sandboxed("<nb-cell name=a></nb-cell>", { a: 1 });
    await inside(notebook, (element) => {
      const svg = `<?xml-stylesheet href="#x" type="text/xsl"?><svg xmlns="http://www.w3.org/2000/svg" xmlns:l="http://www.w3.org/1999/xlink" onload="a()">
        <script>a()</script><a l:href="javascript:a()"><set attributeName="href" to="javascript:a()"/><rect/></a>
        <iframe xmlns="http://www.w3.org/1999/xhtml" srcdoc="a()"/><use href="data:image/svg+xml,a()"/><use href="#kept"/></svg>`;
      element.firstChild.export = async () => new Blob([svg], { type: "text/html" });
    });
    const [svg, png] = [await cell.export("svg"), await cell.export("png")];
    expect(await svg.text())
      .to.contain("<rect")
      .and.contain("#kept")
      .and.not.match(/a\(\)|xsl/);
    expect([svg.type, png.type]).to.eql(["image/svg+xml", "image/png"]);
  });
});
