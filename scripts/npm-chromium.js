// A Chromium for Linux machines that have none and reach only the npm registry: `@sparticuz/chromium` carries one.

import { createReadStream, createWriteStream, existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { createBrotliDecompress } from "node:zlib";
import { extract } from "tar";

const installed = (path) => fileURLToPath(new URL(`../node_modules/${path}`, import.meta.url));
const PACKAGE = installed("@sparticuz/chromium");

export const fitsNpmChromium = process.platform === "linux" && process.arch === "x64";

/** The machine may lack the libraries and have no font at all, so the browser is given the package's. */
const LAUNCHER = `#!/bin/sh
here=$(dirname "$0")
export LD_LIBRARY_PATH="$here/lib" FONTCONFIG_FILE="$here/fonts.conf"
exec "$here/chromium" "$@"
`;

const FONTS = `<fontconfig>
  <dir prefix="relative">fonts</dir>
  <dir>/usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
  <match><edit name="family" mode="append_last"><string>Open Sans</string></edit></match>
</fontconfig>
`;

/** Unpacks it the first time, and returns the program to start. */
export async function npmChromium() {
  const { version } = JSON.parse(await readFile(join(PACKAGE, "package.json"), "utf8"));
  const folder = installed(`.cache/chromium-${version}`);
  if (!existsSync(folder)) await unpackTo(folder);
  return join(folder, "start");
}

/** The folder appears in one step, since several test files may ask at once. */
async function unpackTo(folder) {
  await mkdir(dirname(folder), { recursive: true });
  const draft = await mkdtemp(`${folder}-`);
  const unpack = (name, into) =>
    pipeline(createReadStream(join(PACKAGE, "bin", `${name}.br`)), createBrotliDecompress(), into);
  try {
    await unpack("chromium", createWriteStream(join(draft, "chromium"), { mode: 0o755 }));
    for (const name of ["al2023", "swiftshader", "fonts"])
      await unpack(`${name}.tar`, extract({ cwd: draft, preserveOwner: false }));
    await writeFile(join(draft, "fonts.conf"), FONTS);
    await writeFile(join(draft, "start"), LAUNCHER, { mode: 0o755 });
    await rename(draft, folder);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
}
