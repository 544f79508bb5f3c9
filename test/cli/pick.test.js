import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { get } from "node:http";
import { it } from "node:test";
import { exported } from "../support/exports.js";
import { checkPreloads } from "../support/preloads.js";
import { afterAll, project, repository, visit } from "../support/project.js";
import { serveStatic } from "../support/static-server.js";

const element = (tag, properties) => `Object.assign(document.createElement("${tag}"), ${properties})`;

const bookOf = (word) =>
  exported([
    `viewof barCount = ${element("input", '{type: "range", max: 9, value: 2, ariaLabel: "bars"}')}`,
    "twice(barCount) = barCount * 2",
    `chart(twice) = ${element("p", `{textContent: "${word} " + twice}`)}`,
    '(chart) = chart.append("!")',
    `() = ${element("div", '{style: "height: 200px"}')}`,
    ...Array.from({ length: 20 }, (_, i) => `filler${i} = ${element("div", '{style: "height: 200px"}')}`),
    "last = (window.hasRun = true)",
  ]);

async function picking(files, ...args) {
  const app = project(files);
  const url = String((await once(app.start("pick", ...args, "--port", "0").stdout, "data"))[0]).trim();
  const page = await visit(url, { settle: false });
  const press = (name) => page.locator(`::-p-aria(${name})`).click();
  const textOf = (selector) => page.$eval(selector, (node) => node.textContent);
  async function previewShows(text) {
    const read = (wanted) =>
      document.querySelector("#preview")?.contentDocument.body?.innerText.trim().replace(/\s+/g, " ") ===
      wanted;
    await page.waitForFunction(read, { polling: 50 }, text);
  }
  return { app, url, page, press, textOf, previewShows };
}

/** The text that the markup draws in a blank page beside the project's files. */
async function pasted(app, markup) {
  app.write({ "blank.html": `<!doctype html><link rel="icon" href="data:,">${markup}` });
  const server = await serveStatic({ "/dist/": repository("dist"), "/app/": app.path() });
  afterAll(server.close);
  const page = await visit(`${server.origin}/app/blank.html`);
  assert.deepEqual(page.problems, []);
  return page.evaluate(() => document.body.innerText.trim());
}

it("turns ticks, suggestions and a moved control into markup that draws the same", async () => {
  const { app, page, press, textOf, previewShows } = await picking(
    { "it's.js": bookOf("Bars") },
    "it's.js",
    "--script",
    "/dist/nb-embed.js",
  );
  await press("chart");
  await previewShows("Bars 4");
  await press("Add viewof barCount");
  await press("Add effects");
  await previewShows("Bars 4!");
  await (await (await page.$("#preview")).contentFrame()).focus("input");
  await page.keyboard.press("ArrowRight");
  await previewShows("Bars 6!");
  await page.waitForFunction(() =>
    document.querySelector("#markup").textContent.includes('input-bar-count="3"'),
  );

  await page
    .browserContext()
    .overridePermissions(new URL(page.url()).origin, ["clipboard-read", "clipboard-sanitized-write"]);
  await press("Copy the markup");
  await page.waitForSelector("::-p-text(The markup is copied.)");
  const markup = await page.evaluate(() => navigator.clipboard.readText());
  const line = await textOf("#command");
  assert.deepEqual(page.problems, []);
  assert.equal(await pasted(app, markup), "Bars 6!");

  const words = execFileSync("sh", ["-c", `printf '%s\\n' ${line}`], { encoding: "utf8" })
    .trim()
    .split("\n");
  assert.deepEqual(words.slice(2), [
    "build",
    "it's.js",
    "viewof barCount",
    "chart",
    "--effects",
    "--out-dir",
    "site",
  ]);
  assert.ok(!existsSync(app.path("nb-embed.lock.json")));
});

