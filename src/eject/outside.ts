// Rewrites what a cell asks of the outside world: libraries, modules and files.

import { isDeepStrictEqual } from "node:util";
import type { Edit } from "../data/edits.js";
import { parseDsv } from "../library/dsv.js";
import { DEFAULT_CDN } from "../library/locate.js";
import type { Specifier } from "../library/specifier.js";
import { isBundledByHost, npmSpecifierOf } from "../bundle/npm-urls.js";
import type { Request } from "../analysis/requests.js";
import type { Node, Syntax } from "../analysis/syntax.js";
import { Uses } from "../analysis/uses.js";
import { type Cell, originOf } from "./cells.js";
import type { Ejection } from "./ejection.js";
import { encodePath } from "./folder.js";
import { bodyOf, checkedImport, nodesIn } from "./forms.js";
import { HELPERS } from "./helpers.js";
import type { Imported, Scope } from "./scope.js";

const json = JSON.stringify;
const replacing = ({ start, end }: { start: number; end: number }, text: string): Edit => [start, end, text];

/** The readers of an attachment that need more than a few lines. */
const HEAVY_READERS =
  /\.(xlsx|sqlite|parquet|arquero)\s*\(|\.(zip|arrow)\s*\(\s*(?:\)|\{\s*version)|(typed):\s*["'`]auto/;

export class Outside {
  /** The calls that gave a promise, and now give its value. */
  readonly settled = new Set<Node>();

  readonly #cell: Cell;
  readonly #ejection: Ejection;
  readonly #scope: Scope;
  readonly #syntax: Syntax;
  readonly #requests: Request[];

  constructor(cell: Cell, ejection: Ejection, scope: Scope) {
    this.#cell = cell;
    this.#ejection = ejection;
    this.#scope = scope;
    this.#syntax = cell.unit.module.file.syntax;
    this.#requests = cell.variable && "fn" in cell.form ? ejection.requestsOf(bodyOf(cell.variable)) : [];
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
      this.#reads("require").includes(call.callee) &&
      call.arguments.length === 1;
    const [only] = (isRequire && (await this.#modulesFor(call))) || [];
    return only && (only.name !== "*" || !this.#ejection.isExtended(name)) ? only : undefined;
  }

  /** What a static import can name in place of this call of `import()`. */
  async specifierOf(call: Node, members?: string[]): Promise<string | undefined> {
    const request = this.#requests.find((each) => each.kind === "import" && each.node === call);
    const hasOptions =
      call.type === "ImportExpression" ? call.options : "arguments" in call && call.arguments.length > 1;
    return request?.kind === "import" && !hasOptions ? this.#import(request, members) : undefined;
  }

  async edits(): Promise<Edit[]> {
    const edits = [...this.#sourceModules(), ...(await this.#requires()), ...(await this.#attachments())];
    for (const request of this.#requests) edits.push(...(await this.#meet(request)));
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

  async #meet(request: Request): Promise<Edit[]> {
    const [cell, ejection] = [this.#cell, this.#ejection];
    const { url, format } = cell.unit.module.file;
    switch (request.kind) {
      case "import": {
        const { node } = request;
        return [
          replacing(
            node.type === "ImportExpression"
              ? node.source
              : (node as Node & { arguments: Node[] }).arguments[0]!,
            json(await this.#import(request)),
          ),
        ];
      }
      case "data": {
        const { address, place, optional, asUrl } = request;
        const isRemote = /^(?:https?:)?\/\//.test(address);
        if (isRemote && !ejection.offline && !ejection.data.isDiverted(address) && !asUrl) return [];
        const path = await ejection.copy(cell, address.replace(/^\/(?!\/)/, "./"), url, {
          isOptional: optional || (!isRemote && !asUrl),
        });
        const href = path === undefined ? address : encodePath(path);
        if (asUrl) return [replacing(place, `new URL(${json(href)}, import.meta.url)`)];
        return href === address
          ? []
          : [
              replacing(
                place,
                place.inTemplate
                  ? href.replace(/['()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)
                  : json(href),
              ),
            ];
      }
      case "resolve": {
        if (!request.place) return [];
        const address =
          this.#inNpm(request.specifier) && !request.specifier.includes("//")
            ? DEFAULT_CDN + request.specifier
            : request.specifier;
        const wanted = ejection.offline && this.#inNpm(address);
        return [
          replacing(request.place, json((wanted && (await ejection.importMap.file(wanted))) || address)),
        ];
      }
      case "beside": {
        const path = await ejection.copy(cell, request.path, url, { isOptional: true });
        if (
          path !== undefined &&
          new URL(encodePath(path), "file:///a/").pathname !== new URL(request.path, "file:///a/").pathname
        )
          throw ejection.refuse(
            cell,
            `it shows ${request.path}, which cannot keep that path. Use FileAttachment`,
          );
        return [];
      }
      case "unresolved": {
        const { what } = request;
        if (
          /^resolve\b/.test(what) ||
          (format === "source" && /^import\b/.test(what)) ||
          (ejection.offline && /^(?:require|import)\b/.test(what))
        )
          throw ejection.refuse(
            cell,
            `what ${what} loads cannot be told without running it. Write the name out`,
          );
        if (ejection.offline || !/^(?:require|import)\b/.test(what))
          ejection.warn(cell, `loads ${what}, which is not copied`);
        return [];
      }
      default:
        return [];
    }
  }

  async #import(
    { specifier, variable, node }: Request & { kind: "import" },
    members?: string[],
  ): Promise<string> {
    const ejection = this.#ejection;
    const wanted = this.#inNpm(specifier);
    if (!wanted) return ejection.copyModule(this.#cell, specifier, this.#cell.unit.module.file.url);
    return ejection.importMap.module(wanted, {
      url: /^https?:/.test(specifier) ? specifier : undefined,
      members: members ?? new Uses(ejection.needs).promisedBy(variable, node).members,
    });
  }

  /** Where no ES module is sure to do, the call stays, and d3-require answers it as on Observable. */
  async #requires(): Promise<Edit[]> {
    const [syntax, scope, ejection] = [this.#syntax, this.#scope, this.#ejection];
    const edits: Edit[] = [];
    const replaced = new Set<Node>();
    for (const read of this.#reads("require")) {
      const call = syntax.callOf(read);
      const modules = call && (await this.#modulesFor(call));
      if (!modules) {
        edits.push(renaming(syntax, read, await ejection.requireIn(scope)));
        continue;
      }
      const names = modules.map((each) => scope.import(each, each.from.replace(/^@.*?\/|[@/].*/g, "")));
      const isFrozen = modules[0]!.name === "*" && !this.#membersOf(call);
      const value =
        names.length > 1 || isFrozen
          ? `${scope.import({ from: HELPERS, name: "merge" })}(${names.join(", ")})`
          : names[0]!;
      const parent = syntax.parentOf(call)!;
      const isWhole = this.#cell.form.type === "expression" && this.#cell.form.node === call;
      edits.push(
        parent.type === "AwaitExpression"
          ? replacing(parent, value)
          : replacing(call, isWhole ? value : `Promise.resolve(${value})`),
      );
      replaced.add(call);
      if (isWhole) this.settled.add(call);
    }
    for (const request of this.#reads("require").length > 0 ? this.#requests : []) {
      if (request.kind === "resolve" && !request.place)
        await ejection.script(this.#cell, request.specifier, "url");
      if (request.kind !== "require" || replaced.has(request.node)) continue;
      for (const text of request.specifiers)
        await ejection.script(this.#cell, text, "require", request.aliased);
    }
    return edits;
  }

  async #modulesFor(call: Node & { arguments: Node[] }): Promise<Imported[] | undefined> {
    const { importMap } = this.#ejection;
    const access = this.#syntax.accessOf(call);
    const texts = call.arguments.map((arg) => this.#syntax.stringOf(arg) ?? "");
    const wanted = texts.map((text) => this.#inNpm(text));
    // A cell that catches the failure is after a global that the script leaves.
    if (
      wanted.length === 0 ||
      !wanted.every((each) => each !== undefined) ||
      (access && this.#syntax.keyOf(access) === "catch")
    )
      return undefined;
    const members = wanted.length === 1 ? this.#membersOf(call) : undefined;
    const names = await Promise.all(
      wanted.map(async (each, i) =>
        isBundledByHost(texts[i]!) ? "default" : importMap.exportFor(each, members),
      ),
    );
    if (names.includes(undefined)) return undefined;
    const modules: Imported[] = [];
    for (const [i, each] of wanted.entries())
      modules.push({ from: await importMap.module(each), name: names[i]! });
    return modules;
  }

  #membersOf(call: Node): Set<string> | undefined {
    return new Uses(this.#ejection.needs).promisedBy(bodyOf(this.#cell.variable!), call).members;
  }

  async #attachments(): Promise<Edit[]> {
    const [cell, syntax, ejection] = [this.#cell, this.#syntax, this.#ejection];
    const { attachments, file } = cell.unit.module;
    const edits: Edit[] = [];
    for (const read of this.#reads("FileAttachment")) {
      const call = syntax.callOf(read);
      const name = syntax.stringOf(call?.arguments[0]);
      if (!call || name === undefined)
        throw ejection.refuse(cell, "the name of its attachment is computed. Write the name out");
      const listed = attachments.find((each) => each.name === name);
      if (!listed && file.format !== "source")
        throw ejection.refuse(cell, `the notebook has no attachment "${name}"`);
      const reader = syntax.accessOf(call) && syntax.callOf(syntax.accessOf(call)!);
      const heavy = HEAVY_READERS.exec(reader ? syntax.text.slice(call.end, reader.end) : ejection.code)
        ?.slice(1)
        .find(Boolean);
      const refusal = (how: string): Error =>
        ejection.refuse(
          cell,
          `it reads "${name}" with ${how}, which has no plain form. Read its .arrayBuffer() or .text() with a library`,
        );
      if (heavy && heavy !== "typed") throw refusal(`.${heavy}()`);

      const isLeft = !listed && /^https?:/.test(name) && !ejection.offline;
      const path = isLeft
        ? undefined
        : await ejection.copy(cell, listed?.address ?? name, file.url, { name: listed?.name });
      const address = path === undefined ? (listed?.address ?? name) : encodePath(path);
      if (heavy && !(reader && path !== undefined && (await this.#isTypedAlike(reader, path))))
        throw refusal('typed: "auto"');
      const byD3 = reader && this.#loadByD3(reader, address);
      if (byD3) edits.push(replacing(reader, byD3));
      else {
        const type = /\bmimeType\b/.test(ejection.code) ? [listed?.type ?? ejection.typeOf(name)] : [];
        edits.push(
          replacing(
            call,
            `${this.#scope.import({ from: HELPERS, name: "FileAttachment" })}(${[path ?? address, ...type].map((each) => json(each)).join(", ")})`,
          ),
        );
      }
    }
    return edits;
  }

  /** Whether this file comes out of `typed: "auto"` as it does of `typed: true`, which is how the page will read it. */
  async #isTypedAlike(reader: Node, path: string): Promise<boolean> {
    const { method, options } = this.#readingOf(reader);
    if (!/^[ct]sv$/.test(method) || options !== "{typed:auto}") return false;
    const text = new TextDecoder().decode(Buffer.from(this.#ejection.folder.files.get(path)!));
    const read = (typed: true | "auto"): Promise<unknown> =>
      parseDsv(text, method === "csv" ? "," : "\t", { typed });
    return isDeepStrictEqual(
      [...((await read("auto")) as unknown[])],
      [...((await read(true)) as unknown[])],
    );
  }

  /** The options are as written, less spaces, commas and quotes. */
  #readingOf(reader: Node): { method: string; options: string } {
    const { method = "", args } = this.#syntax.methodCall(reader)!;
    return { method, options: args.map((arg) => this.#syntax.textOf(arg).replace(/[\s,"'`]/g, "")).join() };
  }

  /** A module that has d3 anyway reads its files as d3's users do. */
  #loadByD3(reader: Node, address: string): string | undefined {
    const { method, options } = this.#readingOf(reader);
    const d3 = this.#cell.unit.cells.find((cell) => cell.name === "d3" && originOf(cell).builtin);
    const isHidden = nodesIn(this.#cell.form).some(
      (node) =>
        node.type === "Identifier" && node.name === "d3" && !this.#cell.reads.get("d3")?.includes(node),
    );
    if (
      !d3 ||
      isHidden ||
      this.#scope.nameOf(d3) !== "d3" ||
      d3.form.type !== "builtin" ||
      this.#ejection.isExtended("d3")
    )
      return undefined;
    if (/^[ct]sv$/.test(method) && /^\{typed:(?:true|auto)\}$/.test(options))
      return `d3.${method}(${json(address)}, d3.autoType)`;
    return /^(?:[ct]sv|json|text)$/.test(method) && !options ? `d3.${method}(${json(address)})` : undefined;
  }

  #reads(builtin: string): Node[] {
    return this.#cell.inputs.get(builtin)?.builtin ? (this.#cell.reads.get(builtin) ?? []) : [];
  }

  #inNpm(text: string): Specifier | undefined {
    return this.#ejection.data.isDiverted(text) ? undefined : npmSpecifierOf(text);
  }
}

export function renaming(syntax: Syntax, identifier: Node, name: string): Edit {
  const [parent, old] = [syntax.parentOf(identifier)!, syntax.textOf(identifier)];
  return replacing(
    identifier,
    parent.type === "Property" && parent.shorthand && old !== name ? `${old}: ${name}` : name,
  );
}
