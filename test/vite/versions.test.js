import { describeVite } from "../support/vite-app.js";

describeVite("7.3.8");
describeVite("6.4.6");
