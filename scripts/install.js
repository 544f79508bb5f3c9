// Installs the dependencies if any is missing or at another version than the lockfile's, so that
// `npm start` and `npm test` work on a fresh clone.

import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);

function versionOf(folder) {
  try {
    return JSON.parse(readFileSync(new URL(`${folder}/package.json`, root), "utf8")).version;
  } catch {
    return undefined;
  }
}

const { packages } = JSON.parse(readFileSync(new URL("package-lock.json", root), "utf8"));
const isStale = ([folder, { version, optional }]) => folder && !optional && versionOf(folder) !== version;

if (Object.entries(packages).some(isStale)) {
  execSync("npm ci --include=dev --ignore-scripts", { cwd: root, stdio: "inherit" });
}
