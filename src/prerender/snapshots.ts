// Writes what each cell of a built page shows into its element, where it stays until the live cell has a value.

import { posix } from "node:path";
import { type HtmlElement, attributeOf, elementsIn, parseHtml } from "../analysis/html.js";
import { escapeHtml } from "../shared/html.js";
import { type Edit, applyEdits } from "../shared/edits.js";
import { tableStyles } from "../elements/cell/figure/table/styles.js";
import { SCOPE } from "../elements/notebook/scope-styles/selectors.js";
import { contentStyles } from "../elements/styles/defaults.js";
import { type BrowserOptions, DEFAULT_HEIGHT, DEFAULT_WIDTH, Chrome } from "./browser.js";
import type { Snapshot, Taken } from "./page/preload/markup.js";
import type { SnapshotRequest } from "./page/preload/snapshots.js";
import { ORIGIN, type Read } from "./responses.js";
import { DEFAULT_TIMEOUT, Tab } from "./tab.js";
import type { Warn } from "./warnings.js";

const MARK = "data-nb-mark";
/** The version of this markup, which every later element has to take over from. */
const FORMAT = 1;

/** What the elements' own styles will be, until they are defined. */
const UNDEFINED =
  "@layer nb-embed{:is(nb-notebook,nb-cell):not(:defined,[hidden]){display:block;min-width:0;" +
  "--nb-page-font:var(--sans-serif,system-ui,sans-serif);--nb-page-code-font:var(--monospace,ui-monospace,Menlo,Consolas,monospace)}" +
  "nb-cell[as=text]:not(:defined,[hidden]){display:inline}" +
  "@media(max-width:40em){[data-nb-snapshot]{overflow-x:auto}}nb-input:not(:defined),nb-check:not(:defined),nb-cell:not(:defined)>[slot=error]{display:none}}";

/** The milliseconds on a held clock that cells get to take a new width. */
const RESIZING = 100;

/** Where one of these starts, a parser ends the paragraph that is open. */
const BLOCK =
  /<(?:p|div|figure|form|h[1-6]|[uod]l|table|pre|hr|blockquote|details|section|article|header|footer)[\s>]/;

export interface SnapshotOptions extends BrowserOptions {
  /** The path or URL that the site is served under. By default, any. */
  base?: string | undefined;
  /** Paths of the site's files, by other URLs at which its pages ask for them. */
  moved?: Map<string, string> | undefined;
  timeout?: number | undefined;
  /** The moment to take, in seconds after the cells have their values. By default, when they have stopped changing. */
  at?: number | undefined;
  onWarning: Warn;
  /** With this, a cell that fails is left without a snapshot, and does not end the work. */
  onFailure?: ((message: string) => void) | undefined;
}

/** The markup of the pages at these paths, with their snapshots. */
export async function withSnapshots(
  paths: string[],
  read: Read,
  options: SnapshotOptions,
): Promise<string[]> {
  const chrome = await Chrome.open(options, true);
  try {
    const results: string[] = [];
    for (const path of paths) results.push(await prerender(chrome, path, read, options));
    return results;
  } finally {
    await chrome.close();
  }
}

