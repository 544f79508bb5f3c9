// What the steps of one notebook's build share.

import type { Choice } from "../../store/options.js";
import type { Store } from "../../store/store.js";
import { codeOf } from "../../analysis/model.js";
import type { Needs } from "../../analysis/needs.js";
import type { Opened } from "../../analysis/open.js";
import { Data } from "../assets/data.js";
import { Libraries } from "../libraries/libraries.js";
import { PackageFinder } from "../libraries/package-finder.js";
import type { Problems } from "../problems/problems.js";
import { Warnings } from "../problems/warnings.js";
import type { Output } from "./output.js";

interface Given {
  opened: Opened;
  needs: Needs;
  choice: Choice;
  problems: Problems;
  output: Output;
}

export type Build = Given & { finder: PackageFinder; data: Data; libraries: Libraries; warnings: Warnings };

export function startBuild({ packages }: Store, given: Given): Build {
  const { opened, needs } = given;
  const finder = new PackageFinder(packages, opened.replacements);
  const opaque = Array.from(needs.modules, ({ file }) => (file.opaque ? file.syntax.text : ""));
  const libraries = new Libraries(packages, finder, opaque.join() + codeOf(needs.variables));
  return { ...given, finder, libraries, data: new Data(opened, finder), warnings: new Warnings(opened) };
}
