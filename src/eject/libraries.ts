// Rewrites what a cell asks for of libraries and modules: `import`, `require` and `resolve`.

import type { Edit } from "../shared/edits.js";
import { DEFAULT_CDN } from "../library/npm/locate.js";
import type { Specifier } from "../library/npm/specifier.js";
import { missingAt, missingFor } from "../bundle/problems/failing-code.js";
import { isBundledByHost } from "../library/npm/cdn-urls.js";
import { Failure } from "../bundle/problems/problems.js";
import type { Request } from "../analysis/requests.js";
import type { Node, Syntax } from "../analysis/syntax.js";
import { Uses } from "../analysis/uses.js";
import { canWait } from "../store/lock.js";
import type { Bindings } from "./bindings.js";
import { type Cell, readsOfBuiltin } from "./cells.js";
import { failing, importing, renaming, replacing } from "./edits.js";
import type { Ejection } from "./ejection.js";
import { bodyOf, checkedImport } from "./forms.js";
import { textIn } from "./inputs.js";
import type { Imported } from "./scope.js";

const json = JSON.stringify;

type Call = Node & { arguments: Node[] };

export class CellLibraries {
  /** The calls that gave a promise, and now give its value. */
  readonly settled = new Set<Node>();

  /** The calls of `require` that ES modules answer. */
  readonly #replaced = new Set<Node>();
  /** The uses of `require` that they do not. */
  readonly #kept: Node[] = [];
  readonly #cell: Cell;
  readonly #ejection: Ejection;
  readonly #bindings: Bindings;
  readonly #syntax: Syntax;
  readonly #requests: Request[];

  constructor(cell: Cell, bindings: Bindings) {
    this.#cell = cell;
    this.#bindings = bindings;
    this.#ejection = bindings.page.ejection;
    this.#syntax = cell.unit.module.file.syntax;
    this.#requests = this.#ejection.requestsOf(cell);
  }

