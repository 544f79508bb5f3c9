// A script that Node loads ahead of the npm that we start, for two things that npm has no option for.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/**
 * For a range, a CDN serves the highest version. npm prefers the `latest` tag, a version that fits this Node and one that
 * is not deprecated, so it is kept from seeing those. Its own picker still decides, and settings such as `before` hold.
 */
export const PICK_HIGHEST = `
adapt(/^npm-pick-manifest$/, (pick) => typeof pick === "function" && ((packument, wanted, options) => {
  for (const manifest of Object.values(packument.versions ?? {})) {
    delete manifest.engines;
    delete manifest.deprecated;
  }
  return pick(packument, wanted, wanted === "*" ? options : { ...options, defaultTag: "" });
}));`;

/**
 * `npm pack` gets its arguments one after another, and then ends. With this, it runs for each line of its input, all at
 * once, and prints a line of JSON for each. It ends with its input, or after two idle seconds.
 */
export const KEEP_PACKING = `
let settings, idle, end, busy = 0, redact = String;
const answer = (line) =>
  process.stdout.write(JSON.stringify(line) + "\\n", () => --busy === 0 && (idle = setTimeout(end, 2000)));

adapt(/^@npmcli.redact$/, ({ redactLog }) => void (redact = redactLog ?? redact));
adapt(/^libnpmpack$/, (pack) => typeof pack === "function" && (async (specifier, options) => {
  const tarball = await pack(specifier, { ...options, preferOnline: settings.preferOnline });
  answer({ specifier, tarball: tarball.toString("base64") });
  // npm would go on to list the files.
  return new Promise(() => {});
}));
adapt(/commands.pack(?:\\.js)?$/, (Pack) => typeof Pack === "function" && class extends Pack {
  exec() {
    settings = Object.assign(this.npm.flatOptions, { packumentCache: new Map() });
    return new Promise((resolve) => {
      idle = setTimeout((end = resolve), 2000);
      require("node:readline").createInterface(process.stdin).on("close", end).on("line", (specifier) => {
        busy++;
        clearTimeout(idle);
        super.exec([specifier]).then(
          () => answer({ specifier }),
          ({ code, message }) => answer({ specifier, error: { code, summary: redact(message) } }),
        );
      });
    });
  }
});`;

const ADAPT = `
function adapt(pattern, replace) {
  const { prototype } = require("node:module");
  const { require: load } = prototype;
  prototype.require = function (name) {
    const loaded = load.call(this, name);
    return (pattern.test(name) && replace(loaded)) || loaded;
  };
}`;

export interface Preload {
  /** A temporary one, which the script is in. */
  folder: string;
  /** For `NODE_OPTIONS`. */
  option: string;
  remove(this: void): void;
}

export function writePreload(...parts: string[]): Preload {
  const folder = mkdtempSync(join(tmpdir(), "nb-embed-"));
  const path = join(folder, "preload.cjs");
  writeFileSync(path, [ADAPT, ...parts].join("\n"));
  return {
    folder,
    option: `--require ${JSON.stringify(path)}`,
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
