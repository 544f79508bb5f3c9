// Turns custom-elements.json into what frameworks and editors need to know about the bare tags.

import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";

const capital = (word) => word[0].toUpperCase() + word.slice(1);
const camel = (name) => name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
const member = (name, { description = "" }, type) =>
  `  /** ${description.replaceAll("*/", "*\\/")} */\n  "${name}"?: ${type};\n`;

/** What can be written on a tag: its attributes, and the properties that a framework can set. */
function propsOf({ name: element, attributes, members }) {
  const fields = members.filter(({ kind, readonly }) => kind === "field" && !readonly);
  const props = new Map(
    fields.map((field) => [
      field.name,
      member(field.name, field, `Elements.${element}["${field.name}"] | undefined`),
    ]),
  );
  for (const attribute of attributes) {
    const { name, fieldName } = attribute;
    const type = fieldName ? `Elements.${element}["${fieldName}"]` : attribute.type.text;
    // Text is what markup has: a number is written as text there, and an object as JSON.
    const asText = /number|Partial/.test(attribute.type?.text) ? " | string" : "";
    if (name !== "status") props.set(name, member(name, attribute, `${type}${asText} | undefined`));
  }
  if (element === "NbNotebook")
    props.set("input-*", "  [input: `input-${string}`]: string | number | boolean | undefined;\n");
  return [...props.values()].join("");
}

/** `spell` gives the ways in which a framework names the listener for an event. */
function interfaces(elements, spell) {
  const listeners = ({ events = [] }) =>
    events.flatMap((event) =>
      spell(event.name).map((name) => member(name, event, `(event: Elements.${event.type.text}) => void`)),
    );
  const body = elements.map(
    (element) => `interface ${element.name}Props {\n${propsOf(element)}${listeners(element).join("")}}\n`,
  );
  return `// Generated from custom-elements.json.\nimport type * as Elements from "../elements/index.js";\n\n${body.join("\n")}\n`;
}

const FRAMEWORKS = {
  react: (elements) => `import type { DetailedHTMLProps, HTMLAttributes } from "react";
${interfaces(elements, (event) => [`on${event}`])}
type Tag<Element, Props> = Omit<DetailedHTMLProps<HTMLAttributes<Element>, Element>, keyof Props> & Props & { class?: string };

declare module "react" {
  namespace JSX {
    interface IntrinsicElements {
${elements.map(({ tagName, name }) => `      "${tagName}": Tag<Elements.${name}, ${name}Props>;\n`).join("")}    }
  }
}
`,
  vue: (elements) => `import type { HTMLAttributes, PublicProps } from "vue";
${interfaces(elements, (event) => [`on${capital(camel(event))}`])}
type Tag<Element, Props> = new () => Element & { $props: HTMLAttributes & Props & PublicProps & { [input: \`input\${string}\`]: unknown } };

declare module "vue" {
  interface GlobalComponents {
${elements.map(({ tagName, name }) => `    "${tagName}": Tag<Elements.${name}, ${name}Props>;\n`).join("")}  }
}
`,
  svelte: (elements) => `import type { HTMLAttributes } from "svelte/elements";
${interfaces(elements, (event) => [`on${event}`, `on:${event}`])}
declare module "svelte/elements" {
  interface SvelteHTMLElements {
${elements.map(({ tagName, name }) => `    "${tagName}": HTMLAttributes<Elements.${name}> & ${name}Props;\n`).join("")}  }
}
`,
};

const choices = ({ type }) => type?.text.match(/(?<=")[\w-]+(?=")/g) ?? undefined;
const isFlag = ({ type }) => type?.text === "boolean";
const described = ({ name, description }) => ({ name, description });
const writable = (attributes) => attributes.filter(({ name }) => name !== "status");

const vsCodeData = (elements) => ({
  version: 1.1,
  tags: elements.map(({ tagName, description, attributes }) => ({
    name: tagName,
    description,
    attributes: writable(attributes).map((attribute) => ({
      ...described(attribute),
      valueSet: isFlag(attribute) ? "v" : undefined,
      values: choices(attribute)?.map((name) => ({ name })),
    })),
  })),
});

const webTypes = (elements, version) => ({
  name: "nb-embed",
  version,
  "description-markup": "markdown",
  contributions: {
    html: {
      elements: elements.map(({ tagName, description, attributes, members, events = [], slots = [] }) => ({
        name: tagName,
        description,
        attributes: writable(attributes).map(described),
        slots: slots.map(described),
        js: {
          properties: members.filter(({ kind }) => kind === "field").map(described),
          events: events.map(described),
        },
      })),
    },
  },
});

export function writeTagTypes(manifest, version) {
  const elements = manifest.modules.flatMap(({ declarations }) =>
    declarations.filter(({ tagName }) => tagName),
  );
  mkdirSync("dist/types/tags", { recursive: true });
  for (const [framework, declare] of Object.entries(FRAMEWORKS)) {
    writeFileSync(`dist/types/tags/${framework}.d.ts`, declare(elements));
  }
  writeFileSync("dist/esm/tags.js", "// The entries under nb-embed/tags have only types.\nexport {};\n");
  for (const wrapper of ["react", "vue"])
    appendFileSync(`dist/types/wrappers/${wrapper}/index.d.ts`, `import "../../tags/${wrapper}.js";\n`);
  writeFileSync("dist/html.custom-data.json", JSON.stringify(vsCodeData(elements), null, 2));
  writeFileSync("dist/web-types.json", JSON.stringify(webTypes(elements, version), null, 2));
}
