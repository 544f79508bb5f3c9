// Writes docs/reference.md from custom-elements.json.

import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";

const path = fileURLToPath(new URL("../docs/reference.md", import.meta.url));
const { modules } = JSON.parse(readFileSync(new URL("../custom-elements.json", import.meta.url), "utf8"));

const ORDER = ["nb-notebook", "nb-cell", "nb-input", "nb-check", "nb-graph"];

const code = (text) => (text ? `\`${text}\`` : "");
const prose = (text = "") => text.replace(/\s+/g, " ").replaceAll("|", "\\|");

function table(heads, rows) {
  const lines = [heads, heads.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  return rows.length > 0 ? lines.join("\n") : "";
}

const listing = (head, items = [], unnamed = "") =>
  table(
    [head, "Meaning"],
    items.map(({ name, description }) => [code(name) || unnamed, prose(description)]),
  );

function sectionOf({
  tagName,
  description,
  attributes = [],
  members = [],
  events,
  slots,
  cssParts,
  cssProperties,
}) {
  const isField = (name) => members.some((member) => member.name === name && member.kind === "field");
  const fieldOf = ({ name, fieldName }) => fieldName ?? (isField(name) ? name : undefined);
  const own = members.filter(({ name }) => !attributes.some((each) => fieldOf(each) === name));
  const callOf = ({ kind, name, parameters = [] }) =>
    kind === "method" ? `${name}(${parameters.map((each) => each.name).join(", ")})` : name;
  return [
    `## \`<${tagName}>\``,
    description,
    table(
      ["Attribute", "Property", "Meaning"],
      attributes
        .toSorted((a, b) => !a.fieldName - !b.fieldName)
        .map((each) => [code(each.name), code(fieldOf(each)), prose(each.description)]),
    ),
    listing(
      "From a script",
      own.map((member) => ({ ...member, name: callOf(member) })),
    ),
    listing("Event", events),
    listing("Slot", slots, "The default"),
    listing("Part", cssParts),
    listing("Custom property", cssProperties),
  ];
}

const elements = modules.flatMap(({ declarations }) => declarations).filter(({ tagName }) => tagName);
elements.sort((a, b) => ORDER.indexOf(a.tagName) - ORDER.indexOf(b.tagName));
const text = [
  "# Reference",
  "<!-- `npm run manifest` writes this file from the comments in src/elements. -->",
  "Every attribute, member and event, from `custom-elements.json`. [Elements](elements.md) says how they work together.",
  ...elements.flatMap(sectionOf),
].join("\n\n");
writeFileSync(path, await format(text, { ...(await resolveConfig(path)), filepath: path }));
