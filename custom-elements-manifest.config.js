export default {
  globs: ["src/index.ts", "src/elements/{nb-*,part,events}.ts"],
  litelement: true,
  packagejson: false,
  plugins: [
    {
      name: "public-members-only",
      packageLinkPhase({ customElementsManifest }) {
        customElementsManifest.modules.sort((a, b) => (a.path < b.path ? -1 : 1));
        for (const declaration of customElementsManifest.modules.flatMap((module) => module.declarations)) {
          declaration.members &&= declaration.members.filter(
            ({ name, privacy = "public", static: isStatic }) =>
              privacy === "public" && !isStatic && !name.startsWith("#"),
          );
        }
      },
    },
  ],
};
