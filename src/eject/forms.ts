// What shape a variable's code has, once the wrapping that a compiler gave it is taken off.

import type { Link, Variable } from "../analysis/model.js";
import { type Fn, type Node, type Syntax, childrenOf, isFunction, within } from "../analysis/syntax.js";
import { mutableName, prefixOf, spaced, viewName } from "../shared/cell-names.js";

export type Form =
  /** `fn` is the function around it, whose parameters are the inputs. */
  | { type: "expression"; node: Node; fn?: Fn | undefined }
  | { type: "block"; fn: Fn }
  /** One whose parameters cannot give way to the inputs' own names, so that it is kept whole, and called. */
  | { type: "function"; fn: Fn; inputs: string[] }
  /** Not a cell, but the statements that a compiled file has outside its cells. */
  | { type: "file"; nodes: Node[] }
  /** A source cell that declares any number of names. `nodes` leaves out the `return` of those. */
  | { type: "statements"; fn: Fn; nodes: Node[]; declared: string[] }
  /** One of those names. Its input is the statements. */
  | { type: "member" }
  /** The value of its input, which is a control. */
  | { type: "view" }
  /** What holds a mutable. Its input is the first value. */
  | { type: "holder" }
  /** The value of its input, which is a holder. */
  | { type: "mutable" }
  /** It stands for its input, which is elsewhere. */
  | { type: "import" }
  | { type: "builtin" }
  /** One that the user leaves to the page. Its inputs are what an import-with gives it. */
  | { type: "notebook"; link: Link }
  /** A cell of its input, which is such a notebook. */
  | { type: "external"; name: string }
  /** What could not be ejected. */
  | { type: "failure"; message: string }
  /** Version 1 may have a variable with no value. */
  | { type: "nothing" };

export interface Shape {
  form: Form;
  /** The names of its inputs, in the order of its function's parameters. */
  inputs: string[];
  /** The author's comments outside the code that is kept. */
  comments: string[];
}

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;

const commentsIn = (text: string): string[] => text.match(COMMENT) ?? [];

/** The variable that has the code of the source cell that this one is part of. */
export const bodyOf = (variable: Variable): Variable =>
  variable.source?.variables.find(({ code }) => code) ?? variable;

/** For a source cell that only declares one name, the variable that can take its code. */
export function heirOf(variable: Variable): Variable | undefined {
  return soleOf(bodyOf(variable))?.heir;
}

