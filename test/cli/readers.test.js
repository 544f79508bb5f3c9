// Properties of the readers of documents, on generated text.

import assert from "node:assert/strict";
import { it, mock } from "node:test";
import { compileNotebook } from "nb-embed/compiler";
import { random } from "../support/random.js";

mock.method(console, "warn", () => {});

const FENCE = "```";
const PIECES = [
  "${",
  "}",
  "`",
  FENCE,
  `${FENCE}js`,
  `${FENCE}{ojs}`,
  "\n",
  "\n\n",
  "---",
  ":::",
  "//| a: [",
  "<div>",
  "<!--",
  "<script>",
  "\\",
  "$",
  "'",
  "a = 1",
  "{",
  "é",
  "import",
];

const summary = ({ cells }) => cells.map(({ text, position, problem }) => [text, position?.line, problem]);

it("reads any text, or names the front matter, and the same with CRLF and a byte-order mark", async () => {
  for (let seed = 0; seed < 300; seed++) {
    const { below, pick } = random(seed);
    const text = Array.from({ length: below(30) }, () => pick(PIECES)).join("");
    for (const name of ["a.md", "a.qmd", "a.ojs"]) {
      const read = (given) =>
        compileNotebook(given, name).then(
          summary,
          ({ message }) => (assert.match(message, /front matter/, text), message),
        );
      assert.deepEqual(await read(`\uFEFF${text.replaceAll("\n", "\r\n")}`), await read(text), text);
    }
  }
});

it("finds every cell at its line, whatever is around it", async () => {
  const PROSE = [
    "Text with `${code}`.",
    "# Title",
    "<div>\n\n</div>",
    "- a\n- b",
    `${FENCE}\n\${no}\n${FENCE}`,
    "\\${no}",
  ];
  const CODE = ['"}"', "`${1}}`", "({a: {}})", "/[}]/", "[1,\n2]"];
  for (let seed = 0; seed < 100; seed++) {
    const { below, pick } = random(seed);
    const [name, tag] = pick([
      ["a.md", "js"],
      ["a.qmd", "{ojs}"],
    ]);
    let text = "";
    const expected = [];
    for (let i = below(12); i >= 0; i--) {
      text += `${pick(PROSE)}\n\n`;
      const [code, line, isFence] = [pick(CODE), text.split("\n").length, below(2)];
      expected.push([code, line + isFence, undefined]);
      text += isFence ? `${FENCE}${tag}\n${code}\n${FENCE}\n\n` : `So \${${code}}.\n\n`;
    }
    assert.deepEqual(summary(await compileNotebook(text, name)).slice(0, -1), expected, text);
  }
});
