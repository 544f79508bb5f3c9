// The least that a script can do to get a built site's chart into a file.

import puppeteer from "puppeteer-core";

const [launch, url, path] = process.argv.slice(2);
const browser = await puppeteer.launch(JSON.parse(launch));
const page = await browser.newPage();
await page.setViewport({ width: 1200, height: 675 });
await page.goto(url);
await (await page.waitForSelector("svg")).screenshot({ path });
await browser.close();