/** The reason and the cure, if it has no shape that we can write. */
export function shapeOf(variable: Variable): Shape | string {
  const { name, code, constant, source, module } = variable;
  const { syntax } = module.file;
  const inputs = variable.inputs.map(spaced);
  const glue = (type: "view" | "holder" | "mutable" | "member", input: string): Shape => ({
    form: { type },
    inputs: [input],
    comments: [],
  });
  if (source?.cell.problem) return `it cannot run: ${source.cell.problem.replace(/\.$/, "")}`;
  if (source && !code) {
    const body = bodyOf(variable);
    const sole = soleOf(body);
    if (sole?.heir === variable) return expressionShape(body, sole.node);
    if (body.source!.cell.declarations && !sole) {
      if (!name!.includes(" ")) return glue("member", body.name!);
      return "it is declared among other statements. Give it a cell of its own";
    }
    if (inputs[0] === viewName(name)) return glue("view", inputs[0]);
    if (sole) return "Observable JavaScript writes to it. Write `.value` in a JavaScript cell";
    return glue(prefixOf(name) === "mutable" ? "holder" : "mutable", inputs[0]!);
  }
  if (!code) {
    const node = syntax.valueOf(constant);
    return { form: node ? { type: "expression", node } : { type: "nothing" }, inputs: [], comments: [] };
  }

  const { fn } = code;
  const returned = returnedBy(fn);
  const text = returned ? syntax.textOf(returned) : "";
  if (inputs.includes(viewName(name)) && /^[\w$]+\.input\([\w$]+\)$/.test(text))
    return glue("view", viewName(name));
  if (inputs[0] === "Mutable" && prefixOf(inputs[1]) === "initial" && /^new [\w$]+\([\w$]+\)$/.test(text))
    return glue("holder", inputs[1]!);
  if (inputs[0] === mutableName(name) && /^[\w$]+\.generator$/.test(text)) return glue("mutable", inputs[0]);

  const isTangled =
    fn.params.length > code.inputs.length ||
    fn.params.some((param) => param.type !== "Identifier" || syntax.bindingOf(param)!.isReassigned) ||
    ownNodes(fn.body).some((node) => node.type === "Identifier" && node.name === "arguments") ||
    /\beval\(/.test(syntax.textOf(fn));
  if (isTangled && source?.cell.declarations?.length)
    return "it declares names, and reaches its inputs through `arguments` or `eval`. Give that a cell of its own";
  if (isTangled) {
    const shape = expressionShape(variable, fn.body);
    return { ...shape, form: { type: "function", fn, inputs: shape.inputs } };
  }
  if (source?.cell.declarations) {
    const declared = source.cell.declarations.map((each) => each.name);
    return {
      ...expressionShape(variable, fn.body),
      form: { type: "statements", fn, nodes: statementsOf(variable), declared },
    };
  }
  if (returned && !fn.generator) return expressionShape(variable, returned);
  return { ...expressionShape(variable, fn.body), form: { type: "block", fn } };
}

function expressionShape({ code, module, source, node: statement }: Variable, node: Node): Shape {
  const { fn, inputs } = code!;
  const { text } = module.file.syntax;
  // Whoever edits a compiled file writes above the cell's function, or above its line in `define`.
  const above = source
    ? []
    : [fn.type === "FunctionDeclaration" && fn, statement].flatMap((each) =>
        each ? commentsAbove(module.file.syntax, each) : [],
      );
  const leading =
    source?.cell.mode === "ojs"
      ? (/^(?:\s|\/\/.*|\/\*[^]*?\*\/)*/.exec(source.cell.text ?? "")?.[0] ?? "")
      : "";
  const around =
    node === fn.body ? "" : `${text.slice(fn.body.start, node.start)}\n${text.slice(node.end, fn.end)}`;
  return {
    form: { type: "expression", node, fn },
    inputs: inputs.map(spaced),
    comments: [...above, ...commentsIn(`${leading}\n${around}`)],
  };
}

export function commentsAbove(syntax: Syntax, node: Node): string[] {
  const siblings = childrenOf(syntax.parentOf(node)!);
  const before = siblings[siblings.indexOf(node) - 1];
  const comments = commentsIn(syntax.text.slice(before?.end ?? syntax.parentOf(node)!.start, node.start));
  return comments.filter((comment) => !/^\/\/ https:\/\/observablehq\.com\//.test(comment));
}

/** The expression of a function that does nothing but return one. */
function returnedBy({ body }: Fn): Node | undefined {
  if (body.type !== "BlockStatement") return body;
  const [only, ...more] = body.body;
  return only?.type === "ReturnStatement" && more.length === 0 ? (only.argument ?? undefined) : undefined;
}

const statementsOf = ({ code }: Variable): Node[] =>
  childrenOf(code!.fn.body).filter(({ type }) => type !== "EmptyStatement" && type !== "ReturnStatement");

/** `const x = …`, `const x = view(…)` or `function x() {…}`, and no more. */
function soleOf(body: Variable): { heir: Variable; node: Node } | undefined {
  const { declarations, inputs } = body.source?.cell ?? {};
  if (declarations?.length !== 1 || !body.code || body.source!.cell.problem) return undefined;
  const { syntax } = body.module.file;
  const [only, ...more] = statementsOf(body);
  const named = (name: string): Variable => body.source!.variables.find((each) => each.name === name)!;
  const { name, via } = declarations[0]!;
  if (more.length > 0 || inputs!.includes("display")) return undefined;
  if (only!.type === "FunctionDeclaration" || only!.type === "ClassDeclaration")
    return inputs!.includes("view") ? undefined : { heir: named(name), node: only! };
  const { id, init } =
    only!.type === "VariableDeclaration" && only.declarations.length === 1 ? only.declarations[0]! : {};
  const binding = id?.type === "Identifier" ? syntax.bindingOf(id) : undefined;
  if (!init || !binding || binding.reads.some((read) => read.start < init.end) || binding.isReassigned)
    return undefined;
  if (importsIn(syntax, only!).length > 0) return undefined;
  const [control] = init.type === "CallExpression" ? init.arguments : [];
  const isView = (via === "view" || via === "Generators") && named(viewName(name));
  const views = syntax.bindingOf(body.code.fn.params[inputs!.indexOf("view")])?.reads.length ?? 0;
  if (views > Number(via === "view" && Boolean(isView))) return undefined;
  return isView && control ? { heir: isView, node: control } : { heir: named(name), node: init };
}

/** If the statement is what a source cell's `import` declarations were compiled to: each one's call, and its exports by local name. */
export function importsIn(syntax: Syntax, statement: Node): { call: Node; names: Map<string, string> }[] {
  const { id, init } =
    statement.type === "VariableDeclaration" && statement.declarations.length === 1
      ? statement.declarations[0]!
      : {};
  if (
    init?.type !== "AwaitExpression" ||
    !/^await (?:Promise\.all\(\[)?modules\$*\.import\(/.test(syntax.textOf(init))
  )
    return [];
  const [patterns, values] =
    id!.type === "ArrayPattern"
      ? [id!.elements, syntax.itemsOf(syntax.methodCall(init.argument)!.args[0]) ?? []]
      : [[id], [init.argument]];
  const imports = values.flatMap((value, i) => {
    const call = [...within(value)].find((node) =>
      /^modules\$*\.import$/.test("callee" in node ? syntax.textOf(node.callee) : ""),
    );
    const pattern = patterns[i];
    const pairs =
      pattern?.type === "ObjectPattern"
        ? pattern.properties.map(
            (each) => [each.type === "Property" ? each.value : each, syntax.keyOf(each)] as const,
          )
        : [[pattern, "*"] as const];
    const isPlain =
      call &&
      checkedImport(syntax, call) === value &&
      pairs.every(([local, name]) => local?.type === "Identifier" && name);
    return isPlain
      ? { call, names: new Map(pairs.map(([local, name]) => [syntax.textOf(local!), name!])) }
      : [];
  });
  return imports.length === patterns.length ? imports : [];
}

/** With the check of its names that Notebook Kit puts after it, if there is one. */
export function checkedImport(syntax: Syntax, call: Node): Node {
  const then = syntax.accessOf(call) && syntax.callOf(syntax.accessOf(call)!);
  return then && /^\.then\(\(module\) => \{\n {2}if \(!\("/.test(syntax.text.slice(call.end, then.end))
    ? then
    : call;
}

/** The nodes under this one that run with it: those outside any function within. `this` reaches into arrow functions. */
export function ownNodes(root: Node, entersArrows = true): Node[] {
  const nodes: Node[] = [root];
  for (const node of nodes) {
    const isApart = isFunction(node)
      ? !(entersArrows && node.type === "ArrowFunctionExpression")
      : node.type === "ClassBody";
    if (!isApart) nodes.push(...childrenOf(node));
  }
  return nodes;
}

/** The code that is the author's. */
export function codeIn(form: Form): Node[] {
  if (form.type === "expression") return [form.node];
  if (form.type === "function") return [...form.fn.params, form.fn.body];
  return form.type === "block" ? [form.fn.body] : "nodes" in form ? form.nodes : [];
}

export const nodesIn = (form: Form): Node[] => codeIn(form).flatMap((node) => [...within(node)]);

export const functionOf = (form: Form): Fn | undefined => ("fn" in form ? form.fn : undefined);
