// The text of notebooks as Observable exports them. A cell is "name(inputs) = expression", or "(inputs) = expression".

function parse(cell) {
  const [, name, inputs = "", expression] = /^([\w $<>/"]*?)(?:\((.*?)\))? = ([^]*)$/.exec(cell);
  const list = inputs.split(/, */).filter(Boolean);
  const head = `${/\bawait\b/.test(expression) ? "async " : ""}function${/\byield\b/.test(expression) ? "*" : ""}`;
  const body = /^\{\s*(?:const|let|for|while|return|yield)\b/.test(expression)
    ? expression
    : `{return(\n${expression}\n)}`;
  return {
    name: name || null,
    list,
    code: (id = "") => `${head} ${id}(${list.map((each) => each.replace(" ", "$"))})${body}`,
  };
}

const json = JSON.stringify;

/**
 * `imports` are `{from, names, with}`, where a name is "a" or "a as b". `files` maps names to `[path, mimeType]`.
 * Version 4 loads its imports lazily.
 */
export function exported(cells, { version = 3, imports = [], files = {}, id } = {}) {
  const pairs = (names = []) => names.map((each) => each.split(" as "));
  const derive = (link) =>
    link.with
      ? `.derive(${json(pairs(link.with).map(([name, alias]) => (alias ? { name, alias } : name)))}, main)`
      : "";
  const parsed = cells.map(parse);
  const defines = parsed.flatMap(({ name, list }, i) => {
    const stem = name?.replace(/^\w+ /, "");
    const define = (name, inputs, code) =>
      `main.variable(observer(${name ? json(name) : ""})).define(${name ? `${json(name)}, ` : ""}${inputs.length ? `${json(inputs)}, ` : ""}${code});`;
    if (name?.startsWith("mutable "))
      return [
        `main.define("initial ${stem}", ${json(list)}, _${i});`,
        define(name, ["Mutable", `initial ${stem}`], "(M, _) => new M(_)"),
        define(stem, [name], "_ => _.generator"),
      ];
    return [
      define(name, list, `_${i}`),
      ...(name?.startsWith("viewof ") ? [define(stem, ["Generators", name], "(G, _) => G.input(_)")] : []),
    ];
  });
  const links = imports.flatMap((link, i) => {
    const args = (pair) => pair.map((each) => json(each)).join(", ");
    if (version === 3)
      return [
        `const child${i} = runtime.module(define${i})${derive(link)};`,
        ...pairs(link.names).map((pair) => `main.import(${args(pair)}, child${i});`),
      ];
    return [
      `main.define("module ${i + 1}", async () => runtime.module((await import(${json(link.from)})).default)${derive(link)});`,
      ...pairs(link.names).map(
        (pair) =>
          `main.define(${json(pair.at(-1))}, ["module ${i + 1}", "@variable"], (_, v) => v.import(${args(pair)}, _));`,
      ),
    ];
  });
  const attached = Object.entries(files).map(
    ([name, [path, mimeType]]) =>
      `[${json(name)}, {url: new URL(${json(path)}, import.meta.url), mimeType: ${json(mimeType)}, toString}]`,
  );
  const attachments = `function toString() { return this.url; }
  const fileAttachments = new Map([\n    ${attached.join(",\n    ")}\n  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));`;
  return `${id ? `// https://observablehq.com/${id}\n` : ""}${version === 3 ? imports.map(({ from }, i) => `import define${i} from ${json(from)};\n`).join("") : ""}
${parsed.map(({ code }, i) => code(`_${i}`)).join("\n\n")}

export default function define(runtime, observer) {
  const main = runtime.module();
  ${[...(attached.length ? [attachments] : []), ...defines, ...links].join("\n  ")}
  return main;
}
`;
}

/** `modules` maps ids to cells, the first being the notebook's own. An import is `{from, name, remote}`. */
export function version1(modules) {
  const variable = (cell) => {
    if (typeof cell !== "string") return json(cell);
    const { name, list, code } = parse(cell);
    return `{${name ? `name: ${json(name)}, ` : ""}inputs: ${json(list)}, value: (${code()})}`;
  };
  const all = Object.entries(modules).map(
    ([id, cells], i) =>
      `const m${i} = {id: ${json(id)}, variables: [\n${cells.map(variable).join(",\n")}\n]};`,
  );
  return `${all.join("\n")}\nconst notebook = {id: ${json(Object.keys(modules)[0])}, modules: [${all.map((_, i) => `m${i}`)}]};\nexport default notebook;`;
}

/** A Notebooks 2.0 file. A cell is its JavaScript, or `[attributes, text]`. */
export function sourceFile(...cells) {
  const script = (cell) =>
    Array.isArray(cell)
      ? `<script ${cell[0]}>\n${cell[1]}\n</script>`
      : `<script type="module">\n${cell}\n</script>`;
  return `<!doctype html>\n<notebook>\n${cells.map(script).join("\n")}\n</notebook>\n`;
}
