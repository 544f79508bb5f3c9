// The demo, as `npm start` serves it and as `vite build demo` writes it. Needs dist/, from `npm run build`.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import puppeteer from "puppeteer-core";
import { createServer, preview } from "vite";
import { chromium } from "../../scripts/browsers.js";

const root = fileURLToPath(new URL("../../demo", import.meta.url));
const vite = fileURLToPath(new URL("../../node_modules/vite/bin/vite.js", import.meta.url));
const LOOPBACK = { host: "127.0.0.1", port: 0 };

/** Every cell of the front page, by section: its name, its status, and "chart" or the text it shows. */
const FRONT_PAGE = {
  "#two-tags": [["chart", "fulfilled", "chart"]],
  "#inputs": [
    ["chart", "fulfilled", "chart"],
    ["rain", "fulfilled", "chart"],
  ],
  "#views": [
    ["viewof year", "fulfilled", /^Year/],
    ["chart", "fulfilled", "chart"],
  ],
  "#article": [
    ["first", "fulfilled", /^316\sppm$/],
    ["last", "fulfilled", /^416\sppm$/],
    ["chart", "fulfilled", "chart"],
    ["swing", "fulfilled", /^6\sppm$/],
    ["seasons", "fulfilled", "chart"],
  ],
  "#whole-notebook": [
    [null, "fulfilled", /Renewables made 4% .* 39% in 2017/],
    ["chart", "fulfilled", "chart"],
    ["sources", "fulfilled", /"Fossil Fuels"/],
    ["share", "fulfilled", /2017: 39/],
    ["data", "fulfilled", /Array\(51\)/],
  ],
  "#errors": [
    ["chart", "rejected", /^We have no chart for that city\.$/],
    ["hottest", "rejected", /no station in Atlantis/],
    ["cities", "fulfilled", /"Seattle", "New York"/],
  ],
};

const SCRIPT_TAG_PAGE = {
  main: [
    ["viewof measure", "fulfilled", /^Measure/],
    ["chart", "fulfilled", "chart"],
    ["credit", "fulfilled", /vega-datasets/],
  ],
};

const SITES = {
  // With a cache of its own, as on a fresh clone.
  "the development server": async (folder) => {
    const options = { ...LOOPBACK, watch: null };
    return (await createServer({ root, cacheDir: folder, logLevel: "warn", server: options })).listen();
  },
  // A development server sets NODE_ENV for its whole process, so the build runs in another. The result is
  // served from a subfolder, where only relative addresses work.
  "the built site": async (outDir) => {
    const env = { ...process.env, NODE_ENV: "production" };
    await promisify(execFile)(process.execPath, [vite, "build", root, "--outDir", outDir], { env });
    const plain = { root, configFile: false, appType: "mpa", logLevel: "warn" };
    return preview({ ...plain, base: "/some/folder/", build: { outDir }, preview: LOOPBACK });
  },
};

function settled(frame) {
  return frame.evaluate(async () => {
    await customElements.whenDefined("nb-notebook");
    const notebooks = document.querySelectorAll("nb-notebook");
    await Promise.all(Array.from(notebooks, (notebook) => notebook.settled({ timeout: 30_000 })));
  });
}

async function assertCells(frame, sections) {
  for (const [section, expected] of Object.entries(sections)) {
    const cells = await frame.$$eval(`${section} nb-cell`, (cells) =>
      cells.map((cell) => ({
        state: [cell.getAttribute("name"), cell.getAttribute("status")],
        text: cell.innerText.trim(),
        isChart: [...cell.querySelectorAll("svg g > :is(path, rect, circle)")].some(
          (mark) =>
            mark.ownerSVGElement.clientHeight > 100 &&
            mark.getBBox().height > 2 &&
            !mark.closest("[aria-label*=axis]"),
        ),
      })),
    );
    assert.deepEqual(
      { [section]: cells.map(({ state }) => state) },
      { [section]: expected.map(([name, status]) => [name, status]) },
    );
    for (const [i, [name, , shows]] of expected.entries()) {
      if (shows === "chart") assert.ok(cells[i].isChart, `"${name}" in ${section} has drawn no marks`);
      else assert.match(cells[i].text, shows);
    }
  }
  const count = await frame.$$eval("nb-cell", (cells) => cells.length);
  assert.equal(count, Object.values(sections).flat().length, "a cell is missing from this test");
}

