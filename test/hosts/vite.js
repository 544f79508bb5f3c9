// Every major version of Vite that the plugin takes, and the first 8, which has the oldest Rolldown.

import { describeVite } from "../support/vite-app.js";

for (const version of ["5.4.21", "6.4.6", "7.3.8", "8.0.0", "8.4.4"]) describeVite(version, true);
