// What some cells will fetch, in the notebook's own terms. Where each thing is depends on the page.

import { type Attachment, type Link, type Variable, codeOf, hasSourceLibrary } from "../analysis/model.js";
import type { Needs } from "../analysis/needs.js";
import { type Request, findRequests } from "../analysis/requests.js";
import type { Node } from "../analysis/syntax.js";
import { type FullShipment, shipmentFor, shipmentsForReaders } from "../bundle/builtins.js";
import type { OwnModule } from "../bundle/own-modules.js";
import { type Reading, readersOf, readingOfUrl } from "./readers.js";
import { isSure } from "./running.js";

export type Wanted =
  | { kind: "notebook"; link: Link }
  /** A lazy module of nb-embed. */
  | { kind: "own"; module: OwnModule }
  /** Through `require`. Without `dependencies`, only the script tells what it asks for in turn. */
  | {
      kind: "library";
      specifier: string;
      aliased?: string[] | undefined;
      dependencies?: string[] | undefined;
    }
  | { kind: "import"; specifier: string; isJson: boolean }
  /** A stylesheet or data in a package. */
  | { kind: "file"; specifier: string }
  /** A source notebook lists none, and its names are addresses. */
  | { kind: "attachment"; name: string; listed: Attachment | undefined; reading: Reading }
  | { kind: "data"; address: string; reading: Reading }
  /** What only a run would tell. */
  | { kind: "unknown"; what: string };

export type Fetch = Wanted & { variable: Variable };

const MAYBE = "which it may not get to";

export function findFetches(needs: Needs, running: Set<Variable>): Fetch[] {
  const variables = [...running];
  const of = (variable: Variable, wanted: Wanted[]): Fetch[] => wanted.map((each) => ({ ...each, variable }));

  const imports = variables.flatMap((variable) =>
    of(variable, variable.imported ? [{ kind: "notebook", link: variable.imported.link }] : []),
  );
  const builtins = [...needs.outside].flatMap(([{ file }, names]) =>
    [...names].flatMap(([name, all]) => {
      const users = all.map(({ variable }) => variable).filter((variable) => running.has(variable));
      return users[0] ? of(users[0], forBuiltin(name, hasSourceLibrary(file), codeOf(users))) : [];
    }),
  );
  const requests = [...new Set(variables.map(({ module }) => module.file))].flatMap((file) =>
    findRequests(
      file,
      variables.filter(({ module }) => module.file === file),
      new Set(),
    ),
  );
  const own = requests.flatMap((request) =>
    request.variable ? of(request.variable, forRequest(request, request.variable, needs, running)) : [],
  );
  return [...imports, ...builtins, ...own];
}

function forBuiltin(name: string, isSource: boolean, code: string): Wanted[] {
  const shipment = shipmentFor(name, isSource, code);
  // These are what a SQL or table cell calls, and a client that it is given has its own engine.
  if (name === "__database") return [unknown("DuckDB, which it loads if it is given plain data")];
  if (name === "__query" && shipment.whole)
    return [
      ...forShipment({ modules: shipment.modules! }, isSource),
      ...forBuiltin("__database", isSource, code),
    ];
  return forShipment(shipment, isSource);
}

function forShipment(shipment: FullShipment, isSource: boolean): Wanted[] {
  const { pruned = [], whole = [], files = [], optional = [], modules = [], features, aliased } = shipment;
  const dependencies =
    shipment.dependencies === "unpinned"
      ? undefined
      : (shipment.dependencies ?? []).map((pin) => pin.resolve());
  const specifiers = [...[pruned, whole].flat().map((pin) => pin.resolve()), ...optional.slice(0, 1)];
  const isHighlighted = optional.length > 0 || features?.includes("highlight");
  return [
    ...modules.map((module): Wanted => ({ kind: "own", module })),
    ...specifiers.map((specifier): Wanted =>
      isSource && specifier.endsWith("+esm")
        ? { kind: "import", specifier, isJson: false }
        : { kind: "library", specifier, aliased, dependencies },
    ),
    ...(files.length > 1
      ? [
          unknown(
            `the one of ${files.filter((file) => file.endsWith(".wasm")).join(" and ")} that suits the browser, and its worker`,
          ),
        ]
      : files.map((specifier): Wanted => ({ kind: "file", specifier }))),
    ...(isHighlighted ? [unknown("what highlights the languages of its code")] : []),
  ];
}

function forRequest(request: Request, variable: Variable, needs: Needs, running: Set<Variable>): Wanted[] {
  const { syntax, format } = variable.module.file;
  switch (request.kind) {
    case "require": {
      const { specifiers, aliased, node } = request;
      // What an alias stands for is asked for by a library, or by none.
      const isAsked = node.type === "CallExpression" && isSure(node, variable);
      return specifiers.map((specifier) =>
        isAsked ? { kind: "library", specifier, aliased } : unknown(`${specifier}, ${MAYBE}`),
      );
    }
    case "import": {
      const { specifier, node } = request;
      const options = node.type === "CallExpression" ? node.arguments[1] : "options" in node && node.options;
      if (!isSure(node, variable)) return [unknown(`${specifier}, ${MAYBE}`)];
      const isJson =
        format === "source" && Boolean(options) && /\bjson\b/.test(syntax.textOf(options as Node));
      return [
        options && !isJson
          ? unknown(`${specifier}, which is no script`)
          : { kind: "import", specifier, isJson },
      ];
    }
    case "attachment": {
      const { name, node } = request;
      if (name === undefined) return [unknown("an attachment whose name is computed")];
      const listed = variable.module.attachments.find((each) => each.name === name);
      if (!listed && format !== "source") return [unknown(`"${name}", which is not among its attachments`)];
      const readers = readersOf(node!, variable, needs, running);
      if (readers.length === 0) return [unknown(`the attachment "${name}", which it may not read`)];
      return readers.flatMap(({ reading, code }): Wanted[] => [
        { kind: "attachment", name, listed, reading },
        ...shipmentsForReaders(code, format === "source").flatMap((each) =>
          forShipment(each, format === "source"),
        ),
      ]);
    }
    case "data": {
      const { address, optional, asUrl } = request;
      const node = request.place as Node;
      const reading = !optional && !asUrl && isSure(node, variable) && readingOfUrl(syntax, node);
      return [reading ? { kind: "data", address, reading } : unknown(address)];
    }
    case "resolve":
      return [unknown(`${request.specifier}, of which it takes the address`)];
    case "beside":
      return [unknown(request.path)];
    case "unresolved":
      return [unknown(request.what)];
  }
}

const unknown = (what: string): Wanted => ({ kind: "unknown", what });
