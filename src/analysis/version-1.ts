// Reads the `{id, modules}` object of version 1.

import { definitionOf, stringsOf } from "./compiled.js";
import { type Module, type NotebookFile, createModule } from "./model.js";
import type { Node } from "./syntax.js";

export function readVersion1(file: NotebookFile, notebook: Node): void {
  const { syntax } = file;
  const textAt = (object: Node, key: string): string | undefined =>
    syntax.stringOf(syntax.propertyOf(object, key));
  const modules = new Map<string | undefined, Module>([[textAt(notebook, "id"), createModule(file)]]);
  const moduleOf = (id: string | undefined): Module =>
    modules.get(id) ?? modules.set(id, createModule(file)).get(id)!;

  const listed = syntax.itemsOf(syntax.propertyOf(notebook, "modules"));
  if (!listed) file.opaque = notebook;
  for (const object of listed ?? []) {
    const module = moduleOf(textAt(object, "id"));
    const nodes = syntax.itemsOf(syntax.propertyOf(object, "variables"));
    if (!nodes) file.opaque = object;
    for (const node of nodes ?? []) {
      const [name = null, from, remote = name] = ["name", "from", "remote"].map((key) => textAt(node, key));
      const list = syntax.propertyOf(node, "inputs");
      const inputs = list ? stringsOf(syntax, list) : [];
      if (node.type !== "ObjectExpression" || !inputs) file.opaque = node;
      else if (from) {
        const link = { target: moduleOf(from), injections: [] };
        module.variables.push({
          module,
          node,
          name,
          inputs,
          offered: false,
          imported: { link, name: remote! },
        });
      } else {
        const definition = definitionOf(syntax, syntax.propertyOf(node, "value"), inputs);
        module.variables.push({ module, node, name, inputs, offered: true, ...definition });
      }
    }
  }
}
