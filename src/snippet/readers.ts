// How cells read a file, which decides the kind of request that the page makes for it.

import { isRemote } from "../shared/url.js";
import { type Variable, readsOf } from "../analysis/model.js";
import type { Needs } from "../analysis/needs.js";
import { addressLoadedBy } from "../analysis/requests.js";
import type { Node, Syntax } from "../analysis/syntax.js";
import type { Kind } from "./markup.js";
import { isSure } from "./running.js";

/** An `image` is that of an attachment's own method, and `img` one in markup. */
export type Reading = "fetch" | "image" | "img";

export interface Reader {
  reading: Reading;
  /** The call of the attachment's method, which may need a library. */
  code: string;
}

const FETCHING =
  /^(?:arquero|arrayBuffer|arrow|blob|[cdt]sv|html|json|parquet|sqlite|stream|text|xlsx|xml|zip)$/;

/** The readers that are sure to get the attachment that `node` gives, in its own cell or in the `running` ones after it. */
export function readersOf(node: Node, variable: Variable, needs: Needs, running: Set<Variable>): Reader[] {
  const seen = new Set<Node | Variable>();
  const isNew = (thing: Node | Variable): boolean => seen.size < seen.add(thing).size;

  function fromValue(holder: Variable, isUrl: boolean): Reader[] {
    const users = isNew(holder) ? (needs.users.get(holder) ?? []) : [];
    return users
      .filter((user) => running.has(user.variable))
      .flatMap(({ variable: user, input }) =>
        user.imported
          ? fromValue(user, isUrl)
          : (readsOf(user, input) ?? []).flatMap((read) => from(read, user, isUrl)),
      );
  }

  /** `at` gives the attachment or, if `isUrl`, its address. */
  function from(at: Node, owner: Variable, isUrl: boolean): Reader[] {
    if (!isNew(at) || !isSure(at, owner)) return [];
    const { syntax } = owner.module.file;
    const parent = syntax.parentOf(at)!;
    if (parent.type === "AwaitExpression") return from(parent, owner, isUrl);
    if (parent.type === "VariableDeclarator" && parent.id.type === "Identifier") {
      const { name } = parent.id;
      const { reads, isReassigned } = syntax.bindingOf(parent.id)!;
      const declared = owner.source?.variables.filter((each) => each !== owner && each.name === name) ?? [];
      if (isReassigned) return [];
      return [
        ...reads.flatMap((read) => from(read, owner, isUrl)),
        ...declared.flatMap((each) => fromValue(each, isUrl)),
      ];
    }
    const fn = parent.type === "ReturnStatement" ? syntax.functionOf(parent) : parent;
    if (fn === owner.code?.fn) return fromValue(owner, isUrl);
    if (isUrl) {
      const reading = readingOfUrl(syntax, at);
      return reading ? [{ reading, code: "" }] : [];
    }
    const access = syntax.accessOf(at);
    if (!access) return [];
    const [method = "", call] = [syntax.keyOf(access), syntax.callOf(access)];
    if (method === "url" || method === "href") return from(call ?? access, owner, true);
    if (!call) return [];
    // Its properties may set another `crossOrigin`.
    if (method === "image")
      return /crossOrigin/.test(syntax.textOf(call)) ? [] : [{ reading: "image", code: "" }];
    return FETCHING.test(method) ? [{ reading: "fetch", code: syntax.textOf(call) }] : [];
  }

  return from(node, variable, false);
}

/** What becomes of the address that `node` gives. Nothing, if that cannot be told. */
export function readingOfUrl(syntax: Syntax, node: Node): Reading | undefined {
  const parent = syntax.parentOf(node)!;
  if (parent.type === "TemplateLiteral") {
    const at = parent.expressions.indexOf(node as never);
    const [before, after] = [parent.quasis[at]!.value.raw, parent.quasis[at + 1]!.value.raw];
    const tag = /<img\b[^<>]*\ssrc=["']?$/i.exec(before)?.[0];
    return tag && !/crossorigin|loading|srcset/i.test(tag + after.replace(/>.*/s, "")) ? "img" : undefined;
  }
  if (parent.type !== "CallExpression" || addressLoadedBy(syntax, parent) !== node) return undefined;
  const method = syntax.keyOf(parent.callee) ?? "fetch";
  // Options may change the request. What follows the address of a table is a function for its rows.
  if (parent.arguments.at(-1) !== node && !/^[cdt]sv$/.test(method)) return undefined;
  return method === "image" ? "img" : "fetch";
}

/** `home` is an address that may or may not be on the page's own origin. Nothing, if the kind depends on that. */
export function kindFor(reading: Reading, href: string, home: string): Kind | undefined {
  if (reading === "fetch") return "fetch";
  // An attachment's `image()` makes a CORS request of another origin alone.
  if (reading === "img" || !isRemote(href)) return "image";
  return isRemote(home) && href.split("/")[2] === home.split("/")[2] ? undefined : "cors-image";
}
