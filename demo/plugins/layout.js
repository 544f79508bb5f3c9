// What the demo's pages have in common, written in the place of `<!-- head -->` and `<!-- other pages -->`.

const HEAD = `<meta name="viewport" content="width=device-width, initial-scale=1" />
<meta name="color-scheme" content="light dark" />
<link rel="icon" href="/icon.svg" />
<link rel="stylesheet" href="./style.css" />`;

const PAGES = {
  "": "Plain HTML",
  "what-ifs.html": "What-ifs and lessons",
  "source.html": "Notebook source",
  "documents.html": "Framework and Quarto",
  "story.html": "A data story",
  "sandbox.html": "A sandbox",
  "graph.html": "The graph",
  "react.html": "React",
  "vue.html": "Vue",
  "app/": "In an app",
  "manual/index.html": "The manual",
};

const linksFrom = (path) =>
  Object.entries(PAGES)
    .filter(([page]) => `/${page || "index.html"}` !== path)
    .map(([page, title]) => `<a href="./${page}">${title}</a>`)
    .join("\n");

export const layout = () => ({
  name: "demo:layout",
  transformIndexHtml: {
    order: "pre",
    handler: (html, { path }) =>
      html.replace("<!-- head -->", HEAD).replace("<!-- other pages -->", linksFrom(path)),
  },
});
