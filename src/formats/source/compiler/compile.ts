// The compile step, the same in a browser and in Node. Notebook Kit does the transpiling.

import { parseJavaScript, toCell, transpile, transpileTemplate } from "@observablehq/notebook-kit";
import { parseCell } from "@observablehq/parser";
import { spaced } from "../../../shared/cell-names.js";
import { importChunk } from "../../../shared/error.js";
import {
  type Compiled,
  type CompiledCell,
  type Mode,
  type SourceCell,
  TYPES,
  modeOf,
  namesOf,
} from "../cell.js";
import { declarationsOf, literalOf } from "./declarations.js";
import { failing, syntaxFailure } from "./failures.js";
import { importOf, redirectModules, takeNotebookImports } from "./imports.js";

const NEEDS_SERVER: Partial<Record<Mode, string>> = { node: "Node.js", python: "Python", r: "R" };
const INSTEAD = "Save its result in a file, and read that with FileAttachment";

/** Never rejects for what a cell holds: one that cannot run is compiled to fail with the reason. */
export async function compileCells(cells: SourceCell[]): Promise<CompiledCell[]> {
  const isTyped = cells.some(({ type, compile }) => !compile && modeOf(type) === "ts");
  const typescript = isTyped ? await importChunk("TypeScript", import("./typescript.js")) : undefined;

  const compiled = cells.map((cell): CompiledCell => {
    const { id, output, pinned, hidden = false, dialect, position, slot, holds } = cell;
    const mode = modeOf(cell.type);
    const common = {
      id,
      mode: mode ?? "js",
      hidden,
      ...(pinned && { pinned }),
      ...(dialect && { dialect, position, slot, holds }),
      text: cell.text,
      output,
      inputs: [],
      imports: [],
      modules: [],
      files: [],
    };
    try {
      if (cell.compile) return { ...common, ...cell.compile() };
      const text = mode === "ts" ? typescript!.toJavaScript(cell.text) : cell.text;
      return { ...common, ...compileIn(mode, { ...cell, text }) };
    } catch (error) {
      return { ...common, ...syntaxFailure(error, cell, common.mode) };
    }
  });

  // A broken cell's names are a guess, which must not make a duplicate of a sound cell's.
  const sound = new Set(compiled.filter(({ problem }) => !problem).flatMap(namesOf));
  for (const cell of compiled)
    if (cell.problem) cell.declarations &&= cell.declarations.filter(({ name }) => !sound.has(name));
  return compiled;
}

function compileIn(mode: Mode | undefined, cell: SourceCell): Compiled {
  const { text, type, src } = cell;
  if (src && !text.trim())
    return failing(
      `a cell cannot have a src (${src}). If a bundler moved its code there, leave out its type`,
    );
  if (!mode)
    return failing(
      `"${type}" is not a type of cell. Use one of ${Object.values(TYPES).slice(0, -3).join(", ")}`,
    );
  if (NEEDS_SERVER[mode])
    return failing(
      `${mode === "r" ? "an" : "a"} ${NEEDS_SERVER[mode]} cell needs a server or a build step, and cannot run in a page. ${INSTEAD}`,
    );
  switch (mode) {
    case "js":
    case "ts":
      return javascript(text);
    case "ojs":
      return observable(text);
    case "sql":
    case "sql.view":
      return sql(cell, mode);
    case "text":
      return { code: `() => () => ${JSON.stringify(text)}`, literal: "text" };
    default:
      return transpiled(text ? transpileTemplate(toCell({ id: 0, mode, value: text })) : '""', "js");
  }
}

export function javascript(text: string): Compiled {
  const { body, expression, declarations } = parseJavaScript(text);
  const { rest, imports } = takeNotebookImports(text, body);
  if (imports.length > 0 && !rest.trim()) return { imports };
  if (expression) return { ...transpiled(rest, "js"), literal: literalOf(body) };
  const imported = imports.flatMap(({ bindings }) => bindings.map(({ alias }) => alias));
  const names = new Set(
    declarations!.map(({ name }) => name).filter((name) => !imported.includes(spaced(name))),
  );
  // The semicolon keeps what is left of the statements from being taken for an expression.
  return { ...transpiled(`${rest}\n;`, "js"), imports, declarations: declarationsOf(body, names) };
}

export function observable(text: string): Compiled {
  const { body } = parseCell(text);
  if (!body) return javascript("");
  if (body.type === "ImportDeclaration") return { imports: [importOf(body)] };
  return { ...transpiled(text, "ojs"), literal: literalOf(body) };
}

/** As in Notebook Kit, a query that is shown is a table, and its name is for the rows chosen in that. */
function sql({ text, output, hidden, database = "var:db" }: SourceCell, mode: Mode): Compiled {
  if (!database.startsWith("var:")) {
    const advice = `Open the data in a cell, as in const db = DuckDBClient.of({…}), and write database="var:db"`;
    return failing(
      `the database "${database}" needs a server or a build step, and cannot be queried in a page. ${advice}`,
    );
  }
  const source = database.slice("var:".length);
  const client = `await __database(${source}, ${JSON.stringify(source)})`;
  if (mode === "sql.view")
    return javascript(`${transpileTemplate(text || " ", "__fragments.view", true)}.bind(${client})`);
  const rows = transpileTemplate(text || " ", `(${client}).sql`, true);
  if (hidden) return javascript(rows);
  const table = `Inputs.table(await ${rows})`;
  return output
    ? { ...javascript(`const ${output} = view(${table});`), output: undefined }
    : javascript(table);
}

function transpiled(text: string, mode: "js" | "ojs"): Compiled {
  const { body, inputs = [], output, files = [] } = transpile(toCell({ id: 0, mode, value: text }));
  return {
    ...redirectModules(body),
    ...(output && { output: spaced(output) }),
    inputs: inputs.map(spaced),
    files: [...files],
  };
}
