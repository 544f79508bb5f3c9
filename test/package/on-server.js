// Run by install.test.js inside an app that has the installed package. Prints what each framework renders.

import * as forReact from "nb-embed/react";
import * as forVue from "nb-embed/vue";
import { createElement } from "react";
import { renderToString as renderReact } from "react-dom/server";
import { createSSRApp, h } from "vue";
import { renderToString as renderVue } from "vue/server-renderer";

const loop = {};
loop.self = loop;
const props = {
  src: "/sales/",
  inputs: { text: '"><b>', rows: [1], day: new Date(0), format: String, loop },
};

const ReactStatus = () => forReact.useCell("total").status;
const cell = createElement(forReact.Cell, { name: "chart" }, "Loading");
console.log(renderReact(createElement(forReact.Notebook, props, cell, createElement(ReactStatus))));

const VueStatus = { setup: () => forVue.useCell("total"), render: ({ status }) => status };
const children = () => [h(forVue.Cell, { name: "chart" }, () => "Loading"), h(VueStatus)];
console.log(await renderVue(createSSRApp(() => h(forVue.Notebook, props, children))));
