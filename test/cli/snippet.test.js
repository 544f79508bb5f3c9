import assert from "node:assert/strict";
import { it } from "node:test";
import { createElement, Fragment } from "react";
import { transform } from "sucrase";
import { parse } from "vue/compiler-sfc";
import { exported, sourceFile, version1 } from "../support/exports.js";
import { PIXEL, checkPreloads } from "../support/preloads.js";
import { installed, project, repository } from "../support/project.js";
import { observable, registry, tgz, umd } from "../support/stand-ins.js";

const HEAD = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">';
const PLACES = ["--script", "/dist/nb-embed.js", "--cdn", "/npm/"];

async function pasted(app, args, { routes, beyond } = {}) {
  const { stdout, stderr } = await app.run("snippet", ...args, ...PLACES, "--quiet");
  const served = { "/dist/": repository("dist"), "/npm/": installed(""), "/app/": app.path(), ...routes };
  return { stdout, stderr, texts: await checkPreloads(HEAD + stdout, served, beyond) };
}

const hrefsIn = (markup) => Array.from(markup.matchAll(/<link .*href="([^"]*)"/g), ([, href]) => href);
const attached = (...names) => Object.fromEntries(names.map((name) => [name, [`./files/${name}`]]));

it("preloads a download's modules, and the libraries, chunks and attachments of the chosen cells alone", async () => {
  const cells = [
    'rows(FileAttachment) = FileAttachment("a.csv").csv({typed: true})',
    'file(FileAttachment) = FileAttachment("b.json")',
    'more(d3, FileAttachment) = d3.csv(await FileAttachment("c.csv").url())',
    'logo(FileAttachment) = FileAttachment("logo.svg").image()',
    "chart(Plot, DOM, md, rows, file, more, logo, far) = md`${[Plot.barY.name.length > 0, DOM.uid().id, rows.length, await file.json(), more.length, logo.width, far].join()}`",
    'other(_, FileAttachment) = FileAttachment("unused.csv").csv()',
  ];
  const app = project({
    "my sales/index.js": 'export {default} from "./abc@1.js";',
    "my sales/abc@1.js": exported(cells, {
      files: attached("a.csv", "b.json", "c.csv", "logo.svg", "unused.csv"),
      imports: [
        { from: "./parts/far.js", names: ["far"] },
        { from: "./idle.js", names: ["idle"] },
      ],
    }),
    "my sales/parts/far.js": exported(['far(FileAttachment) = FileAttachment("d").text()'], {
      files: attached("d"),
    }),
    "my sales/idle.js": exported(["idle(topojson) = topojson"]),
    "my sales/parts/files/d": "far",
    "my sales/files/a.csv": "n\n1\n2",
    "my sales/files/b.json": "7",
    "my sales/files/c.csv": "n\n1",
    "my sales/files/logo.svg": PIXEL,
  });
  const { texts, stderr } = await pasted(app, ["my sales", "chart"]);
  assert.deepEqual([texts, stderr], [["true,O-1,2,7,1,3,far"], ""]);
});

it("preloads a lazy import only where a cell needs it, and the inspector only for a value", async () => {
  const imports = ["a", "b"].map((name) => ({ from: `./${name}.js`, names: [name] }));
  const app = project({
    "n/index.js": exported(["sum(a) = a + 1"], { version: 4, imports }),
    "n/a.js": exported(["a = 1"]),
    "n/b.js": exported(["b = 2"]),
  });
  const { texts, stdout } = await pasted(app, ["n", "sum", "--src", "/app/n"]);
  assert.deepEqual(texts, ["sum = 2"]);
  assert.match(stdout, /<nb-notebook src="\/app\/n\/" /);
});

it("follows a version-1 notebook's require through manifests and a script's own dependencies", async () => {
  const npm = await registry();
  const packages = [
    ["top", "1.2.0", "dist/top.js", umd("exports.n = dependency.n + 1;", ["under"]), { under: "^2" }],
    ["under", "2.1.0", "under.js", umd("exports.n = 1;"), {}],
  ];
  const routes = {};
  for (const [name, version, main, text, dependencies] of packages) {
    npm.publish(name, version, { [main]: text }, { main, dependencies });
    routes[`/npm/${name}@${version}/${main}`] = { text };
    for (const range of [version, "1", "^2", "%5E2"])
      routes[`/npm/${name}@${range}/package.json`] = {
        text: JSON.stringify({ name, version, main, dependencies }),
      };
  }
  const app = project(
    { "old.js": version1({ m: ['n(require) = (await require("top@1")).n + 1'] }) },
    npm.env,
  );
  assert.deepEqual((await pasted(app, ["old.js"], { routes })).texts, ["n = 3"]);
});

