const isPublic = ({ name, privacy = "public", static: isStatic }) =>
  privacy === "public" && !isStatic && !name.startsWith("#");

export default {
  globs: ["src/index.ts", "src/elements/**/{nb-*,owned-element,events}.ts"],
  litelement: true,
  packagejson: false,
  plugins: [
    {
      name: "public-interface-only",
      packageLinkPhase({ customElementsManifest: manifest }) {
        // The base class is read only for the members that the elements inherit from it.
        manifest.modules = manifest.modules.filter(({ path }) => !path.endsWith("owned-element.ts"));
        manifest.modules.sort((a, b) => (a.path < b.path ? -1 : 1));
        for (const declaration of manifest.modules.flatMap((module) => module.declarations)) {
          // Of a method's overloads, the first has the description.
          declaration.members &&= declaration.members.filter(
            (member, i, all) => isPublic(member) && all.findIndex(({ name }) => name === member.name) === i,
          );
        }
      },
    },
  ],
};
