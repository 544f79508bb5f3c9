import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { on, once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter } from "node:path";
import { describe, it } from "node:test";
import { setTimeout } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { chromium } from "../../scripts/browsers.js";
import { exported } from "../support/exports.js";
import { browser, installed, repository } from "../support/project.js";
import { sizeOfPng, studio } from "../support/rendering.js";

async function assertClosed(here) {
  const pid = parseInt(here.read("browsers.log"));
  // A process that has ended keeps its id until the system collects it.
  const isListed = () => spawnSync("sh", ["-c", `kill -0 ${pid}`]).status === 0;
  for (let tries = 0; tries < 200 && isListed(); tries++) await setTimeout(100);
  assert.throws(() => process.kill(pid, 0), { code: "ESRCH" });
}

describe("render", () => {
  it("writes <cell>.<format>, with inputs, and keeps the sandbox unless root", async () => {
    const here = studio({ "colour.txt": "green" });
    await here.launching.run(
      "render",
      "shapes",
      "chart",
      "--out-dir",
      "out",
      "--input",
      "size=25",
      "--redefine-file",
      "colour:string:colour.txt",
    );
    assert.match(here.read("out/chart.svg"), /width="25"[^]*fill="green"/);
    assert.equal(here.read("browsers.log").includes("--no-sandbox"), process.getuid() === 0);
    await assertClosed(here);
  });

  it("writes rows as CSV, and says which cell has none", async () => {
    const here = studio({ "rows.js": exported(['rows = [{name: "=1+1", n: -2}]', "total = 3"]) });
    await here.run("render", "rows.js", "rows", "--out", "rows.csv");
    assert.equal(here.read("rows.csv"), "\uFEFFname,n\r\n'=1+1,-2\r\n");
    const { stderr } = await here.exits(1, "render", "rows.js", "total", "--format", "csv");
    assert.match(stderr, /"total" cannot be written as CSV/);
  });

  it("prints the whole of a notebook whose cells only running it can tell", async () => {
    const here = studio({
      "made.js": `export default (runtime, observer) => {
        const main = runtime.module();
        for (const name of ["a", "b"])
          main.variable(observer(name)).define(name, ["html"], (html) => html\`<p style="break-before: page">\${name}\`);
      };`,
      "none.js": "export default function define(runtime) { const main = runtime.module(); return main; }",
    });
    await here.run("render", "made.js", "--out", "all.pdf");
    assert.ok(here.read("all.pdf").match(/\/Type \/Page\b/g).length >= 2);
    assert.match((await here.run("render", "none.js", "--out", "none.pdf")).stderr, /no cell to show/);
    assert.match((await here.exits(2, "render", "made.js", "*")).stderr, /Name the cells/);
  });

  it("says which cells are left out that may style the chart, unless --effects keeps them", async () => {
    const here = studio();
    assert.match((await here.run("render", "shapes", "chart")).stderr, /left out: .*style.*--effects/);
    assert.match((await here.run("build", "shapes", "chart")).stderr, /left out: .*style.*--effects/);
    assert.equal((await here.run("render", "shapes", "chart", "--effects")).stderr, "");
    assert.match(here.read("chart.svg"), /stroke: ?rgb\(0, 0, 255\)/);
  });

  it("uses standard streams and a browser that is already running", async () => {
    const endpoint = (await browser()).wsEndpoint();
    const child = studio().start(
      "render",
      "shapes",
      "chart",
      "-f",
      "png",
      "-o",
      "-",
      "--scale",
      "2",
      "--browser-wsendpoint",
      endpoint,
      "--redefine-file",
      "size:json:-",
    );
    child.stdin.end("30");
    const { bytes, code, stderr } = await child.done;
    assert.equal(code, 0, stderr);
    assert.deepEqual(sizeOfPng(bytes), [2 * (1200 - 16), 60]);
  });

  it("names a cell that spins, and leaves no browser", async () => {
    const here = studio();
    const { stderr } = await here.launching.exits(
      1,
      "render",
      "shapes",
      "spin",
      "-f",
      "json",
      "--timeout",
      "3",
    );
    assert.match(stderr, /Gave up after 3 s on "spin", which was running without a pause/);
    await assertClosed(here);
  });

  it("names a browser that is missing", async () => {
    const { stderr } = await studio({}, { CHROME_PATH: "/no/chrome" }).launching.exits(
      2,
      "render",
      "shapes",
      "chart",
    );
    assert.match(stderr, /CHROME_PATH is "\/no\/chrome", which is not a program/);
  });
});

