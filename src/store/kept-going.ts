// What a build that kept going did without. The lockfile has it beside the build, so that a frozen one can do the same.

import { equal } from "../shared/equal.js";
import type { Build, Lock } from "./lock.js";

/** `lacking` has the reason for each thing, in the page's words. */
export type LackingBuild = Build & { lacking?: Record<string, string> | undefined };

/** For a frozen lock, all that the recorded builds of a notebook did without. */
export function lackingIn(lock: Lock, notebook: string): Map<string, string> | undefined {
  if (!lock.frozen) return undefined;
  const builds: LackingBuild[] = lock.builds.filter((build) => build.notebook === notebook);
  return new Map(builds.flatMap(({ lacking }) => Object.entries(lacking ?? {})));
}

/** Takes the place of the same build with other things lacking. */
export function recordBuild(lock: Lock, build: Build, lacking: Map<string, string>): void {
  const choiceOf = (each: Build): unknown => JSON.parse(JSON.stringify({ ...each, lacking: undefined }));
  if (lock.frozen) return;
  lock.builds = lock.builds.filter((other) => !equal(choiceOf(other), choiceOf(build)));
  const recorded: LackingBuild = {
    ...build,
    lacking: lacking.size > 0 ? Object.fromEntries([...lacking].sort()) : undefined,
  };
  lock.addBuild(recorded);
}
