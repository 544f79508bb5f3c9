// What a build that kept going did without. The lockfile has it beside the build, so that a frozen one can do the same.

import { equal } from "../shared/equal.js";
import type { Build, Lock } from "./lock.js";

/** For a frozen lock, all that the recorded builds of a notebook did without. */
export function missingInLock(lock: Lock, notebook: string): Map<string, string> | undefined {
  if (!lock.frozen) return undefined;
  const builds = lock.builds.filter((build) => build.notebook === notebook);
  return new Map(builds.flatMap(({ lacking }) => Object.entries(lacking ?? {})));
}

/** Takes the place of the same build with other things lacking. */
export function recordBuild(lock: Lock, given: Build, missing: Map<string, string>): void {
  // A render's stands for every choice of cells, which `update` can afford since it goes on without what it cannot get.
  const whole = (each: Build): Build =>
    each.lenient ? { ...each, cells: undefined, effects: undefined } : each;
  const choiceOf = (each: Build): unknown =>
    JSON.parse(JSON.stringify({ ...whole(each), lacking: undefined }));
  const build = whole(given);
  if (lock.frozen) return;
  lock.builds = lock.builds.filter((other) => !equal(choiceOf(other), choiceOf(build)));
  const lacking = missing.size > 0 ? Object.fromEntries([...missing].sort()) : undefined;
  lock.addBuild({ ...build, lacking });
}
