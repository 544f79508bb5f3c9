// A benchmark as a page that needs nothing else.

import { escapeHtml } from "../shared/html.js";
import type { Timing, Trace } from "./page/trace.js";

const STYLE = `
:root { color-scheme: light dark; --own: #3f78c9; --critical: #d9572b; --waiting: #8884; }
body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 system-ui, sans-serif; }
h1 { font-size: 1.4rem; overflow-wrap: anywhere; }
table { width: 100%; border-collapse: collapse; font-size: 13px; }
th, td { padding: 0.2rem 0.5rem; border-bottom: 1px solid #8882; text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
th:first-child, th:last-child { text-align: left; }
tbody th { max-width: 16rem; overflow: hidden; text-overflow: ellipsis; font-weight: normal; }
small { opacity: 0.7; }
.bars { width: 55%; }
.bars div { display: flex; height: 12px; }
i { display: inline-block; height: 12px; background: var(--waiting); }
i.own { min-width: 2px; background: var(--own); }
.critical i.own { background: var(--critical); }
tr.critical th { font-weight: 600; }
p i { width: 12px; margin: 0 0.3em -1px 1em; }
p > i:first-child { margin-left: 0; }`;

export function timelineOf(title: string, { timings, criticalPath, total }: Trace): string {
  const critical = new Set(criticalPath);
  const share = (time: number): string => `${((100 * time) / (total || 1)).toFixed(2)}%`;
  const rowOf = ({ label, kind, status, queued, waiting, own, blocking }: Timing): string => {
    const note = [
      kind !== "cell" && kind,
      status === "rejected" && "failed",
      status === "pending" && "unfinished",
    ]
      .filter(Boolean)
      .join(", ");
    const bars = `<i style="margin-left: ${share(queued)}; width: ${share(waiting)}"></i><i class="own" style="width: ${share(own)}"></i>`;
    const numbers = [waiting, own, blocking].map((time) => `<td>${time.toFixed(1)}</td>`).join("");
    return `<tr${critical.has(label) ? ' class="critical"' : ""}><th scope="row">${escapeHtml(label)} <small>${note}</small></th>${numbers}<td class="bars"><div>${bars}</div></td></tr>`;
  };
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Benchmark of ${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<main>
<h1>Benchmark of ${escapeHtml(title)}</h1>
<p>The last cell finished after <strong>${total.toFixed(0)} ms</strong>. The critical path is ${criticalPath.map((label) => `<code>${escapeHtml(label)}</code>`).join(" → ")}.</p>
<p><i></i>Waiting for inputs <i class="own"></i>Own time <span class="critical"><i class="own"></i></span>Own time on the critical path</p>
<table>
<thead><tr><th>Cell</th><th>Waiting, ms</th><th>Own, ms</th><th>Of that, blocking</th><th>0 to ${total.toFixed(0)} ms</th></tr></thead>
<tbody>
${timings.map(rowOf).join("\n")}
</tbody>
</table>
</main>
</html>
`;
}
