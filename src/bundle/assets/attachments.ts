// A compiled notebook lists its attachments. A build ships those that a needed cell names, and takes the rest off the list.

import type { Module, Variable } from "../../analysis/model.js";
import { append } from "../../analysis/needs.js";
import type { Request } from "../../analysis/requests.js";
import type { Build } from "../link/build.js";
import { failingUrl } from "../problems/failing-code.js";
import type { UrlImports } from "../link/output.js";
import { type Pruning, removeNode, replacing } from "../link/prune.js";

export async function shipAttachments(
  { file, attachments }: Module,
  requests: Request[],
  draft: Pruning & { urls: UrlImports },
  { data, output, problems }: Build,
): Promise<void> {
  // A computed name may be any of them.
  const askers = new Map<string | undefined, (Variable | undefined)[]>();
  for (const request of requests)
    if (request.kind === "attachment") append(askers, request.name, request.variable);

  for (const { name, address, type, node, source } of attachments) {
    const variables = askers.get(name) ?? askers.get(undefined) ?? (file.opaque && [undefined]);
    if (!variables) {
      removeNode(file, draft, node);
      continue;
    }
    const preload = askers.has(name) ? "fetch" : undefined;
    const url = await data.asset(address, file.url, name, type).then(
      (asset) => {
        output.ship(file, address, asset);
        return asset && draft.urls.nameOf({ ...asset, preload, isAwaited: true });
      },
      (error: unknown) => {
        const missing = { kind: "attachment", name, address } as const;
        const [failure] = variables.map((variable) => problems.add({ file, variable }, error, missing));
        return failingUrl(failure!);
      },
    );
    if (url) draft.edits.push(replacing(source, url));
  }
}