it("preloads a source notebook, its compiler, its imports and its stylesheets", async () => {
  const app = project({
    "r/report.html": sourceFile(
      'import {twice} from "./lib/twice.js";',
      'import {far} from "../far.html" with {type: "observable"};',
      ['type="text/x-typescript"', 'const n: number = await FileAttachment("data/n.json").json();'],
      ['id="text" type="text/markdown"', "${twice(n)} ${far} ${tex`x`.className}"],
      'display(await FileAttachment("unused.json").json());',
    ),
    "r/lib/twice.js": 'import {two} from "./two.js"; export const twice = (n) => n * two;',
    "r/lib/two.js": "export const two = 2;",
    "r/data/n.json": "21",
    "far.html": sourceFile('const far = "far";'),
  });
  const { texts, stdout } = await pasted(app, ["r", "text", "--src", "r/", "--root", "."]);
  assert.deepEqual(texts, ["42 far katex"]);
  assert.match(stdout, /as="style" href="\/npm\/katex@/);
});

it("preloads a hosted notebook and its imports from the API, with the cells of an embed link", async () => {
  const api = await observable();
  api.save("@ann/parts", 3, ["part = 1"]);
  api.save("@ann/guide", 5, ["a(part) = part", "b = 2"], {
    imports: [{ from: "@ann/parts", names: ["part"] }],
  });
  const { stdout } = await project({}, api.env).run(
    "snippet",
    "https://observablehq.com/embed/@ann/guide?cells=a",
  );
  const [main, part, chunk] = hrefsIn(stdout);
  assert.equal(main, `${api.origin}/@ann/guide.js?v=4`);
  assert.match(part, /^http:.*\/@ann\/parts\.js\?v=4&#38;resolutions=\w+@5$/);
  assert.match(chunk, /^\.\/nb-embed-hosted-links-/);
  assert.ok(stdout.includes(`<nb-notebook src="@ann/guide" api="${api.origin}/">\n  <nb-cell name="a">`));
});

it("leaves out what only a run would tell, and says so", async () => {
  const cells = [
    'a(FileAttachment, require) = [FileAttachment(location.hash), () => FileAttachment("later").csv(), require(location.hash)]',
    'b(FileAttachment) = location.hash ? FileAttachment("maybe").csv() : FileAttachment("linked").url()',
    'c(require) = { const early = location.hash; if (early) return 0; return require("late@1.0.0/late.js"); }',
    'd(require) = require("absent@1")',
  ];
  const app = project({ "n/index.js": exported(cells, { files: attached("later", "maybe", "linked") }) });
  const { stdout, stderr } = await app.run("snippet", "n");
  assert.deepEqual(
    hrefsIn(stdout).filter((href) => !href.includes("nb-embed-")),
    ["./n/index.js", "https://cdn.jsdelivr.net/npm/absent@1/package.json"],
  );
  for (const what of [
    "name is computed",
    '"later"',
    "require(location.hash)",
    '"maybe"',
    '"linked"',
    "late@1",
    '"d": absent@1',
  ])
    assert.ok(stderr.includes(what), `${what} is not in ${stderr}`);
});

it("asks for CORS only for an image that is sure to be on another origin", async () => {
  const files = { near: ["./near.png"], far: ["https://files.test/far.png"] };
  const cell = 'a(FileAttachment) = [FileAttachment("near").image(), FileAttachment("far").image()]';
  const app = project({ "n/index.js": exported([cell], { files }) });
  const { stdout, stderr } = await app.run("snippet", "n", "--src", "https://site.test/n/");
  assert.deepEqual(stdout.match(/as="image".*/g), [
    'as="image" crossorigin="anonymous" href="https://files.test/far.png">',
  ]);
  assert.match(stderr, /site\.test\/n\/near\.png/);
});

it("keeps names and addresses as text in every form", async () => {
  const name = `a"'<b>&amp;{{c}}\${d}\\\n</template></script>\u001b`;
  const src = `/n/index.js?"'<&amp;{{e}}`;
  const app = project({
    "n/index.js": `export default function define(runtime, observer) {
      const main = runtime.module();
      main.variable(observer()).define(() => 0);
      main.variable(observer("x")).define(${JSON.stringify(name)}, () => 1);
      return main;
    }`,
  });
  const form = async (form) => (await app.run("snippet", "n", name, "0", "--src", src, "--for", form)).stdout;

  const { texts } = await pasted(app, ["n", name, "--src", `/app${src}`]);
  assert.match(texts[0], /^a"'<b>&amp;\{\{c\}\}.* = 1$/s);

  const { code } = transform(await form("react"), { transforms: ["jsx", "imports"], production: true });
  const exports = {};
  new Function("React", "require", "exports", code)(
    { createElement, Fragment },
    () => ({ Notebook: "n", Cell: "c" }),
    exports,
  );
  const [link, { props }] = exports.default().props.children;
  assert.deepEqual(
    [link.props.href, props.src, ...props.children.map((cell) => cell.props)],
    [src, src, { name }, { index: 0 }],
  );

  const { descriptor, errors } = parse(await form("vue"));
  const elementsIn = ({ children }) => children.filter(({ tag }) => tag);
  const notebook = elementsIn(descriptor.template.ast).at(-1);
  const [named, numbered] = elementsIn(notebook).map((cell) => cell.props[0]);
  assert.deepEqual(
    [errors, notebook.props[0].value.content, named.value.content, numbered.exp.content],
    [[], src, name, "0"],
  );
});

it("preloads an archive as one file, and refuses a wrong cell, form or address", async () => {
  const app = project({
    "sales.tgz": tgz({ "index.js": exported(['chart = document.createTextNode("drawn")']) }),
  });
  assert.match((await app.run("snippet", "sales.tgz")).stdout, /<nb-notebook src="\.\/sales\.tgz">/);
  assert.deepEqual((await pasted(app, ["sales.tgz", "--src", "/app/sales.tgz"])).texts, ["drawn"]);
  for (const [code, args, message] of [
    [2, ["chrat"], /"chart"/],
    [2, ["--for", "svelte"], /html, react, vue/],
    [2, ["--src", " "], /Give a URL or a path/],
  ]) {
    const result = await app.exits(code, "snippet", "sales.tgz", ...args);
    assert.match(result.stderr, message);
    assert.equal(result.stdout, "");
  }
});