  /** The import that can take the whole cell's place. */
  async library(): Promise<Imported | undefined> {
    const { form, name } = this.#cell;
    if (form.type !== "expression" || !name) return undefined;
    const call = form.node.type === "AwaitExpression" ? form.node.argument : form.node;
    const from = await this.specifierOf(call);
    if (from) return { from, name: "*" };
    const isRequire =
      call.type === "CallExpression" &&
      readsOfBuiltin(this.#cell, "require").includes(call.callee) &&
      call.arguments.length === 1;
    const [only] = (isRequire && (await this.#modulesFor(call))) || [];
    return only && (only.name !== "*" || !this.#ejection.isExtended(name)) ? only : undefined;
  }

  /** What a static import can name in place of this call of `import()`. */
  async specifierOf(call: Node, members?: string[]): Promise<string | undefined> {
    const request = this.#requests.find((each) => each.kind === "import" && each.node === call);
    const hasOptions =
      call.type === "ImportExpression" ? call.options : "arguments" in call && call.arguments.length > 1;
    const specifier = request?.kind === "import" && !hasOptions && (await this.#import(request, members));
    return typeof specifier === "string" ? specifier : undefined;
  }

  async edits(): Promise<Edit[]> {
    const edits = [...this.#sourceModules(), ...(await this.#requires()), ...(await this.#scripts())];
    for (const request of this.#requests) {
      if (request.kind === "import") edits.push(await this.#importEdit(request));
      else if (request.kind === "resolve" && request.place)
        edits.push(replacing(request.place, await this.#resolved(request)));
      else if (request.kind === "unresolved" && !this.#isSpelledOut(request)) this.#leave(request.what);
    }
    return edits;
  }

  /** A source cell's `import` was compiled to a member of `Modules`, with a check of the names that it gives. */
  #sourceModules(): Edit[] {
    const { variable, form } = this.#cell;
    const syntax = this.#syntax;
    const outer = variable?.source && "fn" in form && syntax.functionOf(form.fn!);
    return ((outer && syntax.bindingOf(outer.params[0])?.reads) || []).flatMap((read) => {
      const access = syntax.accessOf(read)!;
      if (syntax.keyOf(access) === "meta") return [replacing(read, "import")];
      const call = syntax.callOf(access)!;
      const checked = checkedImport(syntax, call);
      return [
        replacing(access, "import"),
        ...(checked === call ? [] : [[call.end, checked.end, ""] as Edit]),
      ];
    });
  }

  async #importEdit(request: Request & { kind: "import" }): Promise<Edit> {
    const { node } = request;
    const specifier = await this.#import(request);
    if (!(specifier instanceof Failure))
      return replacing("source" in node ? node.source! : (node as Call).arguments[0]!, json(specifier));
    if (node.type !== "ImportDeclaration") return replacing(node, failing(specifier));
    const value = this.#bindings.lacking(specifier);
    return replacing(node, node.specifiers.map(({ local }) => `const ${local.name} = ${value};`).join("\n"));
  }

  #import(request: Request & { kind: "import" }, members?: string[]): Promise<string | Failure> {
    const [{ specifier, variable, node }, cell, ejection] = [request, this.#cell, this.#ejection];
    const wanted = this.#inNpm(specifier);
    if (node.type === "ImportDeclaration") members ??= membersTakenBy(this.#syntax, node);
    return ejection.attempt(cell, missingFor(request)!, () =>
      wanted
        ? ejection.importMap.module(wanted, {
            url: /^https?:/.test(specifier) ? specifier : undefined,
            members: members ?? new Uses(ejection.needs).promisedBy(variable, node).members,
          })
        : ejection.copyModule(cell, specifier, cell.unit.module.file.url),
    );
  }

  /** The address that a call of `resolve` gives. */
  async #resolved(request: Request & { kind: "resolve" }): Promise<string> {
    const [{ specifier }, ejection] = [request, this.#ejection];
    const address = this.#inNpm(specifier) && !specifier.includes("//") ? DEFAULT_CDN + specifier : specifier;
    const wanted = ejection.offline && this.#inNpm(address);
    const copy =
      wanted &&
      (await ejection.attempt(this.#cell, missingFor(request)!, () => ejection.importMap.file(wanted)));
    return copy instanceof Failure ? this.#bindings.fail(copy) : json(copy || address);
  }

  /** For what is loaded by a name that is computed. */
  #leave(what: string): void {
    const [cell, ejection] = [this.#cell, this.#ejection];
    const isLibrary = /^(?:require|import)\b/.test(what);
    const isSourceImport = cell.unit.module.file.format === "source" && /^import\b/.test(what);
    if (/^resolve\b/.test(what) || isSourceImport || (ejection.offline && isLibrary && !ejection.keepGoing))
      throw ejection.refuse(cell, `what ${what} loads cannot be told without running it. Write the name out`);
    if (!isLibrary || ejection.offline) ejection.warn(cell, `loads ${what}, which is not copied`);
  }

  /** Where no ES module is sure to do, the call stays, and d3-require answers it as on Observable. */
  async #requires(): Promise<Edit[]> {
    const [cell, syntax, bindings] = [this.#cell, this.#syntax, this.#bindings];
    const edits: Edit[] = [];
    for (const read of readsOfBuiltin(cell, "require")) {
      const call = syntax.callOf(read);
      const modules = call && (await this.#modulesFor(call));
      if (!modules) {
        if (cell.form.type !== "function") this.#kept.push(read);
        continue;
      }
      this.#replaced.add(call);
      const isFrozen = modules[0]!.name === "*" && !this.#membersOf(call);
      const merge = (modules.length > 1 || isFrozen) && bindings.plain("merge");
      if (!bindings.page.isolation.isVital(cell)) {
        const all = modules.map(importing);
        const merged = `Promise.all([${all.join(", ")}]).then((modules) => ${merge}(...modules))`;
        edits.push(replacing(call, all.length > 1 ? merged : merge ? `${all[0]}.then(${merge})` : all[0]!));
        continue;
      }
      const names = modules.map((each) =>
        bindings.scope.import(each, each.from.replace(/^@.*?\/|[@/].*/g, "")),
      );
      const value = merge ? `${merge}(${names.join(", ")})` : names[0]!;
      const parent = syntax.parentOf(call)!;
      const isWhole = cell.form.type === "expression" && cell.form.node === call;
      edits.push(
        parent.type === "AwaitExpression"
          ? replacing(parent, value)
          : replacing(call, isWhole ? value : `Promise.resolve(${value})`),
      );
      if (isWhole) this.settled.add(call);
    }
    return edits;
  }

  /** Provides for the calls that stay. One that lacks its script is made to say so. */
  async #scripts(): Promise<Edit[]> {
    const [cell, syntax, ejection] = [this.#cell, this.#syntax, this.#ejection];
    const reads = readsOfBuiltin(cell, "require");
    const edits: Edit[] = [];
    const provide = async (
      text: string,
      how: "require" | "url",
      request?: Request & { kind: "require" },
    ): Promise<Failure[]> => {
      const spare = (error: Error): Failure => {
        if (!request || !this.#isCaught(request.node) || !canWait(error)) throw error;
        ejection.warn(cell, `catches the failure of ${text}, which could not be had`);
        return new Failure(`This page was ejected without ${text}.`);
      };
      const result = await ejection.attempt(cell, missingAt(text), () =>
        ejection.script(cell, text, how, request?.aliased).catch(spare),
      );
      return result instanceof Failure ? [result] : [];
    };
    for (const request of reads.length > 0 ? this.#requests : []) {
      if (request.kind === "resolve" && !request.place) {
        const [failure] = await provide(request.specifier, "url");
        const calls = reads.flatMap((read) => syntax.callOf(syntax.accessOf(read) ?? read) ?? []);
        for (const call of failure ? calls : [])
          if (syntax.stringOf(call.arguments[0]) === request.specifier)
            edits.push(replacing(call, failing(failure!)));
      }
      if (request.kind !== "require" || this.#replaced.has(request.node)) continue;
      const failures: Failure[] = [];
      for (const text of this.#namesIn(request.node) ?? request.specifiers)
        failures.push(...(await provide(text, "require", request)));
      const [{ node }, [failure]] = [request, failures];
      if (failure)
        edits.push(
          replacing(node, node.type === "CallExpression" ? failing(failure) : this.#bindings.fail(failure)),
        );
    }
    const remaining = this.#kept.filter(
      ({ start, end }) => !edits.some(([from, to]) => from <= start && end <= to),
    );
    return [
      ...edits,
      ...remaining.map((read) => renaming(syntax, read, this.#bindings.plain("require", cell))),
    ];
  }

  async #modulesFor(call: Call): Promise<Imported[] | undefined> {
    const { importMap } = this.#ejection;
    const texts = call.arguments.map((arg) => this.#syntax.stringOf(arg) ?? "");
    const wanted = texts.map((text) => this.#inNpm(text));
    // A cell that catches the failure is after a global that the script leaves.
    if (wanted.length === 0 || !wanted.every((each) => each !== undefined) || this.#isCaught(call))
      return undefined;
    const members = wanted.length === 1 ? this.#membersOf(call) : undefined;
    const names = await Promise.all(
      wanted.map(async (each, i) =>
        isBundledByHost(texts[i]!) ? "default" : importMap.exportFor(each, members),
      ),
    );
    if (names.includes(undefined)) return undefined;
    const modules: Imported[] = [];
    for (const [i, each] of wanted.entries()) {
      const from = await this.#ejection.attempt(this.#cell, missingAt(texts[i]!), () =>
        importMap.module(each),
      );
      if (from instanceof Failure) return undefined;
      modules.push({ from, name: names[i]! });
    }
    return modules;
  }

  /** What a call of `require` asks for, if that is made of cells that are literals: require(`a@${version}`). */
  #namesIn(call: Node): string[] | undefined {
    const isPlain =
      call.type === "CallExpression" && readsOfBuiltin(this.#cell, "require").includes(call.callee);
    const names = isPlain ? call.arguments.map((arg) => textIn(this.#cell, arg)) : undefined;
    return names?.every((name) => name !== undefined) ? names : undefined;
  }

  /** A call of `require` that is not told in full comes as two requests, the unresolved one last. */
  #isSpelledOut(request: Request): boolean {
    const before = this.#requests[this.#requests.indexOf(request) - 1];
    if (before?.kind !== "require" || before.node.type !== "CallExpression") return false;
    return (
      before.specifiers.length < before.node.arguments.length && this.#namesIn(before.node) !== undefined
    );
  }

  #isCaught(call: Node): boolean {
    return this.#syntax.keyOf(this.#syntax.accessOf(call) ?? call) === "catch";
  }

  #membersOf(call: Node): Set<string> | undefined {
    return new Uses(this.#ejection.needs).promisedBy(bodyOf(this.#cell.variable!), call).members;
  }

  #inNpm(text: string): Specifier | undefined {
    return this.#ejection.replacements.packageOf(text);
  }
}

/** The exports that an import declaration names, or whose names it reads. */
function membersTakenBy(syntax: Syntax, { specifiers }: Node & { type: "ImportDeclaration" }): string[] {
  return specifiers.flatMap((each) => {
    if (each.type === "ImportSpecifier") return syntax.textOf(each.imported);
    const reads = each.type === "ImportNamespaceSpecifier" ? syntax.bindingOf(each.local)!.reads : [];
    return reads.flatMap((read) => syntax.keyOf(syntax.accessOf(read) ?? read) ?? []);
  });
}
