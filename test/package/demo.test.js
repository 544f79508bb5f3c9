// The demo, as `npm start` serves it and as `vite build demo` writes it. Needs dist/, from `npm run build`.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { createServer, preview } from "vite";
import { browser } from "../support/project.js";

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

const WHAT_IFS_PAGE = {
  "#multiples": [["viewof year", "fulfilled", /^Year/], ...Array(6).fill(["chart", "fulfilled", "chart"])],
  "#sweep": [
    ["viewof use", "fulfilled", /^Litres used a day/],
    ["chart", "fulfilled", "chart"],
    ["data", "fulfilled", /Array\(2922\)/],
  ],
  "#linked": [
    ["viewof range", "fulfilled", "chart"],
    ["chart", "fulfilled", "chart"],
  ],
  "#lesson": [["chart", "fulfilled", "chart"]],
};

const SOURCE_PAGE = {
  "#file": [
    ["summary", "fulfilled", /^What killed the army.*Of [\d,]+ deaths .* 81% were from disease/s],
    ["viewof measure", "fulfilled", /^Deaths as a/],
    ["chart", "fulfilled", "chart"],
    ["appendix", "fulfilled", /^APPENDIX: THE RATE\n\n.*\n {2}deaths {4}2,761\n/s],
  ],
  "#template": [
    ["verdict", "fulfilled", /^Renewables first made 25% of Iowa’s power in 2012\.$/],
    ["chart", "fulfilled", "chart"],
  ],
};

const STORY_PAGE = {
  "#story": [
    ["viewof city", "fulfilled", /^City/],
    ["viewof least", "fulfilled", /^At least/],
    ["city", "fulfilled", /^New York$/],
    ["share", "fulfilled", /^25%$/],
    ["yearly", "fulfilled", /^1,045$/],
    ["recordDay", "fulfilled", /^April 30, 2014$/],
    ["record", "fulfilled", /^118\.9$/],
    ["chart", "fulfilled", "chart"],
    ["wet", "fulfilled", /Jan 1, 2012\s+1\.8\s+10\.0\s+rain/],
  ],
};

