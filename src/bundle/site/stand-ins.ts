// Code that other pages load at once, and that a site's page may have no use for.

import { isViewName, ownName } from "../../shared/cell-names.js";
import { type OwnModule, ownModule } from "../own-modules.js";
import type { Plan } from "../plan.js";

/** By module, the code that stands for some of its exports. The others refuse to be called. */
export type StandIns = Map<OwnModule, Record<string, string>>;

const NOTHING = "() => {}";
const NO_CONTROLLER = "() => ({})";

export const hasViews = ({ needs }: Plan): boolean =>
  [...needs.variables].some(({ name }) => isViewName(ownName(name)));

export const usesBuiltin = ({ needs }: Plan, name: string): boolean =>
  [...needs.outside.values()].some((users) => users.has(name));

export function standInsFor(plan: Plan): StandIns {
  const standIns: StandIns = new Map();
  if (!plan.features) return standIns;
  // The page has its preloads, and its tags were not written by hand.
  standIns.set(ownModule("core/start-early"), { startEarly: NOTHING });
  standIns.set(ownModule("elements/slips/controller"), {
    slipsOfOwned: NO_CONTROLLER,
    slipsOfNotebook: NO_CONTROLLER,
  });
  // What-ifs import this outright, so it is not left out as a lazy module would be.
  if (!hasViews(plan)) standIns.set(ownModule("core/views/hidden-view/index"), {});

  if (!usesBuiltin(plan, "Inputs")) standIns.set(ownModule("library/builtins/file-input"), {});
  // A notebook makes its `FileAttachment` even if all the cells that took it were pruned.
  if (!usesBuiltin(plan, "FileAttachment"))
    standIns.set(ownModule("library/attachments/classic"), { createFileAttachment: "() => refuse" });
  return standIns;
}
