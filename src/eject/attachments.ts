// Rewrites what a cell asks for of files: attachments, and data at an address.

import { isDeepStrictEqual } from "node:util";
import type { Edit } from "../shared/edits.js";
import { isRemote } from "../shared/url.js";
import { parseDsv } from "../library/attachments/dsv.js";
import { missingFor } from "../bundle/problems/failing-code.js";
import { Failure } from "../bundle/problems/problems.js";
import type { Request } from "../analysis/requests.js";
import type { Node, Syntax } from "../analysis/syntax.js";
import type { Bindings } from "./bindings.js";
import { type Cell, originOf, readsOfBuiltin } from "./cells.js";
import { replacing } from "./edits.js";
import type { Ejection } from "./ejection.js";
import { encodePath } from "./folder.js";
import { nodesIn } from "./forms.js";

const json = JSON.stringify;

/** The readers of an attachment that need more than a few lines. */
const HEAVY_READERS = /\.(xlsx|sqlite|parquet|arquero)\s*\(|\.(zip|arrow)\s*\(\s*(?:\)|\{\s*version)/;
const PLAIN_FILE = /\.(?:[ct]sv|\w*json|txt|md|html|xml|svg|png|jpe?g|gif|webp)$/i;
const TYPED_AUTO = /typed:\s*["'`]auto/;

export class CellAttachments {
  readonly #cell: Cell;
  readonly #ejection: Ejection;
  readonly #bindings: Bindings;
  readonly #syntax: Syntax;

  constructor(cell: Cell, bindings: Bindings) {
    this.#cell = cell;
    this.#bindings = bindings;
    this.#ejection = bindings.page.ejection;
    this.#syntax = cell.unit.module.file.syntax;
  }

  async edits(): Promise<Edit[]> {
    const edits: Edit[] = [];
    for (const read of readsOfBuiltin(this.#cell, "FileAttachment")) {
      const edit = await this.#attachment(read);
      const place = this.#syntax.callOf(read) ?? read;
      edits.push(edit instanceof Failure ? replacing(place, this.#bindings.fail(edit)) : edit);
    }
    for (const request of this.#ejection.requestsOf(this.#cell)) {
      if (request.kind === "data") edits.push(...(await this.#data(request)));
      if (request.kind === "beside") await this.#beside(request);
    }
    return edits;
  }

  async #data(request: Request & { kind: "data" }): Promise<Edit[]> {
    const [{ address, place, optional, asUrl }, cell, ejection] = [request, this.#cell, this.#ejection];
    if (isRemote(address) && !ejection.replacements.hasAddress(address) && !ejection.offline && !asUrl)
      return [];
    const path = await ejection.attempt(cell, missingFor(request)!, () =>
      ejection.copy(cell, address.replace(/^\/(?!\/)/, "./"), cell.unit.module.file.url, {
        isOptional: optional || (!isRemote(address) && !asUrl),
      }),
    );
    if (path instanceof Failure)
      return place.inTemplate ? [] : [replacing(place, this.#bindings.lacking(path))];
    const href = path === undefined ? address : encodePath(path);
    if (asUrl) return [replacing(place, `new URL(${json(href)}, import.meta.url)`)];
    const escaped = href.replace(/['()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
    return href === address ? [] : [replacing(place, place.inTemplate ? escaped : json(href))];
  }

  /** What a source notebook's markup has by a relative address, which stays as it is written. */
  async #beside(request: Request & { kind: "beside" }): Promise<void> {
    const [cell, ejection] = [this.#cell, this.#ejection];
    const path = await ejection.attempt(cell, missingFor(request)!, () =>
      ejection.copy(cell, request.path, cell.unit.module.file.url, { isOptional: true }),
    );
    const whole = (address: string): string => new URL(address, "file:///a/").pathname;
    if (typeof path === "string" && whole(encodePath(path)) !== whole(request.path))
      throw ejection.refuse(
        cell,
        `it shows ${request.path}, which cannot keep that path. Use FileAttachment`,
      );
  }

  async #attachment(read: Node): Promise<Edit | Failure> {
    const [cell, syntax, ejection, bindings] = [this.#cell, this.#syntax, this.#ejection, this.#bindings];
    const { attachments, file } = cell.unit.module;
    const call = syntax.callOf(read);
    const name = syntax.stringOf(call?.arguments[0]);
    if (!call || name === undefined)
      return ejection.refuse(cell, "the name of its attachment is computed. Write the name out");
    const listed = attachments.find((each) => each.name === name);
    if (!listed && file.format !== "source")
      return ejection.refuse(cell, `the notebook has no attachment "${name}". Attach it, or mend the name`);
    const reader = syntax.accessOf(call) && syntax.callOf(syntax.accessOf(call)!);
    const reading = reader ? syntax.text.slice(call.end, reader.end) : ejection.code;
    const refuse = (how: string): Failure =>
      ejection.refuse(
        cell,
        `it reads "${name}" with ${how}, which has no plain form. Read its .arrayBuffer() or .text() with a library`,
      );
    // A file that is handed on may be read by any cell, but text and images are not read in those ways.
    const heavy =
      (reader || !PLAIN_FILE.test(name) || /\.arquero\s*\(/.test(reading)) &&
      HEAVY_READERS.exec(reading)?.slice(1).find(Boolean);
    if (heavy) return refuse(`.${heavy}()`);

    const isLeft = !listed && isRemote(name) && !ejection.replacements.hasAddress(name) && !ejection.offline;
    const path = await ejection.attempt(
      cell,
      { kind: "attachment", name, address: listed?.address },
      async () =>
        isLeft ? undefined : ejection.copy(cell, listed?.address ?? name, file.url, { name: listed?.name }),
    );
    if (path instanceof Failure) return path;
    const address = path === undefined ? (listed?.address ?? name) : encodePath(path);
    const needsType = /\b(?:mimeType|__query|DuckDBClient)\b/.test(ejection.code);
    const type = needsType ? [listed?.type ?? ejection.typeOf(name)] : [];
    const attachment = (): string =>
      `${bindings.plain("FileAttachment", cell)}(${[path ?? address, ...type].map((each) => json(each)).join(", ")})`;

    if (TYPED_AUTO.test(reading)) {
      const { method, options } = reader ? this.#readingOf(reader) : { method: "", options: "" };
      if (!/^[ct]sv$/.test(method) || options !== "{typed:auto}")
        return refuse('typed: "auto" in a roundabout way');
      if (path === undefined || !(await this.#isTypedAlike(method, path)))
        return replacing(reader!, `${bindings.plain("typedByColumn")}(${attachment()}.${method}())`);
    }
    const byD3 = reader && this.#loadByD3(reader, address);
    return byD3 ? replacing(reader, byD3) : replacing(call, attachment());
  }

  /** Whether this file comes out of `typed: "auto"` as it does of `typed: true`, which takes less code. */
  async #isTypedAlike(method: string, path: string): Promise<boolean> {
    const text = new TextDecoder().decode(Buffer.from(this.#ejection.folder.files.get(path)!));
    const read = async (typed: true | "auto"): Promise<unknown> => [
      ...(await parseDsv(text, method === "csv" ? "," : "\t", { typed })),
    ];
    return isDeepStrictEqual(await read("auto"), await read(true));
  }

  /** The options are as written, less spaces, commas and quotes. */
  #readingOf(reader: Node): { method: string; options: string } {
    const { method = "", args } = this.#syntax.methodCall(reader)!;
    return { method, options: args.map((arg) => this.#syntax.textOf(arg).replace(/[\s,"'`]/g, "")).join() };
  }

  /** A module that imports d3 anyway reads its files as d3's users do. */
  #loadByD3(reader: Node, address: string): string | undefined {
    const { method, options } = this.#readingOf(reader);
    const { scope, page } = this.#bindings;
    const d3 = this.#cell.unit.cells.find((cell) => cell.name === "d3" && originOf(cell).builtin);
    const isHidden = nodesIn(this.#cell.form).some(
      (node) =>
        node.type === "Identifier" && node.name === "d3" && !this.#cell.reads.get("d3")?.includes(node),
    );
    const isAtHand = d3?.form.type === "builtin" && page.isolation.isVital(d3) && scope.nameOf(d3) === "d3";
    if (!isAtHand || isHidden || this.#ejection.isExtended("d3")) return undefined;
    if (/^[ct]sv$/.test(method) && /^\{typed:(?:true|auto)\}$/.test(options))
      return `d3.${method}(${json(address)}, d3.autoType)`;
    return /^(?:[ct]sv|json|text)$/.test(method) && !options ? `d3.${method}(${json(address)})` : undefined;
  }
}