/** Does `act`, and waits for the marks that `selector` finds to be drawn differently. */
async function changes(page, selector, act) {
  const before = await page.$eval(selector, (marks) => marks.innerHTML);
  await act();
  const differs = (selector, before) => document.querySelector(selector).innerHTML !== before;
  await page.waitForFunction(differs, { polling: "mutation" }, selector, before);
}

async function pressRight(page, selector) {
  await page.focus(selector);
  await page.keyboard.press("ArrowRight");
}

for (const [site, serve] of Object.entries(SITES)) {
  describe(`the demo, from ${site}`, () => {
    let folder, server, browser;

    before(async () => {
      folder = await mkdtemp(join(tmpdir(), "nb-embed-demo-"));
      server = await serve(folder);
      browser = await puppeteer.launch(await chromium());
    });

    after(async () => {
      await browser?.close();
      await server?.close();
      await rm(folder, { recursive: true, force: true });
    });

    /** Runs `check` on the settled page. It must meet no error, and ask nothing of another server. */
    async function visit(path, check, width = 1280) {
      const [base] = server.resolvedUrls.local;
      const page = await browser.newPage();
      const problems = [];
      page.on("pageerror", (error) => problems.push(`uncaught: ${error.message}`));
      page.on("console", (message) => {
        if (message.type() === "error") problems.push(`${message.text()} (${message.location().url})`);
      });
      page.on("request", (request) => {
        const url = request.url();
        if (/^https?:/.test(url) && !url.startsWith(base)) problems.push(`left the site: ${url}`);
      });
      try {
        await page.setViewport({ width, height: 800 });
        await page.goto(base + path);
        await Promise.all(page.frames().map(settled));
        await check(page);
        assert.deepEqual(problems, []);
      } finally {
        await page.close();
      }
    }

    it("draws every cell of the front page, beside the markup that made it", () =>
      visit("", async (page) => {
        await assertCells(page, FRONT_PAGE);
        await assertCells(page.mainFrame().childFrames()[0], SCRIPT_TAG_PAGE);

        const listings = await page.$$eval(".example .listing", (figures) =>
          figures.map((figure) => Array.from(figure.children, (child) => child.textContent)),
        );
        assert.equal(listings.length, Object.keys(FRONT_PAGE).length + 1);
        for (const [path, shown] of listings) {
          assert.equal(shown, (await readFile(join(root, path), "utf8")).replaceAll("\r", ""));
        }
      }));

    it("redraws for the page's controls and for a view, which the page hears", () =>
      visit("", async (page) => {
        const line = "#inputs [aria-label=line]";
        await changes(page, line, () => page.select("#settings select", "New York"));
        await changes(page, line, () => pressRight(page, "#settings input"));
        assert.match(await page.$eval("#weather", (node) => node.textContent), /New York.*15-day/);

        await changes(page, "#nations g:has(> circle)", () => pressRight(page, "#nations [type=range]"));
        await page.waitForSelector("#nations svg[aria-label$='1985']");
        assert.match(await page.$eval("#heard", (output) => output.value), /year is 1985/);
      }));

    it("draws and redraws on the page that has only the script tag", () =>
      visit("script-tag.html", async (page) => {
        const scripts = await page.$$eval("script", (scripts) => scripts.map((s) => s.getAttribute("src")));
        assert.deepEqual(scripts, ["./lib/nb-embed.js"]);
        await assertCells(page, SCRIPT_TAG_PAGE);
        await changes(page, "[aria-label=dot]", () => page.select("select", "2"));
      }));

    it("fits a phone", async () => {
      const check = async (page) => {
        const overflowing = await page.$$eval("html, .listing, .live", (boxes) =>
          boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.outerHTML.slice(0, 120)),
        );
        assert.deepEqual(overflowing, []);
      };
      for (const path of ["", "script-tag.html"]) await visit(path, check, 375);
    });
  });
}
