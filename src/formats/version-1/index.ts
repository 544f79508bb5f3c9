import type { Define, RuntimeModule } from "../definition.js";
import type { Version1Notebook } from "./notebook.js";

export function fromVersion1({ id: mainId, modules }: Version1Notebook): Define {
  return (runtime, observer) => {
    if (!modules.some(({ id }) => id === mainId))
      throw new Error(`it has no module with its own id, "${mainId}"`);
    // The first module that a definition asks for is its main one. Imports may point forward and in a cycle.
    const created = new Map<string, RuntimeModule>([[mainId, runtime.module()]]);
    const moduleOf = (id: string): RuntimeModule =>
      created.get(id) ?? created.set(id, runtime.module()).get(id)!;

    for (const { id, variables } of modules) {
      const module = moduleOf(id);
      for (const { name, inputs = [], value, from, remote = name } of variables) {
        if (from) module.variable().import(remote!, name!, moduleOf(from));
        else module.variable(id === mainId && observer(name)).define(name ?? null, inputs, value);
      }
    }
    return moduleOf(mainId);
  };
}
