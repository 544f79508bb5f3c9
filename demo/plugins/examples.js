import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const TOKEN =
  /(?<ours>(?<=<\/?)(?:nb-[a-z]+|Notebook|Cell)\b)|(?<tag>(?<=<\/?)[A-Za-z][A-Za-z0-9]*)|(?<string>"[^"]*"|`[^`]*`)|(?<mark><\/?|(?<!=)\/?>)|[^]/g;

/**
 * Writes files into a page, so that what runs and what is shown have one source. `<!-- run: path -->` becomes
 * the file's markup, and `<!-- show: path -->` its listing.
 */
export function examples() {
  return {
    name: "demo:examples",
    transformIndexHtml: {
      // Before Vite reads the page, so that it treats an example's scripts as the page's own.
      order: "pre",
      handler: (html, { filename }) =>
        html.replace(/<!-- (run|show): (\S+) -->/g, (_, verb, path) => {
          const markup = readFileSync(join(dirname(filename), path), "utf8");
          return verb === "run" ? markup : listing(path, markup);
        }),
    },
    handleHotUpdate({ file, server }) {
      // A listing is part of its page, which a hot update would leave as it was.
      if (/\.(?:html|jsx|vue)$/.test(file)) server.ws.send({ type: "full-reload" });
    },
  };
}

function listing(path, markup) {
  // A line knows its indent, so that on a narrow screen it wraps beneath itself.
  const lines = markup
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => `<span class="line" style="--indent: ${line.search(/\S|$/)}">${highlight(line)}\n</span>`);
  return `<figure class="listing"><figcaption>${path}</figcaption><pre><code>${lines.join("")}</code></pre></figure>`;
}

function highlight(line) {
  return Array.from(line.matchAll(TOKEN), ({ 0: text, groups }) => {
    const kind = Object.keys(groups).find((name) => groups[name]);
    const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    return kind ? `<span class="${kind}">${escaped}</span>` : escaped;
  }).join("");
}
