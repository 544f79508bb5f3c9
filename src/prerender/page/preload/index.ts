// Runs in every page that is rendered, before the page's own scripts, which may keep the functions that they find.
// It is built into one script of its own. Other code in the page reaches it through `nbEmbedPage`.

import { Activity } from "./activity.js";
import { Clock } from "./clock.js";
import { holdingUp } from "./holding-up.js";
import { putAllInView } from "./in-view.js";
import { joinLargeFiles } from "./large-files.js";
import { loaded } from "./loaded.js";
import { Snapshots } from "./snapshots.js";
import { Stepper } from "./stepper.js";
import { Stillness } from "./stillness.js";

joinLargeFiles();
const [clock, activity] = [new Clock(), new Activity()];
putAllInView(activity);
const [stepper, stillness] = [new Stepper(clock, activity), new Stillness(clock, activity)];
const snapshots = new Snapshots(stepper, stillness);

const page = { clock, activity, stepper, stillness, snapshots, holdingUp, loaded };
Object.assign(globalThis, { nbEmbedPage: page });

export type Preloaded = typeof page;