describe("render --each", () => {
  const each = ["render", "shapes", "--each", "rows.csv"];

  it("goes on past a failed row, keeps names inside the folder, and resumes", async () => {
    const here = studio({ "rows.csv": "name,size\na,20\nb,1\n../c,30\n" });
    const args = [...each, "picky", "--out", "out/{name}.json"];
    const { stderr } = await here.exits(1, ...args);
    assert.match(stderr, /Row 2.*too small/);
    assert.deepEqual(Object.values(here.filesIn("out")).map(Number).sort(), [20, 30]);
    here.write({ "rows.csv": "name,size\na,21\nb,25\n../c,31\n" });
    await here.run(...args, "--resume");
    assert.deepEqual(Object.values(here.filesIn("out")).map(Number).sort(), [20, 25, 30]);
  });

  it("reads a row for a hidden view or a date by its type in either format", async () => {
    const cell = (code) => `<script type="module">\n${code}\n</script>`;
    const here = studio({
      "compiled.js": exported([
        "viewof zip(html) = html`<select><option>12086<option>06037</select>`",
        'viewof day(html) = html`<input type="date">`',
        'start = new Date("2020-01-01")',
        "out(zip, day, start) = [zip, day.getUTCFullYear(), start.getUTCFullYear()]",
      ]),
      "source.html": `<notebook>${[
        'const field = document.createElement("input"); const zip = view(field);',
        'const day = view(Object.assign(document.createElement("input"), {type: "date"}));',
        'const start = new Date("2020-01-01"), year = start.getUTCFullYear();',
        "const out = [zip, day.getUTCFullYear(), year];",
      ]
        .map(cell)
        .join("")}</notebook>`,
      "rows.json": JSON.stringify([{ start: "2023-03-05T00:00:00.000Z", day: "2024-03-05" }]),
    });
    for (const file of ["compiled.js", "source.html"]) {
      await here.run(
        "render",
        file,
        "out",
        "--input",
        "zip=12086",
        "--each",
        "rows.json",
        "--out",
        `${file}-{day}.json`,
      );
      assert.deepEqual(JSON.parse(here.read(`${file}-2024-03-05.json`)), ["12086", 2024, 2023]);
    }
  });

  it("reads a table as --input does, but gives a cell of text the field as it is written", async () => {
    const table = [
      "label;zip;price;share;day;size;offer;note",
      "Jan 2024;06037;1.200 €;12,5 %;3. März 2024;1.100;10%;#DIV/0!",
      "Feb 2024;12086;950,50 €;7 %;4. Mai 2024;20;20%;1",
      "Summe;;2.150,50 €;;;;;",
    ];
    const here = studio({
      "n.js": exported([
        'label = ""',
        ...["rows", "zip", "price", "share", "day", "note"].map((name) => `${name} = 0`),
        'viewof size(html) = html`<input type="range" max="2000">`',
        "viewof offer(html) = html`<select><option>10%<option>20%</select>`",
        "out(rows, label, zip, price, share, day, size, offer, note) = [rows, {label, zip, price, share, day, size, offer, note}]",
      ]),
      "t.csv": Buffer.from(table.join("\r\n").replaceAll("€", "\x80"), "latin1"),
    });
    const flags = ["--each", "t.csv", "--input", "rows=@t.csv", "--out", "{label}.json", "--lang", "de"];
    const { stderr } = await here.run("render", "n.js", "out", ...flags, "--concurrency", "1");
    const [[rows, first], [, second]] = ["Jan", "Feb"].map((month) =>
      JSON.parse(here.read(`${month} 2024.json`)),
    );
    assert.deepEqual(first, {
      label: "Jan 2024",
      zip: "06037",
      price: 1200,
      share: 0.125,
      day: "2024-03-03T00:00:00.000Z",
      size: 1100,
      offer: "10%",
      note: null,
    });
    assert.deepEqual(rows, [
      { ...first, label: "2024-01-01T00:00:00.000Z", offer: 0.1 },
      { ...second, label: "2024-02-01T00:00:00.000Z", offer: 0.2 },
    ]);
    assert.match(stderr, /t\.csv: the totals on line 4/);

    const given = await here.run(
      "render",
      "n.js",
      "rows",
      "-f",
      "json",
      "--input",
      "rows=@t.csv",
      "--encoding",
      "cp1251",
    );
    assert.match(given.stderr, /t\.csv: the column "note" has a spreadsheet's error/);
    assert.equal(JSON.parse(here.read("rows.json"))[0].day, "3. Mдrz 2024");
  });

  it("replaces a page that a row has hung", async () => {
    const here = studio({
      "hang.js": exported(["n = 0", "out(n) = { while (n === 2); return n; }"]),
      "rows.csv": "n\n1\n2\n3\n",
    });
    const flags = ["--each", "rows.csv", "--out", "out/{n}.json", "--concurrency", "1", "--timeout", "5"];
    const { stderr } = await here.launching.exits(1, "render", "hang.js", "out", ...flags);
    assert.match(stderr, /Row 2.*"out"/);
    assert.deepEqual(Object.keys(here.filesIn("out")), ["1.json", "3.json"]);
  });

  it("goes on in another browser when its own is killed", async () => {
    const rows = Array.from({ length: 12 }, (_, i) => i);
    const here = studio({
      "slow.js": exported(["n = 0", "out(n) = new Promise((resolve) => setTimeout(resolve, 100, n))"]),
      "rows.csv": ["n", ...rows].join("\n"),
    });
    const child = here.start("render", "slow.js", "out", "--each", "rows.csv", "--out", "out/{n}.json", "-v");
    for await (const [text] of on(child.stderr, "data")) if (text.includes("Saved")) break;
    process.kill(parseInt(here.read("browsers.log")), "SIGKILL");
    const { code, stderr } = await child.done;
    assert.equal(code, 0, stderr);
    assert.deepEqual(
      Object.values(here.filesIn("out"))
        .map(Number)
        .sort((a, b) => a - b),
      rows,
    );
    assert.equal(here.read("browsers.log").trim().split("\n").length, 2);
  });

  it("needs neither our ports nor our disk in a connected browser", async (t) => {
    const options = await chromium();
    // It resolves no host at all, and a page at an HTTP address cannot read files.
    const args = [
      ...options.args.filter((arg) => !arg.includes("resolver")),
      "--host-resolver-rules=MAP * ~NOTFOUND",
    ];
    const remote = await puppeteer.launch({ ...options, args });
    t.after(() => remote.close());
    const here = studio({ "rows.csv": "size\n21\n" });
    await here.launching.run(
      ...each,
      "bytes",
      "--out",
      "{size}.txt",
      "--browser-wsendpoint",
      remote.wsEndpoint(),
    );
    assert.equal(here.read("21.txt"), "own");
    assert.ok(remote.connected);
  });

  it("lets each row's cells measure the page and wait for a frame", async () => {
    const here = studio({
      "rows.csv": "size\n1\n22\n333\n",
      "measures.js": exported([
        "size = 0",
        `chart(svg, size) = { const label = document.querySelector("nb-notebook").appendChild(document.createElement("p")); label.append(size); await new Promise(requestAnimationFrame); return svg\`<svg width="9" height="9"><text>\${label.innerText}</text></svg>\`; }`,
      ]),
    });
    await here.run(
      "render",
      "measures.js",
      "chart",
      "--each",
      "rows.csv",
      "--out",
      "out/{size}.svg",
      "--concurrency",
      "1",
    );
    const texts = Object.values(here.filesIn("out")).map((svg) => /<text>(.*)<.text>/.exec(svg)[1]);
    assert.deepEqual(texts, ["1", "22", "333"]);
  });

  it("covers each row once with shards", async () => {
    const here = studio({ "rows.csv": "size\n21\n22\n23\n" });
    for (const i of [1, 2]) await here.run(...each, "chart", "--out", `${i}/{size}.svg`, "--shard", `${i}/2`);
    const names = ["1", "2"].flatMap((folder) => Object.keys(here.filesIn(folder)));
    assert.deepEqual(names.sort(), ["21.svg", "22.svg", "23.svg"]);
  });

  it("refuses two rows with one name", async () => {
    const here = studio({ "rows.csv": "name,size\na,20\na,21\n" });
    const { stderr } = await here.exits(1, ...each, "chart", "--out", "{name}.svg");
    assert.match(stderr, /Rows 1 and 2 would both be written to a\.svg/);
  });
});

describe("animate", () => {
  it("saves a frame for each item of a list", async () => {
    const here = studio();
    await here.run("animate", "shapes", "chart", "--iter", "size:sizes", "--out-dir", "out");
    const heights = Object.entries(here.filesIn("out")).map(([name, png]) => [
      name,
      sizeOfPng(Buffer.from(png, "latin1"))[1],
    ]);
    assert.deepEqual(heights, [
      ["0_chart.png", 10],
      ["1_chart.png", 20],
      ["2_chart.png", 30],
    ]);
  });

  it("gives each frame to the ffmpeg on the PATH, with white behind a canvas, and keeps what that writes", async () => {
    const tools = studio({ ffmpeg: `#!/bin/sh\nfor last; do :; done\ncat > "$last"\n` });
    chmodSync(tools.path("ffmpeg"), 0o755);
    const here = studio({}, { PATH: tools.path() + delimiter + process.env.PATH });
    await here.run("animate", "shapes", "chart", "--iter", "size:sizes", "--out", "chart.mp4");
    assert.equal(here.read("chart.mp4").match(/IHDR/g).length, 3);

    here.write({ "clear.js": exported(["canvas(DOM) = DOM.context2d(8, 8, 1).canvas"]) });
    await here.run("animate", "clear.js", "canvas", "--frames", "1", "--out", "clear.mp4");
    const page = await (await browser()).newPage();
    const corner = await page.evaluate(
      async (bytes) => {
        const context = new OffscreenCanvas(1, 1).getContext("2d");
        context.drawImage(await createImageBitmap(new Blob([Uint8Array.from(bytes)])), 0, 0);
        return [...context.getImageData(0, 0, 1, 1).data];
      },
      [...readFileSync(here.path("clear.mp4"))],
    );
    await page.close();
    assert.deepEqual(corner, [255, 255, 255, 255]);
  });

  it("asks ffmpeg for BT.709 in an MP4, and for no more than 50 frames a second in a GIF", async () => {
    const tools = studio({
      ffmpeg: `#!/bin/sh\nfor last; do :; done\ncat > /dev/null\necho "$@" > "$last"\n`,
    });
    chmodSync(tools.path("ffmpeg"), 0o755);
    const here = studio({}, { PATH: tools.path() + delimiter + process.env.PATH });
    const args = ["animate", "shapes", "chart", "--frames", "1", "--fps", "60", "--out"];
    await here.run(...args, "a.mp4");
    assert.match(here.read("a.mp4"), /-framerate 60 .*out_color_matrix=bt709.*-colorspace bt709/);
    assert.match((await here.run(...args, "a.gif")).stderr, /The GIF has 50 frames a second, and not 60/);
    assert.match(here.read("a.gif"), /-framerate 50 /);
  });

  it("repeats exactly on the virtual clock", async () => {
    const here = studio();
    for (const out of ["a", "b"])
      await here.run("animate", "shapes", "face", "--frames", "3", "-f", "svg", "--out-dir", out);
    assert.deepEqual(here.filesIn("a"), here.filesIn("b"));
    assert.equal(new Set(Object.values(here.filesIn("a"))).size, 3);
  });

  it("steps d3's transitions and the browser's own animations with it", async () => {
    const here = studio({
      "moving.js": exported([
        `moving(svg, d3) = {
          const node = svg\`<svg width="99" height="9"><style>@keyframes fade { to { opacity: 0 } }</style>
            <rect x="0"></rect><circle style="animation: fade 1s linear"></circle><path></path></svg>\`;
          d3.select(node).select("rect").transition().duration(1000).ease(d3.easeLinear).attr("x", 100);
          node.querySelector("path").animate({ strokeWidth: [0, 100] }, 1000);
          return node;
        }`,
      ]),
    });
    const flags = ["--frames", "2", "--fps", "2", "-f", "svg", "--library", `d3=${installed("d3")}`];
    await here.run("animate", "moving.js", "moving", "--out-dir", "out", ...flags);
    const halfway = here.read("out/1_moving.svg");
    for (const [pattern, whole] of [
      [/<rect x="([\d.]+)/, 100],
      [/<circle[^>]*opacity: ([\d.]+)/, 1],
      [/stroke-width: ([\d.]+)/, 100],
    ])
      assert.ok(Math.abs(pattern.exec(halfway)?.[1] / whole - 0.5) < 0.05, `${pattern} in ${halfway}`);
  });
});

describe("benchmark", () => {
  it("writes a timeline that needs no other file", async () => {
    const here = studio({ "timed.js": exported(["chart = 1"]) });
    await here.run("benchmark", "timed.js", "--out", "timeline.html");
    assert.match(here.read("timeline.html"), /critical[^]*chart/i);
    assert.doesNotMatch(here.read("timeline.html"), /\b(?:src|href)="(?!data:)/);
  });

  it("tells a cell's own time from its waiting, for anonymous cells too", async () => {
    const cells = [
      "slow = await new Promise((resolve) => setTimeout(resolve, 300, 1))",
      "quick(slow) = slow",
      "(quick) = quick",
    ];
    const here = studio({ "timed.js": exported(cells) });
    const { timings } = JSON.parse((await here.run("benchmark", "timed.js", "-f", "json", "-o", "-")).stdout);
    const [slow, quick] = timings;
    assert.deepEqual(
      timings.map(({ name }) => name),
      ["slow", "quick", null],
    );
    assert.ok(slow.own > 290 && quick.waiting > 290 && quick.start >= slow.end, JSON.stringify(timings));
  });
});

describe("open", () => {
  it("prints the browser's address, and closes it on Ctrl-C", async () => {
    const here = studio();
    const child = here.start("open", "shapes", "chart");
    assert.match(String(await once(child.stdout, "data")), /^ws:\/\/127\.0\.0\.1:/);
    child.kill("SIGINT");
    await child.done;
    await assertClosed(here);
  });
});

describe("the example in docs/rendering.md", () => {
  it("maps each of California's 58 counties", async () => {
    const atlas = readFileSync(installed("us-atlas/counties-albers-10m.json"));
    const counties = JSON.parse(atlas).objects.counties.geometries.filter(({ id }) => id.startsWith("06"));
    const here = studio({
      "counties.html": /^<notebook>[^]*<\/notebook>/m.exec(
        readFileSync(repository("docs/rendering.md"), "utf8"),
      )[0],
      "counties-albers-10m.json": atlas,
      "counties.csv": ["fips,name", ...counties.map(({ id, properties }) => `${id},${properties.name}`)].join(
        "\n",
      ),
    });
    const libraries = ["d3", "topojson-client"].flatMap((name) => [
      "--library",
      `${name}=${installed(name)}`,
    ]);
    await here.run(
      "render",
      "counties.html",
      "map",
      "--each",
      "counties.csv",
      "--out",
      "maps/{name}.svg",
      ...libraries,
    );
    const maps = here.filesIn("maps");
    assert.equal(new Set(Object.values(maps)).size, 58);
    assert.equal(maps["San Luis Obispo.svg"].match(/fill="crimson"/g).length, 1);
  });
});