it("switches attributes on, in each form, and previews a sandbox", async () => {
  const { page, press, textOf } = await picking({ "a.js": bookOf("Bars") }, "a.js");
  for (const name of ["actions", "alt", "syncUrl", "scopeStyles", "sandbox"])
    await page.locator(`[name=${name}]`).click();
  assert.match(await textOf("#side .warning"), /Tick a chart/);
  await press("chart");
  assert.equal(await page.$("#side .warning"), null);
  await page.locator("::-p-aria(What chart shows)").fill('A "<b>" & more');
  await page.keyboard.press("Enter");
  assert.match(
    await textOf("#markup"),
    /src="\.\/a\.js" sync-url scope-styles sandbox>\n {2}<nb-cell name="chart" actions alt="A &#34;&#60;b/,
  );
  await press("React");
  assert.match(
    await textOf("#markup"),
    /<Notebook src="\.\/a\.js" syncUrl scopeStyles sandbox>\n.*alt=\{"A \\"<b>\\" & more"\}/,
  );
  await press("Vue");
  assert.match(await textOf("#markup"), /<template>\n {2}<Notebook src="\.\/a\.js" sync-url/);
  const value = () =>
    document
      .querySelector("#preview")
      .contentDocument.querySelector("[sandbox][status=ready]")
      ?.value("twice");
  assert.equal(await (await page.waitForFunction(value, { polling: 50 })).jsonValue(), 4);
});

it("preloads what the picked cells fetch, and nothing for a control that an input replaces", async () => {
  const files = { "a.txt": ["./a.txt", "text/plain"], "b.txt": ["./b.txt", "text/plain"] };
  const cells = [
    `viewof n(FileAttachment) = ${element("input", '{type: "range", ariaLabel: "n", value: await FileAttachment("b.txt").text()}')}`,
    `chart(FileAttachment, n) = ${element("p", '{textContent: await FileAttachment("a.txt").text() + n}')}`,
  ];
  const { app, page, press, textOf, previewShows } = await picking(
    { "a.js": exported(cells, { files }), "a.txt": "Bars ", "b.txt": "2" },
    ...["a.js", "--script", "/dist/nb-embed.js"],
  );
  const preloads = (count) =>
    page.waitForFunction(
      (n) => document.querySelector("#markup").textContent.split("<link").length === n + 1,
      {},
      count,
    );
  await press("chart");
  await press("Add viewof n");
  await previewShows("Bars 2");
  await page.click("[name=hasPreloads]");
  await preloads(3);
  const markup = await textOf("#markup");

  await (await (await page.$("#preview")).contentFrame()).focus("input");
  await page.keyboard.press("ArrowRight");
  await page.waitForSelector("#markup::-p-text(input-n)");
  await page.click('::-p-aria([name="viewof n"][role="checkbox"])');
  await preloads(2);
  assert.doesNotMatch(await textOf("#markup"), /b\.txt/);
  await page.click("[name=sandbox]");
  await preloads(0);
  await page.waitForSelector(".warning::-p-text(A sandbox cannot use)");

  const routes = { "/dist/": repository("dist"), "/app/": app.path() };
  assert.deepEqual(await checkPreloads(`<!doctype html><link rel="icon" href="data:,">${markup}`, routes), [
    "",
    "Bars 2",
  ]);
});

it("runs a cell when it scrolls into view, and keeps the choice when the notebook changes", async () => {
  const { app, page, press, previewShows } = await picking({ "a.js": bookOf("Bars") }, "a.js");
  await page.waitForSelector(".look ::-p-text(Bars 4)");
  assert.equal(await page.evaluate(() => window.hasRun), undefined);
  await page.$eval("li:last-child > .look", (look) => look.scrollIntoView());
  await page.waitForFunction(() => window.hasRun);
  await press("chart");
  await previewShows("Bars 4");
  assert.equal(await page.$(".look > :nth-child(2)"), null);
  app.write({ "a.js": bookOf("Rods") });
  await previewShows("Rods 4");
});

it("lists a document's cells, which have no names", async () => {
  const { app, press, textOf, previewShows } = await picking(
    { "a.md": "One ${1}, and two ${1 + 1}." },
    "a.md",
    "--script",
    "/dist/nb-embed.js",
  );
  await previewShows("One 1, and two 2.");
  await press("Cell 1");
  await previewShows("2");
  assert.equal(await pasted(app, await textOf("#markup")), "2");
});

it("shows why a notebook fails until it is mended, and serves nothing else to nobody else", async () => {
  const { app, url, page, textOf } = await picking(
    { "a.js": "export default {", "secret.txt": "no" },
    "a.js",
  );
  assert.match(await textOf("pre"), /a\.js has a syntax error/);
  app.write({ "a.js": bookOf("Bars") });
  await page.waitForSelector("#markup");
  const statusOf = async (path, headers) =>
    (await once(get(url + path, { headers }), "response"))[0].resume().statusCode;
  assert.deepEqual(
    [
      await statusOf("offer.json"),
      await statusOf("secret.txt"),
      await statusOf("offer.json", { host: "example.com" }),
    ],
    [200, 404, 403],
  );
});
