// What `libraries` matches. A page, a build and an ejected page are all held to this one table.

const script = (name) =>
  `typeof exports === "object" ? (exports.is = "${name}") : define([], () => ({ is: "${name}" }));`;

const folder = (name) => ({
  [`${name}/package.json`]: JSON.stringify({ name, version: "1.0.0", main: "main.js" }),
  [`${name}/main.js`]: script(name),
  [`${name}/part.js`]: script(`${name}/part`),
});

export const FILES = { "a.js": script("a"), "b.js": script("b"), ...folder("kit"), ...folder("rest") };

/** Entries, and what each specifier then gives. No row matches another's specifiers, so one notebook can ask for all. */
const CASES = [
  [{ any: "a.js" }, { any: "a", "any@5": "a", "any@7.9.0/dist/any.min.js": "a", "any-more": "rest" }],
  [
    { major: "a.js", "major@5": "b.js" },
    { "major@5": "b", "major@^5.9": "b", "major@5.16.0": "b", "major@50": "a", major: "a" },
  ],
  [{ "range@^5": "a.js" }, { "range@^5": "a", "range@6": "rest" }],
  [
    { "npm:spelled": "a.js", "spelled@1": "b.js" },
    { spelled: "a", "npm:spelled@2": "a", "spelled@1": "b" },
  ],
  [{ "parts/part": "a.js" }, { "parts@4/part": "a", parts: "rest" }],
  [{ script: "a.js" }, { script: "a", "script/part": "rest/part" }],
  [{ folder: "kit/" }, { "folder@2": "kit", "folder/part": "kit/part" }],
  [
    { "star-*": "a.js", "star-own": "b.js", "star-own*": "kit/" },
    { "star-one@1": "a", "star-own@1": "b", "star-owner": "kit", star: "rest" },
  ],
  [{ "@scope/*": "kit/" }, { "@scope/x@1": "kit", "@scope/y/part": "kit/part", "@scoped/x": "rest" }],
  [{ "minor@1.*": "a.js" }, { "minor@1.2": "a", "minor@10": "rest" }],
  [
    { cdn: "a.js", "https://unpkg.com/cdn@2": "b.js" },
    {
      "https://cdn.jsdelivr.net/npm/cdn@1": "a",
      "https://esm.sh/cdn@1?bundle": "a",
      "//unpkg.com/cdn@%5E1": "a",
      "https://unpkg.com/cdn@2": "b",
    },
  ],
  [
    { "https://x.invalid/": "kit/", "https://x.invalid/lib.js": "a.js", "./local.js": "b.js" },
    { "https://x.invalid/lib.js": "a", "https://x.invalid/part.js": "kit/part", "./local.js": "b" },
  ],
];

/** `base` is what the paths of `FILES` follow. */
export const librariesAt = (base) =>
  Object.fromEntries(
    [{ "*": "rest/" }, ...CASES.map(([entries]) => entries)]
      .flatMap(Object.entries)
      .map(([key, path]) => [key, base + path]),
  );

export const EXPECTED = Object.assign({}, ...CASES.map(([, results]) => results));

/** An expression for what `EXPECTED` should be. `load` is the name of the function that loads a library. */
export const askingWith = (load) =>
  `({${Object.keys(EXPECTED).map((text) => `"${text}": (await ${load}("${text}")).is`)}})`;
