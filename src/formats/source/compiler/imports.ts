// A cell's imports. Those of notebooks become links between cells, and those of modules go through the host's options.

import { type AnyNode, type ImportDeclaration, parseExpressionAt } from "acorn";
import { simple } from "acorn-walk";
import { mutableName, spaced, viewName } from "../../../shared/cell-names.js";
import { type Edit, applyEdits } from "../../../shared/edits.js";
import { sourceExtensionOf } from "../../extensions.js";
import type { Binding, CompiledCell, NotebookImport } from "../cell.js";

type Specifier = ImportDeclaration["specifiers"][number] & { view?: boolean; mutable?: boolean };

const PROTOCOL = "observable:";

/** Blanks out the imports of notebooks, so that the rest of the cell takes their names as inputs. */
export function takeNotebookImports(
  text: string,
  body: AnyNode,
): { rest: string; imports: NotebookImport[] } {
  const nodes = (body.type === "Program" ? body.body : []).filter(
    (node): node is ImportDeclaration => node.type === "ImportDeclaration" && importsNotebook(node),
  );
  const edits = nodes.map(({ start, end }): Edit => [start, end, text.slice(start, end).replace(/./g, " ")]);
  // Notebook Kit would turn `import.meta.resolve` into an address on its own CDN. It does not know this spelling.
  simple(body, {
    MemberExpression({ object, property, end }) {
      if (isImportMeta(object) && property.type === "Identifier" && property.name === "resolve")
        edits.push([object.end, end, '["resolve"]']);
    },
  });
  return { rest: applyEdits(text, edits), imports: nodes.map(importOf) };
}

export function importOf(node: ImportDeclaration & { injections?: Specifier[] }): NotebookImport {
  return {
    from: String(node.source.value).replace(PROTOCOL, ""),
    bindings: node.specifiers.flatMap(bindingsOf),
    injections: node.injections?.flatMap(bindingsOf) ?? [],
  };
}

/** Wraps a cell's transpiled function in one that takes `Modules`. */
export function redirectModules(body: string): Pick<CompiledCell, "code" | "modules"> {
  const [edits, modules] = [[] as Edit[], [] as (string | null)[]];
  let name = "modules";
  while (body.includes(name)) name += "$";
  simple(parseExpressionAt(body, 0, { ecmaVersion: "latest", sourceType: "module" }), {
    ImportExpression({ start, source }) {
      edits.push([start, start, `${name}.`]);
      modules.push(source.type === "Literal" ? String(source.value) : null);
    },
    MetaProperty(node) {
      if (isImportMeta(node) && modules.push(null)) edits.push([node.start, node.end, `${name}.meta`]);
    },
  });
  return { code: `(${modules.length > 0 ? name : ""}) => ${applyEdits(body, edits)}`, modules };
}

function importsNotebook({ source, attributes }: ImportDeclaration): boolean {
  const specifier = String(source.value);
  const type = attributes.find(({ key }) => (key.type === "Identifier" ? key.name : key.value) === "type");
  return type
    ? type.value.value === "observable"
    : specifier.startsWith(PROTOCOL) || Boolean(sourceExtensionOf(specifier));
}

function bindingsOf(specifier: Specifier): Binding[] {
  if (specifier.type !== "ImportSpecifier") {
    const message = "A notebook's cells are imported by name, as in {chart}, and this import has none";
    throw Object.assign(new SyntaxError(message), { pos: specifier.start });
  }
  const { imported, local, view, mutable } = specifier;
  const name = imported.type === "Identifier" ? imported.name : String(imported.value);
  const plain = { name: spaced(name), alias: spaced(local.name) };
  const prefixed = view ? viewName : mutable && mutableName;
  return prefixed ? [{ name: prefixed(name), alias: prefixed(local.name) }, plain] : [plain];
}

const isImportMeta = (node: AnyNode): boolean => node.type === "MetaProperty" && node.meta.name === "import";