const APPS = {
  "react.html": { "#react": [["viewof range", "fulfilled", "chart"]] },
  "vue.html": { "#vue": [["viewof month", "fulfilled", "chart"]] },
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

async function settled(frame) {
  // An app may render after its page has loaded.
  await frame.waitForSelector("nb-notebook[status]");
  await frame.evaluate(async () => {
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

async function assertListings(page, count) {
  const listings = await page.$$eval(".example .listing", (figures) =>
    figures.map((figure) => Array.from(figure.children, (child) => child.textContent)),
  );
  assert.equal(listings.length, count);
  for (const [path, shown] of listings) {
    assert.equal(shown, (await readFile(join(root, path), "utf8")).replaceAll("\r", ""));
  }
}

/** Waits for an app's own part of the page to show these texts: its caption, and then its figures. */
async function appShows(page, ...texts) {
  const selector = "#app :is(output, dd)";
  const shows = (selector, texts) =>
    String(Array.from(document.querySelectorAll(selector), (node) => node.innerText)) === String(texts);
  // If the wait runs out, the assertion says what was there instead.
  await page.waitForFunction(shows, { polling: "mutation" }, selector, texts).catch(() => {});
  assert.deepEqual(await page.$$eval(selector, (nodes) => nodes.map((node) => node.innerText)), texts);
}

/** Drags the mouse across the penguins' chart in `parent`, between two flipper lengths. */
async function brush(page, parent, ...lengths) {
  const [from, to] = await page.$eval(
    `${parent} nb-cell figure`,
    (chart, lengths) => {
      chart.scrollIntoView({ block: "center" });
      const svg = chart.querySelector(":scope > svg");
      return lengths.map((length) => {
        const { x, y } = new DOMPoint(chart.scale("x").apply(length), 150).matrixTransform(
          svg.getScreenCTM(),
        );
        return [x, y];
      });
    },
    lengths,
  );
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 8 });
  await page.mouse.up();
}

/** Does `act`, and waits for the marks that `selector` finds to be drawn differently. */
async function changes(page, selector, act) {
  const before = await page.$eval(selector, (marks) => marks.innerHTML);
  await act();
  const differs = (selector, before) => document.querySelector(selector).innerHTML !== before;
  await page.waitForFunction(differs, { polling: "mutation" }, selector, before);
}

/** How many times the page has fetched the data set `name`, whose address a build gives a hash. */
function downloads(page, name) {
  return page.evaluate(
    (name, file = new RegExp(`${name}[^/]*\\.(?:csv|json)$`)) =>
      performance
        .getEntriesByType("resource")
        .filter((entry) => /^(?:fetch|link)$/.test(entry.initiatorType) && file.test(entry.name)).length,
    name,
  );
}

async function pressRight(page, selector, frame = page) {
  await frame.focus(selector);
  await page.keyboard.press("ArrowRight");
}

for (const [site, serve] of Object.entries(SITES)) {
  describe(`the demo, from ${site}`, () => {
    let folder, server;

    before(async () => {
      folder = await mkdtemp(join(tmpdir(), "nb-embed-demo-"));
      server = await serve(folder);
    });

    after(async () => {
      await server?.close();
      await rm(folder, { recursive: true, force: true });
    });

    /** Runs `check` on the settled page. It must meet no error or warning, and ask nothing of another server. */
    async function visit(path, check, width = 1280) {
      const [base] = server.resolvedUrls.local;
      const page = await (await browser()).newPage();
      const problems = [];
      page.on("pageerror", (error) => problems.push(`uncaught: ${error.message}`));
      page.on("console", (message) => {
        if (!["error", "warn"].includes(message.type())) return;
        // Chrome says so of any preload that is on its way three seconds after the page's load event.
        if (/preloaded using link preload but not used/.test(message.text())) return;
        problems.push(`${message.text()} (${message.location().url})`);
      });
      page.on("request", (request) => {
        const url = request.url();
        if (/^https?:/.test(url) && !url.startsWith(base)) problems.push(`left the site: ${url}`);
      });
      try {
        await page.setViewport({ width, height: 800 });
        // The development server's modules alone would fill it.
        await page.evaluateOnNewDocument(() => performance.setResourceTimingBufferSize(5000));
        await page.goto(base + path);
        await Promise.all(
          page
            .frames()
            .filter((frame) => frame.url().startsWith(base))
            .map(settled),
        );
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
        await assertListings(page, Object.keys(FRONT_PAGE).length + 1);
      }));

    it("draws React's state, and gives React the range that is brushed", () =>
      visit("react.html", async (page) => {
        const brightDots = () => page.$$eval("[aria-label=dot] > :not([opacity])", (dots) => dots.length);
        await appShows(page, "Flippers of 190 to 205 mm", "84", "50", "1");
        assert.equal(await brightDots(), 135);

        await brush(page, "#app", 210, 225);
        await appShows(page, "Flippers of 210 to 225 mm", "1", "4", "94");

        // The chart is a new one, and is given the app's range.
        await page.select("#app select", "Beak Length (mm)");
        await page.waitForSelector("#app svg[aria-label^='Beak Length']");
        await settled(page);
        assert.equal(await brightDots(), 99);
        await appShows(page, "Flippers of 210 to 225 mm", "1", "4", "94");

        await page.click("#app button");
        await appShows(page, "All flippers", "151", "68", "123");
        assert.equal(await brightDots(), 342);
      }));

    it("draws Vue's state, and gives Vue the month that is clicked", () =>
      visit("vue.html", async (page) => {
        const pressed = () => page.$$eval("[aria-pressed=true]", (bars) => bars.map((bar) => bar.ariaLabel));
        await appShows(page, "November in Seattle", "161 mm", "18");
        assert.deepEqual(await pressed(), ["November"]);

        await page.click("#app [aria-label=July]");
        await appShows(page, "July in Seattle", "12 mm", "3");

        // The chart is a new one, and is given the app's month.
        await changes(page, "#app [aria-label=bar]", () => page.select("#app select", "New York"));
        await appShows(page, "July in New York", "70 mm", "10");
        assert.deepEqual(await pressed(), ["July"]);

        await page.$eval("#app [aria-label=March]", (bar) => bar.focus());
        await page.keyboard.press("Enter");
        await appShows(page, "March in New York", "80 mm", "10");
      }));

    it("tells a learner whether the slider and the typed cell are right, as they change", () =>
      visit("what-ifs.html", async (page) => {
        const says = async (name, status, text) => {
          const check = await page.waitForSelector(`nb-check[name=${name}][status=${status}]`);
          // The page has no slot for an error, so that message is the element's own.
          const shown = await check.evaluate((node) => node.innerText.trim() || node.shadowRoot.textContent);
          assert.match(shown, text);
        };
        await says("slope", "wrong", /^Hint: .* short\.$/);
        await says("rise", "missing", /^Type a cell/);

        // In one piece, since half of it would be another error.
        await page.focus("#answer");
        await page.keyboard.sendCharacter("const rise = slope *");
        await says("rise", "error", /SyntaxError.*line 1/);
        await page.type("#answer", " 5");
        await says("rise", "wrong", /^Hint: .* decades\.$/);

        for (let step = 0; step < 19; step++) await pressRight(page, "#tilt");
        await page.waitForSelector("#lesson svg[aria-label*='rises 0.19 ']");
        await says("slope", "right", /^Yes: about 0\.19/);
        await says("rise", "right", /^Yes: nearly/);

        await page.type("#answer", "0");
        await says("rise", "wrong", /^Hint/);

        await page.$eval("#answer", (answer) => answer.select());
        await page.keyboard.press("Backspace");
        await says("rise", "missing", /^Type a cell/);

        // A typed cell has the notebook's other cells, and a d3 from this site.
        await page.keyboard.sendCharacter("const rise = d3.sum([line(2050), -line(2000)])");
        await says("rise", "right", /^Yes: nearly/);
      }));

    it("draws a notebook file and a template's cells beside their source, and redraws for each", () =>
      visit("source.html", async (page) => {
        await assertCells(page, SOURCE_PAGE);
        await assertListings(page, 3);

        await page.click("#file [type=radio]:not(:checked)");
        await page.waitForSelector("#file svg[aria-label$='as a rate']");

        await changes(page, "[name=verdict] strong", () =>
          page.$eval("#template nb-notebook", (iowa) => void iowa.redefine("target", 39)),
        );
      }));

    it("draws every cell of the what-ifs page, beside the markup that made it", () =>
      visit("what-ifs.html", async (page) => {
        await assertCells(page, WHAT_IFS_PAGE);
        await assertListings(page, Object.keys(WHAT_IFS_PAGE).length);
      }));

    it("tells the story that a link asks for, and keeps a reader's choice in the address", () =>
      visit("story.html?rain.city=New+York", async (page) => {
        await assertCells(page, STORY_PAGE);
        await assertListings(page, 1);
        assert.match(
          await page.$eval("nb-cell >>> [part=code]", (code) => code.textContent),
          /^\/\/ A wet day/,
        );
        const csv = await page.$eval("[name=chart]", async (chart) => (await chart.export("csv")).text());
        assert.match(csv, /^month,wetDays\r\n0,[\d.]+\r\n/);
        await pressRight(page, "[type=range]");
        await page.waitForFunction(() => location.search === "?rain.city=New+York&rain.least=2");
      }));

    it("runs a Framework page, a Quarto document, an .ojs file and an archive", () =>
      visit("documents.html", async (page) => {
        await assertListings(page, 4);
        for (const id of ["framework", "quarto", "ojs", "archive"]) {
          await page.waitForSelector(`#${id} .live svg[aria-label]`);
          await changes(page, `#${id} nb-notebook`, () => pressRight(page, `#${id} [type=range]`));
        }
      }));

    it("has the manual, with its pictures and its examples running", () =>
      visit("graph.html", async (page) => {
        await Promise.all([page.waitForNavigation(), page.click("nav a[href*=manual]")]);
        const example = await (await page.$("iframe")).contentFrame();
        await page.$eval("iframe", (frame) => frame.scrollIntoView());
        await example.waitForSelector("svg[aria-label*=south]");
        await page.$eval("main img", (image) => image.decode());
        await Promise.all([page.waitForNavigation(), page.click("main a[href='tutorial.html']")]);
        assert.equal(await page.title(), "Tutorial");
      }));

    it("keeps a guest's notebook out of the page, and still hears its slider", () =>
      visit("sandbox.html", async (page) => {
        const frame = await (await page.$("iframe")).contentFrame();
        assert.deepEqual(
          await frame.$$eval("li b", (all) => all.map((b) => b.innerText)),
          Array(3).fill("refused"),
        );
        await changes(page, "[name=outline]", () => pressRight(page, "[type=range]", frame));
        assert.match(
          await page.$eval(".live > p", (p) => p.innerText),
          /With 8 petals, the outline is 17\.\d+ times/,
        );
      }));

    it("draws a notebook's whole graph, and shows the cell that is clicked", () =>
      visit("graph.html", async (page) => {
        await assertListings(page, 1);
        await page.waitForSelector("nb-graph >>> [data-id=city][data-overridden]");
        // The chart above the graph moves it when it arrives.
        await page.waitForSelector("nb-cell[name=rain] svg");
        await page.click("nb-graph >>> [data-id=chart][data-status=idle]");
        await page.waitForSelector("nb-graph >>> .details svg[aria-label*='New York']");
      }));

    it("draws and redraws on the page that has only the script tag", () =>
      visit("script-tag.html", async (page) => {
        const scripts = await page.$$eval("script", (scripts) => scripts.map((s) => s.getAttribute("src")));
        assert.deepEqual(scripts, ["./lib/nb-embed.js"]);
        await assertCells(page, SCRIPT_TAG_PAGE);
        await changes(page, "[aria-label=dot]", () => page.select("select", "2"));
      }));

    it("links to each app, which stands beside its source", async () => {
      await visit("", async (page) => {
        for (const path of ["what-ifs.html", "source.html", ...Object.keys(APPS)])
          assert.ok(await page.$(`nav a[href="./${path}"]`), path);
      });
      for (const [path, cells] of Object.entries(APPS)) {
        await visit(path, async (page) => {
          await assertCells(page, cells);
          await assertListings(page, 1);
          assert.ok(await page.$('nav a[href="./what-ifs.html"]'), path);
          assert.ok(await page.$('nav a[href="./source.html"]'), path);
        });
      }
    });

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

    it("gives each small multiple its own industry and width, and all of them one slider and download", () =>
      visit("what-ifs.html", async (page) => {
        const labels = () => page.$$eval(".multiples svg", (charts) => charts.map((svg) => svg.ariaLabel));
        assert.deepEqual(await labels(), [
          "Construction: 19.0% unemployed in 2009",
          "Agriculture: 14.4% unemployed in 2009",
          "Manufacturing: 12.1% unemployed in 2009",
          "Information: 9.2% unemployed in 2009",
          "Finance: 6.4% unemployed in 2009",
          "Government: 3.6% unemployed in 2009",
        ]);

        await page.focus("#jobs [type=range]");
        await page.keyboard.press("Home");
        await page.waitForSelector(".multiples svg[aria-label$='2000']");
        await settled(page);
        for (const label of await labels()) assert.match(label, /in 2000$/);

        // Columns of two widths, which one shared `width` could not fill.
        await page.$eval(".multiples", (grid) => (grid.style.gridTemplateColumns = "300px 200px"));
        await page.waitForFunction(() =>
          Array.from(document.querySelectorAll(".multiples svg")).every(
            (svg, i) => svg.getAttribute("width") === (i % 2 ? "200" : "300"),
          ),
        );
        assert.equal(await downloads(page, "unemployment-across-industries"), 1);
      }));

    it("plots a sweep, and sweeps again for the slider without changing the notebook's own tank", () =>
      visit("what-ifs.html", async (page) => {
        const dots = "#tank [aria-label=dot]";
        const shares = () =>
          page.$eval("#tank", async (tank) =>
            (await tank.value("points")).map(({ value }) => Math.round(value * 100)),
          );
        assert.equal(await page.$eval(dots, (marks) => marks.childElementCount), 12);
        assert.deepEqual(await shares(), [42, 55, 69, 79, 84, 88, 34, 58, 76, 89, 93, 95]);

        await changes(page, dots, () => pressRight(page, "#tank [type=range]"));
        assert.deepEqual(await shares(), [39, 51, 65, 75, 81, 85, 32, 50, 70, 84, 91, 93]);
        assert.equal(await page.$eval("#tank", (tank) => tank.value("litres")), 2000);
        assert.equal(await downloads(page, "weather"), 1);
      }));

    it("gives one notebook the range that is brushed in another", () =>
      visit("what-ifs.html", async (page) => {
        const weighs = (count) =>
          page.waitForSelector(`#linked svg[aria-label="Body mass of ${count} of 342 penguins"]`);
        await weighs(135);
        await brush(page, "#linked", 210, 225);
        await weighs(99);
        // A click outside the brush clears it.
        await brush(page, "#linked", 175, 175);
        await weighs(342);
      }));

    it("scrolls to the appendix from a link in a cell, and on first load", async () => {
      const inSight = () => {
        const { top, bottom } = document.querySelector("nb-cell[name=appendix]").getBoundingClientRect();
        return top >= 0 && bottom <= innerHeight;
      };
      await visit("source.html", async (page) => {
        assert.equal(await page.evaluate(inSight), false);
        await page.click("nb-cell a[href='#appendix']");
        await page.waitForFunction(inSight);
      });
      await visit("source.html#appendix", (page) => page.waitForFunction(inSight));
    });

    it("keeps its embeds live and their styles to themselves in an app with Tailwind and a router", () =>
      visit("app/index.html", async (page) => {
        const year = {
          main: [
            ["viewof city", "fulfilled", /^City/],
            ["viewof year", "fulfilled", /^Year/],
            ["note", "fulfilled", /^In Seattle, in 2015/],
            ["chart", "fulfilled", "chart"],
            ["months", "fulfilled", /Jan\sFeb/],
          ],
        };
        const go = async (act, selector) => {
          await page.evaluate(act);
          await page.waitForSelector(selector);
          await settled(page);
        };
        await assertCells(page, year);
        const slants = await page.$$eval("p", (all) => all.map((p) => getComputedStyle(p).fontStyle));
        assert.deepEqual(slants, ["normal", "italic"]);

        await page.evaluate(() => (window.isSamePage = true));
        await go(() => document.querySelector("a[href='./days.html']").click(), "[name=days] tbody");
        const spare = await page.$eval("[name=days] form", (f) => f.clientWidth - f.firstChild.offsetWidth);
        assert.equal(spare, 0);

        await go(() => history.back(), "[name=chart]");
        await assertCells(page, year);
        await changes(page, "[name=note]", () => page.select("select", "1"));
        assert.equal(await page.$$eval("main svg", (charts) => window.isSamePage && charts.length), 1);
      }));

    it("fits a phone", async () => {
      const check = async (page) => {
        const overflowing = await page.$$eval("html, .listing, .live", (boxes) =>
          boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.outerHTML.slice(0, 120)),
        );
        assert.deepEqual(overflowing, []);
      };
      for (const path of [
        "",
        "what-ifs.html",
        "source.html",
        "story.html",
        "sandbox.html",
        "documents.html",
        "graph.html",
        "script-tag.html",
        "app/index.html",
        "app/days.html",
        ...Object.keys(APPS),
      ])
        await visit(path, check, 375);
    });
  });
}