async function prerender(
  chrome: Chrome,
  path: string,
  read: Read,
  options: SnapshotOptions,
): Promise<string> {
  const { base = "./", timeout = DEFAULT_TIMEOUT, width = DEFAULT_WIDTH, height = DEFAULT_HEIGHT } = options;
  const html = Buffer.from((await read(path))!).toString();
  const tree = parseHtml(html);
  const elements = ["nb-notebook", "nb-cell", "style", "link"].flatMap((tag) => elementsIn(tree, tag));
  const marks = elements.map((element, i) => addingAttribute(element, ` ${MARK}="${i}"`));
  // Nothing of a sandboxed notebook may be written into the page, so it is not started.
  for (const element of elementsIn(tree, "nb-notebook"))
    if (attributeOf(element, "sandbox") !== undefined)
      marks.push(addingAttribute(element, " defer-hydration"));

  const site = new URL(base, `${ORIGIN}/`);
  const folder = decodeURI(site.pathname.slice(1));
  const page = await chrome.newPage();
  const moved = Array.from(options.moved ?? [], ([url, file]) => ({ url: new URL(url, site), file }));
  const serve: Read = (name) => {
    if (name === folder + path) return applyEdits(html, marks);
    const { file } = moved.find(({ url }) => decodeURIComponent(url.pathname) === `/${name}`) ?? {};
    return file ? read(file) : name.startsWith(folder) ? read(name.slice(folder.length)) : undefined;
  };
  const origins = new Set([ORIGIN, site.origin, ...moved.map(({ url }) => url.origin)]);
  const tab = await Tab.open(page, serve, options.onWarning, [...origins]);
  const at = options.at === undefined ? undefined : options.at * 1000;
  const take = (more: Partial<SnapshotRequest>): Promise<Taken & { warnings: string[] }> => {
    const request: SnapshotRequest = { mark: MARK, mayFail: Boolean(options.onFailure), timeout, ...more };
    return tab.evaluate(`nbEmbedPage.snapshots.take(${JSON.stringify(request)})`);
  };
  const [wide, narrow] = await tab.guard(
    async () => {
      await tab.goto(site.pathname + encodeURI(path), at === undefined ? undefined : Date.now());
      const first = await take({ at });
      await page.setViewport({ width: Math.round(width / 2), height });
      return [first, await take({ at: at === undefined ? at : at + RESIZING, isMeasuring: true })] as const;
    },
    timeout,
    `globalThis.nbEmbedPage?.snapshots.stuck("${MARK}") ?? []`,
  );
  await chrome.closePage(page);
  for (const message of wide.warnings) options.onWarning(message);
  for (const message of new Set(wide.failures)) options.onFailure?.(message);

  const top =
    base.startsWith(".") || base === "" ? `${posix.relative(posix.dirname(path), ".") || "."}/` : "/";
  const portable = (markup: string): string => markup.replaceAll(`${ORIGIN}/`, () => top);
  const edits: Edit[] = [];
  const made = new Map<HtmlElement, string[]>();
  wide.snapshots.forEach((snapshot, i) => {
    const element = elements[Number(snapshot.mark)]!;
    const isInText = isInParagraph(element);
    const markup =
      isInText && BLOCK.test(snapshot.html)
        ? undefined
        : portable(markupOf(snapshot, narrow.snapshots[i]?.height, isInText));
    const [name, value] = snapshot.made ?? [];
    const scope = snapshot.scope ? ` ${SCOPE}="${escapeHtml(snapshot.scope)}"` : "";
    if (name)
      made.set(element, [
        ...(made.get(element) ?? []),
        `<nb-cell ${name}="${escapeHtml(value!)}"${scope}>${markup ?? ""}</nb-cell>`,
      ]);
    else if (markup) edits.push(addingAttribute(element, scope), ...filling(element, markup));
  });
  // Cells that a notebook makes for itself become elements of the page, which can hold a snapshot.
  for (const [{ sourceCodeLocation: place }, cells] of made) {
    const listed = place!.attrs?.cells;
    if (listed) edits.push([listed.startOffset, listed.endOffset, ""]);
    edits.push(inserting(place!.endTag?.startOffset ?? place!.endOffset, cells.join("")));
  }
  if (wide.snapshots.length === 0) return html;

  // First, as the elements put theirs, so that the page's own layers come after.
  const first = elements
    .filter(({ tagName }) => /^(?:style|link)$/.test(tagName))
    .concat(elements[0]!)
    .map((each) => each.sourceCodeLocation!.startOffset);
  const hasTable = wide.snapshots.some((snapshot) => snapshot.html.includes('class="nb-table"'));
  const styles = UNDEFINED + contentStyles.cssText + (hasTable ? tableStyles.cssText : "");
  edits.push(inserting(Math.min(...first), `<style>${styles}</style>`));
  const headEnd = elementsIn(tree, "head")[0]?.sourceCodeLocation?.endTag?.startOffset;
  edits.push(
    inserting(headEnd ?? elements[0]!.sourceCodeLocation!.startOffset, portable(wide.styles.join(""))),
  );
  return applyEdits(html, edits);
}

/** A cell that is as high in a narrow window keeps that height while its snapshot is scaled down to fit. */
function markupOf(
  { html, classes, height, isDark, isInline, label }: Snapshot,
  narrowHeight: number | undefined,
  isInText: boolean,
): string {
  const isFixed = /<svg|<img/.test(html) && Math.abs(height - (narrowHeight ?? 0)) < 0.5;
  const style = [
    isInText && !isInline && "display:block",
    isFixed && `min-height:${height}px`,
    isDark && "color-scheme:dark",
  ]
    .filter(Boolean)
    .join(";");
  const named = label ? ` role="${escapeHtml(label[0])}" aria-label="${escapeHtml(label[1])}"` : "";
  const tag = isInText || isInline ? "span" : "div";
  return `<${tag} slot="nb-output" class="${escapeHtml(classes)}" data-nb-snapshot="${FORMAT}"${named}${style && ` style="${style}"`}>${html}</${tag}>`;
}

/** The snapshot takes the place of the placeholder, and the message for a failure stays. */
function filling({ childNodes, sourceCodeLocation: place }: HtmlElement, markup: string): Edit[] {
  const placeholders = childNodes.filter(
    (node) => !("attrs" in node && attributeOf(node, "slot") === "error"),
  );
  return [
    inserting(place!.startTag!.endOffset, markup),
    ...placeholders.map(({ sourceCodeLocation: at }): Edit => [at!.startOffset, at!.endOffset, ""]),
  ];
}

function isInParagraph({ parentNode }: HtmlElement): boolean {
  return Boolean(
    parentNode && "tagName" in parentNode && (parentNode.tagName === "p" || isInParagraph(parentNode)),
  );
}

const addingAttribute = ({ sourceCodeLocation, tagName }: HtmlElement, text: string): Edit =>
  inserting(sourceCodeLocation!.startOffset + 1 + tagName.length, text);

const inserting = (at: number, text: string): Edit => [at, at, text];
