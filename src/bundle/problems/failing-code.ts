// The code that takes the place of what a build lacks. It fails in the cell that uses it, and no sooner.

import type { Edit } from "../../shared/edits.js";
import { isRemote } from "../../shared/url.js";
import { isMainScript } from "../../library/npm/specifier.js";
import type { NotebookFile } from "../../analysis/model.js";
import type { Needs } from "../../analysis/needs.js";
import type { Request } from "../../analysis/requests.js";
import type { Node } from "../../analysis/syntax.js";
import { npmSpecifierOf } from "../../library/npm/cdn-urls.js";
import { withoutEsm } from "../../library/npm/patterns.js";
import type { Output } from "../link/output.js";
import { type Missing, throwing } from "./problems.js";
import { moduleNameIn, replacing } from "../link/prune.js";

export function missingFor(request: Request): Missing | undefined {
  if (request.kind === "attachment") return { kind: "attachment", name: request.name! };
  if (request.kind === "beside") return { kind: "file", name: request.path };
  if (request.kind === "data" && !isRemote(request.address)) return { kind: "file", name: request.address };
  const text = "address" in request ? request.address : "specifier" in request && request.specifier;
  return text ? missingAt(text) : undefined;
}

/** A library goes by its name in npm, also where it is asked for by its URL on a CDN. */
export function missingAt(specifier: string): Missing {
  const wanted = npmSpecifierOf(specifier);
  if (!wanted) return { kind: "file", name: specifier };
  const name = [wanted.name, wanted.version].filter(Boolean).join("@");
  const { path } = withoutEsm(wanted);
  return { kind: "library", name: isMainScript(wanted) || !path ? name : `${name}/${path}` };
}

/** An address that fails only when it is read. So `fetch` rejects, and a page can still supply an attachment. */
export const failingUrl = (failure: Error): string =>
  `({toString: () => ${throwing(failure)}, get href() { return String(this); }})`;

export function failRequest(file: NotebookFile, request: Request, failure: Error, output: Output): Edit[] {
  if (request.kind === "data") return [replacing(request.place, failingUrl(failure))];
  if (request.kind !== "import") return [];
  const { node, place } = request;
  return node.type.endsWith("Declaration")
    ? [replacing(place, JSON.stringify(standIn(file, node, failure, output)))]
    : [replacing(node, `Promise.reject(new Error(${JSON.stringify(failure.message)}))`)];
}

/** For the imports of notebooks that could not be read, and in source those that nothing will call. */
export function failImports(file: NotebookFile, needs: Needs, removed: Set<Node>, output: Output): Edit[] {
  const { syntax, format, modules } = file;
  const edits: Edit[] = [];
  for (const link of modules.flatMap(({ links }) => links)) {
    if (!link.source || needs.links.has(link)) continue;
    const [user, failure] = [syntax.parentOf(link.source)!, needs.failures.get(link)];
    if (format === "source") edits.push(replacing(user, throwing(failure)));
    else if (failure && ![user, ...syntax.ancestorsOf(user)].some((each) => removed.has(each))) {
      const id = output.idOf(`no notebook ${link.specifier}`, "lacking.js");
      output.modules.set(id, "export default (runtime) => runtime.module();");
      edits.push(replacing(link.source, JSON.stringify(id)));
    }
  }
  for (const variable of format === "compiled" ? modules.flatMap(({ variables }) => variables) : []) {
    const failure = variable.imported && needs.failures.get(variable.imported.link);
    if (failure && needs.variables.has(variable)) {
      const name = JSON.stringify(variable.name);
      edits.push(
        replacing(variable.node, `${moduleNameIn(variable)}.define(${name}, () => ${throwing(failure)});`),
      );
    }
  }
  return edits;
}

/** The id of a module with the names that a declaration takes. A notebook's own file must load, so there only a use fails. */
function standIn({ syntax, modules }: NotebookFile, node: Node, failure: Error, output: Output): string {
  const specifiers = "specifiers" in node ? node.specifiers : [];
  const names = specifiers.flatMap((each) => {
    if (each.type === "ImportDefaultSpecifier") return "default";
    if (each.type !== "ImportNamespaceSpecifier")
      return syntax.textOf(each.type === "ImportSpecifier" ? each.imported : each.local);
    const members = syntax.bindingOf(each.local)!.reads.map((read) => syntax.accessOf(read));
    return members
      .flatMap((access) => (access && syntax.keyOf(access)) ?? [])
      .map((key) => JSON.stringify(key));
  });
  const id = output.idOf(node, "lacking.js");
  output.modules.set(
    id,
    `const fail = function () { ${throwing(failure)}; };
const lacking = ${modules.length > 0 ? "new Proxy(fail, {get: fail})" : "fail()"};
export {${Array.from(new Set(names), (name) => `lacking as ${name}`).join(", ")}};`,
  );
  return id;
}
