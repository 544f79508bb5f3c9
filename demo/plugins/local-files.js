import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { lookup } from "mrmime";

const read = (source) => (typeof source === "function" ? source() : readFileSync(source));

/**
 * Puts files from outside the site into it: served in development, and copied into a build. `sources` maps a
 * path in the site to one on disk, or to a function that gives its text. A path that ends in `/` takes the files directly inside a folder.
 */
export function localFiles(sources) {
  // Listed on each request, since a folder may be rebuilt while the server runs.
  const filesOf = ([path, source]) =>
    path.endsWith("/")
      ? readdirSync(source, { withFileTypes: true })
          .filter((entry) => entry.isFile())
          .map(({ name }) => [path + name, join(source, name)])
      : [[path, source]];

  return {
    name: "demo:local-files",

    configureServer(server) {
      server.middlewares.use((request, response, next) => {
        const wanted = decodeURI(request.url.slice(1).split("?")[0]).replace(/\/$/, "/index.html");
        const candidates = Object.entries(sources).filter(([path]) => wanted.startsWith(path));
        const file = new Map(candidates.flatMap(filesOf)).get(wanted);
        if (!file) return next();
        response.setHeader("Content-Type", `${lookup(wanted) ?? "text/plain"}; charset=utf-8`);
        response.end(read(file));
      });
    },

    generateBundle() {
      for (const [fileName, file] of Object.entries(sources).flatMap(filesOf)) {
        this.emitFile({ type: "asset", fileName, source: read(file) });
      }
    },
  };
}
