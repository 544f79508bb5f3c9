// For `--module`: a library's classic script as an ES module, so that a page needs neither a URL nor `eval` to run it.

import { parse } from "acorn";
import { type Scope, analyze } from "eslint-scope";
import { type Node, within } from "../../analysis/syntax.js";
import { type Edit, applyEdits } from "../../shared/edits.js";

/** A bundler takes these for its own, where in a page they are not defined. */
const HIDDEN = "module, exports, require";
const PAGE = "$nb_page";

/**
 * Its default export runs the script, given `define`. A module is strict, so what a script gets from not being so is
 * written out. Nothing, if that cannot be done. `helpers` is the module that exports `shareGlobals`.
 */
export function moduleOfScript(script: string, helpers: string): string | undefined {
  const text = script.replace(/^\uFEFF?#!.*/, "");
  let program: Node;
  try {
    const options = { ecmaVersion: "latest", allowReturnOutsideFunction: true, ranges: true } as const;
    program = parse(text, { ...options, sourceType: "module" });
  } catch {
    return undefined;
  }
  const nodes = [...within(program)];
  if (nodes.some((node) => isCallee(node) || /^(?:Import|Export)\w+Declaration$/.test(node.type)))
    return undefined;

  const { scopes } = analyze(program as never, { ecmaVersion: 2025, nodejsScope: true, optimistic: true });
  const [page, top] = scopes as [Scope, Scope];
  const edits = [...globalEdits(page, nodes), ...thisEdits(scopes, nodes)];
  const accessors = top.variables
    .filter(({ defs }) => defs.some(({ type, parent }) => type === "FunctionName" || isVar(parent as Node)))
    .map(({ name }) => `get ${name}() { return ${name}; }, set ${name}($nb_value) { ${name} = $nb_value; }`);
  return `import {shareGlobals as $nb_share} from ${JSON.stringify(helpers)};
const ${PAGE} = globalThis, $nb_this = (given) => given ?? ${PAGE};
export default function (define, ${HIDDEN}) { (() => {
${accessors.length > 0 ? `$nb_share({${accessors.join(", ")}});` : ""}
${applyEdits(text, edits)}
})(); }`;
}

const isVar = (node: Node | null | undefined): boolean =>
  node?.type === "VariableDeclaration" && node.kind === "var";

const isCallee = (node: Node): boolean =>
  node.type === "MemberExpression" &&
  node.object.type === "Identifier" &&
  node.object.name === "arguments" &&
  node.property.type === "Identifier" &&
  node.property.name === "callee";

/** Assigning to a name that nothing declares makes a global. */
function globalEdits({ through }: Scope, nodes: Node[]): Edit[] {
  const shorthands = new Set(
    nodes.flatMap((node) => (node.type === "Property" && node.shorthand ? node.start : [])),
  );
  return through
    .filter((use) => use.isWrite() && !use.from.isStrict)
    .map(({ identifier }): Edit => {
      const { start, end, name } = identifier as Node & { name: string };
      return [start, end, `${shorthands.has(start) ? `${name}: ` : ""}${PAGE}.${name}`];
    });
}

/** A function that is called on nothing has the page for its `this`. */
function thisEdits(scopes: Scope[], nodes: Node[]): Edit[] {
  const strict = scopes
    .filter(({ isStrict, upper }) => isStrict && !upper?.isStrict)
    .map(({ block }) => block as Node);
  // `new this.Part()` is left as it is, since a call cannot stand there.
  const constructed = new Set(
    nodes.flatMap((node) => (node.type === "NewExpression" ? node.callee.start : [])),
  );
  return nodes
    .filter(({ type, start }) => type === "ThisExpression" && !constructed.has(start))
    .filter(({ start }) => !strict.some((block) => block.start <= start && start < block.end))
    .map(({ start, end }): Edit => [start, end, "$nb_this(this)"]);
}
