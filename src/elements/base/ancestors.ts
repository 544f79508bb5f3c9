/** Looks in the node's own tree, and then in those around it. */
export function elementById(start: Node, id: string): Element | null {
  for (const node of ancestors(start)) {
    const found = (node as Partial<Document>).getElementById?.(id);
    if (found) return found;
  }
  return null;
}

/** Outwards from a node, through shadow roots. */
export function* ancestors(start: Node): Generator<Node> {
  for (let node: Node | null = start; (node = node instanceof ShadowRoot ? node.host : node.parentNode);)
    yield node;
}
