// A picture that the frame has made. An SVG can hold scripts, which a link to it would run with the page's rights.

import { backdropAt } from "../../../export/backgrounds.js";
import { NotebookError } from "../../../shared/error.js";

const SVG = "http://www.w3.org/2000/svg";

const ACTIVE = /^(?:script|foreignObject|handler|listener|set|animate\w*|discard)$/i;

/** `make` asks the frame, and is given the page's colour. */
export async function pictureFrom(
  host: Element,
  format: "png" | "svg",
  make: (backdrop: string | undefined) => Promise<unknown>,
): Promise<Blob> {
  const made = await make(backdropAt(host.parentElement ?? host));
  if (!(made instanceof Blob)) throw new NotebookError("format", "The sandbox sent no picture.");
  if (format === "png") return new Blob([made], { type: "image/png" });
  return new Blob([inert(await made.text())], { type: "image/svg+xml" });
}

function inert(text: string): string {
  const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  if (svg.namespaceURI !== SVG || svg.localName !== "svg" || svg.querySelector("parsererror"))
    throw new NotebookError("format", "The sandbox sent a picture that is no SVG.");
  for (const element of [svg, ...svg.querySelectorAll("*")]) {
    if (element.namespaceURI !== SVG || ACTIVE.test(element.localName)) {
      if (element.localName === "foreignObject")
        console.warn("nb-embed: an SVG from a sandbox leaves out the HTML in a foreignObject. A PNG has it.");
      element.remove();
    }
    const isImage = /^(?:image|feImage)$/.test(element.localName);
    for (const attribute of [...element.attributes]) {
      const { localName, value } = attribute;
      const isInert = value.startsWith("#") || (isImage && value.startsWith("data:image/"));
      if (/^(?:on|base$)/i.test(localName) || (localName === "href" && !isInert))
        element.removeAttributeNode(attribute);
    }
  }
  return new XMLSerializer().serializeToString(svg);
}
