// The same embed written twice: with nb-embed, and by hand on @observablehq/runtime 5.
// Each page offers `change(height)`.

/** Runs in a page, before its scripts, and sets `drawn` to the time of its first chart. */
export function watchForChart() {
  window.drawn = new Promise((resolve) => {
    const check = () =>
      document.querySelector("svg :is(rect, path, circle), canvas") &&
      (resolve(performance.now()), observer.disconnect());
    const observer = new MutationObserver(check);
    observer.observe(document, { childList: true, subtree: true });
  });
}

const head = `<!doctype html><link rel="icon" href="data:,"><link rel="modulepreload" href="/bars/index.js">`;

const script = `<script type="module" src="/dist/nb-embed.js"></script>`;

const ours = (cell) => `${head}${script}
<nb-notebook src="/bars/index.js" cdn="/npm/"><nb-cell name="${cell}"></nb-cell></nb-notebook>
<script>
  const notebook = document.querySelector("nb-notebook");
  change = (height) => (notebook.setAttribute("input-height", height), notebook.value("${cell}"));
</script>`;

const stock = (cell) => `${head}<div id="output"></div>
<script type="module">
  import { Inspector, Library, Runtime } from "/npm/runtime-5/dist/runtime.js";
  import define from "/bars/index.js";
  const runtime = new Runtime(new Library(Library.resolveFrom(location.origin + "/npm/")));
  const main = runtime.module(define, (name) => name === "${cell}" && new Inspector(output));
  window.change = (height) => (main.redefine("height", height), main.value("${cell}"));
</script>`;

/** The frame's chart is told by its cell's event, which comes after it is drawn. */
const tagsAlone = (attribute) => `<!doctype html><link rel="icon" href="data:,">${script}
<nb-notebook src="/bars/index.js" cdn="/npm/" ${attribute}><nb-cell name="chart"></nb-cell></nb-notebook>
<script>
  const notebook = document.querySelector("nb-notebook");
  const next = () => new Promise((resolve) => notebook.addEventListener("nb-value", () => resolve(performance.now()), { once: true }));
  drawn = next();
  change = (height) => (notebook.setAttribute("input-height", height), next());
</script>`;

export const pages = {
  "/ours/tags.html": { text: tagsAlone("") },
  "/ours/sandbox.html": { text: tagsAlone("sandbox") },
  "/ours/chart.html": { text: ours("chart") },
  "/ours/plot.html": { text: ours("plot") },
  "/stock/chart.html": { text: stock("chart") },
  "/stock/plot.html": { text: stock("plot") },
  "/empty.html": { text: `<!doctype html><link rel="icon" href="data:,">${script}` },
};
