// Compiles a source notebook to a module, and reads that.

import { type CompiledCell, type RunnableCell, namesOf } from "../formats/source/cell.js";
import { compileCells } from "../formats/source/compiler/compile.js";
import type { SourceFormat, Surroundings } from "../formats/source/format.js";
import type { Setting } from "../formats/source/setting.js";
import { variablesOf } from "../formats/source/variables.js";
import { isModuleName } from "../shared/cell-names.js";
import { parseTags } from "./html.js";
import { type Link, type Module, type NotebookFile, type Variable, createModule } from "./model.js";
import { type Fn, type Node, Syntax } from "./syntax.js";

/** What a compiled source notebook imports its runtime part from. */
export const SOURCE_RUNTIME = "nb-embed:source";

export async function readSource(
  format: SourceFormat,
  source: string,
  label: string,
  around: Surroundings,
): Promise<NotebookFile> {
  const { url } = around;
  const parts: string[] = [];
  const read = (part: string): Promise<string> => around.read(part).then((text) => (parts.push(part), text));
  const {
    title,
    cells: written,
    notes,
    hasYaml,
  } = await format.read(source, label, parseTags, { ...around, read });
  const cells = await compileCells(written);
  const text = `import {defineSourceNotebook} from "${SOURCE_RUNTIME}";

export default defineSourceNotebook([
${cells.map(literalOf).join(",\n")}
], undefined, {});
`;
  const syntax = new Syntax(text, label);
  const file: NotebookFile = {
    url,
    format: "source",
    syntax,
    title,
    notes,
    hasYaml,
    parts: parts.sort(),
    dialect: cells[0]?.dialect,
    modules: [],
  };
  const module = createModule(file);
  const names = new Set(cells.flatMap(namesOf));
  syntax.itemsOf(sourceArguments(syntax)[0])!.forEach((node, i) => addCell(module, cells[i]!, node, names));
  return file;
}

/** The cells, the URL and the files that the module passes to `defineSourceNotebook`. */
export function sourceArguments({ program }: Syntax): Node[] {
  const exported = program.body.find((node) => node.type === "ExportDefaultDeclaration")!.declaration;
  return exported.type === "CallExpression" ? exported.arguments : [];
}

function literalOf({ code, imports, ...rest }: CompiledCell): string {
  const links = imports.map(
    ({ from, ...link }) =>
      `{...${JSON.stringify(link)}, from: ${JSON.stringify(from)}, load: () => import(${JSON.stringify(from)})}`,
  );
  // A build has resolved these. Only whether there are any still matters.
  const data = JSON.stringify({
    ...rest,
    modules: rest.modules.length > 0 ? [null] : [],
    problem: undefined,
  });
  return `{${data.slice(1, -1)}, imports: [${links.join(", ")}],\ncode: ${code}}`;
}

/** Takes the cell's variables from the code that defines them in a browser, given nothing to run. */
function addCell(module: Module, cell: CompiledCell, node: Node, names: Set<string>): void {
  const { syntax } = module.file;
  const outer = syntax.propertyOf(node, "code") as Fn;
  const fn = cell.code ? (outer.body as Fn) : undefined;
  const inert = fn && ((): unknown => ({ toString: () => syntax.textOf(fn) }));
  const setting = {
    host: {} as Setting["host"],
    base: "",
    defines: (name) => names.has(name),
    inputFor: (name) => name,
    // Only a page has overrides. To a reader of the code, this input is like one that every run has.
    givenFor: () => "invalidation",
  } satisfies Setting;
  const recipes = variablesOf({ ...cell, code: inert as RunnableCell["code"] }, setting);

  const imports = cell.imports.flatMap(({ from, bindings, injections }, i) => {
    const entry = syntax.itemsOf(syntax.propertyOf(node, "imports"))![i];
    const load = (syntax.propertyOf(entry, "load") as Fn).body;
    const link: Link = {
      specifier: from,
      injections,
      source: load.type === "ImportExpression" ? load.source : load,
    };
    module.links.push(link);
    return bindings.map(({ name }) => ({ link, name }));
  });
  const source = { cell, variables: [] as Variable[] };
  let code = fn && { fn, inputs: cell.inputs };
  for (const { name, inputs, compute } of recipes.filter((recipe) => !isModuleName(recipe.name))) {
    const common = {
      module,
      node,
      name,
      source,
      sourceInfo: compute.sourceInfo,
      offered: compute.sourceInfo.offered,
    };
    const imported = imports.shift();
    source.variables.push(imported ? { ...common, inputs: [], imported } : { ...common, inputs, code });
    if (!imported) code = undefined;
  }
  module.variables.push(...source.variables);
}
