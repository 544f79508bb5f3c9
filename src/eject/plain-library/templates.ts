// Tagged templates.

type Tag = (strings: TemplateStringsArray, ...values: unknown[]) => unknown;

/** Makes a tag of a function that parses text. Nodes among the values keep their places, and the rest is markup. */
function template(parse: (text: string) => Element): Tag {
  return (strings, ...values) => {
    const nodes: Node[] = [];
    const textOf = (value: unknown): string =>
      value instanceof Node ? `<!--o:${nodes.push(value) - 1}-->` : String(value);
    const parts = values.map((value) => (Array.isArray(value) ? value.map(textOf).join("") : textOf(value)));
    const root = parse(String.raw({ raw: strings }, ...parts));
    const marks: Node[] = [];
    for (const walker = document.createTreeWalker(root, NodeFilter.SHOW_COMMENT); walker.nextNode();)
      marks.push(walker.currentNode);
    for (const mark of marks) {
      const node = nodes[Number(/^o:(\d+)$/.exec(mark.nodeValue!)?.[1])];
      if (node) (mark as Comment).replaceWith(node);
    }
    return root.childNodes.length === 1 ? root.removeChild(root.firstChild!) : root;
  };
}

export const html = template((text) => {
  const { content } = Object.assign(document.createElement("template"), { innerHTML: text.trim() });
  const span = document.createElement("span");
  span.append(document.importNode(content, true));
  return span;
});

export const svg = template((text) =>
  Object.assign(document.createElementNS("http://www.w3.org/2000/svg", "g"), { innerHTML: text.trim() }),
);

export async function loadMarked(): Promise<Tag> {
  const { default: marked } = await import("marked");
  return template((text) =>
    Object.assign(document.createElement("div"), { innerHTML: marked(text, { langPrefix: "" }).trim() }),
  );
}

export async function loadMarkdown(): Promise<Tag> {
  const [{ default: MarkdownIt }, { default: anchors }, { default: slugify }] = await Promise.all([
    import("markdown-it"),
    import("markdown-it-anchor"),
    import("@sindresorhus/slugify"),
  ]);
  const parser = MarkdownIt({ html: true, linkify: true, typographer: true }).use(anchors, {
    level: [2, 3],
    slugify: (text: string) => slugify(text),
    permalink: anchors.permalink.headerLink({ class: "" }),
  });
  return template((text) => {
    // A comment would end the paragraph that it starts, so it goes through the parser as a tag.
    const markup = parser.render(text.replace(/<!--(o:\d+)-->/g, "<x-mark at='$1'/>"));
    return Object.assign(document.createElement("div"), {
      innerHTML: markup.replace(/<x-mark at='(.*?)'\/>/g, "<!--$1-->"),
    });
  });
}

export async function loadTex(): Promise<Tag> {
  const { default: katex } = await import("katex");
  function texWith(options?: object): Tag {
    return (strings, ...values) => {
      const holder = document.createElement("div");
      katex.render(String.raw(strings, ...values), holder, options);
      return holder.removeChild(holder.firstChild!);
    };
  }
  return Object.assign(texWith(), { options: texWith, block: texWith({ displayMode: true }) });
}

/** Sets the mathematics in the page's own text. */
export async function typeset(): Promise<void> {
  const { default: katex } = await import("katex");
  for (const span of document.querySelectorAll<HTMLElement>(".nb-math"))
    katex.render(span.textContent, span, { throwOnError: false, displayMode: span.matches(".nb-display") });
}

export async function loadDot(): Promise<Tag> {
  const viz = await (await import("@viz-js/viz")).instance();
  const pen = { fontname: "sans-serif", fontsize: 12 };
  const options = { graphAttributes: { ...pen, bgcolor: "none" }, nodeAttributes: pen, edgeAttributes: pen };
  return (strings, ...values) =>
    document.adoptNode(viz.renderSVGElement(String.raw(strings, ...values), options));
}
