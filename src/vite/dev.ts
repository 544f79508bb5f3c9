// In development each notebook is bundled whole, as in a build, and served from memory.

import type { IncomingMessage, ServerResponse } from "node:http";
import { lookup } from "mrmime";
import type { ViteDevServer } from "vite";
import { messageOf } from "../shared/error.js";
import type { Plan } from "../bundle/plan.js";
import { npmPlugin } from "../bundle/bundler/npm-plugin.js";
import { bundlers } from "../bundle/bundler/probe.js";
import { planPlugin } from "../bundle/bundler/plan-plugin.js";
import { type Bundle, bundle } from "../bundle/site/bundle.js";
import { runtimePlugin } from "../bundle/site/runtime.js";
import type { Store } from "../store/store.js";
import type { Project } from "./project.js";

const FOLDER = "@nb-embed";

export const devUrlOf = (base: string, key: string): string => `${base}${FOLDER}/${key}/notebook.js`;

export function serveNotebooks(server: ViteDevServer, project: Project): void {
  const bundles = new WeakMap<Plan, Promise<Bundle>>();

  async function answer(key: string, path: string): Promise<string | Uint8Array | undefined> {
    const plan = await project.plan(key).finally(() => server.watcher.add(project.watchedBy(key)));
    if (!bundles.has(plan)) bundles.set(plan, standAlone(project.store!, plan, false));
    const output = await bundles.get(plan)!;
    if (path !== "notebook.js")
      return (
        output
          .map((file) => file.fileName === path && (file.type === "chunk" ? file.code : file.source))
          .find(Boolean) || undefined
      );
    await project.saveLock();
    return `export {default} from "./${output[0].fileName}";`;
  }

  const pattern = new RegExp(`/${FOLDER}/(\\w+)/([^?]+)`);
  const middleware = (request: IncomingMessage, response: ServerResponse, next: () => void): void => {
    const [, key = "", path = ""] = pattern.exec(request.url ?? "") ?? [];
    if (!project.has(key)) return next();
    const send = (body: string | Uint8Array | undefined): void =>
      void response
        .writeHead(body === undefined ? 404 : 200, {
          "content-type": lookup(path) ?? "application/octet-stream",
          "cache-control": "no-store",
        })
        .end(body);
    answer(key, path).then(send, (error: unknown) => {
      const message = messageOf(error);
      server.config.logger.error(`nb-embed: ${message}`);
      server.ws.send({ type: "error", err: { message, stack: "", plugin: "nb-embed" } });
      send(`throw new Error(${JSON.stringify(message)});`);
    });
  };
  server.middlewares.use(middleware);
  server.watcher.on(
    "all",
    (_, path) => project.forget(path).length > 0 && server.ws.send({ type: "full-reload" }),
  );
}

/** The notebook bundled by itself. The bundler of Vite 7 and earlier does not minify it. */
export function standAlone(store: Store, plan: Plan, minify: boolean): Promise<Bundle> {
  const bundler = bundlers.get(store.packages);
  if (!bundler) return bundle(store, plan, { minify });
  return bundler(plan.entry, [
    planPlugin(
      () => [plan],
      () => "assets",
    ),
    runtimePlugin(plan, []),
    npmPlugin(() => store.packages),
  ]);
}
